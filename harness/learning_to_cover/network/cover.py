"""The fully-learned benchmark: the fewest facilities that cover the target when none fails."""

import math

import numpy as np
from scipy import optimize, sparse

from learning_to_cover.network.graph import Graph
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.selection import LEAST_ASSUMED_FAILURE, Chosen, Selector
from learning_to_cover.theory.search import least

_SOLVER_TOLERANCE = 1e-6


def smallest_cover(problem: Problem, time_limit: float) -> tuple[Chosen, int]:
    """The best partial set cover found, and a size that no cover can go below."""
    graph, target = problem.graph, problem.target
    bound = graph.fewest_to_serve(target)
    chosen = _by_annealing(problem, bound)
    if chosen.sum() > bound:
        result = _solve(graph, target, time_limit)
        if result.x is not None:
            solved = result.x[: graph.facilities] > 0.5
            if solved.sum() < chosen.sum() and _customers_served(graph, solved) >= target:
                chosen = solved
        if result.mip_dual_bound is not None and math.isfinite(result.mip_dual_bound):
            bound = max(bound, math.ceil(result.mip_dual_bound - _SOLVER_TOLERANCE))
    return chosen, bound


def _customers_served(graph: Graph, chosen: Chosen) -> int:
    return int(np.count_nonzero(graph.served_by @ chosen))


def _by_annealing(problem: Problem, bound: int) -> Chosen:
    """A cover to fall back on: on a large graph the solver may have none, or a poor one, at its time limit."""
    graph = problem.graph
    selector = Selector(graph, np.full(graph.facilities, LEAST_ASSUMED_FAILURE), problem.stream("cover"))

    def fitted(start: Chosen) -> Chosen:
        """The smallest cover that adding facilities to these, or dropping some, leads to."""
        tried = {}

        def covers(size: int) -> bool:
            tried[size] = selector.resized(start, size)
            return _customers_served(graph, tried[size]) >= problem.target

        size = least(covers, bound, graph.facilities, guess=int(start.sum()))
        return tried[size or graph.facilities]

    nothing = np.zeros(graph.facilities, dtype=bool)
    greedy = fitted(selector.resized(nothing, bound))
    size = int(greedy.sum())
    if size <= bound:
        return greedy
    one_fewer = selector.annealed(selector.resized(greedy, size - 1))
    return min(greedy, fitted(one_fewer), key=np.sum)


def _solve(graph: Graph, target: int, time_limit: float) -> optimize.OptimizeResult:
    """The solver's answer to the integer program of the smallest cover.

    The variables are each facility's opening, and the coverage of each customer who has a choice.
    """
    shared = np.diff(graph.served_by.indptr) > 1
    count = int(shared.sum())
    private = graph.serves @ ~shared  # For each facility, the customers whom only it serves.
    is_facility = np.arange(graph.facilities + count) < graph.facilities
    links = sparse.hstack((graph.served_by[shared], -sparse.eye_array(count)), format="csr")
    coverage = np.concatenate((private, np.ones(count)))
    return optimize.milp(
        is_facility.astype(float),
        integrality=is_facility,
        bounds=optimize.Bounds(0, 1),
        constraints=[optimize.LinearConstraint(links, lb=0), optimize.LinearConstraint(coverage, lb=target)],
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )
