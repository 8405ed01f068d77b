"""The smallest plan that we can find and show to keep the promise."""

from contextlib import suppress

import numpy as np

from learning_to_cover.common.text import counted, percent
from learning_to_cover.network import promise, small, star
from learning_to_cover.network.coverage import expected_coverage, failure_rates, total
from learning_to_cover.network.degrees import hubs
from learning_to_cover.network.heuristic import paper_plan
from learning_to_cover.network.problem import OutOfReach, Problem
from learning_to_cover.network.selection import Chosen, Selector
from learning_to_cover.network.timing import timed
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.search import least

_OTHER_EMPHASES = (2.0, 0.25)
# Up to this size, where one facility is a fair share of the plan, more ways to save one are tried.
_MODEST = 1_000
# A larger plan is annealed again only if its size has since moved by more than this share.
_DRIFT = 0.1


class _Ladder:
    """A plan of every size, each made from the nearest one known by adding or dropping facilities."""

    def __init__(self, problem: Problem, selector: Selector, start: Chosen, emphasis: float = 1.0) -> None:
        self.problem, self.selector, self.emphasis = problem, selector, emphasis
        self.origin = int(start.sum())
        self._chosen = {self.origin: start}
        self._plans: dict[int, Counts] = {}

    def chosen(self, size: int) -> Chosen:
        if size not in self._chosen:
            between = (known for known in self._chosen if (known - self.origin) * (size - known) >= 0)
            nearest = min(between, key=lambda known: abs(size - known))
            self._chosen[size] = self.selector.resized(self._chosen[nearest], size)
        return self._chosen[size]

    def plan(self, size: int) -> Counts:
        if size not in self._plans:
            self._plans[size] = timed(self.problem, np.flatnonzero(self.chosen(size)), self.emphasis)
        return self._plans[size]

    def failure(self, size: int) -> Floats:
        return failure_rates(self.problem.model, self.plan(size))

    def coverage(self, size: int) -> float:
        return expected_coverage(self.problem.graph, self.failure(size))

    def size_covering(self, goal: float) -> int:
        most = self.problem.graph.facilities
        return least(lambda size: self.coverage(size) >= goal, 1, most, self.origin) or most

    def size_passing(self, most: int, guess: int) -> int | None:
        return least(
            lambda size: promise.keeps_promise(self.problem, self.failure(size), "search"), 1, most, guess
        )

    def annealed(self, size: int) -> "_Ladder":
        return _Ladder(self.problem, self.selector, self.selector.annealed(self.chosen(size)), self.emphasis)

    def stressing(self, emphasis: float, size: int) -> "_Ladder":
        return _Ladder(self.problem, self.selector, self.chosen(size), emphasis)


def promise_bound(problem: Problem) -> int | None:
    """A total that no plan which keeps the promise can go below, or None if there is no such plan.

    Such a plan covers (1 − risk) × target in expectation, and reaches the target if nothing fails.
    """
    degrees = np.sort(problem.graph.degrees)[::-1]
    goal = (1 - problem.risk) * problem.target
    by_mean = star.fewest_openings(degrees.astype(float), problem.model, problem.periods, goal)
    return by_mean and max(by_mean, int(np.searchsorted(np.cumsum(degrees), problem.target)) + 1)


def tight_plan(problem: Problem) -> tuple[Counts, int]:
    """A plan that is confirmed to keep the promise, and `promise_bound`."""
    bound = promise_bound(problem)
    if bound is None:
        raise _out_of_reach(problem)
    found = [each for selector in _selectors(problem, bound) if (each := _search(problem, selector, bound))]
    plan = _confirm(*min(found, key=lambda each: each[1])) if found else None
    if plan is None and problem.graph.facilities <= small.MOST_SEARCHED:
        plan = small.smallest_nearby(problem, timed(problem, np.arange(problem.graph.facilities)))
    elif plan is not None and bound < total(plan) <= small.MOST_SEARCHED:
        plan = small.smallest_nearby(problem, plan)
    with suppress(OutOfReach):
        rival, _ = paper_plan(problem)
        smaller = plan is None or total(rival) < total(plan)
        if smaller and promise.confirmed(problem, failure_rates(problem.model, rival)):
            plan = rival
    if plan is None:
        raise _out_of_reach(problem)
    return plan, bound


def _selectors(problem: Problem, size: int) -> list[Selector]:
    """One that trusts every facility alike and, if there are hubs, one that expects them to fail."""
    graph = problem.graph
    sizes = star.best_sizes(np.ones(size), problem.model, problem.periods)
    typical = np.average(problem.model.failure(np.cumsum(sizes) - sizes), weights=sizes)
    assumptions = [np.full(graph.facilities, np.clip(typical, 1e-6, 0.9))]
    if len(large := hubs(graph)):
        assumptions.append(assumptions[0].copy())
        assumptions[1][large] = 0.99
    return [Selector(graph, each, problem.stream("select", k)) for k, each in enumerate(assumptions)]


def _search(problem: Problem, selector: Selector, bound: int) -> tuple[_Ladder, int] | None:
    """The least size that passes on the search's draws, and the ladder that has its plan."""
    most = problem.graph.facilities
    ladder = _Ladder(problem, selector, selector.resized(np.zeros(most, dtype=bool), bound))
    # The buffer changes slowly with the size, so one measurement of it leaves few sizes to test.
    size = ladder.size_covering(problem.target)
    goal = problem.target + ladder.coverage(size) - promise.sure_coverage(problem, ladder.failure(size))
    size = ladder.size_covering(goal)
    annealed_at, ladder = size, ladder.annealed(size)
    best = ladder.size_passing(most, ladder.size_covering(goal)) or most + 1

    def improve(rival: _Ladder) -> None:
        nonlocal ladder, best
        if smaller := rival.size_passing(best - 1, best - 1):
            ladder, best = rival, smaller

    if best > bound and abs(best - 1 - annealed_at) > (best / 100 if best <= _MODEST else _DRIFT * best):
        improve(ladder.annealed(best - 1))
    if problem.periods > 1 and problem.model.p > 0 and (best <= _MODEST or len(hubs(problem.graph))):
        for emphasis in _OTHER_EMPHASES:
            if best > bound:
                improve(ladder.stressing(emphasis, best - 1))
    return (ladder, best) if best <= most else None


def _confirm(ladder: _Ladder, size: int) -> Counts | None:
    """The plan of this size if fresh draws confirm it, and otherwise the first larger one that they do."""
    most, attempt = ladder.problem.graph.facilities, 0
    while not promise.confirmed(ladder.problem, ladder.failure(size), attempt):
        if size == most:
            return None
        size, attempt = min(size + 2**attempt, most), attempt + 1
    return ladder.plan(size)


def _out_of_reach(problem: Problem) -> OutOfReach:
    graph = problem.graph
    failure = failure_rates(problem.model, timed(problem, np.arange(graph.facilities)))
    chance = promise.estimate(problem, failure)
    sure = min(promise.sure_coverage(problem, failure), problem.target - 1)
    level = f"{100 * (1 - problem.risk):.13g}%"
    if chance.interval[1] >= 1 - problem.risk:
        cause = f"and {chance.draws:,} draws cannot confirm {level}"
        remedy = "raise the draws or the risk"
    else:
        cause, remedy = f"not {level}", "raise the risk or the periods, or add facilities"
    return OutOfReach(
        f"No plan was found for a target of {problem.target:,}. Opening every facility reaches it in "
        f"{percent(chance.probability)} of draws, {cause}. The most that can be promised at this risk is "
        f"about {sure:,} of the {counted(graph.customers, 'customer')}. Lower the target, {remedy}."
    )
