"""The paper's empirical claims beside our measurements. Every verdict is computed from the results."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from learning_to_cover.common.text import percent
from learning_to_cover.paper.empirical.results import (
    MODEL,
    SCHEDULES,
    judged_hit_rate,
    policy_rows,
    samples_required,
    saving_margin,
)
from learning_to_cover.study.results import BASELINE, Case, StudyResults, select
from learning_to_cover.typeset.claims import Claim, uncounted, verdict

# How we read the paper's words as numbers.
_HALF = 0.5
_ORDER_OF_MAGNITUDE = 10
_ROBUST_SHARE = 0.95  # of replications
_CLOSE = 0.2  # the mean distance between two curves, as a share of the mean error

_NEEDS_ASSUMPTION_3 = "the theorem needs outcomes that follow Assumption 3, and real ones need not"


class _Measurement(NamedTuple):
    """What one dataset showed, and whether the claim holds on it."""

    text: str
    holds: bool


def claims(results: StudyResults) -> list[Claim]:
    """The paper's claims, but for those whose policies or datasets the study did not run."""
    if MODEL not in results.models:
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
    for case, row in policy_rows(results, policy):
        if case.dataset in _printed(results):
            yield case, row


def _papers_schedule(results: StudyResults) -> str:
    """Algorithm 1 with the printed fit, or with ours if the study ran only that."""
    return "algorithm1-printed" if "algorithm1-printed" in results.spec["policies"] else "algorithm1"


def _halved_cost(results: StudyResults) -> Iterator[Claim]:
    for policy, fit in SCHEDULES.items():
        measured = {}
        for case, row in _policy_rows(results, policy):
            saving = case.saving(row, "attempts_to_target") or 0.0
            text = f"{saving:.1%}"
            if results.spec["reps"] > 1:
                margin = saving_margin(results, row, case.policy(BASELINE))
                text += f" ({saving - margin:.1%} to {saving + margin:.1%})"
            measured[case.dataset] = _Measurement(text, saving > _HALF)
        claim = f"Learning cuts the expected cost by more than half on every dataset, under {fit}."
        lead = "Saving in the mean samples required, with its 95% interval (the verdict is on the mean)"
        yield from _over_datasets(claim, lead, measured)


def _cost_on_online(results: StudyResults) -> Iterator[Claim]:
    for case, row in _policy_rows(results, _papers_schedule(results)):
        if case.dataset != "online":
            continue
        random_cost = float(samples_required(results, case.policy(BASELINE)).mean())
        ratio = random_cost / row["attempts_to_target"]
        best_ratio = random_cost / case.target
        yield Claim(
            "On online, the cost falls by an order of magnitude.",
            f"It is cut {ratio:.1f} times. A model that never errs would cut it {best_ratio:.1f} times.",
            verdict([ratio >= _ORDER_OF_MAGNITUDE]),
        )


def _robust_benefit(results: StudyResults) -> Iterator[Claim]:
    measured = {}
    for case, row in _policy_rows(results, _papers_schedule(results)):
        cheaper = samples_required(results, row) < samples_required(results, case.policy(BASELINE))
        share = float(cheaper.mean())
        measured[case.dataset] = _Measurement(f"{share:.0%}", share >= _ROBUST_SHARE)
    lead = f"Replications in which Algorithm 1 beat random picks (the claim takes {_ROBUST_SHARE:.0%})"
    yield from _over_datasets("The benefit is robust across simulations.", lead, measured)


def _stable_cost(results: StudyResults) -> Iterator[Claim]:
    variation = {}
    for case, row in _policy_rows(results, _papers_schedule(results)):
        costs = samples_required(results, row)
        variation[case.dataset] = float(costs.std() / costs.mean())
    if "occupancy" in variation and len(variation) > 1 and results.spec["reps"] > 1:
        listed = "; ".join(f"{name} {value:.1%}" for name, value in variation.items())
        yield Claim(
            "The cost is stable on occupancy, which we read as the most stable of the datasets.",
            f"Standard deviation of the samples required, over its mean: {listed}.",
            verdict([variation["occupancy"] <= min(variation.values())]),
        )


def _hit_rates(results: StudyResults) -> Iterator[Claim]:
    """The paper proves this under its assumptions, and does not claim to have measured it on these datasets."""
    risk = results.spec["risk"]
    for policy, fit in SCHEDULES.items():
        rows = [row for _, row in _policy_rows(results, policy)]
        if rows:
            listed = "; ".join(f"{row['dataset']} {judged_hit_rate(row, risk)}" for row in rows)
            claim = f"The schedule meets the target with probability {percent(1 - risk)}, under {fit}."
            yield uncounted(claim, f"Hit rate: {listed}.", _NEEDS_ASSUMPTION_3)


def _curve_forms(results: StudyResults) -> Iterator[Claim]:
    lead = (
        "R² of our fit (a fit is poor if R² is below a half, or if it strays by over twice the curve's noise)"
    )
    for metric, claim in (
        ("classification_error", "The classification error falls like γ/nʳ + β."),
        ("whitelist_failure", "The whitelist failure rate falls in that form too (Assumption 3)."),
    ):
        measured = {}
        for _, fit in select(results.fits, model=MODEL, metric=metric).iterrows():
            if fit["dataset"] in _printed(results):
                flag = " (a poor fit)" if fit["poor_fit"] else ""
                measured[fit["dataset"]] = _Measurement(f"{fit['r_squared']:z.2f}{flag}", not fit["poor_fit"])
        yield from _over_datasets(claim, lead, measured)


def _printed_fits(results: StudyResults) -> Iterator[Claim]:
    measured = {}
    for name, fit in _printed(results).items():
        curve = select(results.curves, dataset=name, model=MODEL)
        if curve.empty:
            continue
        printed_error = fit["gamma"] / curve["n"] ** fit["r"] + fit["beta"]
        gap = float((printed_error - curve["classification_error"]).abs().mean())
        share = gap / float(curve["classification_error"].mean())
        measured[name] = _Measurement(f"{share:.0%}", share <= _CLOSE)
    lead = f"Mean distance from our curve, over its mean error (the claim takes {_CLOSE:.0%} or less)"
    yield from _over_datasets("The printed fits describe the classification error.", lead, measured)


def size_differences(results: StudyResults) -> list[str]:
    """Where the files differ from the paper's table of datasets. That table is no finding, so no claim."""
    differences = []
    for name, printed in _printed(results).items():
        dataset = results.datasets[name]
        constant_columns = sum("constant" in why for why in dataset["dropped"].values())
        features = len(dataset["features"]) + constant_columns
        ours = {"rows": dataset["rows"], "positives": dataset["positives"], "features": features}
        differences += [
            f"The file of {name} has {ours[key]:,} {key}, where the paper prints {printed[key]:,}."
            for key in ours
            if ours[key] != printed[key]
        ]
    return differences
