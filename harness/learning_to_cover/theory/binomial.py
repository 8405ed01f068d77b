"""Tails of one batch, and the smallest batch that is sure enough.

Functions take the success and the failure rate both, since either may be too close to 1 to give the other.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from learning_to_cover.common.checks import MAX_COUNT, check_attempts, check_risk, whole
from learning_to_cover.theory.model import Counts, ErrorModel, Floats

# A miss probability that equals the risk on paper must not fail by a rounding error.
TIE = 1 + 1e-11
# Below this success rate, the failure rate is too close to 1 to compute with.
_RARE_SUCCESS = 1e-4


def miss(attempts: ArrayLike, needed: ArrayLike, success: ArrayLike, failure: ArrayLike) -> Floats:
    """Return the chance that a batch of `attempts` brings fewer than `needed` successes. Arguments broadcast."""
    size, need, good, bad = np.broadcast_arrays(attempts, needed, success, failure)
    chance = np.array(need > 0, dtype=float)
    spare = size - need + 1.0
    unsure = (need > 0) & (spare > 0)
    rare = good < _RARE_SUCCESS
    by_failure = unsure & ~rare
    chance[by_failure] = special.betainc(spare[by_failure], need[by_failure], bad[by_failure])
    by_success = unsure & rare
    chance[by_success] = special.betaincc(need[by_success], spare[by_success], good[by_success])
    return chance


def smallest_batch(needed: ArrayLike, success: ArrayLike, failure: ArrayLike, risk: float) -> Counts:
    """Return the fewest attempts that miss `needed` with probability at most `risk`, or MAX_COUNT + 1."""
    need, good, bad = np.broadcast_arrays(np.maximum(needed, 0), success, failure)
    shape = need.shape
    need = need.ravel()
    good = good.ravel()
    bad = bad.ravel()

    # The failures before the last success are negative binomial. Start from its Cornish-Fisher quantile.
    z = -special.ndtri(risk)
    failures = need * bad + z * np.sqrt(need * bad) + (z * z - 1) * (1 + bad) / 6
    guess = need + np.maximum(failures, 0) / np.maximum(good, 1e-200)
    probe = np.minimum(np.round(guess), MAX_COUNT).astype(np.int64)

    # Each answer lies above `short` and at most at `enough`. Stride away from the guess, then bisect.
    short = need.astype(np.int64) - 1
    enough = np.where(need > 0, MAX_COUNT + 1, 0)
    stride = 1
    unsettled = np.flatnonzero(enough - short > 1)
    while unsettled.size:
        at = probe[unsettled]
        passed = miss(at, need[unsettled], good[unsettled], bad[unsettled]) <= risk * TIE
        enough[unsettled[passed]] = at[passed]
        short[unsettled[~passed]] = at[~passed]
        middle = (short[unsettled] + enough[unsettled]) // 2
        probe[unsettled] = np.where(passed, np.maximum(at - stride, middle), np.minimum(at + stride, middle))
        stride = min(2 * stride, MAX_COUNT)
        unsettled = np.flatnonzero(enough - short > 1)
    return enough.reshape(shape)


def last_batches(model: ErrorModel, remaining: ArrayLike, tried: ArrayLike, risk: float) -> Counts:
    """Return the `last_batch` of many states at once."""
    sizes = smallest_batch(remaining, model.success(tried), model.failure(tried), risk)
    check_attempts(int(np.max(sizes, initial=0)))
    return sizes


def last_batch(model: ErrorModel, remaining: int, tried: int, risk: float) -> int:
    """The smallest single batch that brings `remaining` successes with probability 1 − `risk`.

    This is the paper's problem S*.

    Args:
        model: How the failure rate falls as attempts accumulate.
        remaining: The successes still needed.
        tried: All earlier attempts, and any offline examples.
        risk: The accepted chance of falling short.

    Returns:
        The attempts to make, which is 0 if no success is needed.

    Raises:
        InputError: An argument is out of range, or no batch can bring the successes.

    Examples:
        >>> last_batch(ErrorModel(0.4, 0.5), remaining=100, tried=0, risk=0.01)
        193
    """
    remaining = whole("remaining", remaining, -MAX_COUNT)
    tried = whole("tried", tried, 0)
    risk = check_risk(risk)
    if remaining <= 0:
        return 0
    model.require_reachable(1, tried)
    return int(last_batches(model, remaining, tried, risk))
