"""When to open each of a chosen set of facilities: those that matter least go first, and teach the model."""

import numpy as np

from learning_to_cover.network.coverage import expected_coverage, failure_rates, plan_of, worth, worth_in_turn
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.star import best_sizes
from learning_to_cover.theory.model import Counts, Floats

# In a large plan, periods end only on a grid with this many points from each end.
_CUTS = 500
# How many times the weights are measured again under the latest plan.
_REFINEMENTS = 2


def assign_periods(problem: Problem, facilities: Counts, emphasis: float = 1.0) -> Counts:
    """A plan that opens these facilities: the star algorithm, with marginal coverage for weights.

    The weights are raised to `emphasis`. At 1 the plan aims at the mean, and above 1 it shields the
    largest facilities at the cost of the rest.
    """
    graph, model = problem.graph, problem.model
    if problem.periods == 1 or model.p == 0:
        return plan_of(graph, facilities, np.array([len(facilities)]))
    failure = np.ones(graph.facilities)
    failure[facilities] = model.failure(len(facilities) / 2)
    # Two facilities with the same customers each look needless. Counted in turn, only the second does.
    facilities = facilities[np.argsort(-worth(graph, failure)[facilities], kind="stable")]
    weights = worth_in_turn(graph, np.ones(graph.customers), facilities, failure[facilities])
    plans = [_by_weight(problem, facilities, weights**emphasis)]
    if emphasis != 1 or np.array_equal(weights, graph.degrees[facilities]):
        return plans[0]
    for _ in range(_REFINEMENTS):
        weights = (weights + worth(graph, failure_rates(model, plans[-1]))[facilities]) / 2
        plans.append(_by_weight(problem, facilities, weights))
    return max(plans, key=lambda plan: expected_coverage(graph, failure_rates(model, plan)))


def _by_weight(problem: Problem, facilities: Counts, weights: Floats) -> Counts:
    """The best plan for these facilities if they formed a star graph with these weights."""
    order = np.argsort(weights, kind="stable")
    count = len(facilities)
    cuts = None
    if count > 2 * _CUTS:
        # The loss is flat near its least, so a grid that is fine at both ends costs next to nothing.
        steps = np.geomspace(1, count, _CUTS).round().astype(np.int64)
        cuts = np.union1d(steps, count - steps)
    sizes = best_sizes(weights[order], problem.model, problem.periods, cuts)
    return plan_of(problem.graph, facilities[order], sizes)
