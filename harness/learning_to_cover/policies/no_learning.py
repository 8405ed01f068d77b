"""The baseline: one random batch, of the smallest size that reaches the target with the stated confidence."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cache, lru_cache

import numpy as np
from scipy.stats import hypergeom, nbinom

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.policy import Batch, Situation, no_rows
from learning_to_cover.policies.stakes.gain import Gain
from learning_to_cover.policies.stakes.stakes import least_for

_SHUFFLES = 2_000


@cache
def fixed_size(rows: int, positives: int, target: int, risk: float) -> int:
    """The fewest rows, drawn without replacement, that hold `target` successes with probability 1 − risk."""
    return bisect_left(
        range(rows), True, key=lambda size: hypergeom.cdf(target - 1, rows, positives, size) <= risk
    )


def size_with_replacement(success_rate: float, target: int, risk: float) -> int:
    """The fewest independent draws that hold `target` successes with probability 1 − risk."""
    failures = nbinom.isf(risk, target, success_rate) if success_rate < 1 else 0
    return target + int(failures)


def draws_to_target(
    gain: Gain, labels: Outcomes, target: float, rng: np.random.Generator, earlier: Rows
) -> Rows:
    """The earlier rows, then draws with replacement from the whole pool, up to the one that meets the target."""
    rows = earlier
    while True:
        rows = np.concatenate([rows, rng.integers(len(labels), size=len(labels))])
        totals = gain.running(rows, labels[rows], no_rows())
        last = int(np.searchsorted(totals, least_for(target)))
        if last < len(rows):
            return rows[: last + 1]


def mean_to_target(rows: int, positives: int, target: int) -> float:
    """The mean number of random draws up to the target-th success."""
    return target * (rows + 1) / (positives + 1)


def simulated_size(gain: Gain, labels: Outcomes, target: float, risk: float) -> int:
    """The fewest random rows that bring a total with probability 1 − risk, found by shuffling the pool.

    It is the same in every replication, and takes no seed of the study's.
    """
    rng = stream(0, "shuffles")
    successes = np.flatnonzero(labels)
    sizes = []
    for _ in range(_SHUFFLES):
        places = np.sort(rng.choice(len(labels), len(successes), replace=False))
        order = rng.permutation(successes)
        sizes.append(places[_fewest_for(gain, order, target) - 1] + 1)
    return int(np.quantile(sizes, 1 - risk, method="higher"))


def simulated_size_with_replacement(gain: Gain, labels: Outcomes, target: float, risk: float) -> int:
    """The fewest independent draws that bring a total with probability 1 − risk, found by drawing."""
    rng = stream(0, "shuffles")
    sizes = [len(draws_to_target(gain, labels, target, rng, no_rows())) for _ in range(_SHUFFLES)]
    return int(np.quantile(sizes, 1 - risk, method="higher"))


def _fewest_for(gain: Gain, successes: Rows, target: float) -> int:
    """How many of these successes, in their order, bring the target."""
    totals = gain.running(successes, np.ones(len(successes), dtype=bool), no_rows())
    return min(int(np.searchsorted(totals, least_for(target))) + 1, len(successes))


@dataclass(frozen=True, eq=False)
class NoLearning:
    """It is given the labels, which a real campaign would not know, and uses them only to size its batch.

    A batch that is larger than the capacity fills one round after another. Of `rule` it takes only whether to
    draw with replacement, so that it draws as the paper's policies do.
    """

    hindsight_labels: Outcomes
    rule: Whitelist = field(default_factory=Whitelist)

    def choose(self, situation: Situation) -> Batch:
        rest = self._size(situation) - sum(len(batch.rows) for batch in situation.earlier)
        if situation.periods_left > 1 and situation.goal.capacity:
            rest = min(rest, situation.goal.capacity)
        rng = situation.random("draw")
        if self.rule.replacement:
            return Batch(rng.choice(situation.available, rest))
        return Batch(rng.permutation(situation.available)[:rest])

    def _size(self, situation: Situation) -> int:
        goal = situation.goal
        labels = self.hindsight_labels
        replacement = self.rule.replacement
        if not situation.stakes.counts_successes:
            gain = situation.stakes.gain
            return _remembered_size(gain, labels.tobytes(), goal.target, goal.risk, replacement)
        if replacement:
            return size_with_replacement(float(labels.mean()), math.ceil(goal.target), goal.risk)
        return fixed_size(len(labels), int(labels.sum()), math.ceil(goal.target), goal.risk)


@lru_cache(maxsize=16)
def _remembered_size(gain: Gain, labels: bytes, target: float, risk: float, replacement: bool) -> int:
    size = simulated_size_with_replacement if replacement else simulated_size
    return size(gain, np.frombuffer(labels, dtype=bool), target, risk)
