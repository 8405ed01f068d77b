"""Small plans, whose outcomes can all be listed: their exact chance of a miss, and a search that lowers it.

With few facilities coverage is lumpy, and the plan that is best on average need not be the safest.
"""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from learning_to_cover.network.coverage import CLOSED, failure_rates, total, worth
from learning_to_cover.network.graph import Graph
from learning_to_cover.network.problem import Problem
from learning_to_cover.theory.binomial import TIE
from learning_to_cover.theory.model import Counts, Floats

# The most open facilities whose outcomes are all listed: once, and at every move of a search.
MOST_LISTED = 16
MOST_SEARCHED = 13
# A swap tries this many closed facilities of the highest worth, and as many of the highest degree.
_NEWCOMERS = 8


def exact_miss(graph: Graph, failure: Floats, target: int) -> float:
    """The chance of covering fewer than `target`, summed over every outcome of the open facilities."""
    live = np.flatnonzero(failure < 1)
    return _miss(_covered(graph, live) < target, failure[live])


def _covered(graph: Graph, facilities: Counts) -> Counts:
    """The customers covered in each outcome. Bit k of an outcome's index says that facility k failed."""
    positions, customers = graph.edges_of(facilities)
    # Each customer's facilities, as the bits of one number.
    suppliers = np.bincount(customers, 2.0**positions).astype(np.int64)
    lost = np.bincount(suppliers[suppliers > 0], minlength=2 ** len(facilities))
    # A customer is lost in every outcome that has all its bits, so add each count to its supersets.
    for bit in range(len(facilities)):
        halves = lost.reshape(-1, 2, 2**bit)
        halves[:, 1] += halves[:, 0]
    return lost[-1] - lost


def _miss(misses: np.ndarray, rates: Floats) -> float:
    """The chance of the outcomes that `misses` marks, when facility k fails at `rates[k]`."""
    chances = misses.astype(float)
    for rate in rates:
        chances = (1 - rate) * chances[::2] + rate * chances[1::2]
    return float(chances[0])


def smallest_nearby(problem: Problem, plan: Counts) -> Counts | None:
    """The smallest plan that keeps the promise among those that local moves reach from this one, if any."""
    search = _Search(problem)
    kept = None
    while True:
        plan = search.safer(plan)
        if search.miss(plan) > problem.risk * TIE:
            return kept
        kept = _closed_up(plan)
        if total(plan) == 1:
            return kept
        opened = np.flatnonzero(plan != CLOSED).tolist()
        one_fewer = [_moved(plan, {facility: CLOSED}) for facility in opened]
        plan = min(one_fewer, key=search.miss)


def _closed_up(plan: Counts) -> Counts:
    """The same plan with its empty periods last."""
    used_periods = np.unique(plan[plan != CLOSED])
    return np.where(plan == CLOSED, CLOSED, np.searchsorted(used_periods, plan))


def _moved(plan: Counts, periods: dict[int, int]) -> Counts:
    """A copy of the plan in which each facility in `periods` has the period given there."""
    moved = plan.copy()
    moved[list(periods)] = list(periods.values())
    return moved


class _Search:
    """A local search among plans of one size. It remembers the outcomes of each set of facilities."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._outcomes: dict[bytes, tuple[np.ndarray, int]] = {}

    def miss(self, plan: Counts) -> float:
        """The chance of a miss, plus any customers out of reach, so that hopeless plans differ too."""
        opened = np.flatnonzero(plan != CLOSED)
        target = self.problem.target
        key = opened.tobytes()
        if key not in self._outcomes:
            covered = _covered(self.problem.graph, opened)
            self._outcomes[key] = covered < target, max(target - int(covered[0]), 0)
        misses, short = self._outcomes[key]
        return short + _miss(misses, failure_rates(self.problem.model, plan[opened]))

    def safer(self, plan: Counts) -> Counts:
        """Take the best move until the plan keeps the promise or no move helps."""
        miss = self.miss(plan)
        while miss > self.problem.risk * TIE:
            best = min(self._moves(plan), key=self.miss, default=plan)
            best_miss = self.miss(best)
            if best_miss * TIE >= miss:
                break
            plan, miss = best, best_miss
        return plan

    def _moves(self, plan: Counts) -> Iterator[Counts]:
        """Swap an open facility for a closed one, exchange the periods of two, or move one to another period."""
        graph, model = self.problem.graph, self.problem.model
        opened = np.flatnonzero(plan != CLOSED).tolist()
        closed = np.flatnonzero(plan == CLOSED)
        worths = worth(graph, failure_rates(model, plan))
        by_worth = closed[np.argsort(-worths[closed], kind="stable")]
        by_degree = closed[np.argsort(-graph.degrees[closed], kind="stable")]
        newcomers = np.union1d(by_worth[:_NEWCOMERS], by_degree[:_NEWCOMERS])
        plan = _closed_up(plan)
        for old, new in product(opened, newcomers.tolist()):
            yield _moved(plan, {old: CLOSED, new: plan[old]})
        for one, other in combinations(opened, 2):
            if plan[one] != plan[other]:
                yield _moved(plan, {one: plan[other], other: plan[one]})
        periods = min(self.problem.periods, plan.max() + 2)  # Those in use, and the first empty one.
        for each, period in product(opened, range(periods)):
            if period != plan[each]:
                yield _moved(plan, {each: period})
