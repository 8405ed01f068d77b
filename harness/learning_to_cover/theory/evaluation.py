"""What a policy that reacts to outcomes is expected to open, and how often it misses."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.theory.asymptotic import real_batches, whole_batches
from learning_to_cover.theory.binomial import last_batches, miss
from learning_to_cover.theory.convolution import NOTHING, Spread, batch_spread, reach
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.problem import Problem

# The batch before the last period, from (period counted from 0, successes still needed, attempts so far).
# Every policy opens nothing once the target is met, and `last_batch` in the last period.
Rule = Callable[[int, Counts, Counts], Counts]

# Past these sizes, of one period's states and of all the convolutions, paths are sampled.
MAX_STATES = 200_000
MAX_TERMS = 2e7
SIMULATED_RUNS = 20_000
_NEGLIGIBLE = 1e-15


class Outcome(NamedTuple):
    batches: tuple[float, ...]
    miss: float
    standard_error: float = 0.0


def following(schedule: Sequence[int]) -> Rule:
    """The semi-adaptive policy: keep to the schedule until the last period."""
    return lambda period, remaining, tried: np.full_like(remaining, schedule[period])


def resolving(problem: Problem) -> Rule:
    """The adaptive policy: `adaptive_batch` for many states at once."""

    def rule(period: int, remaining: Counts, tried: Counts) -> Counts:
        left, known = problem.periods - period, problem.offline + tried
        return whole_batches(*real_batches(problem.model, remaining, left, problem.risk, known))[..., 0]

    return rule


def evaluate(problem: Problem, rule: Rule) -> Outcome:
    """Sum over every path of outcomes or, when there are too many, over a seeded sample of them."""
    return enumerate_paths(problem, rule) or simulate_paths(problem, rule)


def enumerate_paths(problem: Problem, rule: Rule, *, limited: bool = True) -> Outcome | None:
    """The exact expectations, or None if `limited` and the paths branch too widely."""
    model = problem.model
    states = {0: NOTHING}  # For each number of attempts, the chances of the successes short of the target.
    expected: list[float] = []
    going_on, terms = 1.0, 0.0
    for period in range(problem.periods):
        if not states:
            return Outcome((*expected, *[0.0] * (problem.periods - period)), 0.0)
        tried = np.concatenate([np.full(spread.mass.size, n) for n, spread in states.items()])
        won = np.concatenate([spread.start + np.arange(spread.mass.size) for spread in states.values()])
        mass = np.concatenate([spread.mass for spread in states.values()])
        if limited and mass.size > MAX_STATES:
            return None
        if period == problem.periods - 1:
            break
        sizes = rule(period, problem.target - won, tried)
        expected.append(going_on * float(sizes[0] + np.average(sizes - sizes[0], weights=mass)))

        # Neighbouring states that open the same batch share one convolution.
        edges = [0, *(np.flatnonzero(np.diff(tried) | np.diff(sizes)) + 1).tolist(), mass.size]
        success, failure = model.success(problem.offline + tried), model.failure(problem.offline + tried)
        terms += len(edges) * (1000 + 2 * reach(float(np.max(sizes * success * failure))))
        if limited and terms > MAX_TERMS:
            return None
        arrivals = defaultdict(list)
        for first, stop in pairwise(edges):
            batch = batch_spread(int(sizes[first]), success[first], failure[first])
            before = Spread(int(won[first]), mass[first:stop])
            arrivals[int(tried[first] + sizes[first])].append(before.plus(batch))
        states = {}
        for attempts, parts in arrivals.items():
            short, met = _short_of(problem.target, parts)
            going_on = max(going_on - met, 0.0)
            if short.mass.size:
                states[attempts] = short

    sizes, misses = _finish(problem, problem.target - won, tried)
    return Outcome((*expected, float(mass @ sizes / mass.sum()) * going_on), float(mass @ misses))


def _short_of(target: int, parts: list[Spread]) -> tuple[Spread, float]:
    """Pool the parts. Return what lies below the target, and the mass that has met it."""
    start = min(part.start for part in parts)
    mass = np.zeros(max(part.start + part.mass.size for part in parts) - start)
    for part in parts:
        mass[part.start - start : part.start - start + part.mass.size] += part.mass
    short = max(target - start, 0)
    return Spread(start, mass[:short]).above(_NEGLIGIBLE), float(mass[short:].sum())


def simulate_paths(problem: Problem, rule: Rule) -> Outcome:
    """Estimates from sampled runs. The last period's miss is computed, so even a tiny risk shows."""
    random = stream(0, "plan")
    remaining = np.full(SIMULATED_RUNS, problem.target)
    tried = np.zeros_like(remaining)
    expected = []
    for period in range(problem.periods - 1):
        sizes = np.where(remaining > 0, rule(period, np.maximum(remaining, 1), tried), 0)
        remaining = remaining - random.binomial(sizes, problem.model.success(problem.offline + tried))
        tried = tried + sizes
        expected.append(float(sizes.mean()))
    sizes, misses = _finish(problem, remaining, tried)
    error = (tried + sizes).std(ddof=1) / np.sqrt(SIMULATED_RUNS)
    return Outcome((*expected, float(sizes.mean())), float(misses.mean()), float(error))


def _finish(problem: Problem, remaining: Counts, tried: Counts) -> tuple[Counts, Floats]:
    model, known = problem.model, problem.offline + tried
    sizes = last_batches(model, remaining, known, problem.risk)
    return sizes, miss(sizes, remaining, model.success(known), model.failure(known))
