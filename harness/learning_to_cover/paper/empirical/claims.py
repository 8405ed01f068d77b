"""The paper's empirical claims beside our measurements. Every verdict is computed from the results."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from learning_to_cover.study.results import BASELINE, Case, StudyResults, of_row, select
from learning_to_cover.study.verdicts import Verdict
from learning_to_cover.typeset.claims import Claim, verdict

_MODEL = "forest"  # the paper's
# How we read the paper's words as numbers.
_HALF = 0.5
_ORDER_OF_MAGNITUDE = 10
_ROBUST_SHARE = 0.95  # of replications
_CLOSE = 0.02  # the mean distance between two curves


class _Measurement(NamedTuple):
    """What one dataset showed, and whether the claim holds on it."""

    text: str
    holds: bool


def claims(results: StudyResults) -> list[Claim]:
    """The paper's claims, but for those whose policies or datasets the study did not run."""
    if _MODEL not in results.models:
        return []
    found: list[Claim] = []
    if BASELINE in results.spec["policies"]:
        found += _halved_cost(results)
        found += _cost_on_online(results)
        found += _robust_benefit(results)
    found += _stable_cost(results)
    found += _hit_rates(results)
    found += _curve_forms(results)
    found += _printed_fits(results)
    found += _dataset_sizes(results)
    return found


def _over_datasets(claim: str, lead: str, measured: dict[str, _Measurement]) -> Iterator[Claim]:
    """One claim from its measurement on each dataset, or none if nothing was measured."""
    if measured:
        listed = "; ".join(f"{name} {each.text}" for name, each in measured.items())
        yield Claim(claim, f"{lead}: {listed}.", verdict([each.holds for each in measured.values()]))


def _printed(results: StudyResults) -> dict[str, dict[str, float]]:
    """What the paper prints about each dataset of the study that it uses."""
    return {name: dataset["printed"] for name, dataset in results.datasets.items() if dataset["printed"]}


def _policy_rows(results: StudyResults, policy: str) -> Iterator[tuple[Case, pd.Series]]:
    """The main case of each of the paper's datasets, with a policy's row under the paper's model."""
    for case in results.main_cases():
        rows = select(case.rows, policy=policy, model=_MODEL)
        if case.dataset in _printed(results) and not rows.empty:
            yield case, rows.iloc[0]


def _costs(results: StudyResults, row: pd.Series) -> pd.Series:
    """The attempts to target in each replication behind a row of the summary."""
    return of_row(results.replications, row).set_index("rep")["attempts_to_target"]


def _halved_cost(results: StudyResults) -> Iterator[Claim]:
    measured = {}
    for case, row in _policy_rows(results, "algorithm1"):
        saving = case.saving(row, "attempts_to_target") or 0.0
        measured[case.dataset] = _Measurement(f"{saving:.1%}", saving > _HALF)
    claim = "Learning cuts the expected cost by more than half on every dataset."
    yield from _over_datasets(claim, "Algorithm 1's saving in attempts to target", measured)


def _cost_on_online(results: StudyResults) -> Iterator[Claim]:
    for case, row in _policy_rows(results, "algorithm1"):
        if case.dataset != "online":
            continue
        random_cost = float(_costs(results, case.policy(BASELINE)).mean())
        ratio = random_cost / row["attempts_to_target"]
        best_ratio = random_cost / case.target
        yield Claim(
            "On online, the cost falls by an order of magnitude.",
            f"It is cut {ratio:.1f} times. A model that never errs would cut it {best_ratio:.1f} times.",
            verdict([ratio >= _ORDER_OF_MAGNITUDE]),
        )


def _robust_benefit(results: StudyResults) -> Iterator[Claim]:
    measured = {}
    for case, row in _policy_rows(results, "algorithm1"):
        cheaper = _costs(results, row) < _costs(results, case.policy(BASELINE))
        share = float(cheaper.mean())
        measured[case.dataset] = _Measurement(f"{share:.0%}", share >= _ROBUST_SHARE)
    lead = f"Replications in which Algorithm 1 beat random picks (the claim takes {_ROBUST_SHARE:.0%})"
    yield from _over_datasets("The benefit is robust across simulations.", lead, measured)


def _stable_cost(results: StudyResults) -> Iterator[Claim]:
    variation = {}
    for case, row in _policy_rows(results, "algorithm1"):
        costs = _costs(results, row)
        variation[case.dataset] = float(costs.std() / costs.mean())
    if "occupancy" in variation and len(variation) > 1:
        listed = "; ".join(f"{name} {value:.1%}" for name, value in variation.items())
        yield Claim(
            "The cost is most stable on occupancy.",
            f"Standard deviation of attempts to target, over its mean: {listed}.",
            verdict([variation["occupancy"] <= min(variation.values())]),
        )


def _hit_rates(results: StudyResults) -> Iterator[Claim]:
    confidence = 1 - results.spec["risk"]
    for policy, fit in (("algorithm1-printed", "the printed fit"), ("algorithm1", "our whitelist fit")):
        measured = {
            case.dataset: _Measurement(f"{row['hit_rate']:.0%}", row["verdict"] != Verdict.MISSED)
            for case, row in _policy_rows(results, policy)
        }
        claim = f"The schedule meets the target with probability {confidence:.0%}, under {fit}."
        yield from _over_datasets(claim, "Hit rate", measured)


def _curve_forms(results: StudyResults) -> Iterator[Claim]:
    for metric, claim in (
        ("classification_error", "The classification error falls like γ/nʳ + β."),
        ("whitelist_failure", "The whitelist failure rate falls in that form too (Assumption 3)."),
    ):
        measured = {}
        for _, fit in select(results.fits, model=_MODEL, metric=metric).iterrows():
            if fit["dataset"] in _printed(results):
                flag = " (flagged)" if fit["poor_fit"] else ""
                measured[fit["dataset"]] = _Measurement(f"{fit['r_squared']:.2f}{flag}", not fit["poor_fit"])
        yield from _over_datasets(claim, "R² of our fit", measured)


def _printed_fits(results: StudyResults) -> Iterator[Claim]:
    measured = {}
    for name, fit in _printed(results).items():
        curve = select(results.curves, dataset=name, model=_MODEL)
        if curve.empty:
            continue
        printed_error = fit["gamma"] / curve["n"] ** fit["r"] + fit["beta"]
        gap = float((printed_error - curve["classification_error"]).abs().mean())
        measured[name] = _Measurement(f"{gap:.3f}", gap <= _CLOSE)
    lead = f"Mean distance from our curve (the claim takes {_CLOSE} or less)"
    yield from _over_datasets("The printed fits describe the classification error.", lead, measured)


def _dataset_sizes(results: StudyResults) -> Iterator[Claim]:
    measured = {}
    for name, printed in _printed(results).items():
        dataset = results.datasets[name]
        constant_columns = sum("constant" in why for why in dataset["dropped"].values())
        features = len(dataset["features"]) + constant_columns
        ours = {"rows": dataset["rows"], "positives": dataset["positives"], "features": features}
        wrong = [
            f"has {ours[key]:,} {key}, not {printed[key]:,}" for key in ours if ours[key] != printed[key]
        ]
        measured[name] = _Measurement(", ".join(wrong) or "agrees", not wrong)
    yield from _over_datasets(
        "The datasets have the printed rows, positives and features.", "Counted", measured
    )
