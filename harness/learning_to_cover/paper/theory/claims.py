"""The paper's theoretical claims, each beside a measurement, with a verdict computed from it."""

from collections.abc import Iterator

from learning_to_cover.paper.theory.results import TheoryResults
from learning_to_cover.typeset.claims import HOLDS, Claim, verdict
from learning_to_cover.typeset.document import with_minus

SLOPE_TOLERANCE = 0.03
SIMULATED_SLOPE_TOLERANCE = 0.1
COEFFICIENT_TOLERANCE = 0.02
LITTLE = 0.1  # The share of regret under which a gain counts as little.
_ROUNDING = 1  # attempts
_PROPOSITION_1_SLOPE = -0.5


def claims(results: TheoryResults) -> list[Claim]:
    """Every claim, in the order of the report's table."""
    return [
        *_table_1(results),
        *_growth(results),
        *_adaptivity(results),
        *_offline(results),
        _learning(results),
    ]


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
    yield Claim(
        f"Algorithm 1 reaches the target {confidence:.0%} of the time",
        f"At least {paper['hit_probability'].min():.2%} in the printed cases",
        verdict(paper["hit_probability"] >= confidence),
    )
    feasible = exact["printed_schedule_hit_probability"] >= confidence
    beaten = feasible & (exact["regret"] < exact["printed_regret"])
    yield Claim(
        "The printed optima are the best fixed schedules",
        f"{(~feasible).sum()} miss {confidence:.0%}, and {beaten.sum()} more can be beaten",
        verdict(feasible & ~beaten),
    )


def _growth(results: TheoryResults) -> Iterator[Claim]:
    slopes = results.slopes()
    predicted = slopes["exponent"].mask(slopes["method"] == "no-learning", 1)
    slopes["error"] = (slopes["late"] - predicted).abs()
    # Where the theorem's floor of ½ lifts the exponent, chance sets the regret, and learning does not.
    slopes["noisy"] = slopes["exponent"] > slopes["learning_exponent"]
    for claim, chosen in (
        ("Regret without learning is linear (Proposition 2)", "method == 'no-learning'"),
        ("Algorithm 1's regret has Theorem 1's exponent", "method == 'algorithm1'"),
        ("So has the optimum, with slow or perfect learning", "method == 'buffered' and not noisy"),
    ):
        errors = slopes.query(chosen)["error"]
        yield Claim(
            claim, f"Slopes are off by {errors.max():.3f} at most", verdict(errors <= SLOPE_TOLERANCE)
        )
    noisy = slopes.query("method == 'buffered' and noisy")
    yield Claim(
        "With fast, imperfect learning, that exponent is ½",
        "A schedule that works has " + ", ".join(f"{value:.2f}" for value in noisy["late"]),
        verdict(noisy["error"] <= SLOPE_TOLERANCE),
    )


def _adaptivity(results: TheoryResults) -> Iterator[Claim]:
    regret = results.regret_by_method()
    saving = regret["exact"] - regret["semi-adaptive"]
    yield Claim(
        "Semi-adaptive beats the best fixed schedule",
        f"It saves {saving.min():.2f} to {saving.max():.2f} attempts",
        verdict(saving > 0),
    )
    extra = 1 - regret["adaptive"] / regret["semi-adaptive"]
    yield Claim(
        "Planning afresh in every period adds little",
        f"It cuts regret by {extra.max():.0%} more at most",
        verdict(extra < LITTLE),
    )


def _offline(results: TheoryResults) -> Iterator[Claim]:
    for kind, claim in (("held", "offline data (Theorem 2)"), ("bought", "bought data (Theorem 3)")):
        rows = results.offline[results.offline["kind"] == kind]
        ratios = rows["printed"] / rows["numerical"]
        yield Claim(
            f"The regret coefficient with {claim}",
            f"It is {ratios.min():.2f} to {ratios.max():.2f} times the optimum's",
            verdict((ratios - 1).abs() <= COEFFICIENT_TOLERANCE),
        )


def _learning(results: TheoryResults) -> Claim:
    slope = results.convergence_slope("gap")
    return Claim(
        "Excess failures fall as about 1/√n (Proposition 1)",
        with_minus(f"Slope {slope:.2f}"),
        HOLDS if slope <= _PROPOSITION_1_SLOPE + SIMULATED_SLOPE_TOLERANCE else "Slower at these n",
    )
