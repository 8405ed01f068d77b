"""Whether a plan keeps its promise, and its chance of covering the target.

The promise is that the plan covers the target with probability 1 − risk or more.
Searching, confirming and reporting each draw from a stream of their own, so the reported chance owes
nothing to the draws that chose the plan.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from learning_to_cover.network.bounds import bound_is_exact, miss_bound
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.simulation import coverages
from learning_to_cover.theory.binomial import TIE
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.search import least

# The chance that one test passes a plan whose true chance of a miss is above the risk.
DOUBT = 0.005
_LEAST_DRAWS, _MOST_DRAWS = 20_000, 5_000_000
# The misses that a plan right at the risk should show, and the most draws × open edges to spend on that.
_PRECISIONS = ((500, 2e8), (50, 2e9))
# An exact chance keeps this many decimals. Later ones are rounding error, and would turn 90% into 89.99%.
_EXACT_DECIMALS = 15


class Estimate(NamedTuple):
    """A chance of covering the target, its 95% interval, and the number of draws behind them: 0 if it is exact."""

    probability: float
    interval: tuple[float, float]
    draws: int


def draws_for(problem: Problem, failure: Floats) -> int:
    """Enough draws to measure a chance as small as the risk, as far as the plan's size allows."""
    if problem.draws is not None:
        return problem.draws
    edges = max(int(problem.graph.degrees[failure < 1].sum()), 1)
    affordable = [min(misses / problem.risk, work / edges) for misses, work in _PRECISIONS]
    wanted = round(max(affordable))
    return min(max(wanted, _LEAST_DRAWS), _MOST_DRAWS)


def misses_allowed(problem: Problem, failure: Floats, doubt: float = DOUBT) -> int:
    """The most misses that an exact binomial test passes, or −1 if the draws are too few to pass any."""
    draws = draws_for(problem, failure)
    fewest_plausible = least(lambda misses: special.bdtr(misses, draws, problem.risk) > doubt, 0, draws)
    if fewest_plausible is None:
        return -1
    return fewest_plausible - 1


def keeps_promise(problem: Problem, failure: Floats, *purpose: str | int, doubt: float = DOUBT) -> bool:
    """Whether the chance of a miss is shown to be within the risk, by proof or by the draws of `purpose`."""
    if miss_bound(problem.graph, failure, problem.target) <= problem.risk * TIE:
        return True
    spare = misses_allowed(problem, failure, doubt)
    if spare < 0 or bound_is_exact(problem.graph, failure, problem.target):
        return False
    for covered in _outcomes(problem, failure, *purpose):
        spare -= int(np.count_nonzero(covered < problem.target))
        if spare < 0:
            return False
    return True


def confirmed(problem: Problem, failure: Floats, attempt: int = 0) -> bool:
    """`keeps_promise` on fresh draws. Each attempt is stricter, so that the doubts add up to under 1%."""
    return keeps_promise(problem, failure, "confirm", attempt, doubt=DOUBT / 2**attempt)


def sure_coverage(problem: Problem, failure: Floats) -> int:
    """The highest target for which this plan passes the search's test."""
    low, high = 0, problem.graph.customers
    spare = misses_allowed(problem, failure)
    # At a target of 1, the bound is exact only if the plan's shape makes it so at every target.
    if spare >= 0 and not bound_is_exact(problem.graph, failure, 1):
        covered = np.concatenate(list(_outcomes(problem, failure, "search")))
        low = int(np.partition(covered, spare)[spare])  # At most `spare` draws cover fewer than this.
    # A proof may reach higher than the draws. It seldom does, so start with a short stride.
    stride = 1
    while low < high:
        trial = min(low + stride, (low + high + 1) // 2)
        if miss_bound(problem.graph, failure, trial) <= problem.risk * TIE:
            low = trial
            stride = 16 * stride
        else:
            high = trial - 1
    return low


def estimate(problem: Problem, failure: Floats) -> Estimate:
    """The chance of covering the target: exact where that is known, and otherwise from fresh draws.

    Draws give a 95% Clopper-Pearson interval, and no figure from them is put below a proved floor.
    """
    proved = 1 - miss_bound(problem.graph, failure, problem.target)
    if bound_is_exact(problem.graph, failure, problem.target):
        exact = round(max(proved, 0.0), _EXACT_DECIMALS)
        never_lost = np.count_nonzero(problem.graph.served_by @ (failure == 0))
        if never_lost < problem.target:  # A miss is possible, even if its chance is too small for a float.
            exact = min(exact, 1 - 10**-_EXACT_DECIMALS)
        return Estimate(exact, (exact, exact), 0)
    draws = draws_for(problem, failure)
    hits = 0
    for covered in _outcomes(problem, failure, "report"):
        hits += int(np.count_nonzero(covered >= problem.target))
    low = special.betaincinv(hits, draws - hits + 1, 0.025) if hits else 0.0
    high = special.betaincinv(hits + 1, draws - hits, 0.975) if hits < draws else 1.0
    interval = max(float(low), proved), max(float(high), proved)
    return Estimate(max(hits / draws, proved), interval, draws)


def _outcomes(problem: Problem, failure: Floats, *purpose: str | int) -> Iterator[Counts]:
    return coverages(problem.graph, failure, draws_for(problem, failure), problem.stream(*purpose))
