"""From held-out scores to each row's chance of success, with the doubt in it.

This is a Bayesian logistic regression of the outcomes on two things: the row's score, through a curve that can
bend, and its exposure, which is its chance of having been tried. The second is what lets the tried rows speak
for those left behind.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import expit, logit, ndtri

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.policies.calibrated.posterior import Regression
from learning_to_cover.policies.policy import no_rows

# The prior mean and standard deviation of each coefficient, in log-odds. The last two are multiplied by the
# steepness of the ranking: a model that tells rows apart can hide a cliff, and one that does not cannot.
LEVEL = (-1.5, 3.0)
_SLOPE_ON_SCORE = (0.6, 0.5)
_SLOPE_ON_EXPOSURE = (0.06, 0.08)
_BEND = (0.0, 0.5)
_LEAST_STEEPNESS = 0.2
# Rows that joined the pool after every draw may come from another source: twice or half the odds is no surprise.
_NEWCOMERS = (0.0, 0.7)
# Rows are picked for being cheap or large, and such rows may fail more often than their scores say.
_SLOPE_ON_BARGAIN = (0.0, 0.3)

# Held-out scores depend on each other's outcomes, so a row carries less than one row's worth of evidence.
_EVIDENCE_PER_ROW = 0.7
# Failures among the surest rows, which no curve foresees: about this many for each sample's worth of rows.
_SURPRISES = 3.0

# These set the precision of the arithmetic, and were not tuned.
SCORE_FLOOR = 0.005
_SCORE_LEVELS = 40
_GRID_STEP = 0.5
_BARGAIN_EDGES = (-0.5, 0.5, 1.25, 2.0)
DRAWS = 1_000


@dataclass(frozen=True, eq=False)
class Calibration:
    """Draws from the posterior of every row's chance. Rows that look alike share a cell.

    Attributes:
        cell: The cell of each row.
        chances: A row for each cell, and a column for each draw.
        weights: The weight of each draw. They add up to 1.
        pending: The pending rows of the batches.
        pending_outcomes: Their outcomes, with a row for each and a column for each draw.
    """

    cell: Rows
    chances: Scores
    weights: Scores
    pending: Rows = field(default_factory=no_rows)
    pending_outcomes: Outcomes = field(default_factory=lambda: np.zeros((0, 1), dtype=bool))

    def mean_chances(self) -> Scores:
        """Each row's expected chance of success."""
        return (self.chances @ self.weights)[self.cell]

    def banked(self) -> Scores:
        """The successes among the pending rows, in each draw."""
        return np.zeros(len(self.weights)) + self.pending_outcomes.sum(axis=0)

    def total(self, rows: Rows) -> Scores:
        """The expected successes among these rows, in each draw."""
        return np.bincount(self.cell[rows], minlength=len(self.chances)) @ self.chances


@dataclass(frozen=True, eq=False)
class Cells:
    """Rows grouped by score and exposure, so that the cost of a calibration does not grow with the pool.

    Attributes:
        of_row: The cell of each row.
        log_odds, rank, log_exposure: The means of each cell. A rank is a standard normal quantile.
        is_new: Whether each cell's rows had no chance of being in a batch so far.
        bargain: The mean rank of each cell's gain for the cost, or None if all rows are alike in that.
    """

    of_row: Rows
    log_odds: Scores
    rank: Scores
    log_exposure: Scores
    is_new: Outcomes
    bargain: Scores | None = None

    @classmethod
    def of(cls, scores: Scores, exposure: Scores, gain_for_cost: Scores | None = None) -> "Cells":
        log_odds = logit(np.clip(scores, SCORE_FLOOR, 1 - SCORE_FLOOR))
        rank = _normal_ranks(scores)
        log_exposure = np.log(np.maximum(exposure, 1 / len(scores)))
        position = log_odds + 2 * rank  # The two then have about the same range.
        share = (position - position.min()) / max(np.ptp(position), 1e-9)
        level = (share * _SCORE_LEVELS).astype(np.intp)
        band = (-log_exposure / _GRID_STEP).astype(np.intp)
        band[exposure == 0] = -1
        key = band * (_SCORE_LEVELS + 1) + level
        bargain = np.zeros(len(scores)) if gain_for_cost is None else _normal_ranks(gain_for_cost)
        key = key * (len(_BARGAIN_EDGES) + 1) + np.digitize(bargain, _BARGAIN_EDGES)
        _, cell, members = np.unique(key, return_inverse=True, return_counts=True)

        def mean(column: Scores) -> Scores:
            return np.bincount(cell, column) / members

        mean_bargain = None if gain_for_cost is None else mean(bargain)
        return cls(cell, mean(log_odds), mean(rank), mean(log_exposure), mean(exposure) == 0, mean_bargain)

    def count(self, rows: Rows) -> Scores:
        """How many of these rows each cell holds."""
        return np.bincount(self.of_row[rows], minlength=len(self.rank)).astype(np.float64)


def _normal_ranks(values: Scores) -> Scores:
    """Each value's rank as a standard normal quantile. Equal values share their middle rank."""
    _, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    mid_ranks = np.cumsum(counts) - counts / 2
    return ndtri(mid_ranks / len(values))[place]


def calibrate(
    cells: Cells, tried: Rows, outcomes: Outcomes, rng: np.random.Generator, draws: int = DRAWS
) -> Calibration:
    """Fit the outcomes of the tried rows."""
    design, priors = curve_terms(cells, tried, outcomes)
    regression = grouped_regression(design, priors, cells.of_row[tried], outcomes)
    coefficients, weights = regression.draws(draws, rng)
    ceiling = rng.beta(len(tried) / _SURPRISES + 1, 1, draws)
    chances = ceiling * expit(design @ coefficients.T)
    return Calibration(cells.of_row, chances, weights)


def curve_terms(cells: Cells, tried: Rows, outcomes: Outcomes) -> tuple[Scores, Scores]:
    """The regression's design, with a row for each cell, and each column's prior mean and standard deviation."""
    attempts = _EVIDENCE_PER_ROW * cells.count(tried)
    successes = _EVIDENCE_PER_ROW * cells.count(tried[outcomes])
    steepness = _steepness(cells, attempts, successes)

    # Each bend is a ramp over one step of rank, so together they are a random walk along the ranking.
    ramp_starts = np.arange(cells.rank.min(), cells.rank.max(), _GRID_STEP)
    ramps = np.clip((cells.rank[:, None] - ramp_starts) / _GRID_STEP, 0, 1)
    design = _with_level(np.column_stack([cells.log_odds, cells.log_exposure, ramps]), attempts)
    priors = np.array([LEVEL, _SLOPE_ON_SCORE, _SLOPE_ON_EXPOSURE, *[_BEND] * len(ramp_starts)])
    priors[2:] *= steepness
    if cells.is_new.any() and not cells.is_new.all():
        design = np.column_stack([design, cells.is_new])
        priors = np.vstack([priors, _NEWCOMERS])
    if cells.bargain is not None:
        design = np.column_stack([design, _with_level(cells.bargain[:, None], attempts)[:, 1]])
        priors = np.vstack([priors, _SLOPE_ON_BARGAIN])
    return design, priors


def grouped_regression(design: Scores, priors: Scores, groups: Rows, outcomes: Outcomes) -> Regression:
    """The regression of these outcomes. `groups` names the row of the design for each of them."""
    attempts = _EVIDENCE_PER_ROW * np.bincount(groups, minlength=len(design)).astype(np.float64)
    successes = _EVIDENCE_PER_ROW * np.bincount(groups[outcomes], minlength=len(design)).astype(np.float64)
    seen = attempts > 0
    return Regression(design[seen], attempts[seen], successes[seen], *priors.T)


def _steepness(cells: Cells, attempts: Scores, successes: Scores) -> float:
    """How fast the log-odds rise for each standard deviation of rank, by a straight line."""
    design = _with_level(cells.rank[:, None], attempts)
    priors = np.array([LEVEL, (0.0, 1.0)])
    (_, slope), _ = Regression(design, attempts, successes, *priors.T).mode()
    return max(float(slope), _LEAST_STEEPNESS)


def _with_level(columns: Scores, attempts: Scores) -> Scores:
    """A column of ones, then the others centred on the tried rows, so that the level is their log-odds."""
    centre = attempts @ columns / max(attempts.sum(), 1e-9)
    return np.column_stack([np.ones(len(columns)), columns - centre])
