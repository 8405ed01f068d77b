"""The paper's theoretical claims, each beside a measurement, with a verdict computed from it."""

from collections.abc import Iterator

import pandas as pd

from learning_to_cover.paper.theory import printed
from learning_to_cover.paper.theory.results import (
    AsymptoticResults,
    TheoryResults,
    convergence_slope,
)
from learning_to_cover.typeset.claims import Claim, uncounted, verdict
from learning_to_cover.typeset.document import with_minus

SLOPE_TOLERANCE = 0.03
SIMULATED_SLOPE_TOLERANCE = 0.1
COEFFICIENT_TOLERANCE = 0.02
LITTLE = 0.1  # The share of regret under which a gain counts as little.
_ROUNDING = 1  # attempts
_PROPOSITION_1_SLOPE = -0.5


def claims(results: TheoryResults) -> list[Claim]:
    """Every claim, in the order of the report's table: those that are counted, then the others."""
    found = [*_table_1(results), *_percentages(results), *_adaptivity(results), *_fixed_risk(results)]
    if results.asymptotic:
        found += _batch_laws(results.asymptotic)
        found += _theorem_1(results.asymptotic)
        found += _theorems_2_to_4(results.asymptotic)
    found += _offline_coefficients(results)
    found += _proposition_1(results)
    return sorted(found, key=lambda claim: not claim.counted)


def _table_1(results: TheoryResults) -> Iterator[Claim]:
    paper = results.table1_of("algorithm1")
    exact = results.table1_of("exact")
    confidence = 1 - results.risk
    differences = (paper["regret"] - paper["printed_regret"]).abs()
    yield Claim(
        "Algorithm 1 has the printed regrets, up to rounding",
        f"They differ by {differences.max():.0f} at most",
        verdict(differences <= _ROUNDING),
    )
    yield uncounted(
        f"Algorithm 1 reaches the target {confidence:.0%} of the time",
        f"At least {paper['hit_probability'].min():.2%} in Table 1.",
        "the guarantee is for large targets",
    )
    feasible = exact["printed_schedule_hit_probability"] >= confidence
    beaten = feasible & (exact["regret"] < exact["printed_regret"])
    yield Claim(
        "The printed optima are the best fixed schedules",
        f"{(~feasible).sum()} miss {confidence:.0%}, and {beaten.sum()} more can be beaten",
        verdict(feasible & ~beaten),
    )


def _percentages(results: TheoryResults) -> Iterator[Claim]:
    """The ranges that the paper's text draws from its Table 1."""
    ours = results.table1_totals("regret")
    theirs = results.table1_totals("printed_regret")
    yield _within("Learning saves {} of the attempts", printed.SAVING, _saving(ours), _saving(theirs))
    for target, percents in printed.OPTIMALITY_GAP.items():
        claim = f"Algorithm 1 is within {{}} of the optimum at m = {target:,}"
        yield _within(claim, percents, _excess(ours).loc[target], _excess(theirs).loc[target])


def _saving(totals: pd.DataFrame) -> pd.Series:
    return 1 - totals["exact"] / totals["no-learning"]


def _excess(totals: pd.DataFrame) -> pd.Series:
    return totals["algorithm1"] / totals["exact"] - 1


def _within(claim: str, percents: tuple[int, int], ours: pd.Series, theirs: pd.Series) -> Claim:
    """The claim that each of our shares, rounded to a whole percent, lies in a range. The range fills its {}.

    The shares that follow from the printed table stand beside ours.
    """
    low, high = percents
    return Claim(
        claim.format(f"{low}–{high}%"),
        f"{ours.min():.1%} to {ours.max():.1%} (as printed, {theirs.min():.1%} to {theirs.max():.1%})",
        verdict((100 * ours).round().between(low, high)),
    )


def _adaptivity(results: TheoryResults) -> Iterator[Claim]:
    regret = results.regret_by_method()
    saving = regret["exact"] - regret["semi-adaptive"]
    yield Claim(
        "Semi-adaptive beats the best fixed schedule",
        f"It saves {saving.min():.2f} to {saving.max():.2f} attempts",
        verdict(saving > 0),
    )
    longer = regret.query("periods > 2")  # With two periods the two are one policy.
    extra = 1 - longer["adaptive"] / longer["semi-adaptive"]
    yield Claim(
        "Planning afresh in every round adds little",
        f"It cuts regret by {extra.max():.0%} more at most",
        verdict(extra < LITTLE),
    )


def _largest_error(errors: pd.Series) -> str:
    return f"Slopes are off by {errors.max():.3f} at most"


def _slope_claim(claim: str, slopes: pd.DataFrame) -> Claim:
    """The claim that every measured slope is its theorem's exponent."""
    errors = (slopes["late"] - slopes["exponent"]).abs()
    measured = _largest_error(errors)
    if len(slopes) == 1:
        measured = f"The slope is {slopes['late'].iloc[0]:.3f}"
    return Claim(claim, measured, verdict(errors <= SLOPE_TOLERANCE))


def _fixed_risk(results: TheoryResults) -> Iterator[Claim]:
    slopes = results.slopes()
    no_learning = slopes.query("method == 'no-learning'").assign(exponent=1)
    yield _slope_claim("Regret without learning is linear (Proposition 2)", no_learning)
    buffered = slopes.query("method == 'buffered'")
    close = (buffered["late"] - buffered["exponent"]).abs() <= SLOPE_TOLERANCE
    yield uncounted(
        f"Theorem 1's exponent, at a fixed risk of {results.risk:.0%}",
        f"{close.sum()} of {close.size} slopes are within {SLOPE_TOLERANCE}.",
        "the theorem needs a shrinking risk",
    )


def _batch_laws(results: AsymptoticResults) -> Iterator[Claim]:
    laws = results.batch_laws
    same_coefficient = laws["coefficient"].round(2) == laws["printed_coefficient"]
    same_exponent = laws["exponent"].round(2) == laws["printed_exponent"]
    agrees = same_coefficient & same_exponent
    yield Claim(
        "Table 1's growth of each batch follows from Lemma 1",
        f"{agrees.sum()} of {agrees.size} agree to two decimals",
        verdict(agrees),
    )
    errors = (laws["coefficient"] / laws["numerical_coefficient"] - 1).abs()
    yield Claim(
        "The deterministic optimum has those batches (Lemma 1)",
        f"They are off by {errors.max():.2%} at most",
        verdict(errors <= COEFFICIENT_TOLERANCE),
    )


def _theorem_1(results: AsymptoticResults) -> Iterator[Claim]:
    slopes = results.slopes().query("theorem == 1")
    buffered = slopes.query("method == 'buffered'")
    for claim, cases in (
        ("Theorem 1's exponent, with r ≤ 1", "rate <= 1 and exponent == learning_exponent"),
        ("Theorem 1's exponent, with r > 1", "rate > 1 and exponent == learning_exponent"),
        ("With fast, imperfect learning, that exponent is ½", "exponent > learning_exponent"),
    ):
        yield _slope_claim(claim, buffered.query(cases))
    largest = results.at_largest_target().query("method == 'algorithm1'")
    ratios = largest["miss_probability"] / largest["risk"]
    yield Claim(
        "Algorithm 1 meets the risk at large targets (Theorem 1)",
        f"It uses {ratios.max():.3%} of the risk at most",
        verdict(ratios <= 1),
    )
    paper = slopes.query("method == 'algorithm1'")
    yield uncounted(
        "Algorithm 1's regret has Theorem 1's exponent",
        _largest_error((paper["late"] - paper["exponent"]).abs()) + ".",
        "it cannot fail: that formula sets its total",
    )


def _theorems_2_to_4(results: AsymptoticResults) -> Iterator[Claim]:
    slopes = results.slopes()
    for theorem, claim in (
        (2, "The regret exponent with offline data (Theorem 2)"),
        (3, "The regret exponent with bought data (Theorem 3)"),
        (4, "The adaptive policy's regret exponent (Theorem 4)"),
    ):
        yield _slope_claim(claim, slopes[slopes["theorem"] == theorem])
    # The first batch is Algorithm 1's, and has its exponent by construction.
    replanned = results.adaptive_batch_slopes().query("period > 1")
    yield _slope_claim("The exponents of its replanned batches (Theorem 4)", replanned)


def _offline_coefficients(results: TheoryResults) -> Iterator[Claim]:
    for kind, claim in (("held", "offline data (Theorem 2)"), ("bought", "bought data (Theorem 3)")):
        rows = results.offline[results.offline["kind"] == kind]
        ratios = rows["printed"] / rows["numerical"]
        yield Claim(
            f"The regret coefficient with {claim}",
            f"It is {ratios.min():.2f} to {ratios.max():.2f} times the optimum's",
            verdict((ratios - 1).abs() <= COEFFICIENT_TOLERANCE),
        )


def _proposition_1(results: TheoryResults) -> Iterator[Claim]:
    yield _convergence_claim("Excess failures fall as about 1/√n (Proposition 1)", results.convergence)
    if not results.asymptotic:
        return
    explored = results.asymptotic.category_pool(exploring=True)
    yield _convergence_claim("Proposition 1, with an exploration set", explored)
    unexplored = results.asymptotic.category_pool(exploring=False)
    yield uncounted(
        "Proposition 1, with a category and no exploration set",
        with_minus(f"The slope is {convergence_slope(unexplored, 'gap'):.2f}."),
        "nothing then ensures that every level is sampled",
    )


def _convergence_claim(claim: str, convergence: pd.DataFrame) -> Claim:
    slope = convergence_slope(convergence, "gap")
    fast_enough = slope <= _PROPOSITION_1_SLOPE + SIMULATED_SLOPE_TOLERANCE
    return Claim(claim, with_minus(f"The slope is {slope:.2f}"), verdict([fast_enough]))
