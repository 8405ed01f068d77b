"""What a policy that reacts to outcomes is expected to open, and how often it misses."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.theory.asymptotic import real_batches, whole_batches
from learning_to_cover.theory.binomial import last_batches, miss
from learning_to_cover.theory.convolution import (
    ALWAYS_ZERO,
    Distribution,
    batch_distribution,
    largest_deviation,
)
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.problem import Problem

# The batch before the last round, from (round counted from 0, successes still needed, attempts so far).
# Every policy opens nothing once the target is met, and `last_batch` in the last round.
Rule = Callable[[int, Counts, Counts], Counts]

# Past these sizes, of one round's states and of all the convolutions, paths are sampled.
MAX_STATES = 200_000
MAX_TERMS = 2e7
SIMULATED_RUNS = 20_000
_TERMS_OF_OVERHEAD = 1000  # What setting up one convolution costs, counted in terms.
_NEGLIGIBLE = 1e-15  # States that are less likely than this are dropped.


class Outcome(NamedTuple):
    """What to expect of a policy: its mean batches, its chance of a miss, and the standard error of its total."""

    batches: tuple[float, ...]
    miss: float
    standard_error: float = 0.0


def following(schedule: Sequence[int]) -> Rule:
    """The policy of semi-adaptive and exact-adaptive: keep to the schedule until the last round."""
    return lambda period, remaining, tried: np.full_like(remaining, schedule[period])


def resolving(problem: Problem) -> Rule:
    """The adaptive policy: `adaptive_batch` for many states at once."""

    def rule(period: int, remaining: Counts, tried: Counts) -> Counts:
        periods_left = problem.periods - period
        known = problem.offline + tried
        batches, total = real_batches(problem.model, remaining, periods_left, problem.risk, known)
        return whole_batches(batches, total)[..., 0]

    return rule


def evaluate(problem: Problem, rule: Rule) -> Outcome:
    """Sum over every path of outcomes or, when there are too many, over a seeded sample of them."""
    return enumerate_paths(problem, rule) or simulate_paths(problem, rule)


def enumerate_paths(problem: Problem, rule: Rule, *, limited: bool = True) -> Outcome | None:
    """The exact expectations, or None if `limited` and the paths branch too widely."""
    model = problem.model
    states = {
        0: ALWAYS_ZERO
    }  # For each number of attempts, the chances of the successes short of the target.
    expected: list[float] = []
    still_short, terms = 1.0, 0.0
    for period in range(problem.periods):
        if not states:
            unused_periods = [0.0] * (problem.periods - period)
            return Outcome((*expected, *unused_periods), 0.0)
        tried = np.concatenate([np.full(part.mass.size, n) for n, part in states.items()])
        won = np.concatenate([part.start + np.arange(part.mass.size) for part in states.values()])
        mass = np.concatenate([part.mass for part in states.values()])
        if limited and mass.size > MAX_STATES:
            return None
        if period == problem.periods - 1:
            break
        sizes = rule(period, problem.target - won, tried)
        # Averaging the differences keeps the mean exact when every state opens the same batch.
        mean_size = float(sizes[0] + np.average(sizes - sizes[0], weights=mass))
        expected.append(still_short * mean_size)

        # Neighbouring states that open the same batch share one convolution.
        differs_from_next = (np.diff(tried) != 0) | (np.diff(sizes) != 0)
        edges = [0, *(np.flatnonzero(differs_from_next) + 1).tolist(), mass.size]
        success = model.success(problem.offline + tried)
        failure = model.failure(problem.offline + tried)
        largest_variance = float(np.max(sizes * success * failure))
        terms += len(edges) * (_TERMS_OF_OVERHEAD + 2 * largest_deviation(largest_variance))
        if limited and terms > MAX_TERMS:
            return None
        arrivals = defaultdict(list)
        for first, stop in pairwise(edges):
            batch = batch_distribution(int(sizes[first]), success[first], failure[first])
            before = Distribution(int(won[first]), mass[first:stop])
            arrivals[int(tried[first] + sizes[first])].append(before.plus(batch))
        states = {}
        for attempts, parts in arrivals.items():
            short, met = _short_of(problem.target, parts)
            still_short = max(still_short - met, 0.0)
            if short.mass.size:
                states[attempts] = short

    sizes, misses = _finish(problem, problem.target - won, tried)
    return Outcome((*expected, float(mass @ sizes / mass.sum()) * still_short), float(mass @ misses))


def _short_of(target: int, parts: list[Distribution]) -> tuple[Distribution, float]:
    """The pooled parts that lie below the target, and the mass that has met it."""
    start = min(part.start for part in parts)
    mass = np.zeros(max(part.start + part.mass.size for part in parts) - start)
    for part in parts:
        mass[part.start - start : part.start - start + part.mass.size] += part.mass
    short = max(target - start, 0)
    return Distribution(start, mass[:short]).above(_NEGLIGIBLE), float(mass[short:].sum())


def simulate_paths(problem: Problem, rule: Rule) -> Outcome:
    """Estimates from sampled runs. The last round's miss is computed, so even a tiny risk shows."""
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
    """The last batch of each state, and its chance of falling short."""
    model = problem.model
    known = problem.offline + tried
    sizes = last_batches(model, remaining, known, problem.risk)
    return sizes, miss(sizes, remaining, model.success(known), model.failure(known))
