"""The baseline: one random batch, of the smallest size that reaches the target with the stated confidence."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache

from scipy.stats import hypergeom

from learning_to_cover.policies.policy import Batch, Situation


@cache
def fixed_size(rows: int, positives: int, target: int, risk: float) -> int:
    """The fewest rows, drawn without replacement, that hold `target` successes with probability 1 − risk."""
    return bisect_left(
        range(rows), True, key=lambda size: hypergeom.cdf(target - 1, rows, positives, size) <= risk
    )


def mean_to_target(rows: int, positives: int, target: int) -> float:
    """The mean number of random draws up to the target-th success."""
    return target * (rows + 1) / (positives + 1)


@dataclass(frozen=True)
class NoLearning:
    """`hindsight_positives` is the number of successes in the pool, which a real campaign would not know.

    A batch that is larger than the capacity fills one round after another.
    """

    hindsight_positives: int

    def choose(self, situation: Situation) -> Batch:
        goal = situation.goal
        size = fixed_size(situation.pool_size, self.hindsight_positives, goal.target, goal.risk)
        rest = size - sum(len(batch.rows) for batch in situation.earlier)
        if situation.periods_left > 1:
            rest = min(rest, situation.room)
        shuffled = situation.random("draw").permutation(situation.available)
        return Batch(shuffled[:rest])
