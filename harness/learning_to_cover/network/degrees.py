"""The paper's degree assumption, and the buffer Δ_G that rests on it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy import special

from learning_to_cover.network.graph import Graph
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.star import ROUNDING
from learning_to_cover.theory import learning_exponent, regret_exponent, zeta
from learning_to_cover.theory.model import Counts

# A hub serves more than this many times the upper quartile of the facilities' degrees.
_HUB_FACTOR = 4


@dataclass(frozen=True)
class DegreeCheck:
    """How a graph stands to the paper's degree assumption. Only the method `paper` relies on it.

    Attributes:
        bound: The paper's d⋆. By default, the largest degree of any customer, or of any facility that
            is within four times the upper quartile of the facilities' degrees.
        central_facilities: Those that serve more than `bound` customers, largest first.
        central_customers: How many customers they serve.
        allowed: How many they may serve: the target to the power of the regret's exponent.
        holds: Whether they serve no more, and no customer has more than `bound` facilities.
    """

    bound: int
    central_facilities: tuple[Hashable, ...]
    central_customers: int
    allowed: int
    holds: bool


def hubs(graph: Graph) -> Counts:
    """Return the facilities that are far larger than most."""
    upper_quartile = np.quantile(graph.degrees, 0.75, method="lower")
    return np.flatnonzero(graph.degrees > _HUB_FACTOR * upper_quartile)


def check_degrees(problem: Problem) -> DegreeCheck:
    """Return how the problem's graph stands to the paper's degree assumption."""
    graph = problem.graph
    busiest_customer = int(np.diff(graph.served_by.indptr).max())
    bound = problem.degree_bound
    if bound is None:
        largest_ordinary_facility = int(np.delete(graph.degrees, hubs(graph)).max())
        bound = max(busiest_customer, largest_ordinary_facility)

    central = np.flatnonzero(graph.degrees > bound)
    central = central[np.argsort(-graph.degrees[central], kind="stable")]
    _, their_customers = graph.edges_of(central)
    central_customers = len(np.unique(their_customers))
    allowed = math.floor(problem.target ** regret_exponent(problem.model, problem.periods) + ROUNDING)
    return DegreeCheck(
        bound=bound,
        central_facilities=graph.ids_of(central),
        central_customers=central_customers,
        allowed=allowed,
        holds=central_customers <= allowed and busiest_customer <= bound,
    )


def paper_buffer(problem: Problem) -> float:
    """Return Δ_G: the customers that the paper's plan covers in expectation beyond the target."""
    model, periods = problem.model, problem.periods
    if model.p == 1:
        spread = zeta(model, periods) * problem.target ** learning_exponent(model, periods)
    else:
        spread = 2 * model.c0 * problem.target
    deviations = -float(special.ndtri(problem.risk / 2))
    return deviations * check_degrees(problem).bound ** 2 * math.sqrt(model.epsilon * spread)
