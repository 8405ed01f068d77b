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

MOST_LISTED = 16
MOST_SEARCHED = 13
_NEWCOMERS = 8


def exact_miss(graph: Graph, failure: Floats, target: int) -> float:
    """The chance of covering fewer than `target`, summed over every outcome of the open facilities."""
    live = np.flatnonzero(failure < 1)
    return _miss(_covered(graph, live) < target, failure[live])


def _covered(graph: Graph, facilities: Counts) -> Counts:
    """The customers covered in each outcome. Bit k of an outcome's index says that facility k failed."""
    positions, customers = graph.edges_of(facilities)
    suppliers = np.bincount(customers, 2.0**positions).astype(np.int64)
    lost = np.bincount(suppliers[suppliers > 0], minlength=2 ** len(facilities))
    for bit in range(len(facilities)):
        halves = lost.reshape(-1, 2, 2**bit)
        halves[:, 1] += halves[:, 0]
    return lost[-1] - lost


def _miss(misses: np.ndarray, rates: Floats) -> float:
    chances = misses.astype(float)
    for rate in rates:
        chances = (1 - rate) * chances[::2] + rate * chances[1::2]
    return float(chances[0])


def smallest_nearby(problem: Problem, plan: Counts) -> Counts | None:
    """The smallest plan that keeps the promise among those that local moves reach from this one, if any."""
    search, kept = _Search(problem), None
    while search.miss(plan := search.safer(plan)) <= problem.risk * TIE:
        kept = plan
        if total(plan) == 1:
            break
        opened = np.flatnonzero(plan != CLOSED).tolist()
        plan = min((_moved(plan, {each: CLOSED}) for each in opened), key=search.miss)
    return kept if kept is None else _closed_up(kept)


def _closed_up(plan: Counts) -> Counts:
    """The same plan with its empty periods last."""
    return np.where(plan == CLOSED, CLOSED, np.searchsorted(np.unique(plan[plan != CLOSED]), plan))


def _moved(plan: Counts, periods: dict[int, int]) -> Counts:
    moved = plan.copy()
    moved[list(periods)] = list(periods.values())
    return moved


class _Search:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._outcomes: dict[bytes, tuple[np.ndarray, int]] = {}

    def miss(self, plan: Counts) -> float:
        """The chance of a miss, plus any customers out of reach, so that hopeless plans differ too."""
        opened, target = np.flatnonzero(plan != CLOSED), self.problem.target
        if (key := opened.tobytes()) not in self._outcomes:
            covered = _covered(self.problem.graph, opened)
            self._outcomes[key] = covered < target, max(target - int(covered[0]), 0)
        misses, short = self._outcomes[key]
        return short + _miss(misses, failure_rates(self.problem.model, plan[opened]))

    def safer(self, plan: Counts) -> Counts:
        """Take the best move until the plan keeps the promise or no move helps."""
        while (miss := self.miss(plan)) > self.problem.risk * TIE:
            best = min(self._moves(plan), key=self.miss, default=plan)
            if self.miss(best) * TIE >= miss:
                break
            plan = best
        return plan

    def _moves(self, plan: Counts) -> Iterator[Counts]:
        """Swap an open facility for a closed one, exchange the periods of two, or move one to another period."""
        graph, model = self.problem.graph, self.problem.model
        opened, closed = np.flatnonzero(plan != CLOSED).tolist(), np.flatnonzero(plan == CLOSED)
        merits = worth(graph, failure_rates(model, plan)), graph.degrees
        newcomers = np.unique(
            [closed[np.argsort(-each[closed], kind="stable")[:_NEWCOMERS]] for each in merits]
        )
        plan = _closed_up(plan)
        for old, new in product(opened, newcomers.tolist()):
            yield _moved(plan, {old: CLOSED, new: plan[old]})
        for one, other in combinations(opened, 2):
            if plan[one] != plan[other]:
                yield _moved(plan, {one: plan[other], other: plan[one]})
        for each, period in product(opened, range(min(self.problem.periods, plan.max() + 2))):
            if period != plan[each]:
                yield _moved(plan, {each: period})
