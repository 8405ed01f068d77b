"""What a plan covers in expectation.

A plan is an array with each facility's period, counted from 0, or CLOSED.
"""

import numpy as np

from learning_to_cover.network.graph import Graph
from learning_to_cover.theory.model import Counts, ErrorModel, Floats

CLOSED = -1
# Where a failure rate is divided by, it is held above this.
LEAST_FAILURE = 1e-30
_LARGEST_EXPONENT = 700  # A float overflows a little above exp(700).


def total(plan: Counts) -> int:
    """How many facilities the plan opens."""
    return int(np.count_nonzero(plan != CLOSED))


def plan_of(graph: Graph, facilities: Counts, sizes: Counts) -> Counts:
    """The plan that opens these facilities in this order, `sizes` to a period."""
    plan = np.full(graph.facilities, CLOSED)
    plan[facilities] = np.repeat(np.arange(len(sizes)), sizes)
    return plan


def failure_rates(model: ErrorModel, plan: Counts) -> Floats:
    """Each facility's chance of not working: set by the openings of earlier periods, or 1 if it is closed."""
    sizes = np.bincount(plan[plan != CLOSED])
    period_rates = model.failure(np.cumsum(sizes) - sizes)
    return np.append(period_rates, 1.0)[plan]  # CLOSED is −1, so it picks the 1 at the end.


def uncovered(graph: Graph, failure: Floats) -> Floats:
    """Each customer's chance that none of its facilities works."""
    return np.exp(graph.served_by @ np.log(np.maximum(failure, LEAST_FAILURE)))


def expected_coverage(graph: Graph, failure: Floats) -> float:
    """The mean number of customers covered, given each facility's chance of not working."""
    return float((1 - uncovered(graph, failure)).sum())


def worth(graph: Graph, failure: Floats) -> Floats:
    """Each facility's marginal coverage: the expected number of its customers whom no other one covers."""
    return graph.serves @ uncovered(graph, failure) / np.maximum(failure, LEAST_FAILURE)


def worth_in_turn(graph: Graph, exposed: Floats, facilities: Counts, factors: Floats) -> Floats:
    """The uncovered customers of each of these facilities, once those before it in the list have acted.

    `exposed` is each customer's chance of being uncovered, and a facility acts by multiplying it by its factor.
    """
    positions, customers, starts = graph.edges_by_customer(facilities)
    logs = np.log(np.maximum(factors, LEAST_FAILURE))[positions]
    # For each edge, add up the logs of the earlier edges of the same customer.
    before = np.cumsum(logs) - logs
    before -= np.repeat(before[starts], np.diff(starts, append=len(before)))
    chances = exposed[customers] * np.exp(np.minimum(before, _LARGEST_EXPONENT))
    return np.bincount(positions, chances, len(facilities)).astype(float)
