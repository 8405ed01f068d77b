"""The smallest plan that we can find and show to keep the promise."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from learning_to_cover.common.text import counted
from learning_to_cover.network import promise, small, star
from learning_to_cover.network.coverage import expected_coverage, failure_rates, total
from learning_to_cover.network.degrees import hubs
from learning_to_cover.network.heuristic import paper_plan
from learning_to_cover.network.problem import OutOfReach, Problem
from learning_to_cover.network.selection import LEAST_ASSUMED_FAILURE, Chosen, Selector
from learning_to_cover.network.timing import assign_periods
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.notebook import chance
from learning_to_cover.theory.search import least

# The emphases of `assign_periods` that are tried after the usual 1.
_OTHER_EMPHASES = (2.0, 0.25)
# Up to this size, where one facility is a fair share of the plan, more ways to save one are tried.
_MODEST = 1_000
# A plan is annealed again only if its size has since moved by more than this share, by whether it is modest.
_MODEST_DRIFT = 0.01
_LARGE_DRIFT = 0.1
# The highest failure rate that is assumed for an ordinary facility, and the one for a hub that is distrusted.
_HIGHEST_ASSUMED_FAILURE = 0.9
_HUB_FAILURE = 0.99


class _Ladder:
    """A plan of every size, each made from the nearest one known by adding or dropping facilities."""

    def __init__(self, problem: Problem, selector: Selector, start: Chosen, emphasis: float = 1.0) -> None:
        self.problem = problem
        self.selector = selector
        self.emphasis = emphasis
        self.origin = int(start.sum())
        self._chosen = {self.origin: start}
        self._plans: dict[int, Counts] = {}

    def chosen(self, size: int) -> Chosen:
        if size not in self._chosen:
            # Move only away from the origin: start from a size that lies between it and the one wanted.
            low, high = sorted((self.origin, size))
            between = [known for known in self._chosen if low <= known <= high]
            nearest = min(between, key=lambda known: abs(size - known))
            self._chosen[size] = self.selector.resized(self._chosen[nearest], size)
        return self._chosen[size]

    def plan(self, size: int) -> Counts:
        if size not in self._plans:
            self._plans[size] = assign_periods(self.problem, np.flatnonzero(self.chosen(size)), self.emphasis)
        return self._plans[size]

    def failure(self, size: int) -> Floats:
        return failure_rates(self.problem.model, self.plan(size))

    def coverage(self, size: int) -> float:
        return expected_coverage(self.problem.graph, self.failure(size))

    def size_covering(self, goal: float) -> int:
        """The least size whose expected coverage reaches `goal`, or every facility if none does."""
        most = self.problem.graph.facilities
        return least(lambda size: self.coverage(size) >= goal, 1, most, self.origin) or most

    def size_passing(self, most: int, guess: int) -> int | None:
        """The least size up to `most` that keeps the promise on the search's draws, if there is one."""

        def passes(size: int) -> bool:
            return promise.keeps_promise(self.problem, self.failure(size), "search")

        return least(passes, 1, most, guess)

    def annealed(self, size: int) -> "_Ladder":
        """A ladder that starts from an annealed choice of this size."""
        return _Ladder(self.problem, self.selector, self.selector.annealed(self.chosen(size)), self.emphasis)

    def with_emphasis(self, emphasis: float, size: int) -> "_Ladder":
        """A ladder that starts from the choice of this size, and assigns periods with another emphasis."""
        return _Ladder(self.problem, self.selector, self.chosen(size), emphasis)


class _Found(NamedTuple):
    """A size that passed the search's test, and the ladder that has its plan."""

    ladder: _Ladder
    size: int


def promise_bound(problem: Problem) -> int | None:
    """A total that no plan which keeps the promise can go below, or None if there is no such plan.

    Such a plan covers (1 − risk) × target in expectation, and reaches the target if nothing fails.
    """
    graph = problem.graph
    goal = (1 - problem.risk) * problem.target
    by_mean = star.fewest_openings(graph.degrees.astype(float), problem.model, problem.periods, goal)
    if by_mean is None:
        return None
    return max(by_mean, graph.fewest_to_serve(problem.target))


def tight_plan(problem: Problem) -> tuple[Counts, int]:
    """A plan that is confirmed to keep the promise, and `promise_bound`."""
    bound = promise_bound(problem)
    if bound is None:
        raise _out_of_reach(problem)
    plan = _searched_plan(problem, bound)
    if plan is None and problem.graph.facilities <= small.MOST_SEARCHED:
        plan = small.smallest_nearby(problem, assign_periods(problem, np.arange(problem.graph.facilities)))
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


def _searched_plan(problem: Problem, bound: int) -> Counts | None:
    """The smallest plan that any selector finds, enlarged until fresh draws confirm it."""
    searches = [_search(problem, selector, bound) for selector in _selectors(problem, bound)]
    found = [search for search in searches if search is not None]
    if not found:
        return None
    smallest = min(found, key=lambda search: search.size)
    return _confirm(smallest.ladder, smallest.size)


def _selectors(problem: Problem, size: int) -> list[Selector]:
    """A selector that trusts every facility alike and, if there are hubs, one that expects them to fail."""
    graph = problem.graph
    sizes = star.best_sizes(np.ones(size), problem.model, problem.periods)
    typical = np.average(problem.model.failure(np.cumsum(sizes) - sizes), weights=sizes)
    alike = np.full(graph.facilities, np.clip(typical, LEAST_ASSUMED_FAILURE, _HIGHEST_ASSUMED_FAILURE))
    selectors = [Selector(graph, alike, problem.stream("select", 0))]
    large = hubs(graph)
    if len(large):
        wary = alike.copy()
        wary[large] = _HUB_FAILURE
        selectors.append(Selector(graph, wary, problem.stream("select", 1)))
    return selectors


def _search(problem: Problem, selector: Selector, bound: int) -> _Found | None:
    """The least size that passes on the search's draws, and the ladder that has its plan."""
    most = problem.graph.facilities
    ladder = _Ladder(problem, selector, selector.resized(np.zeros(most, dtype=bool), bound))
    # The buffer changes slowly with the size, so one measurement of it leaves few sizes to test.
    size = ladder.size_covering(problem.target)
    goal = problem.target + ladder.coverage(size) - promise.sure_coverage(problem, ladder.failure(size))
    size = ladder.size_covering(goal)
    annealed_at = size
    ladder = ladder.annealed(size)
    passing = ladder.size_passing(most, guess=ladder.size_covering(goal))
    best = most + 1 if passing is None else passing

    def improve(rival: _Ladder) -> None:
        nonlocal ladder, best
        smaller = rival.size_passing(best - 1, guess=best - 1)
        if smaller is not None:
            ladder, best = rival, smaller

    drift = _MODEST_DRIFT if best <= _MODEST else _LARGE_DRIFT
    if best > bound and abs(best - 1 - annealed_at) > drift * best:
        improve(ladder.annealed(best - 1))
    timing_matters = problem.periods > 1 and problem.model.p > 0
    has_hubs = len(hubs(problem.graph)) > 0
    if timing_matters and (best <= _MODEST or has_hubs):
        for emphasis in _OTHER_EMPHASES:
            if best > bound:
                improve(ladder.with_emphasis(emphasis, best - 1))
    return _Found(ladder, best) if best <= most else None


def _confirm(ladder: _Ladder, size: int) -> Counts | None:
    """The plan of this size if fresh draws confirm it, and otherwise the first larger one that they do."""
    most, attempt = ladder.problem.graph.facilities, 0
    while not promise.confirmed(ladder.problem, ladder.failure(size), attempt):
        if size == most:
            return None
        size = min(size + 2**attempt, most)
        attempt += 1
    return ladder.plan(size)


def _out_of_reach(problem: Problem) -> OutOfReach:
    """The error for a target that no plan was found for. It says what opening every facility can promise."""
    graph = problem.graph
    failure = failure_rates(problem.model, assign_periods(problem, np.arange(graph.facilities)))
    estimate = promise.estimate(problem, failure)
    sure = min(promise.sure_coverage(problem, failure), problem.target - 1)
    level = f"{100 * (1 - problem.risk):.13g}%"
    if estimate.draws and estimate.interval[1] >= 1 - problem.risk:
        cause = f"and {estimate.draws:,} draws cannot confirm {level}"
        remedy = "raise the draws or the risk"
    else:
        cause = f"not {level}"
        remedy = "raise the risk or the periods, or add facilities"
    return OutOfReach(
        f"No plan was found for a target of {problem.target:,}. Opening every facility reaches it with probability "
        f"{chance(estimate.probability)}, {cause}. The most that can be promised at this risk is "
        f"about {sure:,} of the {counted(graph.customers, 'customer')}. Lower the target, {remedy}."
    )
