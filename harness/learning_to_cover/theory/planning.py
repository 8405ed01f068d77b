"""`plan` and `compare_plans`: each method's schedule, with its cost and its true chance of success."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from learning_to_cover.common.checks import MAX_COUNT, finite, too_many_attempts
from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.theory import dynamic
from learning_to_cover.theory.asymptotic import algorithm1, whole_batches
from learning_to_cover.theory.binomial import miss, smallest_batch
from learning_to_cover.theory.convolution import schedule_miss
from learning_to_cover.theory.deterministic import deterministic_batches
from learning_to_cover.theory.evaluation import Outcome, evaluate, following, resolving
from learning_to_cover.theory.exact import check_exact_size, exact_schedule
from learning_to_cover.theory.model import ErrorModel
from learning_to_cover.theory.problem import Problem
from learning_to_cover.theory.purchase import formula_purchase, least_purchase, searched_purchase


@dataclass(frozen=True)
class Plan:
    """One method's answer.

    Attributes:
        method: its name, one of `METHODS`.
        schedule: the attempts in each period: ints, or expected values as floats if the method adapts.
        total: their sum.
        regret: `cost` less the total of the fully-learned benchmark.
        hit_probability: the chance of reaching the target.
        meets_risk: whether that chance is at least 1 − risk.
        offline_bought: the offline examples to buy first.
        cost: `total` plus the price of those examples, in attempts.
        optimal: for exact and dp, whether `total` is proved the least, given the offline data.
        lower_bound: for exact and dp, a total that no plan of their kind can go below.
        standard_error: that of `total` if it was estimated by simulation, and otherwise 0.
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


@dataclass(frozen=True)
class Comparison:
    """The plan of each method that ran, and for each of the others the reason that it did not."""

    plans: Mapping[str, Plan]
    skipped: Mapping[str, str]


class _Answer(NamedTuple):
    outcome: Outcome
    lower_bound: float | None = None


def _at_once(problem: Problem, success: float, failure: float) -> _Answer:
    size = int(smallest_batch(problem.target, success, failure, problem.risk))
    if size > MAX_COUNT:
        raise too_many_attempts()
    chance = float(miss(size, problem.target, success, failure))
    return _Answer(Outcome((size, *[0] * (problem.periods - 1)), chance))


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
    if total > MAX_COUNT:
        raise too_many_attempts()
    return _Answer(_fixed(problem, tuple(whole_batches(batches, total).tolist())))


def _paper_schedule(problem: Problem) -> tuple[int, ...]:
    return algorithm1(problem.model, problem.target, problem.periods, problem.risk, offline=problem.offline)


def _exact(problem: Problem) -> _Answer:
    schedule, lower_bound = exact_schedule(problem)
    return _Answer(_fixed(problem, schedule), lower_bound)


def _dp(problem: Problem) -> _Answer:
    solution = dynamic.optimal_policy(problem)
    return _Answer(solution.outcome, solution.lower_bound)


_SOLVERS: dict[str, Callable[[Problem], _Answer]] = {
    "no-learning": _no_learning,
    "algorithm1": lambda problem: _Answer(_fixed(problem, _paper_schedule(problem))),
    "exact": _exact,
    "semi-adaptive": lambda problem: _Answer(evaluate(problem, following(_paper_schedule(problem)))),
    "adaptive": lambda problem: _Answer(evaluate(problem, resolving(problem))),
    "dp": _dp,
    "deterministic": _deterministic,
    "fully-learned": _fully_learned,
}
METHODS = tuple(_SOLVERS)


def _solve(problem: Problem, method: str, bought: int, price: float) -> Plan:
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
    if method in ("no-learning", "fully-learned"):
        return _solve(problem, method, 0, 0)
    fewest = least_purchase(problem) if price else 0
    hardest = replace(problem, offline=problem.offline + fewest)
    problem.model.require_reachable(hardest.periods, hardest.offline)
    if method == "exact":
        check_exact_size(hardest)
    elif method == "dp":
        dynamic.check_dp_size(hardest, dp_work)

    if not price:
        return _solve(problem, method, 0, 0)
    if method not in ("exact", "dp"):
        return _solve(problem, method, formula_purchase(problem, price), price)
    purchases = sorted({fewest, searched_purchase(problem, price)})
    return min((_solve(problem, method, bought, price) for bought in purchases), key=lambda found: found.cost)


def _checked_price(offline_cost: float | None) -> float | None:
    if offline_cost is not None and not 1e-9 <= finite("offline_cost", offline_cost) <= 1:
        raise InputError(
            f"offline_cost must be from 1e-09 to 1, not {offline_cost:g}. It is the price of one offline "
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

    `epsilon`, `rate` and `p` are those of `ErrorModel`. `offline` labelled examples are held at the start,
    and more may be bought at `offline_cost` attempts each. Bad input, a target out of reach and a problem
    past the size of the method all raise `InputError`.

    >>> found = plan(100, 4, 0.01, epsilon=0.4, rate=0.5, method="exact")
    >>> found.total, found.optimal
    (118, True)
    """
    problem = Problem(ErrorModel(epsilon, rate, p), target, periods, risk, offline)
    if method not in METHODS:
        raise unknown("method", method, METHODS)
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
    """`plan` by every method. One that cannot answer is skipped, and so is dp past a few seconds' work.

    >>> compare_plans(100, 3, 0.01, epsilon=0.4, rate=0.5).plans["no-learning"].regret
    93
    """
    problem = Problem(ErrorModel(epsilon, rate, p), target, periods, risk, offline)
    price = _checked_price(offline_cost)
    # If Algorithm 1 cannot answer, the fault lies with the problem and not with a method.
    first = _plan(problem, "algorithm1", price)
    plans, skipped = {}, {}
    for method in METHODS:
        try:
            plans[method] = (
                first if method == first.method else _plan(problem, method, price, dynamic.QUICK_WORK)
            )
        except InputError as error:
            skipped[method] = str(error)
    return Comparison(plans, skipped)
