"""Each method's plan, with its cost and its chance of covering the target."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from learning_to_cover.common.amounts import amount
from learning_to_cover.common.checks import check_method, finite
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.network import promise
from learning_to_cover.network.cover import smallest_cover
from learning_to_cover.network.coverage import CLOSED, expected_coverage, failure_rates, total
from learning_to_cover.network.degrees import DegreeCheck, check_degrees, paper_buffer
from learning_to_cover.network.heuristic import paper_plan
from learning_to_cover.network.problem import OutOfReach, Problem
from learning_to_cover.network.tight import promise_bound, tight_plan
from learning_to_cover.theory.model import Counts, ErrorModel, Floats
from learning_to_cover.theory.notebook import chance, html_table, skipped_table

METHODS = ("tight", "paper", "no-learning", "fully-learned")
TIME_LIMIT = 10.0  # The seconds that fully-learned may spend in its solver, by default.
_IDS_SHOWN = 40  # A notebook shows this many facilities of each period.


@dataclass(frozen=True)
class NetworkPlan:
    """Which facilities to open in which period, and what to expect of them.

    Attributes:
        method: The method's name, or "given" for a plan of your own.
        schedule: The ids of the facilities to open, for each period. A period may be empty.
        total: How many facilities that is.
        expected_coverage: The mean number of customers covered, computed exactly.
        hit_probability: The chance of covering the target. It is exact if `draws` is 0, and otherwise comes
            from draws that had no part in choosing the plan.
        hit_interval: Its 95% interval, which is a single point if the chance is exact.
        draws: How many outcomes were simulated for it.
        meets_risk: Whether that chance is confirmed, by proof or by other draws, to be 1 − risk or more.
        buffer: The customers planned for beyond the target: Δ_G for paper, else expected coverage less target.
        lower_bound: A total that no plan can go below: for paper, none that covers its buffer; for the
            others, none that keeps the promise. None if there is no such plan.
        gap: (total − lower_bound) / total. At 0 the plan is proved the smallest. None if the plan does not
            meet what the bound assumes.
        degrees: How the graph stands to the paper's degree assumption.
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
        """The schedule as a table.

        Returns:
            One row for each opening, with the columns period (from 1) and facility.
        """
        rows: list[tuple[int, Hashable]] = []
        for period, ids in enumerate(self.schedule, 1):
            rows += [(period, facility) for facility in ids]
        return pd.DataFrame(rows, columns=["period", "facility"])

    def _repr_html_(self) -> str:
        periods = [
            {"period": str(period), "openings": amount(len(ids)), "facilities": listed(ids, _IDS_SHOWN)}
            for period, ids in enumerate(self.schedule, 1)
        ]
        return html_table([_table_row(self)]) + html_table(periods)


@dataclass(frozen=True)
class NetworkComparison:
    """The plans of every method for one graph and target.

    Attributes:
        plans: The plan of each method that has one, by the method's name.
        skipped: For each of the other methods, the reason that it has no plan.
    """

    plans: Mapping[str, NetworkPlan]
    skipped: Mapping[str, str]

    def _repr_html_(self) -> str:
        rows = [_table_row(found) for found in self.plans.values()]
        return html_table(rows) + skipped_table(self.skipped)


def _table_row(found: NetworkPlan) -> dict[str, str]:
    low, high = found.hit_interval
    return {
        "method": found.method,
        "total": amount(found.total),
        "lower bound": "none" if found.lower_bound is None else amount(found.lower_bound),
        "expected coverage": amount(found.expected_coverage),
        "hit probability": chance(found.hit_probability),
        "95% interval": f"{chance(low)} to {chance(high)}" if found.draws else "exact",
        "meets the risk": "yes" if found.meets_risk else "not confirmed",
    }


def solve(problem: Problem, method: str, time_limit: float = TIME_LIMIT) -> NetworkPlan:
    """Return the plan of one method.

    Raises:
        InputError: The method is unknown, or the time limit is not above 0.
        OutOfReach: The method has no plan for this problem.
    """
    check_method(method, METHODS)
    if finite("time_limit", time_limit) <= 0:
        raise InputError(f"time_limit must be above 0 seconds, not {time_limit:g}.")
    model = problem.model
    if method == "paper":
        plan, bound = paper_plan(problem)
        failure = failure_rates(model, plan)
        found = _described(
            problem, method, plan, failure, bound, meets_risk=promise.confirmed(problem, failure)
        )
        return replace(found, buffer=paper_buffer(problem), gap=1 - bound / found.total)
    if method == "fully-learned" and model.floor == 0:
        chosen, bound = smallest_cover(problem, time_limit)
        plan = np.where(chosen, 0, CLOSED)
        failure = np.where(chosen, 0.0, 1.0)
        return _described(problem, method, plan, failure, bound, meets_risk=True)

    # A benchmark is the method tight in a single period, at the benchmark's own failure rate.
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
    return _described(problem, method, plan, failure_rates(posed.model, plan), bound, meets_risk=True)


def compare(problem: Problem, time_limit: float = TIME_LIMIT) -> NetworkComparison:
    """Return the plan of every method, or the reason that it has none."""
    plans, skipped = {}, {}
    for method in METHODS:
        try:
            plans[method] = solve(problem, method, time_limit)
        except OutOfReach as error:
            skipped[method] = str(error)
    return NetworkComparison(plans, skipped)


def evaluate(problem: Problem, plan: Counts) -> NetworkPlan:
    """Return what to expect of a plan that the user gives."""
    failure = failure_rates(problem.model, plan)
    meets_risk = promise.confirmed(problem, failure)
    return _described(problem, "given", plan, failure, promise_bound(problem), meets_risk=meets_risk)


def _described(
    problem: Problem, method: str, plan: Counts, failure: Floats, bound: int | None, *, meets_risk: bool
) -> NetworkPlan:
    """Return the plan as the user sees it: by facility id, and with its chance of covering the target."""
    graph = problem.graph
    estimate = promise.estimate(problem, failure)
    expected = expected_coverage(graph, failure)
    openings = [np.flatnonzero(plan == period) for period in range(problem.periods)]
    return NetworkPlan(
        method=method,
        schedule=tuple(graph.ids_of(facilities) for facilities in openings),
        total=total(plan),
        expected_coverage=expected,
        hit_probability=estimate.probability,
        hit_interval=estimate.interval,
        draws=estimate.draws,
        meets_risk=meets_risk,
        buffer=expected - problem.target,
        lower_bound=bound,
        gap=1 - bound / total(plan) if bound and meets_risk else None,
        degrees=check_degrees(problem),
    )
