"""The fully-learned benchmark: the fewest facilities that cover the target when none fails."""

import math

import numpy as np
from scipy import optimize, sparse

from learning_to_cover.network.graph import Graph
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.selection import Chosen, Selector
from learning_to_cover.theory.search import least


def smallest_cover(problem: Problem, time_limit: float) -> tuple[Chosen, int]:
    """The best partial set cover found, and a size that no cover can go below."""
    graph, target = problem.graph, problem.target
    bound = int(np.searchsorted(np.cumsum(np.sort(graph.degrees)[::-1]), target)) + 1
    chosen = _by_annealing(problem, bound)
    if chosen.sum() > bound:
        result = _solve(graph, target, time_limit)
        if result.x is not None:
            solved = result.x[: graph.facilities] > 0.5
            if solved.sum() < chosen.sum() and _reach(graph, solved) >= target:
                chosen = solved
        if result.mip_dual_bound is not None and math.isfinite(result.mip_dual_bound):
            bound = max(bound, math.ceil(result.mip_dual_bound - 1e-6))
    return chosen, bound


def _reach(graph: Graph, chosen: Chosen) -> int:
    return int(np.count_nonzero(graph.served_by @ chosen))


def _by_annealing(problem: Problem, bound: int) -> Chosen:
    """A cover to fall back on: on a large graph the solver may have none, or a poor one, at its time limit."""
    graph = problem.graph
    selector = Selector(graph, np.full(graph.facilities, 1e-6), problem.stream("cover"))

    def fitted(start: Chosen) -> Chosen:
        tried = {}

        def covers(size: int) -> bool:
            tried[size] = selector.resized(start, size)
            return _reach(graph, tried[size]) >= problem.target

        return tried[least(covers, bound, graph.facilities, int(start.sum())) or graph.facilities]

    chosen = fitted(selector.resized(np.zeros(graph.facilities, dtype=bool), bound))
    if (size := int(chosen.sum())) > bound:
        return min(chosen, fitted(selector.annealed(selector.resized(chosen, size - 1))), key=np.sum)
    return chosen


def _solve(graph: Graph, target: int, time_limit: float) -> optimize.OptimizeResult:
    """The variables are each facility's opening, and the coverage of each customer who has a choice."""
    shared = np.diff(graph.served_by.indptr) > 1
    count, private = int(shared.sum()), graph.serves @ ~shared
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
