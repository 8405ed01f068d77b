"""The paper's claims on networks, each beside a measurement, with a verdict computed from it."""

from collections.abc import Collection, Iterator

import pandas as pd

from learning_to_cover.common.text import percent
from learning_to_cover.paper.network.results import NetworkResults, Optima, late_growth
from learning_to_cover.theory.notebook import chance
from learning_to_cover.typeset.claims import CANNOT_FAIL, OUTSIDE_HYPOTHESES, Claim, uncounted, verdict

GROWTH_TOLERANCE = 0.03  # How far a measured growth may pass the theorem's.
SLIGHT = 0.1  # The share under which a difference counts as slight.
# Below this target the buffer is much of the regret, and hides how fast the rest of it grows.
LEAST_JUDGED_TARGET = 6_400
_HIGHEST_CHANCE_SHOWN = 0.9999


def shares(values: pd.Series) -> str:
    """A share for each number of periods, as '30%, 25%'."""
    return ", ".join(f"{share:.0%}" for share in values)


def span(values: pd.Series) -> str:
    """The least and the greatest share, as '25% to 30%', or one share if they read the same."""
    least, greatest = f"{values.min():.0%}", f"{values.max():.0%}"
    return least if least == greatest else f"{least} to {greatest}"


def hit_chance(probability: float) -> str:
    """A plan's chance, rounded down. Every plan here can miss, even if its chance is stored as 1."""
    return chance(min(probability, _HIGHEST_CHANCE_SHOWN))


def by_horizon(values: pd.Series) -> str:
    """`shares` with the numbers of periods, as '30%, 25% for T = 2, 3'."""
    return f"{shares(values)} for T = {', '.join(map(str, values.index))}"


def claims(results: NetworkResults) -> list[Claim]:
    """The claims of the paper's experiment, then those of its theorem and its star algorithm."""
    found = [*_regret(results), *_openings(results)]
    if results.optima is not None:
        found += [*_theorem(results, results.optima), *_star_algorithm(results.optima)]
    return found


def _growth_claim(results: NetworkResults, claim: str, measured: str, passed: Collection[bool]) -> Claim:
    """A claim on growth, which gets a verdict only if it was measured on large targets."""
    if results.late_targets[0] < LEAST_JUDGED_TARGET:
        return uncounted(claim, measured, f"growth is judged only from a target of {LEAST_JUDGED_TARGET:,}")
    return Claim(claim, measured, verdict(passed))


def _regret(results: NetworkResults) -> Iterator[Claim]:
    predicted = results.predicted_growth()
    measured = late_growth(results.means("paper", "extra_openings"))
    yield _growth_claim(
        results,
        f"The heuristic's regret grows no faster than the theorem's rate: {by_horizon(predicted)}.",
        f"Counted in openings, as the theorem counts it, it grows by {shares(measured)}.",
        measured <= predicted + GROWTH_TOLERANCE,
    )
    low, high = results.manifest["printed_growth"]
    regret = results.means("paper", "expected_excess")
    yield uncounted(
        f"Customer regret grows by {low:.0%} to {high:.0%}.",
        f"It grows by {shares(late_growth(regret))}.",
        "it is the buffer, whose formula sets that growth",
    )
    spread = 1 - regret.min(axis="columns") / regret.max(axis="columns")
    yield Claim(
        "Customer regret varies only slightly with the number of rounds.",
        f"The least is {span(spread)} below the greatest, by target.",
        verdict(spread < SLIGHT),
    )
    one_period = 1
    per_customer = results.means("no-learning", "extra_openings")[one_period] / results.targets
    yield uncounted(
        "Without learning, regret is at least in proportion to the target.",
        f"It goes from {per_customer.iloc[0]:.2f} to {per_customer.iloc[-1]:.2f} openings a customer.",
        f"at a fixed failure rate {CANNOT_FAIL}",
    )


def _openings(results: NetworkResults) -> Iterator[Claim]:
    paper = results.rows_of("paper")
    yield Claim(
        f"The heuristic's plan covers the target with probability {percent(results.confidence)}.",
        f"Over {len(paper)} plans, the lowest end of a 95% interval is {hit_chance(paper['hit_low'].min())}.",
        verdict(paper["hit_low"] >= results.confidence),
    )
    of_core = (results.means("paper", "total") / results.means("core", "total")).stack()
    yield uncounted(
        "A network needs fewer openings than the core model.",
        f"It needs {span(of_core)} as many.",
        "our choice of degrees decides it",
    )
    ratios = [results.openings("paper", each) / results.openings("core", each) for each in results.horizons]
    first = pd.concat([ratio.iloc[:, 0] for ratio in ratios])
    last = pd.concat([ratio.iloc[:, -1] for ratio in ratios])
    yield Claim(
        "That saving comes late more than early.",
        f"On average it opens {first.mean():.0%} as many in the first round and {last.mean():.0%} in the last.",
        verdict(last < first),
    )


def _theorem(results: NetworkResults, optima: Optima) -> Iterator[Claim]:
    predicted = results.predicted_growth()
    ceiling = late_growth(optima.regrets("shrinking", "ceiling"))
    floor = late_growth(optima.regrets("shrinking", "true_floor"))
    yield _growth_claim(
        results,
        "Theorem 5: if the risk shrinks, its algorithm and the optimum have regret of the theorem's rate.",
        f"At risk 1/m, a ceiling on the algorithm's grows by {shares(ceiling)}, "
        f"and a floor on both by {shares(floor)}.",
        (ceiling <= predicted + GROWTH_TOLERANCE) & (floor >= predicted - GROWTH_TOLERANCE),
    )
    yield uncounted(
        "The same rate, at the fixed risk of the experiment.",
        f"The ceiling grows by {shares(late_growth(optima.regrets('fixed', 'ceiling')))}.",
        OUTSIDE_HYPOTHESES,
    )
    hits = optima.stars["hit_probability"]
    yield Claim(
        "Theorem 5: its algorithm meets the risk, also with p < 1.",
        f"Over {len(hits)} plans on star graphs, the lowest exact chance is {hit_chance(hits.min())}.",
        verdict(hits >= results.confidence),
    )
    cases = optima.star_cases()
    perfect = cases.index.get_level_values("p") == 1
    for name, rows in (("p = 1", cases[perfect]), ("p < 1", cases[~perfect])):
        yield _growth_claim(
            results,
            f"Theorem 5, {name}: its algorithm's gap to the true optimum grows within the stated order.",
            f"On star graphs a ceiling on the gap grows by {span(rows['growth'])}, against {span(rows['allowed'])}.",
            within_order(rows),
        )


def within_order(cases: pd.DataFrame) -> pd.Series:
    """Whether each of `Optima.star_cases` passes. A gap may keep pace with √m, but must lag any other rate."""
    tolerance = GROWTH_TOLERANCE * cases["square_root"]
    return cases["growth"] < cases["allowed"] + tolerance


def _star_algorithm(optima: Optima) -> Iterator[Claim]:
    small = optima.small
    exact = small["star_floor"] == small["star_optimum"]
    yield Claim(
        "The star algorithm is optimal on star graphs.",
        f"With its arc cost mended, it equals the best of all plans on {exact.sum()} of {len(small)} small graphs.",
        verdict(exact),
    )
    above_floor = small["star_floor"] <= small["optimum"]
    capped = small.dropna(subset="star_ceiling")
    below_ceiling = capped["optimum"] <= capped["star_ceiling"]
    yield Claim(
        "Star graphs with weights 1 and 1/d⋆ bound the buffered optimum.",
        f"The floor holds on {above_floor.sum()} of {len(small)} small graphs. The ceiling exists on "
        f"{len(capped)}, and holds on {below_ceiling.sum()}.",
        verdict(above_floor & below_ceiling.reindex(small.index, fill_value=True)),
    )
