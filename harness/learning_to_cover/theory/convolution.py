"""The exact distribution of the successes in several batches."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from learning_to_cover.common.checks import whole
from learning_to_cover.theory.model import ErrorModel, Floats
from learning_to_cover.theory.problem import MAX_TARGET

# Tails with less mass than exp(−55), about 1e-24, are left out: far below the smallest risk allowed.
_LOG_TAIL = 55
# A convolution with more products than this goes by FFT, whose rounding error is a share of the largest term.
_LONGEST_DIRECT = 10**7
_FFT_NOISE = 1e-15


class Distribution(NamedTuple):
    """The distribution of a count, which equals `start + i` with probability `mass[i]`."""

    start: int
    mass: Floats

    def plus(self, other: "Distribution") -> "Distribution":
        """Return the sum of two independent counts."""
        if self.mass.size * other.mass.size <= _LONGEST_DIRECT:
            mass = np.convolve(self.mass, other.mass)
            noise = math.exp(-_LOG_TAIL)
        else:
            size = self.mass.size + other.mass.size - 1
            padded = fft.next_fast_len(size, real=True)
            mass = fft.irfft(fft.rfft(self.mass, padded) * fft.rfft(other.mass, padded), padded)[:size]
            noise = _FFT_NOISE
        return Distribution(self.start + other.start, mass).above(noise * mass.max())

    def above(self, least: float) -> "Distribution":
        """Return the same without the outer entries that hold `least` or less."""
        kept = np.flatnonzero(self.mass > least)
        if not kept.size:
            return Distribution(self.start, self.mass[:0])
        return Distribution(self.start + int(kept[0]), self.mass[kept[0] : kept[-1] + 1])


ALWAYS_ZERO = Distribution(0, np.ones(1))


def largest_deviation(variance: float, log_tail: float = _LOG_TAIL) -> float:
    """Return how far a sum of independent trials may stray from its mean, by Bernstein's inequality."""
    return log_tail / 3 + math.sqrt(log_tail**2 / 9 + 2 * log_tail * variance)


def batch_distribution(attempts: int, success: float, failure: float) -> Distribution:
    """Return the successes of one batch, built from the ratios of neighbouring binomial terms."""
    if attempts == 0 or success == 0:
        return ALWAYS_ZERO
    if failure == 0:
        return Distribution(attempts, ALWAYS_ZERO.mass)
    mean = attempts * success
    margin = largest_deviation(mean * failure)
    first = max(int(mean - margin), 0)
    last = min(int(mean + margin) + 1, attempts)
    counts = np.arange(first, last, dtype=float)
    logs = np.zeros(counts.size + 1)
    log_odds = math.log(success) - math.log(failure)
    np.cumsum(np.log((attempts - counts) / (counts + 1)) + log_odds, out=logs[1:])
    mass = np.exp(logs - logs.max())
    return Distribution(first, mass / mass.sum()).above(math.exp(-_LOG_TAIL))


def miss_together(target: int, batches: Iterable[tuple[int, float, float]]) -> float:
    """Return the chance that batches of (attempts, success rate, failure rate) bring fewer than `target`."""
    ordered = sorted(batches, key=math.prod)  # By variance, which is the product of the three.
    mean = sum(attempts * success for attempts, success, _ in ordered)
    variance = sum(math.prod(batch) for batch in ordered)
    if abs(mean - target) > largest_deviation(variance) + 1:
        return float(mean < target)
    if not ordered:
        return 1.0
    others = ALWAYS_ZERO
    for batch in ordered[:-1]:
        others = others.plus(batch_distribution(*batch))
    # The widest batch needs no convolution: look up its chance of falling short of what the others leave.
    widest = batch_distribution(*ordered[-1])
    below = np.concatenate(([0.0], np.cumsum(widest.mass)))
    wanted = target - widest.start - others.start - np.arange(others.mass.size)
    return min(float(others.mass @ below.take(wanted, mode="clip")), 1.0)


def schedule_miss(model: ErrorModel, schedule: ArrayLike, target: int, offline: int) -> float:
    """Return the chance that a fixed schedule falls short of the target."""
    sizes = np.asarray(schedule, dtype=np.int64)
    known = offline + np.cumsum(sizes) - sizes
    rates = model.success(known).tolist(), model.failure(known).tolist()
    return miss_together(target, zip(sizes.tolist(), *rates, strict=True))


def hit_probability(model: ErrorModel, schedule: Sequence[int], target: int, *, offline: int = 0) -> float:
    """The exact probability that a fixed schedule brings at least `target` successes.

    Args:
        model: How the failure rate falls as attempts accumulate.
        schedule: The attempts in each round.
        target: The successes needed.
        offline: The labelled examples held before the first round.

    Returns:
        The probability, from 0 to 1.

    Raises:
        InputError: A batch, `target` or `offline` is not a whole number in its range.

    Examples:
        >>> round(hit_probability(ErrorModel(0.4, 0.5), (5, 14, 33, 66), target=100), 4)
        0.9907
    """
    sizes = [whole("each batch of the schedule", size, 0) for size in schedule]
    target = whole("target", target, 1, MAX_TARGET)
    offline = whole("offline", offline, 0)
    return 1 - schedule_miss(model, sizes, target, offline)
