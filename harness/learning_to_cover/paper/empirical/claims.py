"""The paper's empirical claims beside our measurements. Every verdict is computed from the results."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import pandas as pd

from learning_to_cover.study.results import BASELINE, Case, StudyResults, of_row, select
from learning_to_cover.typeset.claims import Claim, verdict

Measured = TypeVar("Measured")
_MODEL = "forest"  # the paper's
_CLOSE = 0.02


def _each(claim: str, lead: str, measured: dict[str, tuple[str, bool]]) -> Iterator[Claim]:
    if measured:
        listed = "; ".join(f"{name} {text}" for name, (text, _) in measured.items())
        yield Claim(claim, f"{lead}: {listed}.", verdict([holds for _, holds in measured.values()]))


def claims(results: StudyResults) -> list[Claim]:
    """Claims whose policies or datasets the study did not run are left out."""
    if _MODEL not in results.models:
        return []
    return [*_on_cost(results), *_on_curves(results), *_on_tables(results)]


def _on_cost(results: StudyResults) -> Iterator[Claim]:
    cases = [case for case in results.main_cases() if results.datasets[case.dataset]["printed"]]

    def over(policy: str, measure: Callable[[Case, pd.Series], Measured]) -> dict[str, Measured]:
        rows = {case.dataset: (case, select(case.rows, policy=policy, model=_MODEL)) for case in cases}
        return {name: measure(case, found.iloc[0]) for name, (case, found) in rows.items() if len(found)}

    def costs(row: pd.Series | None) -> pd.Series:
        return of_row(results.replications, row).set_index("rep")["attempts_to_target"]

    def saving(case: Case, row: pd.Series) -> tuple[str, bool]:
        saved = case.saving(row, "attempts_to_target") or 0.0
        return f"{saved:.1%}", saved > 0.5

    def cheaper(case: Case, row: pd.Series) -> tuple[str, bool]:
        share = float((costs(row) < costs(case.policy(BASELINE))).mean())
        return f"{share:.0%}", share >= 0.95

    if BASELINE in results.spec["policies"]:
        claim = "Learning cuts the expected cost by more than half on every dataset."
        yield from _each(claim, "Algorithm 1's saving in attempts to target", over("algorithm1", saving))
        for case in (case for case in cases if case.dataset == "online"):
            random = float(costs(case.policy(BASELINE)).mean())
            for _, row in select(case.rows, policy="algorithm1", model=_MODEL).iterrows():
                ratio, most = random / row["attempts_to_target"], random / case.target
                measured = (
                    f"It is cut {ratio:.1f} times. A model that never errs would cut it {most:.1f} times."
                )
                yield Claim(
                    "On online, the cost falls by an order of magnitude.", measured, verdict([ratio >= 10])
                )
        lead = "Replications in which Algorithm 1 beat random picks (the claim takes 95%)"
        yield from _each("The benefit is robust across simulations.", lead, over("algorithm1", cheaper))

    spread = over("algorithm1", lambda _, row: float(costs(row).std() / costs(row).mean()))
    if "occupancy" in spread and len(spread) > 1:
        listed = "; ".join(f"{name} {value:.1%}" for name, value in spread.items())
        measured = f"Standard deviation of attempts to target, over its mean: {listed}."
        yield Claim(
            "The cost is most stable on occupancy.",
            measured,
            verdict([spread["occupancy"] <= min(spread.values())]),
        )

    for policy, whose in (("algorithm1-printed", "the printed fit"), ("algorithm1", "our whitelist fit")):
        claim = (
            f"The schedule meets the target with probability {1 - results.spec['risk']:.0%}, under {whose}."
        )
        met = over(policy, lambda _, row: (f"{row['hit_rate']:.0%}", bool(row["keeps"])))
        yield from _each(claim, "Hit rate", met)


def _on_curves(results: StudyResults) -> Iterator[Claim]:
    papers = {name: each["printed"] for name, each in results.datasets.items() if each["printed"]}
    for metric, claim in (
        ("classification_error", "The classification error falls like γ/nʳ + β."),
        ("whitelist_failure", "The whitelist failure rate falls in that form too (Assumption 3)."),
    ):
        fits = select(results.fits, model=_MODEL, metric=metric).set_index("dataset")
        shown = {
            name: (f"{fit['r_squared']:.2f}" + (" (flagged)" if fit["poor_fit"] else ""), not fit["poor_fit"])
            for name, fit in fits.iterrows()
            if name in papers
        }
        yield from _each(claim, "R² of our fit", shown)
    gaps = {}
    for name, fit in papers.items():
        if len(curve := select(results.curves, dataset=name, model=_MODEL)):
            printed = fit["gamma"] / curve["n"] ** fit["r"] + fit["beta"]
            gap = float((printed - curve["classification_error"]).abs().mean())
            gaps[name] = f"{gap:.3f}", gap <= _CLOSE
    lead = f"Mean distance from our curve (the claim takes {_CLOSE} or less)"
    yield from _each("The printed fits describe the classification error.", lead, gaps)


def _on_tables(results: StudyResults) -> Iterator[Claim]:
    measured = {}
    for name, each in results.datasets.items():
        if printed := each["printed"]:
            features = len(each["features"]) + sum("constant" in why for why in each["dropped"].values())
            ours = {"rows": each["rows"], "positives": each["positives"], "features": features}
            wrong = [
                f"has {ours[key]:,} {key}, not {printed[key]:,}" for key in ours if ours[key] != printed[key]
            ]
            measured[name] = ", ".join(wrong) or "agrees", not wrong
    yield from _each("The datasets have the printed rows, positives and features.", "Counted", measured)
