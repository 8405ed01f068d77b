"""From held-out scores to the probability that a batch brings a given number of successes.

A Bayesian logistic regression of the outcomes on two things: the row's score, through a bendable curve, and
the row's chance of having been tried. The second term is what lets tried rows speak for those left behind.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.special import betainc, expit, logit, ndtri, softmax
from scipy.stats import rankdata

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores

_SCORE_FLOOR = 0.005
_SCORE_LEVELS = 60
_EXPOSURE_STEP = 0.8
_KNOTS = np.array([-1.0, -0.3, 0.3, 0.8, 1.3, 1.9])  # standard normal quantiles of rank

# Prior mean and standard deviation of each coefficient, on the log-odds scale.
_LEVEL = (-1.5, 3.0)
_SLOPE_ON_SCORE = (0.3, 0.6)
_SLOPE_ON_RANK = (0.0, 0.3)
_BEND = (0.0, 0.4)
_SLOPE_ON_EXPOSURE = (0.07, 0.1)

# Held-out scores depend on each other's outcomes, so a row carries less than one row's worth of evidence.
_EVIDENCE_PER_ROW = 0.65
# Failures among the surest rows, which no smooth curve foresees: about this many for each sample's worth.
_SURPRISES = 3.0
# How far the rows left behind may differ from tried rows like them, however many were tried, in log-odds.
_DRIFT = 0.05

_DRAWS = 1_000
_PROPOSAL_FREEDOM = 12
_BLOCKS = 60


@dataclass(frozen=True, eq=False)
class Forecast:
    """The posterior of the successes among the first k rows of a ranking, for every k."""

    depths: NDArray[np.intp]
    means: Scores  # a row for each depth, a column for each posterior draw: the sum of the probabilities
    squares: Scores  # likewise, the sum of their squares
    weights: Scores

    @property
    def size(self) -> int:
        return int(self.depths[-1])

    def _at(self, table: Scores, depth: int) -> Scores:
        upper = max(1, int(np.searchsorted(self.depths, depth)))
        share = (depth - self.depths[upper - 1]) / (self.depths[upper] - self.depths[upper - 1])
        return table[upper - 1] + share * (table[upper] - table[upper - 1])

    def expected(self, depth: int) -> float:
        return float(self._at(self.means, depth) @ self.weights)

    def yields(self) -> Scores:
        """The expected success rate at each place in the ranking."""
        lengths = np.diff(self.depths)
        return np.repeat(np.diff(self.means @ self.weights) / lengths, lengths)

    def probability(self, depth: int, needed: int) -> float:
        """P(at least `needed` successes), by the binomial with each draw's mean and variance."""
        if needed <= 0 or depth < needed:
            return float(needed <= 0)
        mean = self._at(self.means, depth)
        chance = self._at(self.squares, depth) / mean
        spare = mean / chance - needed + 1
        tails = np.where(spare > 0, betainc(needed, np.maximum(spare, 1e-9), np.minimum(chance, 1)), 0.0)
        return min(1.0, float(tails @ self.weights))

    def depth_for(self, needed: int, confidence: float) -> int:
        """The shortest prefix that brings `needed` with this probability, or the whole ranking."""
        low, high = min(needed, self.size), self.size
        while low < high:
            middle = (low + high) // 2
            low, high = (
                (low, middle) if self.probability(middle, needed) >= confidence else (middle + 1, high)
            )
        return high


class Calibration:
    """`scores` and `exposure` (the chance of having been tried) cover the whole pool."""

    def __init__(
        self, scores: Scores, exposure: Scores, tried: Rows, outcomes: Outcomes, rng: np.random.Generator
    ) -> None:
        self._cell, design = _cells(scores, exposure)
        attempts = np.bincount(self._cell[tried], minlength=len(design))
        successes = np.bincount(self._cell[tried], outcomes, minlength=len(design))
        if len(tried):
            design[:, 1:] -= attempts @ design[:, 1:] / len(tried)
        priors = [_LEVEL, _SLOPE_ON_SCORE, _SLOPE_ON_RANK, _SLOPE_ON_EXPOSURE, *[_BEND] * len(_KNOTS)]
        seen = attempts > 0
        tries, wins = (
            counts[seen].astype(np.float64) * _EVIDENCE_PER_ROW for counts in (attempts, successes)
        )
        draws, self._weights = _posterior(design[seen], tries, wins, np.array(priors), rng)
        draws[:, 0] += rng.normal(0, _DRIFT, len(draws))
        ceiling = np.exp(-rng.exponential(_SURPRISES / (len(tried) + 20), len(draws)))
        self._chance = ceiling / (1 + np.exp(-np.clip(design @ draws.T, -30, 30)))

    def forecast(self, ranking: Rows) -> Forecast:
        """For rows not yet tried, in the order they would be opened."""
        size, cells = len(ranking), len(self._chance)
        marks = np.concatenate([[0], np.geomspace(1, size, _BLOCKS), np.linspace(0, size, _BLOCKS)])
        depths = np.unique(marks.round().astype(np.intp))
        block = np.repeat(np.arange(1, len(depths)), np.diff(depths))
        counts = np.bincount(block * cells + self._cell[ranking], minlength=len(depths) * cells)
        taken = counts.reshape(len(depths), cells).cumsum(axis=0).astype(np.float64)
        return Forecast(depths, taken @ self._chance, taken @ self._chance**2, self._weights)


def _cells(scores: Scores, exposure: Scores) -> tuple[Rows, Scores]:
    """Group rows that look alike, so that the cost of the posterior does not grow with the pool."""
    odds = logit(np.clip(scores, _SCORE_FLOOR, 1 - _SCORE_FLOOR))
    rank = ndtri((rankdata(scores) - 0.5) / len(scores))
    exposed = np.log(exposure)
    position = odds + 2 * rank
    level = ((position - position.min()) / max(np.ptp(position), 1e-9) * _SCORE_LEVELS).astype(np.intp)
    band = (-exposed / _EXPOSURE_STEP).astype(np.intp)
    _, cell, members = np.unique(band * (_SCORE_LEVELS + 1) + level, return_inverse=True, return_counts=True)
    odds, rank, exposed = (np.bincount(cell, column) / members for column in (odds, rank, exposed))
    bends = np.abs(rank[:, None] - _KNOTS) / 2
    return cell, np.column_stack([np.ones(len(members)), odds, rank, exposed, bends])


def _posterior(
    design: Scores, attempts: Scores, successes: Scores, priors: Scores, rng: np.random.Generator
) -> tuple[Scores, Scores]:
    """Weighted draws, by importance sampling round the mode.

    A normal approximation would do with many successes. With a handful it misses the long tail of low
    success rates, which is where a target is missed.
    """
    centre, precision = priors[:, 0], priors[:, 1] ** -2

    def log_density(points: Scores) -> Scores:
        odds = points @ design.T
        softplus = np.maximum(odds, 0) + np.log(1 + np.exp(-np.abs(odds)))
        return odds @ successes - softplus @ attempts - (points - centre) ** 2 @ precision / 2

    mode = centre.copy()
    for _ in range(100):
        chance = expit(design @ mode)
        gradient = design.T @ (successes - attempts * chance) - precision * (mode - centre)
        factor = cho_factor((design.T * (attempts * chance * (1 - chance))) @ design + np.diag(precision))
        step = cho_solve(factor, gradient)
        if gradient @ step < 1e-8:
            break
        height = log_density(mode)
        while log_density(mode + step) < height:
            step /= 2
        mode = mode + step

    freedom, half = _PROPOSAL_FREEDOM, _DRAWS // 2
    noise = rng.standard_normal((half, len(mode))) / np.sqrt(rng.chisquare(freedom, (half, 1)) / freedom)
    noise = np.vstack([noise, -noise])
    draws = mode + solve_triangular(factor[0], noise.T).T
    proposal = -(freedom + len(mode)) / 2 * np.log1p((noise**2).sum(axis=1) / freedom)
    return draws, softmax(log_density(draws) - proposal)
