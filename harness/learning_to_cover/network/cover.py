"""The fully-learned benchmark: the fewest facilities that cover the target when none fails."""

import math
import time
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from learning_to_cover.network.graph import Graph
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.selection import LEAST_ASSUMED_FAILURE, Chosen, Selector
from learning_to_cover.theory.model import Floats
from learning_to_cover.theory.search import least

_SOLVER_TOLERANCE = 1e-6


class CoverFloor(NamedTuple):
    """A line that no set of facilities goes below: to cover x customers takes intercept + slope · x or more."""

    intercept: float
    slope: float

    def at(self, customers: float) -> float:
        return self.intercept + self.slope * customers


def smallest_cover(problem: Problem, time_limit: float) -> tuple[Chosen, int]:
    """The best partial set cover found, and a size that no cover can go below.

    It tries annealing, the linear program and the integer program in turn, until a cover is proved the smallest.
    """
    graph, target = problem.graph, problem.target
    selector = Selector(graph, np.full(graph.facilities, LEAST_ASSUMED_FAILURE), problem.stream("cover"))
    bound = graph.fewest_to_serve(target)
    chosen = _by_annealing(selector, target, bound)
    deadline = time.monotonic() + time_limit
    if chosen.sum() > bound:
        relaxed = _solve_relaxed(graph, target, time_limit)
        if relaxed.success:
            bound = max(bound, math.ceil(relaxed.fun - _SOLVER_TOLERANCE))
            rounded = relaxed.x[: graph.facilities] > 0.5
            chosen = min(chosen, _fitted(selector, rounded, target, bound), key=np.sum)
    time_left = deadline - time.monotonic()
    if chosen.sum() > bound and time_left > 0:
        result = _solve(graph, target, time_left)
        if result.x is not None:
            solved = result.x[: graph.facilities] > 0.5
            if solved.sum() < chosen.sum() and _customers_served(graph, solved) >= target:
                chosen = solved
        if result.mip_dual_bound is not None and math.isfinite(result.mip_dual_bound):
            bound = max(bound, math.ceil(result.mip_dual_bound - _SOLVER_TOLERANCE))
    return chosen, bound


def cover_floor(graph: Graph, target: int) -> CoverFloor:
    """The floor that is highest at `target`: the tangent there to the optimum of the linear program."""
    relaxed = _solve_relaxed(graph, target, math.inf)
    slope = -float(relaxed.ineqlin.marginals[-1])
    return CoverFloor(float(relaxed.fun) - slope * target - _SOLVER_TOLERANCE, slope)


def _customers_served(graph: Graph, chosen: Chosen) -> int:
    return int(np.count_nonzero(graph.served_by @ chosen))


def _by_annealing(selector: Selector, target: int, bound: int) -> Chosen:
    """A cover to fall back on: on a large graph the solver may have none, or a poor one, at its time limit."""
    nothing = np.zeros(selector.graph.facilities, dtype=bool)
    greedy = _fitted(selector, selector.resized(nothing, bound), target, bound)
    size = int(greedy.sum())
    if size <= bound:
        return greedy
    one_fewer = selector.annealed(selector.resized(greedy, size - 1))
    return min(greedy, _fitted(selector, one_fewer, target, bound), key=np.sum)


def _fitted(selector: Selector, start: Chosen, target: int, bound: int) -> Chosen:
    """The smallest cover that adding facilities to `start`, or dropping some, leads to."""
    graph = selector.graph
    tried = {}

    def covers(size: int) -> bool:
        tried[size] = selector.resized(start, size)
        return _customers_served(graph, tried[size]) >= target

    size = least(covers, bound, graph.facilities, guess=int(start.sum()))
    return tried[size or graph.facilities]


def _solve_relaxed(graph: Graph, target: int, time_limit: float) -> optimize.OptimizeResult:
    """The solver's answer to the linear program, in which a fraction of a facility may open."""
    is_facility, rows, least_sums = _program(graph, target)
    return optimize.linprog(
        is_facility.astype(float),
        A_ub=-rows,
        b_ub=-least_sums,
        bounds=(0, 1),
        options={"time_limit": time_limit},
    )


def _solve(graph: Graph, target: int, time_limit: float) -> optimize.OptimizeResult:
    """The solver's answer to the integer program of the smallest cover."""
    is_facility, rows, least_sums = _program(graph, target)
    return optimize.milp(
        is_facility.astype(float),
        integrality=is_facility,
        bounds=optimize.Bounds(0, 1),
        constraints=optimize.LinearConstraint(rows, lb=least_sums),
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )


def _program(graph: Graph, target: int) -> tuple[Chosen, sparse.csr_array, Floats]:
    """The program of the smallest cover: which variables are facilities, its rows, and each row's least sum.

    The variables are each facility's opening, and the coverage of each customer who has a choice.
    The last row counts the customers covered.
    """
    shared = np.diff(graph.served_by.indptr) > 1
    count = int(shared.sum())
    private = graph.serves @ ~shared  # For each facility, the customers whom only it serves.
    is_facility = np.arange(graph.facilities + count) < graph.facilities
    links = sparse.hstack((graph.served_by[shared], -sparse.eye_array(count)), format="csr")
    coverage = np.concatenate((private, np.ones(count)))
    rows = sparse.vstack((links, sparse.csr_array(coverage[None, :])), format="csr")
    return is_facility, rows, np.append(np.zeros(count), target)
