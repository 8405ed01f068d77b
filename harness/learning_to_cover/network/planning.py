"""Each method's plan, with its cost and its chance of covering the target."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from learning_to_cover.common.checks import finite
from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.network import promise
from learning_to_cover.network.cover import smallest_cover
from learning_to_cover.network.coverage import CLOSED, expected_coverage, failure_rates, total
from learning_to_cover.network.degrees import DegreeCheck, check_degrees, paper_buffer
from learning_to_cover.network.heuristic import paper_plan
from learning_to_cover.network.problem import OutOfReach, Problem
from learning_to_cover.network.tight import promise_bound, tight_plan
from learning_to_cover.theory.model import Counts, ErrorModel, Floats

METHODS = ("tight", "paper", "no-learning", "fully-learned")
TIME_LIMIT = 10.0


@dataclass(frozen=True)
class NetworkPlan:
    """Which facilities to open in which period, and what to expect of them.

    Attributes:
        method: one of `METHODS`, or "given" for a plan of your own.
        schedule: the ids of the facilities to open, for each period. A period may be empty.
        total: how many facilities that is.
        expected_coverage: the mean number of customers covered, computed exactly.
        hit_probability: the chance of covering the target, from draws that had no part in choosing the plan.
        hit_interval: its 95% interval. Neither is put below a chance that is proved.
        draws: how many outcomes were simulated for it.
        meets_risk: whether that chance is confirmed, by proof or by other draws, to be 1 − risk or more.
        buffer: the customers planned for beyond the target: Δ_G for paper, else expected coverage less target.
        lower_bound: a total that no plan can go below: for paper, none that covers its buffer; for the
            others, none that keeps the promise. None if there is no such plan.
        gap: (total − lower_bound) / total. At 0 the plan is proved the smallest. None if the plan does not
            meet what the bound assumes.
        degrees: how the graph stands to the paper's degree assumption.
    """

    method: str
    schedule: tuple[tuple[Hashable, ...], ...]
    total: int
    expected_coverage: float
    hit_probability: float
    hit_interval: tuple[float, float]
    draws: int
    meets_risk: bool
    buffer: float
    lower_bound: int | None
    gap: float | None
    degrees: DegreeCheck

    def to_frame(self) -> pd.DataFrame:
        """One row for each opening, with the columns period (from 1) and facility."""
        rows = [(period, each) for period, ids in enumerate(self.schedule, 1) for each in ids]
        return pd.DataFrame(rows, columns=["period", "facility"])


@dataclass(frozen=True)
class NetworkComparison:
    """The plan of each method that has one, and for each of the others the reason that it has none."""

    plans: Mapping[str, NetworkPlan]
    skipped: Mapping[str, str]


def solve(problem: Problem, method: str, time_limit: float = TIME_LIMIT) -> NetworkPlan:
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if finite("time_limit", time_limit) <= 0:
        raise InputError(f"time_limit must be above 0 seconds, not {time_limit:g}.")
    model = problem.model
    if method == "paper":
        plan, bound = paper_plan(problem)
        failure = failure_rates(model, plan)
        found = _described(problem, method, plan, failure, bound, promise.confirmed(problem, failure))
        return replace(found, buffer=paper_buffer(problem), gap=1 - bound / found.total)
    if method == "fully-learned" and model.floor == 0:
        chosen, bound = smallest_cover(problem, time_limit)
        return _described(
            problem, method, np.where(chosen, 0, CLOSED), np.where(chosen, 0.0, 1.0), bound, True
        )

    posed = problem
    if method == "no-learning":
        posed = replace(problem, periods=1)
    elif method == "fully-learned":
        posed = replace(problem, periods=1, model=ErrorModel(model.floor, model.rate, 0))
    if posed.periods == 1 and posed.model.epsilon == 1:
        raise OutOfReach(
            "With epsilon 1, every facility fails until something is learned. "
            "Plan with learning over 2 periods or more, or lower epsilon."
        )
    plan, bound = tight_plan(posed)
    return _described(problem, method, plan, failure_rates(posed.model, plan), bound, True)


def compare(problem: Problem, time_limit: float = TIME_LIMIT) -> NetworkComparison:
    plans, skipped = {}, {}
    for method in METHODS:
        try:
            plans[method] = solve(problem, method, time_limit)
        except OutOfReach as error:
            skipped[method] = str(error)
    return NetworkComparison(plans, skipped)


def evaluate(problem: Problem, plan: Counts) -> NetworkPlan:
    failure = failure_rates(problem.model, plan)
    return _described(
        problem, "given", plan, failure, promise_bound(problem), promise.confirmed(problem, failure)
    )


def _described(
    problem: Problem, method: str, plan: Counts, failure: Floats, bound: int | None, meets_risk: bool
) -> NetworkPlan:
    graph = problem.graph
    chance, expected = promise.estimate(problem, failure), expected_coverage(graph, failure)
    openings = (np.flatnonzero(plan == period) for period in range(problem.periods))
    return NetworkPlan(
        method=method,
        schedule=tuple(tuple(graph.ids[each] for each in facilities.tolist()) for facilities in openings),
        total=total(plan),
        expected_coverage=expected,
        hit_probability=chance.probability,
        hit_interval=chance.interval,
        draws=chance.draws,
        meets_risk=meets_risk,
        buffer=expected - problem.target,
        lower_bound=bound,
        gap=1 - bound / total(plan) if bound and meets_risk else None,
        degrees=check_degrees(problem),
    )
