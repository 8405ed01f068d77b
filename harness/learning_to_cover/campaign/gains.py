"""What a campaign's rounds have gained, and what its batches and its pending rows may gain."""

import math

import numpy as np

from learning_to_cover.learning.candidates import Rows
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Batch
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.stakes import least_for


def successes_before(loop: Loop, period: int) -> Rows:
    """The successes of the rounds before this one, with those made outside any batch."""
    return np.concatenate([each.settled[each.outcomes] for each in loop.told[:period]])


def gained_in(loop: Loop, period: int) -> float:
    """What a recorded round added to the successes before it."""
    gain = loop.stakes.gain
    return gain.total(successes_before(loop, period + 1)) - gain.total(successes_before(loop, period))


def expected_gain(loop: Loop, period: int, batch: Batch) -> float | None:
    """What a batch adds on average to the successes before it, if each row succeeds with its estimated chance."""
    gain = loop.stakes.gain
    if loop.stakes.counts_successes or batch.expected is None:
        return batch.expected
    if batch.estimates is None:
        return None
    if not isinstance(gain, Cover):
        return float(batch.estimates @ gain.each(batch.rows, held=np.zeros(loop.size)))
    stays_open = np.ones(len(gain.weights))
    for row, chance in zip(batch.rows, batch.estimates, strict=True):
        stays_open[gain.customers_of(row)] *= 1 - chance
    is_open = ~gain.covered(successes_before(loop, period))
    return float(gain.weights[is_open] @ (1 - stays_open[is_open]))


def gained_with(loop: Loop, *rows: Rows) -> float:
    """The progress toward the target, were all these rows to succeed too."""
    return loop.stakes.gain.total(np.concatenate([loop.tried[loop.outcomes], *rows]))


def each_would_add(loop: Loop, rows: Rows) -> np.ndarray:
    """What each of these rows would add, if it alone succeeded next."""
    held = np.zeros(loop.size)
    held[loop.tried[loop.outcomes]] = 1
    return loop.stakes.gain.each(rows, held)


def fewest_successes(loop: Loop, target: float) -> int:
    """The fewest further successes that could reach a target. Where customers overlap, it may take more."""
    needed = least_for(target) - loop.gained
    if needed <= 0:
        return 0
    if loop.stakes.counts_successes:
        return math.ceil(needed)
    gains = each_would_add(loop, np.concatenate([loop.pending, loop.available]))
    most_gained = np.sort(gains)[::-1].cumsum()
    return int(np.searchsorted(most_gained, needed)) + 1


def typical_successes(loop: Loop) -> int:
    """The successes of average gain that would reach the target, leaving overlap aside. It is 0 if none can."""
    gains = each_would_add(loop, np.concatenate([loop.pending, loop.available]))
    if loop.reached or not gains.any():
        return 0
    return math.ceil((loop.goal.target - loop.gained) / gains.mean())


def rests_on_pending(loop: Loop) -> bool:
    """Whether no batch follows and the target is not met, but the pending rows could still meet it."""
    return loop.done and not loop.reached and gained_with(loop, loop.pending) >= least_for(loop.goal.target)
