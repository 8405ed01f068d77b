"""The star algorithm beside the true answer, on graphs so small that every plan can be listed."""

from itertools import product
from typing import Any

import numpy as np

from learning_to_cover.network import star
from learning_to_cover.network.coverage import CLOSED
from learning_to_cover.paper.network.graphs import bounded_graph
from learning_to_cover.theory import ErrorModel
from learning_to_cover.theory.model import Counts, Floats

_SIZE = 8  # Facilities, and as many customers.
_PERIODS = 3


def small_optima(
    model: ErrorModel, degree: int, graphs: int, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """For each random graph and a random goal of expected coverage, the fewest openings that reach the goal.

    `optimum` is for the graph itself, and `star_optimum` for the star graph in which each link has a customer of
    its own. Both come from listing. `star_floor` and `star_ceiling` are the star algorithm's answers when a link
    counts for 1 and for 1 / `degree`. The ceiling is None if that graph cannot reach the goal.
    """
    totals, failures = _every_plan(model)
    log_failures = np.log(failures)
    rows = []
    for _ in range(graphs):
        graph = bounded_graph(_SIZE, _SIZE, degree, rng)
        degrees = graph.degrees.astype(float)
        coverages = (1 - np.exp(log_failures @ graph.serves.toarray())).sum(axis=1)
        star_coverages = (1 - failures) @ degrees
        goal = rng.uniform(1, coverages.max())
        rows.append(
            {
                "facilities": _SIZE,
                "periods": _PERIODS,
                "goal": goal,
                "optimum": totals[coverages >= goal].min(),
                "star_optimum": totals[star_coverages >= goal].min(),
                "star_floor": star.fewest_openings(degrees, model, _PERIODS, goal),
                "star_ceiling": star.fewest_openings(degrees / degree, model, _PERIODS, goal),
            }
        )
    return rows


def _every_plan(model: ErrorModel) -> tuple[Counts, Floats]:
    """For every plan, its openings and each facility's chance of not working."""
    plans = np.array(list(product([CLOSED, *range(_PERIODS)], repeat=_SIZE)))
    is_open = plans != CLOSED
    failures = np.ones(plans.shape)
    for period in range(_PERIODS):
        earlier = (is_open & (plans < period)).sum(axis=1, keepdims=True)
        failures = np.where(plans == period, model.failure(earlier), failures)
    return is_open.sum(axis=1), failures
