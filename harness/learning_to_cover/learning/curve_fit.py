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
_FEWEST_REPLICATIONS_TO_RESAMPLE = 3
_INTERVAL_ENDS = (0.025, 0.975)
_POOR_R_SQUARED = 0.5
_FEWEST_SIZES = 4  # Three parameters can pass through any three points.
_NEGLIGIBLE_SHARE_OF_RANGE = 0.01
_FLAT_VARIANCE = 1e-18
_ON_BOUND = 1e-9
_SMALLEST_ERROR = 1e-12  # An error model needs ε above 0.


@dataclass(frozen=True)
class CurveFit:
    """A fit of γ / n^r + β to the error after n samples. Made by `fit_curve`.

    Attributes:
        gamma: γ, the part of the error at n = 1 that learning removes, from 0 to 2.
        r: The rate at which that part falls, from 0.01 to 3.
        beta: β, the error that remains however large the sample, from 0 to 1.
        gamma_interval: The 95% bootstrap interval of γ.
        r_interval: The 95% bootstrap interval of r.
        beta_interval: The 95% bootstrap interval of β.
        r_squared: The share of the mean curve's variation that the fit explains.
        rmse: The root mean square distance from the mean curve.
        at_bound: The parameters that sit on a bound, and so are not estimates.
        poor_fit: Whether the curve strays from the form by more than twice its noise, R² is below a half,
            or there are fewer than four sample sizes.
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
        """Convert the fit to the error model that plans use.

        Returns:
            The model (ε, p, r), with ε = γ + β clipped to 1 and p = γ / (γ + β).
        """
        return ErrorModel.from_fit(self.gamma, self.r, max(self.beta, _SMALLEST_ERROR - self.gamma))


def fit_curve(n: ArrayLike, errors: ArrayLike, *, anchor: float | None = None, seed: int = 0) -> CurveFit:
    """Fit γ / n^r + β to a learning curve, or to the mean of several.

    The intervals resample the replications, or the residuals when there are fewer than three.

    Args:
        n: The sample sizes, each 1 or more.
        errors: The error at each size: one curve, or a row for each replication. NaN marks a gap.
        anchor: An error that the fit must pass through at n = 1.
        seed: The seed of the bootstrap.

    Returns:
        The parameters, their intervals, and how well they fit.

    Raises:
        InputError: `n` does not give a size of 1 or more for each column of `errors`, or `errors` holds
            no number.

    Examples:
        >>> sizes = np.arange(10, 510, 10)
        >>> fit = fit_curve(sizes, 0.7 / sizes**0.6 + 0.08)
        >>> round(fit.gamma, 2), round(fit.r, 2), round(fit.beta, 2)
        (0.7, 0.6, 0.08)
    """
    sizes = np.asarray(n, dtype=float)
    table = np.atleast_2d(np.asarray(errors, dtype=float))
    if sizes.ndim != 1 or table.shape[1:] != sizes.shape or not (sizes >= 1).all():
        raise InputError("n must hold sample sizes of 1 or more, one for each column of errors.")
    known = np.isfinite(table)
    used = known.any(axis=0)
    if not used.any():
        raise InputError("errors holds no number to fit.")
    table = np.where(known, table, 0)[:, used]
    sizes, known = sizes[used], known[:, used]
    counts = known.sum(axis=0)
    mean = table.sum(axis=0) / counts
    gamma, r, beta = _solve(sizes, mean[None], anchor)[0].tolist()
    residuals = mean - (gamma / sizes**r + beta)
    rmse = float(np.sqrt(np.mean(residuals**2)))

    rng = stream(seed, "bootstrap")
    if len(table) >= _FEWEST_REPLICATIONS_TO_RESAMPLE:
        resampled = _resampled_means(table, known, mean, rng)
        noise = float(np.sqrt(resampled.var(axis=0).mean()))
    else:
        resampled = mean - residuals + rng.choice(residuals, (_RESAMPLES, len(sizes)))
        noise = np.inf
    lows, highs = np.quantile(_solve(sizes, resampled, anchor), _INTERVAL_ENDS, axis=0).tolist()
    gamma_interval, r_interval, beta_interval = (
        (min(low, estimate), max(high, estimate))
        for low, high, estimate in zip(lows, highs, (gamma, r, beta), strict=True)
    )

    variance = float(mean.var())
    r_squared = 1 - rmse**2 / variance if variance > _FLAT_VARIANCE else 0.0
    tolerance = max(2 * noise, _NEGLIGIBLE_SHARE_OF_RANGE * float(np.ptp(mean)))
    return CurveFit(
        gamma=gamma,
        r=r,
        beta=beta,
        gamma_interval=gamma_interval,
        r_interval=r_interval,
        beta_interval=beta_interval,
        r_squared=r_squared,
        rmse=rmse,
        at_bound=_at_bound(gamma, r, beta),
        poor_fit=len(sizes) < _FEWEST_SIZES or r_squared < _POOR_R_SQUARED or rmse > tolerance,
    )


def _resampled_means(table: Scores, known: np.ndarray, mean: Scores, rng: np.random.Generator) -> Scores:
    """The mean curve of each resample of the replications. Where one has only gaps, `mean` stands in."""
    replications = len(table)
    picks = rng.multinomial(replications, np.full(replications, 1 / replications), _RESAMPLES)
    counts = picks @ known
    return np.where(counts > 0, picks @ table / np.maximum(counts, 1), mean)


def _at_bound(gamma: float, r: float, beta: float) -> tuple[str, ...]:
    distances = {
        "gamma": min(gamma, _MAX_GAMMA - gamma),
        "r": min(r - _RATES[0], _RATES[-1] - r),
        "beta": min(beta, 1 - beta),
    }
    return tuple(name for name, distance in distances.items() if distance < _ON_BOUND)


def _solve(sizes: Scores, curves: Scores, anchor: float | None) -> Scores:
    """The best (γ, r, β) for each curve.

    At each r this is a regression of the error y on x = 1 / n^r, with slope γ and intercept β. Its optimum
    is inside the bounds or on one of their edges, so each of those is a candidate.
    """
    decay = sizes ** -_RATES[:, None]
    # The means over the sizes of x, x², y and xy: a column for each r, and a row for each curve.
    x = decay.mean(axis=1)
    xx = (decay**2).mean(axis=1)
    y = curves.mean(axis=1, keepdims=True)
    xy = curves @ decay.T / len(sizes)
    # The floors under the denominators matter only where every size is the same.
    if anchor is not None:
        slope = (xy - y - anchor * (x - 1)) / np.maximum(xx - 2 * x + 1, 1e-300)
        gammas = [np.clip(slope, 0, anchor)]
        betas = [anchor - gammas[0]]
    else:
        free_slope = (xy - x * y) / np.maximum(xx - x**2, 1e-30)
        slope_at_beta_0 = xy / xx
        slope_at_beta_1 = (xy - x) / xx
        gammas = [np.clip(slope, 0, _MAX_GAMMA) for slope in (free_slope, slope_at_beta_0, slope_at_beta_1)]
        betas = [np.clip(y - gamma * x, 0, 1) for gamma in gammas]
    # The mean of (γx + β - y)², less that of y², which is the same for every candidate.
    losses = [
        gamma**2 * xx + beta**2 + 2 * gamma * beta * x - 2 * gamma * xy - 2 * beta * y
        for gamma, beta in zip(gammas, betas, strict=True)
    ]
    best = np.hstack(losses).argmin(axis=1)
    each = np.arange(len(curves))
    return np.column_stack(
        [np.hstack(gammas)[each, best], _RATES[best % len(_RATES)], np.hstack(betas)[each, best]]
    )
