"""The deterministic approximation, in which every batch brings its expected successes."""

import math

import numpy as np
from scipy import optimize, special

from learning_to_cover.common.checks import check_attempts, too_many_attempts
from learning_to_cover.theory.convolution import schedule_miss
from learning_to_cover.theory.model import ErrorModel, Floats
from learning_to_cover.theory.problem import Problem
from learning_to_cover.theory.search import first_true

# The total is searched for up to exp(40) times the target, which is beyond MAX_COUNT.
_LOG_RANGE = 40


def _known_before(batches: Floats, offline: float) -> Floats:
    """The examples that are known when each round starts."""
    return offline + np.concatenate(([0.0], np.cumsum(batches[:-1])))


def best_split(rate: float, total: float, periods: int, offline: float = 0) -> Floats:
    """The real batches that add up to `total` with the fewest expected failures.

    With u_t = offline + 1 + the attempts up to round t and g_t = log(u_t / u_(t−1)), the first-order
    conditions read exp(r·g_t) − 1 = r·(exp(g_(t+1)) − 1). The last growth therefore fixes all the
    others, and each rises with it, so one root search finds the only solution.
    """
    span = math.log1p(total / (offline + 1))

    def growths(log_last: float) -> list[float]:
        backwards = [math.exp(log_last)]
        for _ in range(periods - 1):
            earlier = math.log1p(rate * math.expm1(backwards[-1])) / rate
            backwards.append(min(earlier, span + 1))  # The cap prevents an overflow, far from the root.
        return backwards[::-1]

    top = math.log(span)
    root = optimize.brentq(lambda log_last: sum(growths(log_last)) - span, top - 30, top + 0.1)
    growth = np.array(growths(root))
    batches = np.exp(np.cumsum(growth) - growth) * np.expm1(growth)
    return batches * (total / batches.sum())


def deterministic_batches(model: ErrorModel, target: float, periods: int, offline: float = 0) -> Floats:
    """The real batches of the smallest total whose expected successes equal the target."""

    def surplus(log_total: float) -> float:
        batches = best_split(model.rate, math.exp(log_total), periods, offline)
        known = _known_before(batches, offline)
        return float(batches @ model.success(known)) / target - 1

    low = math.log(target) - 1
    if surplus(low + _LOG_RANGE) < 0:
        raise too_many_attempts()
    total = math.exp(optimize.brentq(surplus, low, low + _LOG_RANGE, xtol=1e-14))
    return best_split(model.rate, total, periods, offline)


def whole_split(problem: Problem, total: int) -> tuple[int, ...]:
    """`best_split` in whole attempts. A round is empty only when the attempts run out."""
    used = min(problem.periods, total)
    rounded = np.round(np.cumsum(best_split(problem.model.rate, total, used, problem.offline)))
    # Keep each running total at least 1 above the one before, with an attempt left for each later round.
    steps = np.arange(1, used + 1)
    running = steps + np.maximum.accumulate(np.clip(rounded - steps, 0, total - used))
    running[-1] = total
    batches = np.diff(running, prepend=0).astype(int).tolist()
    unused_periods = [0] * (problem.periods - used)
    return (*batches, *unused_periods)


def split_suffices(problem: Problem, total: int) -> bool:
    """Whether the `whole_split` of this total meets the risk."""
    schedule = whole_split(problem, total)
    return problem.accepts(schedule_miss(problem.model, schedule, problem.target, problem.offline))


def estimated_total(problem: Problem) -> float:
    """The deterministic total plus a normal buffer: close to the best fixed schedule's, and instant."""
    model = problem.model
    batches = deterministic_batches(model, problem.target, problem.periods, problem.offline)
    known = _known_before(batches, problem.offline)
    deviation = math.sqrt(batches @ (model.success(known) * model.failure(known)))
    return float(batches.sum() * (1 - special.ndtri(problem.risk) * deviation / problem.target))


def buffered_schedule(problem: Problem) -> tuple[int, ...]:
    """The smallest `whole_split` that meets the risk. It is at or near the best fixed schedule."""
    guess = round(estimated_total(problem))
    total = first_true(lambda total: split_suffices(problem, total), problem.target, guess)
    check_attempts(total)
    return whole_split(problem, total)
