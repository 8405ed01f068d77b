"""Bounded least-squares fits of γ / n^r + β, with bootstrap intervals."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Scores
from learning_to_cover.theory import ErrorModel

_MAX_GAMMA = 2.0
_RATES = np.geomspace(0.01, 3.0, 2_000)  # for a given r the fit is linear, so r is searched on a grid
_RESAMPLES = 400
_POOR_R_SQUARED = 0.5


@dataclass(frozen=True)
class CurveFit:
    """A fit of γ / n^r + β.

    Attributes:
        gamma_interval, r_interval, beta_interval: 95% bootstrap intervals.
        r_squared: the share of the mean curve's variation that the fit explains.
        rmse: the root mean square distance from the mean curve.
        at_bound: the parameters that sit on a bound, and so are not estimates.
        poor_fit: the curve strays from the form by more than twice its noise, or R² is below a half.
    """

    gamma: float
    r: float
    beta: float
    gamma_interval: tuple[float, float]
    r_interval: tuple[float, float]
    beta_interval: tuple[float, float]
    r_squared: float
    rmse: float
    at_bound: tuple[str, ...]
    poor_fit: bool

    def error_model(self) -> ErrorModel:
        """The fit as (ε, p, r), with ε = γ + β clipped to 1 and p = γ / (γ + β)."""
        return ErrorModel.from_fit(self.gamma, self.r, max(self.beta, 1e-12 - self.gamma))


def fit_curve(n: ArrayLike, errors: ArrayLike, *, anchor: float | None = None, seed: int = 0) -> CurveFit:
    """Fit the mean of `errors`: one curve, or a row for each replication. NaN marks a gap.

    With `anchor`, the fit passes through that error at n = 1. Intervals resample the replications, or the
    residuals when there are fewer than three.

    >>> sizes = np.arange(10, 510, 10)
    >>> fit = fit_curve(sizes, 0.7 / sizes**0.6 + 0.08)
    >>> round(fit.gamma, 2), round(fit.r, 2), round(fit.beta, 2)
    (0.7, 0.6, 0.08)
    """
    sizes, table = np.asarray(n, dtype=float), np.atleast_2d(np.asarray(errors, dtype=float))
    if sizes.ndim != 1 or table.shape[1:] != sizes.shape or not (sizes >= 1).all():
        raise InputError("n must hold sample sizes of 1 or more, one for each column of errors.")
    known = np.isfinite(table)
    used = known.any(axis=0)
    if not used.any():
        raise InputError("errors holds no number to fit.")
    sizes, known, table = sizes[used], known[:, used], np.where(known, table, 0)[:, used]
    counts = known.sum(axis=0)
    mean = table.sum(axis=0) / counts
    gamma, r, beta = _solve(sizes, mean[None], anchor)[0].tolist()
    residuals = mean - (gamma / sizes**r + beta)
    rmse = float(np.sqrt(np.mean(residuals**2)))

    rng = stream(seed, "bootstrap")
    if len(table) >= 3:
        picks = rng.multinomial(len(table), np.full(len(table), 1 / len(table)), _RESAMPLES)
        resampled = np.where(picks @ known > 0, picks @ table / np.maximum(picks @ known, 1), mean)
        noise = float(np.sqrt(resampled.var(axis=0).mean()))
    else:
        resampled = mean - residuals + rng.choice(residuals, (_RESAMPLES, len(sizes)))
        noise = np.inf
    ends = np.quantile(_solve(sizes, resampled, anchor), [0.025, 0.975], axis=0).T.tolist()
    intervals = [
        (min(low, at), max(high, at)) for (low, high), at in zip(ends, (gamma, r, beta), strict=True)
    ]

    r_squared = 1 - rmse**2 / float(mean.var()) if mean.var() > 1e-18 else 0.0
    bounds = {"gamma": (gamma, 0, _MAX_GAMMA), "r": (r, _RATES[0], _RATES[-1]), "beta": (beta, 0, 1)}
    at_bound = tuple(name for name, (at, low, high) in bounds.items() if min(at - low, high - at) < 1e-9)
    poor = len(sizes) < 4 or r_squared < _POOR_R_SQUARED or rmse > max(2 * noise, 0.01 * float(np.ptp(mean)))
    return CurveFit(gamma, r, beta, intervals[0], intervals[1], intervals[2], r_squared, rmse, at_bound, poor)


def _solve(sizes: Scores, curves: Scores, anchor: float | None) -> Scores:
    """The best (γ, r, β) for each curve. At each r the optimum is inside the bounds or on one of their edges."""
    decay = sizes ** -_RATES[:, None]
    x, xx = decay.mean(axis=1), (decay**2).mean(axis=1)
    y, xy = curves.mean(axis=1, keepdims=True), curves @ decay.T / len(sizes)
    if anchor is not None:
        gamma = np.clip((xy - y - anchor * (x - 1)) / np.maximum(xx - 2 * x + 1, 1e-300), 0, anchor)
        options = [(gamma, anchor - gamma)]
    else:
        free = np.clip((xy - x * y) / np.maximum(xx - x**2, 1e-30), 0, _MAX_GAMMA)
        gammas = [free, *(np.clip((xy - edge * x) / xx, 0, _MAX_GAMMA) for edge in (0, 1))]
        options = [(gamma, np.clip(y - gamma * x, 0, 1)) for gamma in gammas]
    gamma, beta = (np.hstack(parts) for parts in zip(*options, strict=True))
    loss = np.hstack([g**2 * xx + b**2 + 2 * g * b * x - 2 * g * xy - 2 * b * y for g, b in options])
    each, best = np.arange(len(curves)), loss.argmin(axis=1)
    return np.column_stack([gamma[each, best], _RATES[best % len(_RATES)], beta[each, best]])
