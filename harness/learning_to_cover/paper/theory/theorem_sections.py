"""The sections of the theory report on what the paper proves for large targets and large samples."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from learning_to_cover.paper.theory import figures
from learning_to_cover.paper.theory.layout import group_starts
from learning_to_cover.paper.theory.results import (
    CASE,
    TARGETS_TO_A_SLOPE,
    AsymptoticResults,
    TheoryResults,
    convergence_slope,
)
from learning_to_cover.theory.evaluation import SIMULATED_RUNS
from learning_to_cover.typeset.document import Document, math, with_minus


def theorem_1(document: Document, results: TheoryResults) -> None:
    """Add Theorem 1's exponent, and the regret measured against it."""
    document.heading("How regret grows with the target")
    document.paragraph(
        "Theorem 1 has regret grow as ", math("m^a"), " with ", math("a = (1 - r) \\/ (1 - r^T)"), ", which is ",
        math("1 \\/ T"), " at ", math("r = 1"), ". When ", math("p < 1"), " it puts a floor of ½ under ",
        math("a"), ".",
    )  # fmt: skip
    document.figure(
        figures.exponents(results), "exponents", "The theorem's exponent for p = 1. Without learning it is 1."
    )
    document.paragraph(
        "The optimum is too slow to find at large targets, so we measure a stand-in. “Buffered” is the "
        "deterministic optimum's split, at the least total that meets the risk exactly. The optimum's regret "
        "lies at or below its regret."
    )
    if results.asymptotic:
        _shrinking_risk(document, results.asymptotic)
    _fixed_risk(document, results)


def _shrinking_risk(document: Document, results: AsymptoticResults) -> None:
    document.paragraph(
        "The theorem asks that the risk shrink faster than ", math("m^(a - 1)"), ", so we take ",
        math("delta = m^(a - 1) \\/ ln m"), ". Its floor of ½ stands for the buffer against chance. The "
        "fully-learned benchmark needs a buffer too, and only the difference between the two is regret.",
    )  # fmt: skip
    regrets = results.growth.query("theorem == 1")
    document.figure(figures.regrets(regrets), "regrets", "Measured regret as the risk shrinks.")
    _slope_table(document, results.slopes().query("theorem == 1"), regrets, "as the risk shrinks")


def _fixed_risk(document: Document, results: TheoryResults) -> None:
    condition = f"at a fixed risk of {results.risk:.0%}"
    if not results.asymptotic:
        document.figure(figures.regrets(results.regrets), "regrets", f"Measured regret {condition}.")
    _slope_table(document, results.slopes(), results.regrets, f"{condition}, outside the theorem")


def _slope_table(document: Document, slopes: pd.DataFrame, regrets: pd.DataFrame, condition: str) -> None:
    rows = []
    for case, group in slopes.groupby(CASE, sort=False):
        measured = group.set_index("method").loc[["algorithm1", "buffered"], ["early", "late"]].to_numpy()
        numbers = group["learning_exponent"].iloc[0], group["exponent"].iloc[0], *measured.flat
        rows.append([*(f"{value:g}" for value in case), *(f"{value:.3f}" for value in numbers)])
    targets = sorted(regrets["target"].unique())
    small = _span(targets[:TARGETS_TO_A_SLOPE])
    large = _span(targets[-TARGETS_TO_A_SLOPE:])
    spans = ["algorithm1, small", "algorithm1, large", "buffered, small", "buffered, large"]
    document.table(
        ["r", "p", "T", "a", "Theorem 1", *spans],
        rows,
        f"Slopes of log regret on log target {condition}. Small targets are {small}, and large ones {large}.",
        align="r" * 9,
        appendix=True,
    )


def _span(targets: Sequence[float]) -> str:
    return f"{targets[0]:,.0f} to {targets[-1]:,.0f}"


def theorems_2_to_4(document: Document, results: TheoryResults) -> None:
    """Add the exponents and the coefficients with offline data, and the adaptive policy's exponents."""
    document.heading("Offline data and planning afresh")
    if results.asymptotic:
        _extension_exponents(document, results.asymptotic)
    _offline_coefficients(document, results)


def _extension_exponents(document: Document, results: AsymptoticResults) -> None:
    document.paragraph(
        "With ", math("gamma m^beta"), " examples at the start, Theorem 2 gives regret the exponent ",
        math("(1 - beta) a + beta (1 - r)"), ". When examples can be bought, Theorem 3 gives it the exponent "
        "of one more round. Theorem 4 says that planning afresh keeps the exponents of Algorithm 1's regret "
        "and of each batch but the last. In each case the risk shrinks as in Theorem 1, with the case's own "
        "exponent. The purchase comes from a numerical search, and the adaptive policy's means come from "
        f"{SIMULATED_RUNS:,} simulated runs where its outcomes are too many to sum.",
    )  # fmt: skip
    rows = []
    for row in results.slopes().query("theorem > 1").itertuples():
        measured = {
            2: f"Buffered regret, γ = {row.gamma:g}, β = {row.beta:g}",
            3: f"Buffered regret, examples bought at {row.offline_cost:g} each",
            4: "Adaptive regret",
        }
        rows.append(_exponent_row(row.theorem, measured[row.theorem], row))
    for row in results.adaptive_batch_slopes().query("period > 1").itertuples():
        rows.append(_exponent_row(4, f"Adaptive batch in round {row.period}", row))
    targets = sorted(results.growth["target"].unique())
    document.table(
        ["Theorem", "What grows", "r", "T", "Exponent", "Measured slope"],
        rows,
        f"The exponents of Theorems 2 to 4, at targets of {_span(targets[-TARGETS_TO_A_SLOPE:])}.",
        align="llrrrr",
        rules=group_starts(pd.Series([row[0] for row in rows])),
    )


def _exponent_row(theorem: float, measured: str, slope: Any) -> list[str]:
    setting = f"{slope.rate:g}", f"{slope.periods:g}"
    return [f"{theorem:g}", measured, *setting, f"{slope.exponent:.3f}", f"{slope.late:.3f}"]


def _offline_coefficients(document: Document, results: TheoryResults) -> None:
    document.paragraph(
        "Theorem 2's coefficient has the factor ",
        math("gamma^(-a)"), ". Deriving it again gives ", math("gamma^(1 - r - a)"),
        ", and the formula for buying examples changes with it.",
    )  # fmt: skip
    rows = []
    for row in results.offline.itertuples():
        held = f"γ = {row.gamma:g}, β = {row.beta:g}"
        bought = f"bought at {row.offline_cost:g} each"
        data = held if row.kind == "held" else bought
        coefficients = [f"{value:.3f}" for value in (row.numerical, row.corrected, row.printed)]
        rows.append([data, f"{row.periods:.0f}", *coefficients])
    document.table(
        ["Data", "Rounds", "Numerical optimum", "Corrected", "Printed"],
        rows,
        f"The coefficient of the regret at a target of {results.offline['target'].max():g}. It is measured in "
        "the deterministic problem, from which the paper's proofs take it, and which has no risk.",
        align="lrrrr",
        rules=group_starts(results.offline["kind"]),
    )


def proposition_1(document: Document, results: TheoryResults) -> None:
    """Add how fast the whitelist approaches the Bayes classifier's."""
    pool = results.manifest["logistic_pool"]
    gap = with_minus(f"{convergence_slope(results.convergence, 'gap'):.2f}")
    disagreement = with_minus(f"{convergence_slope(results.convergence, 'disagreement'):.2f}")
    document.heading("Learning from a biased sample")
    document.paragraph(
        "Proposition 1 says that a model fitted only on rows that it chose itself still approaches the "
        f"Bayes classifier, almost as 1/√n. Our synthetic pool has {pool['rows']:,} rows, "
        f"{len(pool['weights'])} uniform features and a known logistic law. Each of {pool['reps']} "
        f"replications draws {pool['first_batch']} rows at random, then doubles its sample in every round "
        "from the whitelist, the rows predicted to succeed, with replacement. Each draw has its own outcome, "
        "so the pool is as good as endless, as the proposition assumes. Over the last four "
        f"doublings, the slope is {gap} for the gap in failure rate and {disagreement} for the share of rows "
        "classed otherwise."
    )
    document.figure(
        figures.convergence(results),
        "convergence",
        "A whitelist that is too strict fails less often than the Bayes classifier's, so the right panel "
        "takes the absolute gap: a harder test than the proposition's one-sided bound.",
    )
    if results.asymptotic:
        _exploration_set(document, results.asymptotic, results.manifest["category_pool"])


def _exploration_set(document: Document, results: AsymptoticResults, pool: dict[str, Any]) -> None:
    explored = convergence_slope(results.category_pool(exploring=True), "gap")
    unexplored = convergence_slope(results.category_pool(exploring=False), "gap")
    document.paragraph(
        "With a category among the features, the whitelist can shut out a whole level, and the model then "
        "learns no more about it. The proposition excludes this, and offers an exploration set: rows that "
        f"join the whitelist whatever their score. Our second pool has {pool['rows']:,} rows and adds a "
        f"category of {len(pool['level_effects'])} levels. Its exploration set is a random share "
        f"{pool['exploration']:g}/√n of the rows, the largest order that the proposition allows. Over "
        f"{pool['reps']} replications, the slope of the gap is {with_minus(f'{explored:.2f}')} with that set "
        f"and {with_minus(f'{unexplored:.2f}')} without."
    )
    document.figure(
        figures.exploration(results),
        "exploration",
        "The pool with a category. The exploration set counts as part of the whitelist.",
    )
