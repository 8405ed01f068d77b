"""Proved floors and ceilings on the two optima that Theorem 5 is about.

The *buffered optimum* is the fewest openings that cover the target and the buffer in expectation. It is what the
theorem's algorithm asks for, and what the paper's heuristic approximates. The *true optimum* is the fewest
openings that cover the target with probability 1 − risk.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from learning_to_cover.network import star
from learning_to_cover.network.cover import cover_floor
from learning_to_cover.network.coverage import expected_coverage, failure_rates, total
from learning_to_cover.network.degrees import paper_buffer
from learning_to_cover.network.heuristic import paper_plan
from learning_to_cover.network.planning import NetworkPlan, solve
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.selection import Chosen, Selector
from learning_to_cover.network.timing import assign_periods
from learning_to_cover.theory import learning_exponent
from learning_to_cover.theory.search import least


def brackets(problem: Problem, cover: NetworkPlan, horizons: Sequence[int]) -> Iterator[dict[str, Any]]:
    """The heuristic's total beside bounds on the optima, at the problem's risk and at a risk of 1 / target.

    The second risk shrinks as fast as the theorem's rate of regret requires. `cover` is the fully-learned plan.
    """
    floor = cover_floor(problem.graph, problem.target)
    in_cover = np.isin(np.arange(problem.graph.facilities), cover.to_frame()["facility"])
    risks = {"fixed": problem.risk, "shrinking": 1 / problem.target}
    for regime, periods in product(risks, horizons):
        posed = replace(problem, periods=periods, risk=risks[regime])
        goal = posed.target + paper_buffer(posed)
        heuristic = total(paper_plan(posed)[0])
        yield {
            "regime": regime,
            "periods": periods,
            "heuristic": heuristic,
            "ceiling": _extended_cover(posed, in_cover, goal, heuristic),
            # In every outcome the successes are a cover of the customers covered, so their means obey the floor.
            "floor": _openings_for(posed, floor.at(goal)),
            # A plan that meets the risk has a median of successes that is a cover, and a mean within 1 of that.
            "true_floor": _openings_for(posed, floor.at(posed.target) - 1),
        }


def star_gap(problem: Problem) -> dict[str, Any]:
    """The buffered optimum of a star graph and its exact chance, beside a floor on the true optimum."""
    model = problem.model
    found = solve(problem, "paper")
    degrees = problem.graph.degrees.astype(float)
    # By Cantelli's inequality, a plan whose mean coverage falls further short than this cannot meet the risk.
    greatest_variance = (degrees**2).sum() / 4
    shortfall = math.sqrt(greatest_variance * problem.risk / (1 - problem.risk))
    return {
        "p": model.p,
        "rate": model.rate,
        "periods": problem.periods,
        "target": problem.target,
        "exponent": learning_exponent(model, problem.periods),
        "total": found.total,
        "hit_probability": found.hit_probability,
        "true_floor": star.fewest_openings(degrees, model, problem.periods, problem.target - shortfall),
    }


def _openings_for(problem: Problem, successes: float) -> int | None:
    """The fewest openings of which this many succeed in expectation."""
    return star.fewest_openings(np.ones(problem.graph.facilities), problem.model, problem.periods, successes)


def _extended_cover(problem: Problem, cover: Chosen, goal: float, most: int) -> int:
    """The size at which adding facilities to a cover reaches `goal` in expectation, or `most` if that is less."""
    graph, model = problem.graph, problem.model
    size = int(cover.sum())
    selector = Selector(graph, np.full(graph.facilities, model.failure(size)), problem.stream("extend"))

    def covers(count: int) -> bool:
        plan = assign_periods(problem, np.flatnonzero(selector.resized(cover, count)))
        return expected_coverage(graph, failure_rates(model, plan)) >= goal

    return least(covers, size, most) or most
