"""The paper's closed forms: Theorem 1 and Algorithm 1.

The printed formulas divide by 1 − r. Here they are written in the shares
f_t = (1 + r + ... + r^(t−1)) / (1 + r + ... + r^(T−1)), which are smooth through r = 1.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from learning_to_cover.common.checks import MAX_COUNT, MAX_PERIODS, check_attempts, check_risk, whole
from learning_to_cover.theory.binomial import last_batch
from learning_to_cover.theory.model import Counts, ErrorModel, Floats

# The total is solved for until its logarithm is this close.
_LOG_TOLERANCE = 1e-13
# A share is held above this, since an extreme rate would round it to 0.
_LEAST_SHARE = 1e-250


def batch_laws(rate: float, periods: int) -> tuple[Floats, Floats]:
    """Return (h, f), such that the batch of round t grows with the target as exp(h_t) · (c₀·target)^(f_t)."""
    periods = whole("periods", periods, 1, MAX_PERIODS)
    steps = np.arange(periods)
    shares = np.cumsum(special.softmax(steps * math.log(rate)))
    shares = np.maximum(shares / shares[-1], _LEAST_SHARE)
    slope = 1.0 if rate == 1 else math.log(rate) / (rate - 1)
    return slope * (steps + 1 - periods * shares), shares


def learning_exponent(model: ErrorModel, periods: int) -> float:
    """Return the power of the target in the failures that learning costs: (1 − r) / (1 − r^T), or 1/T at r = 1."""
    _, shares = batch_laws(model.rate, periods)
    return float(shares[0])


def regret_exponent(model: ErrorModel, periods: int) -> float:
    """Return the power of the target in Theorem 1's regret: `learning_exponent`, but at least 1/2 when p < 1."""
    exponent = learning_exponent(model, periods) if model.p > 0 else 0.0
    return exponent if model.p == 1 else max(exponent, 0.5)


def zeta(model: ErrorModel, periods: int) -> float:
    """Return the paper's ζ_T, with its factor of c₀. It is T · c₀^(1/T) at r = 1."""
    logs, shares = batch_laws(model.rate, periods)
    before = np.concatenate(([0.0], logs[:-1]))
    return float(np.exp(logs - model.rate * before).sum() * model.c0 ** shares[0])


def regret_coefficient(model: ErrorModel, periods: int) -> float:
    """Return the factor c₀·ε·p·ζ_T: learning costs about this many attempts times target^`learning_exponent`."""
    return model.c0 * model.epsilon * model.p * zeta(model, periods)


def learning_failures(model: ErrorModel, target: ArrayLike, periods: int, offline: ArrayLike = 0) -> Floats:
    """Return the failures owed to not knowing yet, to leading order: ε·p·ζ_T · m^a · (N₀ + 1)^(1 − r − a)."""
    power = learning_exponent(model, periods)
    scale = model.epsilon * model.p * zeta(model, periods)
    return scale * np.power(target, power) * np.add(offline, 1.0) ** (1 - model.rate - power)


def real_batches(
    model: ErrorModel, target: ArrayLike, periods: int, risk: float, offline: ArrayLike = 0
) -> tuple[Floats, Floats]:
    """Return Algorithm 1's batches before rounding, on a new last axis, and their total."""
    goal, known = np.broadcast_arrays(np.asarray(target, dtype=float), np.add(offline, 1.0))
    check_attempts(float(np.max(goal, initial=0)) * model.c0)
    failures = learning_failures(model, goal, periods, known - 1)
    if model.p == 1:
        buffer = max(-special.ndtri(risk), 0.0) * np.sqrt(2 * failures)
    else:
        buffer = np.sqrt(model.c0 / 2 * math.log(2 / risk) * goal)
    total = model.c0 * (goal + failures + buffer)
    check_attempts(np.max(total, initial=0))

    # Solve for x = log(c₀ℓ / (N₀ + 1)). The log of the sum is convex in x and the start lies to the
    # right of the root, so Newton's steps never overshoot.
    logs, shares = batch_laws(model.rate, periods)
    wanted = np.log(total / known)
    x = wanted
    for _ in range(50 + 10 * periods):
        terms = logs + shares * x[..., None]
        peak = terms.max(axis=-1, keepdims=True)
        weights = np.exp(terms - peak)
        mass = weights.sum(axis=-1)
        excess = peak[..., 0] + np.log(mass) - wanted
        if np.all(excess < _LOG_TOLERANCE):
            break
        x = x - excess * mass / (weights @ shares)
    return weights * (total / mass)[..., None], total


def whole_batches(batches: Floats, total: Floats) -> Counts:
    """Return whole batches, by rounding each running total and the last one up. The first is never empty."""
    running = np.round(np.minimum(np.cumsum(batches, axis=-1), total[..., None]))
    running[..., -1] = np.ceil(total)
    return np.diff(np.maximum(running, 1), prepend=0).astype(np.int64)


def algorithm1(
    model: ErrorModel, target: int, periods: int, risk: float, *, offline: int = 0
) -> tuple[int, ...]:
    """Return the attempts in each round under the paper's Algorithm 1, given `offline` labelled examples.

    Its guarantee holds as the target grows, so at a given target it may miss more often than `risk`.

    >>> algorithm1(ErrorModel(0.4, 0.5), target=100, periods=3, risk=0.01)
    (5, 23, 99)
    """
    target = whole("target", target, 1)
    offline = whole("offline", offline, 0)
    risk = check_risk(risk)
    model.require_reachable(whole("periods", periods, 1, MAX_PERIODS), offline)
    batches, total = real_batches(model, target, periods, risk, offline)
    return tuple(whole_batches(batches, total).tolist())


def adaptive_batch(model: ErrorModel, remaining: int, periods_left: int, tried: int, risk: float) -> int:
    """The next batch of the paper's adaptive policy, which plans afresh in every round.

    It is the first batch of Algorithm 1 for what remains, with the `tried` attempts as offline data.
    In the last round it is `last_batch`.

    Args:
        model: How the failure rate falls as attempts accumulate.
        remaining: The successes still needed.
        periods_left: The rounds left, including this one.
        tried: All earlier attempts, and any offline examples.
        risk: The accepted chance of missing the target.

    Returns:
        The attempts to make in this round, which is 0 once the target is met.

    Raises:
        InputError: An argument is out of range, or the target cannot be reached.
    """
    periods_left = whole("periods_left", periods_left, 1, MAX_PERIODS)
    if periods_left == 1 or whole("remaining", remaining, -MAX_COUNT) <= 0:
        return last_batch(model, remaining, tried, risk)
    return algorithm1(model, remaining, periods_left, risk, offline=whole("tried", tried, 0))[0]
