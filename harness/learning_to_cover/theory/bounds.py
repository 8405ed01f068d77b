"""A lower bound on the miss probability of every schedule in a box.

A schedule is a list of cuts: the attempts made by the end of each round. A box confines each cut to a
range, and so each attempt's failure rate to an interval. Give every attempt a load that rises with its
failure rate. Among rates within those intervals and with a given total load, the most uneven ones miss
least often: the early attempts at their worst and the late ones at their best. That holds for

- load = −log(1 − failure rate), always (Proschan and Sethuraman, 1976), and
- load = failure rate, when the total is at least 2 below the failures that cause a miss (Gleser, 1975).

Both follow from moving load between two attempts at a time. The second is the sharper where it applies.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy import special

from learning_to_cover.theory.convolution import miss_together
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.problem import Problem

# A certain failure has an infinite hazard, so failure rates are held below this.
_HIGHEST_FAILURE = 1 - 1e-6
# The search for a fatal load starts at a share of a normal guess, and lengthens its step a few times.
# These set only its speed: any load that it returns has been checked.
_FIRST_STEP = 0.7
_STEP_GROWTH = 1.6
_MOST_STEPS = 8


class Box(NamedTuple):
    """The schedules whose cut t lies from `low[t]` to `high[t]`. Cut 0 is 0 and the last is the total."""

    low: Counts
    high: Counts

    def tightened(self) -> "Box | None":
        """The same without empty rounds, which never help. None if no schedule is left."""
        # Each cut lies at least 1 above the one before. Less its index, a cut therefore never falls.
        steps = np.arange(self.low.size)
        low = steps + np.maximum.accumulate(self.low - steps)
        high_from_the_end = np.minimum.accumulate(np.flip(self.high - steps))
        high = steps + np.flip(high_from_the_end)
        return Box(low, high) if np.all(low <= high) else None

    def with_range(self, cut: int, low: int, high: int) -> "Box | None":
        """A copy in which one cut has this range. None if no schedule is left."""
        box = Box(self.low.copy(), self.high.copy())
        box.low[cut], box.high[cut] = low, high
        return box.tightened()


class LoadBound:
    """The bound in one box, with the load either the failure rate or its `hazard`."""

    def __init__(self, problem: Problem, box: Box, *, hazard: bool) -> None:
        self._problem, self._hazard = problem, hazard
        # The ends of the ranges cut the attempts into stretches, within which all have the same limits.
        edges = np.union1d(box.low, box.high)
        self._sizes = np.diff(edges)
        # The attempts that are known, at most and at least, when the round of each stretch starts.
        starts = edges[:-1]
        most_known = box.high[np.searchsorted(box.low, starts, "right") - 1]
        least_known = box.low[np.searchsorted(box.high, starts, "right") - 1]
        self._best = self.load(most_known)
        self._worst = self.load(least_known)
        self.limit = math.inf if hazard else float(box.high[-1] - problem.target - 1)

    def load(self, tried: Counts) -> Floats:
        """The load of an attempt in a round that starts after `tried` attempts."""
        failure = self._problem.model.failure(tried + self._problem.offline)
        if self._hazard:
            return -np.log1p(-np.minimum(failure, _HIGHEST_FAILURE))
        return failure

    def least_miss(self, total_load: float) -> float:
        """No schedule in the box with this total load or more misses less often. Valid up to `limit`."""
        attempts_by_load = self._most_uneven(total_load)
        batches = [(count, *self._rates(load)) for load, count in attempts_by_load.items()]
        return miss_together(self._problem.target, batches)

    def _most_uneven(self, total_load: float) -> Counter[float]:
        """How many attempts have each load, when the earliest are at their worst and the rest at their best."""
        spare = total_load - float(self._sizes @ self._best)
        attempts: Counter[float] = Counter()
        stretches = zip(self._sizes.tolist(), self._best.tolist(), self._worst.tolist(), strict=True)
        for size, best, worst in stretches:
            rise = worst - best
            if spare >= size * rise:
                at_worst = size
            elif spare > 0:
                at_worst = int(spare / rise)
            else:
                at_worst = 0
            spare -= at_worst * rise
            at_best = size - at_worst
            if at_worst:
                attempts[worst] += at_worst
            if at_best > 0 and spare > 0:  # One attempt takes the load that is left over.
                attempts[best + spare] += 1
                at_best -= 1
                spare = 0
            if at_best:
                attempts[best] += at_best
        return attempts

    def _rates(self, load: float) -> tuple[float, float]:
        """The success rate and the failure rate of an attempt with this load."""
        if self._hazard:
            return math.exp(-load), -math.expm1(-load)
        return max(1 - load, 0), load

    def fatal_load(self, least_load: float, least_miss: float) -> float:
        """A total load from which every schedule in the box misses too often, or infinity."""
        problem = self._problem
        deviation = math.sqrt(min(least_load, problem.target) + 0.01)
        shortfall = special.ndtri(problem.risk) - special.ndtri(max(least_miss, 1e-20))
        step = _FIRST_STEP * deviation * max(shortfall, 1e-6)
        for _ in range(_MOST_STEPS):
            load = min(least_load + step, self.limit)
            if not problem.accepts(self.least_miss(load)):
                return load
            if load == self.limit:
                # The median count of failures is within 1 of the mean.
                return math.inf if problem.accepts(0.5) else self.limit + 2
            step *= _STEP_GROWTH
        return math.inf
