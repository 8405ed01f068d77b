"""`plan` and `compare_plans`: each method's schedule, with its cost and its true chance of success."""

import warnings

from learning_to_cover.common.checks import check_method, warn_of_high_risk
from learning_to_cover.common.errors import ShortfallWarning
from learning_to_cover.common.text import percent
from learning_to_cover.theory.methods import METHODS, solve, solve_all
from learning_to_cover.theory.model import ErrorModel
from learning_to_cover.theory.notebook import chance
from learning_to_cover.theory.plans import Comparison, Plan
from learning_to_cover.theory.problem import Problem
from learning_to_cover.theory.purchase import checked_price


def plan(
    target: int,
    periods: int,
    risk: float,
    epsilon: float,
    rate: float,
    p: float = 1.0,
    *,
    method: str = "algorithm1",
    offline: int = 0,
    offline_cost: float | None = None,
) -> Plan:
    """How many attempts to make in each round to reach `target` successes with probability 1 − `risk`.

    The default method is the paper's, whose guarantee holds only for large targets. A plan whose hit
    probability is below 1 − `risk` is still returned, with a `ShortfallWarning`. Every figure assumes that the
    learning curve holds, which real pools often break.

    Args:
        target: The successes needed.
        periods: The rounds of attempts. Learning happens between them.
        risk: The accepted chance of missing the target, such as 0.05.
        epsilon: The failure rate before any learning, above 0 and at most 1.
        rate: The speed of learning, above 0. `ErrorModel` gives the formula.
        p: The share of the failure rate that learning can remove, from 0 to 1.
        method: algorithm1, exact, semi-adaptive, exact-adaptive, adaptive or dp, or one of the benchmarks
            no-learning, deterministic and fully-learned.
        offline: The labelled examples held before the first round.
        offline_cost: The price of one more such example, as a share of an attempt. If it is given, the plan
            says how many to buy.

    Returns:
        The method's schedule, with its cost and its chance of reaching the target.

    Raises:
        InputError: An argument is out of range, the target cannot be reached, or the problem is too large
            for the method.

    Examples:
        >>> found = plan(100, 4, 0.01, epsilon=0.4, rate=0.5, method="exact")
        >>> found.total, found.optimal
        (118, True)
    """
    problem = Problem(ErrorModel(epsilon, rate, p), target, periods, risk, offline)
    warn_of_high_risk(problem.risk)
    check_method(method, METHODS)
    found = solve(problem, method, checked_price(offline_cost))
    if not found.meets_risk:
        warnings.warn(_shortfall(found, problem.risk), ShortfallWarning, stacklevel=2)
    return found


def _shortfall(found: Plan, risk: float) -> str:
    return (
        f"The plan of {found.method} reaches the target with probability {chance(found.hit_probability)}, "
        f"below the {percent(1 - risk)} asked for. compare_plans shows which methods meet the risk, "
        "and at what cost."
    )


def compare_plans(
    target: int,
    periods: int,
    risk: float,
    epsilon: float,
    rate: float,
    p: float = 1.0,
    *,
    offline: int = 0,
    offline_cost: float | None = None,
) -> Comparison:
    """The plans of every method for one problem.

    Args:
        target: The successes needed.
        periods: The rounds of attempts. Learning happens between them.
        risk: The accepted chance of missing the target, such as 0.05.
        epsilon: The failure rate before any learning, above 0 and at most 1.
        rate: The speed of learning, above 0. `ErrorModel` gives the formula.
        p: The share of the failure rate that learning can remove, from 0 to 1.
        offline: The labelled examples held before the first round.
        offline_cost: The price of one more such example, as a share of an attempt. If it is given, each plan
            says how many to buy.

    Returns:
        Each method's plan. A method that cannot answer is skipped with its reason, and so is dp when it
        would take more than a few seconds.

    Raises:
        InputError: An argument is out of range, or the target cannot be reached.

    Examples:
        >>> compare_plans(100, 3, 0.01, epsilon=0.4, rate=0.5).plans["no-learning"].regret
        93
    """
    problem = Problem(ErrorModel(epsilon, rate, p), target, periods, risk, offline)
    warn_of_high_risk(problem.risk)
    return solve_all(problem, checked_price(offline_cost))
