"""The paper's degree assumption, and the buffer Δ_G that rests on it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy import special

from learning_to_cover.network.graph import Graph
from learning_to_cover.network.problem import Problem
from learning_to_cover.theory import learning_exponent, regret_exponent, zeta
from learning_to_cover.theory.model import Counts

_HUB_FACTOR = 4


@dataclass(frozen=True)
class DegreeCheck:
    """How a graph stands to the paper's degree assumption. Only the method `paper` relies on it.

    Attributes:
        bound: the paper's d⋆. By default, the largest degree of any customer, or of any facility that
            is within four times the upper quartile of the facilities' degrees.
        central_facilities: those that serve more than `bound` customers, largest first.
        central_customers: how many customers they serve.
        allowed: how many they may serve: the target to the power of the regret's exponent.
        holds: whether they serve no more, and no customer has more than `bound` facilities.
    """

    bound: int
    central_facilities: tuple[Hashable, ...]
    central_customers: int
    allowed: int
    holds: bool


def hubs(graph: Graph) -> Counts:
    """The facilities that are far larger than most."""
    return np.flatnonzero(graph.degrees > _HUB_FACTOR * np.quantile(graph.degrees, 0.75, method="lower"))


def check_degrees(problem: Problem) -> DegreeCheck:
    graph = problem.graph
    busiest_customer = int(np.diff(graph.served_by.indptr).max())
    bound = problem.degree_bound or max(busiest_customer, int(np.delete(graph.degrees, hubs(graph)).max()))
    central = np.flatnonzero(graph.degrees > bound)
    central = central[np.argsort(-graph.degrees[central], kind="stable")]
    customers = len(np.unique(graph.edges_of(central)[1]))
    allowed = math.floor(problem.target ** regret_exponent(problem.model, problem.periods) + 1e-9)
    holds = customers <= allowed and busiest_customer <= bound
    return DegreeCheck(bound, tuple(graph.ids[each] for each in central.tolist()), customers, allowed, holds)


def paper_buffer(problem: Problem) -> float:
    """Δ_G: the customers that the paper's plan covers in expectation beyond the target."""
    model, periods = problem.model, problem.periods
    if model.p == 1:
        spread = zeta(model, periods) * problem.target ** learning_exponent(model, periods)
    else:
        spread = 2 * model.c0 * problem.target
    deviations = -float(special.ndtri(problem.risk / 2))
    return deviations * check_degrees(problem).bound ** 2 * math.sqrt(model.epsilon * spread)
