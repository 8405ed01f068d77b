"""Tails of one batch, and the smallest batch that is sure enough.

Functions take the success and the failure rate both, since either may be too close to 1 to give the other.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from learning_to_cover.common.checks import MAX_COUNT, check_risk, too_many_attempts, whole
from learning_to_cover.theory.model import Counts, ErrorModel, Floats

# A miss probability that equals the risk on paper must not fail by a rounding error.
TIE = 1 + 1e-11


def miss(attempts: ArrayLike, needed: ArrayLike, success: ArrayLike, failure: ArrayLike) -> Floats:
    """The chance that a batch of `attempts` brings fewer than `needed` successes. Arguments broadcast."""
    size, need, good, bad = np.broadcast_arrays(attempts, needed, success, failure)
    chance = np.array(need > 0, dtype=float)
    spare = size - need + 1.0
    unsure = (need > 0) & (spare > 0)
    rare = good < 1e-4
    pick = unsure & ~rare
    chance[pick] = special.betainc(spare[pick], need[pick], bad[pick])
    pick = unsure & rare
    chance[pick] = special.betaincc(need[pick], spare[pick], good[pick])
    return chance


def smallest_batch(needed: ArrayLike, success: ArrayLike, failure: ArrayLike, risk: float) -> Counts:
    """The fewest attempts that miss `needed` with probability at most `risk`, or MAX_COUNT + 1."""
    need, good, bad = np.broadcast_arrays(np.maximum(needed, 0), success, failure)
    shape = need.shape
    need, good, bad = need.ravel(), good.ravel(), bad.ravel()

    # The failures before the last success are negative binomial. Start from its Cornish-Fisher quantile.
    z = -special.ndtri(risk)
    failures = need * bad + z * np.sqrt(need * bad) + (z * z - 1) * (1 + bad) / 6
    guess = need + np.maximum(failures, 0) / np.maximum(good, 1e-200)
    probe = np.minimum(np.round(guess), MAX_COUNT).astype(np.int64)

    short = need.astype(np.int64) - 1
    enough = np.where(need > 0, MAX_COUNT + 1, 0)
    stride = 1
    while (open_ := np.flatnonzero(enough - short > 1)).size:
        at = probe[open_]
        passed = miss(at, need[open_], good[open_], bad[open_]) <= risk * TIE
        enough[open_[passed]] = at[passed]
        short[open_[~passed]] = at[~passed]
        middle = (short[open_] + enough[open_]) // 2
        probe[open_] = np.where(passed, np.maximum(at - stride, middle), np.minimum(at + stride, middle))
        stride = min(2 * stride, MAX_COUNT)
    return enough.reshape(shape)


def last_batches(model: ErrorModel, remaining: ArrayLike, tried: ArrayLike, risk: float) -> Counts:
    """`last_batch` for many states at once."""
    sizes = smallest_batch(remaining, model.success(tried), model.failure(tried), risk)
    if np.any(sizes > MAX_COUNT):
        raise too_many_attempts()
    return sizes


def last_batch(model: ErrorModel, remaining: int, tried: int, risk: float) -> int:
    """The smallest single batch that brings `remaining` successes with probability 1 − `risk`.

    `tried` counts all earlier attempts and offline data. This is the paper's problem S*.

    >>> last_batch(ErrorModel(0.4, 0.5), remaining=100, tried=0, risk=0.01)
    193
    """
    remaining = whole("remaining", remaining, -MAX_COUNT)
    tried, risk = whole("tried", tried, 0), check_risk(risk)
    if remaining <= 0:
        return 0
    model.require_reachable(1, tried)
    return int(last_batches(model, remaining, tried, risk))
