"""The paper's algorithm for any graph: a weighted star graph, a line search and pruning."""

import numpy as np

from learning_to_cover.network import star
from learning_to_cover.network.coverage import (
    CLOSED,
    LEAST_FAILURE,
    expected_coverage,
    failure_rates,
    plan_of,
    total,
    uncovered,
    worth,
    worth_in_turn,
)
from learning_to_cover.network.degrees import check_degrees, paper_buffer
from learning_to_cover.network.problem import OutOfReach, Problem
from learning_to_cover.network.timing import assign_periods
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.search import least

# Pruning looks at the graph afresh after closing this share of any period.
_PRUNING_STEP = 0.02


def paper_plan(problem: Problem) -> tuple[Counts, int]:
    """A plan that covers the target and Δ_G in expectation, and the corollary's bound on any such plan."""
    graph = problem.graph
    model = problem.model
    periods = problem.periods
    goal = problem.target + paper_buffer(problem)
    tie_breaks = problem.stream("ties").random(graph.facilities)
    order = np.lexsort((tie_breaks, graph.degrees))  # The smallest facilities come first.
    weights = graph.degrees[order].astype(float)

    def star_plan(count: int) -> Counts:
        return plan_of(graph, order[-count:], star.best_sizes(weights[-count:], model, periods))

    def star_plan_covers(count: int) -> bool:
        return _covers(problem, star_plan(count), goal)

    # The weight w scales every arc alike, so it decides only how many facilities the star plan opens.
    # The line search over w is therefore a search over that number, from its value at w = 1.
    bound = star.fewest_openings(weights, model, periods, goal)
    count = None
    if bound is not None:
        count = least(star_plan_covers, bound, graph.facilities)
    if count is not None:
        plan = star_plan(count)
    else:
        # No star plan is enough. Opening everything may still be, if the timing allows for the overlap.
        everything = [star_plan(graph.facilities), assign_periods(problem, order)]
        plan = max(everything, key=lambda each: _coverage(problem, each))
    if bound is None or not _covers(problem, plan, goal):
        raise OutOfReach(
            f"The paper's buffer does not fit this graph. With degrees up to {check_degrees(problem).bound:,} "
            f"it asks for an expected coverage of {goal:,.1f} for a target of {problem.target:,}, and opening "
            f"every facility gives {_coverage(problem, plan):,.1f} of the {graph.customers:,} customers. "
            "Use the method tight, which needs a far smaller buffer, or lower the target."
        )
    return _pruned(problem, plan, goal), bound


def _coverage(problem: Problem, plan: Counts) -> float:
    return expected_coverage(problem.graph, failure_rates(problem.model, plan))


def _covers(problem: Problem, plan: Counts, goal: float) -> bool:
    return _coverage(problem, plan) >= goal - star.ROUNDING


def _pruned(problem: Problem, plan: Counts, goal: float) -> Counts:
    """Close the facilities that matter least, for as long as the goal is met."""
    most = total(plan)
    while most and total(plan) > 1:
        closing = _cheapest_to_close(problem, plan)[:most]
        trial = plan.copy()
        trial[closing] = CLOSED
        if _covers(problem, trial, goal):
            plan = trial
        else:
            most = len(closing) // 2
    return plan


def _cheapest_to_close(problem: Problem, plan: Counts) -> Counts:
    """A few open facilities that can close together at the least loss, cheapest first."""
    graph = problem.graph
    failure = failure_rates(problem.model, plan)
    worths = worth(graph, failure)
    opened = np.flatnonzero(plan != CLOSED)

    # Closing a facility loses its own customers, and what later periods would have learned from it.
    teaching = _teaching(problem, plan[opened], worths[opened])[plan]
    losses = (1 - failure) * worths + teaching
    cheapest_first = opened[np.argsort(losses[opened], kind="stable")]
    ranked = cheapest_first[: _step_size(len(opened))]

    # A facility may be cheap only while a neighbour is open. Take those that stay cheap in their turn.
    factors = 1 / np.maximum(failure[ranked], LEAST_FAILURE)
    in_turn = worth_in_turn(graph, uncovered(graph, failure), ranked, factors) * (factors - 1)
    closing = in_turn + teaching[ranked] <= losses[ranked[-1]] + star.ROUNDING
    for period, size in enumerate(np.bincount(plan[opened])):
        in_period = np.flatnonzero(closing & (plan[ranked] == period))
        closing[in_period[_step_size(size) :]] = False
    closing[0] = True
    return ranked[closing]


def _step_size(facilities: int) -> int:
    """How many of this many facilities may close in one step of pruning."""
    return 1 + int(_PRUNING_STEP * facilities)


def _teaching(problem: Problem, periods: Counts, worths: Floats) -> Floats:
    """For each period, the coverage that later ones lose if it opens one facility fewer."""
    sizes = np.bincount(periods)
    before = np.cumsum(sizes) - sizes
    rise = problem.model.failure(np.maximum(before - 1, 0)) - problem.model.failure(before)
    losses = rise * np.bincount(periods, worths)
    return losses.sum() - np.cumsum(losses)
