"""`plan` and `compare_plans`: each method's schedule, with its cost and its true chance of success."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from learning_to_cover.common.amounts import amount
from learning_to_cover.common.checks import check_attempts, check_method, finite
from learning_to_cover.common.errors import InputError
from learning_to_cover.theory import dynamic
from learning_to_cover.theory.asymptotic import algorithm1, whole_batches
from learning_to_cover.theory.binomial import miss, smallest_batch
from learning_to_cover.theory.convolution import schedule_miss
from learning_to_cover.theory.deterministic import deterministic_batches
from learning_to_cover.theory.evaluation import Outcome, evaluate, following, resolving
from learning_to_cover.theory.exact import check_exact_size, exact_schedule
from learning_to_cover.theory.model import ErrorModel
from learning_to_cover.theory.notebook import chance, html_table, skipped_table
from learning_to_cover.theory.problem import Problem
from learning_to_cover.theory.purchase import formula_purchase, least_purchase, searched_purchase

_LEAST_PRICE = 1e-9


@dataclass(frozen=True)
class Plan:
    """The attempts that one method makes in each period, with their cost and their chance of success.

    Attributes:
        method: The method's name.
        schedule: The attempts in each period: ints, or expected values as floats if the method adapts.
        total: Their sum.
        regret: `cost` less the total of the fully-learned benchmark.
        hit_probability: The chance of reaching the target.
        meets_risk: Whether that chance is at least 1 − risk.
        offline_bought: The offline examples to buy first.
        cost: `total` plus the price of those examples, in attempts.
        optimal: For exact and dp, whether `total` is proved the least, given the offline data.
        lower_bound: For exact and dp, a total that no plan of their kind can go below.
        standard_error: That of `total` if it was estimated by simulation, and otherwise 0.
    """

    method: str
    schedule: tuple[float, ...]
    total: float
    regret: float
    hit_probability: float
    meets_risk: bool
    offline_bought: int
    cost: float
    optimal: bool | None
    lower_bound: float | None
    standard_error: float

    def _repr_html_(self) -> str:
        return html_table([_table_row(self)])


@dataclass(frozen=True)
class Comparison:
    """The plans of every method for one problem.

    Attributes:
        plans: The plan of each method that ran, by the method's name.
        skipped: For each of the other methods, the reason that it did not run.
    """

    plans: Mapping[str, Plan]
    skipped: Mapping[str, str]

    def _repr_html_(self) -> str:
        rows = [_table_row(found) for found in self.plans.values()]
        return html_table(rows) + skipped_table(self.skipped)


def _table_row(found: Plan) -> dict[str, str]:
    return {
        "method": found.method,
        "total": amount(found.total),
        "examples to buy": amount(found.offline_bought),
        "cost": amount(found.cost),
        "regret": amount(found.regret),
        "hit probability": chance(found.hit_probability),
        "meets the risk": "yes" if found.meets_risk else "no",
        "attempts in each period": " + ".join(amount(batch) for batch in found.schedule),
    }


class _Answer(NamedTuple):
    """What a method found, and a lower bound on the total if the method proves one."""

    outcome: Outcome
    lower_bound: float | None = None


def _at_once(problem: Problem, success: float, failure: float) -> _Answer:
    """Return the smallest single batch that meets the risk at these rates."""
    size = int(smallest_batch(problem.target, success, failure, problem.risk))
    check_attempts(size)
    miss_chance = float(miss(size, problem.target, success, failure))
    unused_periods = [0] * (problem.periods - 1)
    return _Answer(Outcome((size, *unused_periods), miss_chance))


def _no_learning(problem: Problem) -> _Answer:
    if problem.model.epsilon == 1:
        raise InputError("Without learning the target cannot be reached: with epsilon 1 every attempt fails.")
    return _at_once(problem, 1 - problem.model.epsilon, problem.model.epsilon)


def _fully_learned(problem: Problem) -> _Answer:
    return _at_once(problem, problem.model.best_success, problem.model.floor)


def _fixed(problem: Problem, schedule: tuple[int, ...]) -> Outcome:
    return Outcome(schedule, schedule_miss(problem.model, schedule, problem.target, problem.offline))


def _deterministic(problem: Problem) -> _Answer:
    batches = deterministic_batches(problem.model, problem.target, problem.periods, problem.offline)
    total = batches.sum() * (1 - 1e-13)  # A whole number must not be rounded up for the solver's error.
    check_attempts(total)
    return _Answer(_fixed(problem, tuple(whole_batches(batches, total).tolist())))


def _paper_schedule(problem: Problem) -> tuple[int, ...]:
    return algorithm1(problem.model, problem.target, problem.periods, problem.risk, offline=problem.offline)


def _algorithm1(problem: Problem) -> _Answer:
    return _Answer(_fixed(problem, _paper_schedule(problem)))


def _semi_adaptive(problem: Problem) -> _Answer:
    return _Answer(evaluate(problem, following(_paper_schedule(problem))))


def _adaptive(problem: Problem) -> _Answer:
    return _Answer(evaluate(problem, resolving(problem)))


def _exact(problem: Problem) -> _Answer:
    schedule, lower_bound = exact_schedule(problem)
    return _Answer(_fixed(problem, schedule), lower_bound)


def _dp(problem: Problem) -> _Answer:
    solution = dynamic.optimal_policy(problem)
    return _Answer(solution.outcome, solution.lower_bound)


_SOLVERS: dict[str, Callable[[Problem], _Answer]] = {
    "no-learning": _no_learning,
    "algorithm1": _algorithm1,
    "exact": _exact,
    "semi-adaptive": _semi_adaptive,
    "adaptive": _adaptive,
    "dp": _dp,
    "deterministic": _deterministic,
    "fully-learned": _fully_learned,
}
METHODS = tuple(_SOLVERS)


def _solve(problem: Problem, method: str, bought: int, price: float) -> Plan:
    """Return the method's plan after buying this many offline examples."""
    problem = replace(problem, offline=problem.offline + bought)
    outcome, lower_bound = _SOLVERS[method](problem)
    total = sum(outcome.batches)
    cost = total + price * bought if bought else total
    return Plan(
        method=method,
        schedule=outcome.batches,
        total=total,
        regret=cost - _fully_learned(problem).outcome.batches[0],
        hit_probability=1 - outcome.miss,
        meets_risk=problem.accepts(outcome.miss),
        offline_bought=bought,
        cost=cost,
        optimal=None if lower_bound is None else total - lower_bound <= dynamic.TOLERANCE,
        lower_bound=lower_bound,
        standard_error=outcome.standard_error,
    )


def _plan(problem: Problem, method: str, price: float | None, dp_work: float = dynamic.MAX_WORK) -> Plan:
    """Return the method's plan, with the best purchase of offline examples if they have a `price`."""
    if method in ("no-learning", "fully-learned"):
        return _solve(problem, method, bought=0, price=0)
    fewest = least_purchase(problem) if price else 0
    hardest = replace(problem, offline=problem.offline + fewest)
    problem.model.require_reachable(hardest.periods, hardest.offline)
    if method == "exact":
        check_exact_size(hardest)
    elif method == "dp":
        dynamic.check_dp_size(hardest, dp_work)

    if not price:
        return _solve(problem, method, bought=0, price=0)
    if method not in ("exact", "dp"):
        return _solve(problem, method, formula_purchase(problem, price), price)
    purchases = sorted({fewest, searched_purchase(problem, price)})
    return min((_solve(problem, method, bought, price) for bought in purchases), key=lambda found: found.cost)


def _checked_price(offline_cost: float | None) -> float | None:
    if offline_cost is not None and not _LEAST_PRICE <= finite("offline_cost", offline_cost) <= 1:
        raise InputError(
            f"offline_cost must be from {_LEAST_PRICE:g} to 1, not {offline_cost:g}. It is the price of one offline "
            "example as a share of the price of one attempt. For data that is free, set offline."
        )
    return None if offline_cost is None else float(offline_cost)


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
    """How many attempts to make in each period to reach `target` successes with probability 1 − `risk`.

    Args:
        target: The successes needed.
        periods: The rounds of attempts. Learning happens between them.
        risk: The accepted chance of missing the target, such as 0.05.
        epsilon: The failure rate before any learning, above 0 and at most 1.
        rate: The speed of learning, above 0. `ErrorModel` gives the formula.
        p: The share of the failure rate that learning can remove, from 0 to 1.
        method: algorithm1, exact, semi-adaptive, adaptive or dp, or one of the benchmarks no-learning,
            deterministic and fully-learned.
        offline: The labelled examples held before the first period.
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
    check_method(method, METHODS)
    return _plan(problem, method, _checked_price(offline_cost))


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
        offline: The labelled examples held before the first period.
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
    price = _checked_price(offline_cost)
    # If Algorithm 1 cannot answer, the fault lies with the problem and not with a method.
    paper_plan = _plan(problem, "algorithm1", price)
    plans, skipped = {}, {}
    for method in METHODS:
        if method == "algorithm1":
            plans[method] = paper_plan
            continue
        try:
            plans[method] = _plan(problem, method, price, dynamic.QUICK_WORK)
        except InputError as error:
            skipped[method] = str(error)
    return Comparison(plans, skipped)
