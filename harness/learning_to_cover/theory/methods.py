"""The planning methods by name, and `solve`, which turns one's answer into a plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from learning_to_cover.common.checks import check_attempts
from learning_to_cover.common.errors import InputError
from learning_to_cover.theory import dynamic
from learning_to_cover.theory.asymptotic import algorithm1, whole_batches
from learning_to_cover.theory.binomial import miss, smallest_batch
from learning_to_cover.theory.convolution import schedule_miss
from learning_to_cover.theory.deterministic import deterministic_batches
from learning_to_cover.theory.evaluation import Outcome, evaluate, following, resolving
from learning_to_cover.theory.exact import Solution, check_exact_size, exact_schedule
from learning_to_cover.theory.plans import Comparison, Plan
from learning_to_cover.theory.problem import Problem
from learning_to_cover.theory.purchase import formula_purchase, least_purchase, searched_purchase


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


@lru_cache(maxsize=2)  # A method tries at most two purchases of offline data.
def _best_fixed(problem: Problem) -> Solution:
    """The result of exact's search, kept so that exact-adaptive need not search again."""
    return exact_schedule(problem)


def _exact(problem: Problem) -> _Answer:
    schedule, lower_bound = _best_fixed(problem)
    return _Answer(_fixed(problem, schedule), lower_bound)


def _exact_adaptive(problem: Problem) -> _Answer:
    return _Answer(evaluate(problem, following(_best_fixed(problem).schedule)))


def _dp(problem: Problem) -> _Answer:
    solution = dynamic.optimal_policy(problem)
    return _Answer(solution.outcome, solution.lower_bound)


_SOLVERS: dict[str, Callable[[Problem], _Answer]] = {
    "no-learning": _no_learning,
    "algorithm1": _algorithm1,
    "exact": _exact,
    "semi-adaptive": _semi_adaptive,
    "exact-adaptive": _exact_adaptive,
    "adaptive": _adaptive,
    "dp": _dp,
    "deterministic": _deterministic,
    "fully-learned": _fully_learned,
}
METHODS = tuple(_SOLVERS)
WITHOUT_LEARNING = ("no-learning", "fully-learned")  # One batch at one rate, whatever data there is.
_FROM_EXACT = ("exact", "exact-adaptive")


def _after_buying(problem: Problem, method: str, bought: int, price: float) -> Plan:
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


def solve(
    problem: Problem, method: str, price: float | None = None, dp_work: float = dynamic.MAX_WORK
) -> Plan:
    """Return the method's plan, with the best purchase of offline examples if they have a `price`.

    Unlike `plan`, this never warns. It is for callers that report the hit probability themselves.
    """
    if method in WITHOUT_LEARNING:
        return _after_buying(problem, method, bought=0, price=0)
    fewest = least_purchase(problem) if price else 0
    hardest = replace(problem, offline=problem.offline + fewest)
    problem.model.require_reachable(hardest.periods, hardest.offline)
    if method in _FROM_EXACT:
        check_exact_size(hardest, method)
    elif method == "dp":
        dynamic.check_dp_size(hardest, dp_work)

    if not price:
        return _after_buying(problem, method, bought=0, price=0)
    if method not in (*_FROM_EXACT, "dp"):
        return _after_buying(problem, method, formula_purchase(problem, price), price)
    purchases = sorted({fewest, searched_purchase(problem, price)})
    plans = [_after_buying(problem, method, bought, price) for bought in purchases]
    return min(plans, key=lambda found: found.cost)


def solve_all(problem: Problem, price: float | None) -> Comparison:
    """Return the plan of every method that can answer within seconds, and why each other one cannot."""
    # If Algorithm 1 cannot answer, the fault lies with the problem and not with a method.
    paper_plan = solve(problem, "algorithm1", price)
    plans, skipped = {}, {}
    for method in METHODS:
        if method == "algorithm1":
            plans[method] = paper_plan
            continue
        try:
            plans[method] = solve(problem, method, price, dynamic.QUICK_WORK)
        except InputError as error:
            skipped[method] = str(error)
    return Comparison(plans, skipped)
