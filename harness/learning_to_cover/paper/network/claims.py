"""The paper's claims on networks, each beside a measurement, with a verdict computed from it."""

from collections.abc import Iterator

import pandas as pd

from learning_to_cover.common.text import percent
from learning_to_cover.paper.network.results import NetworkResults
from learning_to_cover.typeset.claims import Claim, verdict

GROWTH_TOLERANCE = 0.03  # How far a measured growth may pass the theorem's.
SLIGHT = 0.1  # The share under which a difference counts as slight.


def by_horizon(shares: pd.Series) -> str:
    """A share for each number of periods, as '30%, 25% for T = 2, 3'."""
    return ", ".join(f"{share:.0%}" for share in shares) + f" for T = {', '.join(map(str, shares.index))}"


def claims(results: NetworkResults) -> list[Claim]:
    """The claims on regret, then those on openings."""
    return [*_regret(results), *_openings(results)]


def _regret(results: NetworkResults) -> Iterator[Claim]:
    low, high = results.manifest["printed_growth"]
    growth = results.mean_growth("paper", "expected_excess")
    yield Claim(
        f"Customer regret grows by {low:.0%} to {high:.0%} when the target doubles.",
        f"{by_horizon(growth)}, as expected coverage less the target.",
        verdict(growth.round(2).between(low, high)),
    )
    predicted, measured = results.predicted_growth(), results.mean_growth("paper", "extra_openings")
    yield Claim(
        f"Regret grows no faster than the theorem's rate: {by_horizon(predicted)}.",
        f"Counted in openings, as the theorem counts it, the heuristic's grows by {by_horizon(measured)}, and by up "
        f"to {results.growth('paper', 'extra_openings').iloc[-1].max():.0%} at the last doubling.",
        verdict(measured <= predicted + GROWTH_TOLERANCE),
    )
    regret = results.means("paper", "expected_excess")
    spread = 1 - regret.min(axis="columns") / regret.max(axis="columns")
    yield Claim(
        "Customer regret varies only slightly with the number of periods.",
        f"The least is {spread.min():.0%} to {spread.max():.0%} below the greatest, by target.",
        verdict(spread < SLIGHT),
    )
    # The claim is a floor, so it is judged by the proved one. Our plans also hold a margin, which shrinks in share.
    one_period = 1
    found = results.means("no-learning", "extra_openings")[one_period] / results.targets
    least_possible = results.means("no-learning", "lower_bound")[one_period]
    fully_learned = results.means("fully-learned", "total")[one_period]
    floor = (least_possible - fully_learned) / results.targets
    yield Claim(
        "Without learning, regret is at least in proportion to the target.",
        f"It falls from {found.iloc[0]:.2f} to {found.iloc[-1]:.2f} openings a customer, over a proved floor of "
        f"{floor.iloc[0]:.2f} to {floor.iloc[-1]:.2f}.",
        verdict(floor > max((1 - SLIGHT) * floor.iloc[0], 0)),
    )


def _openings(results: NetworkResults) -> Iterator[Claim]:
    paper = results.rows_of("paper")
    yield Claim(
        f"The plan covers the target with probability {percent(results.confidence)}.",
        f"The lowest of {len(paper)} plans did so in {percent(paper['hit_probability'].min())} of its draws.",
        verdict(paper["hit_low"] >= results.confidence),
    )
    shares = (results.means("paper", "total") / results.means("core", "total")).stack()
    yield Claim(
        "A network needs fewer openings than the core model.",
        f"It needs {shares.min():.0%} to {shares.max():.0%} as many.",
        verdict(shares < 1),
    )
    ratios = [results.openings("paper", each) / results.openings("core", each) for each in results.horizons]
    first = pd.concat([ratio.iloc[:, 0] for ratio in ratios])
    last = pd.concat([ratio.iloc[:, -1] for ratio in ratios])
    yield Claim(
        "That saving comes late more than early.",
        f"On average it opens {first.mean():.0%} as many in the first period and {last.mean():.0%} in the last.",
        verdict(last < first),
    )
