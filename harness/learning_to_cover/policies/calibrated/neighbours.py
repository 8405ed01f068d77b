"""Rows that serve the same customers tend to share their outcomes, beyond what their features explain.

Were that ignored, a plan would open many facilities where one has just failed, and count on one of them working.
So a row's score is moved by its neighbours' outcomes, and in a forecast neighbours have their luck partly in
common. The outcomes say how much of both there is.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit, logit, ndtr

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.policies.calibrated.calibration import LEVEL, SCORE_FLOOR
from learning_to_cover.policies.calibrated.posterior import Regression

# Each is a prior mean and standard deviation.
_SLOPE_ON_SCORE = (1.0, 0.5)
_SLOPE_ON_NEIGHBOURS = (1.0, 2.0)
_TWINS_CORRELATION = (0.3, 0.5)  # between the surprises of two rows that serve the very same customers

# These bound the memory, and were not tuned.
_MOST_ROWS_PAIRED = 2_000
_SOURCES_OF_LUCK = 1_024


@dataclass(frozen=True, eq=False)
class Neighbours:
    """What the outcomes say of rows that overlap.

    Attributes:
        profiles: As `Gain.profiles` gives them.
        scores: Each row's score, moved by the outcomes of its neighbours and never by its own.
        correlation: The posterior mean and standard deviation of the correlation between twins.
    """

    profiles: sparse.csr_array
    scores: Scores
    correlation: tuple[float, float]

    @classmethod
    def of(cls, profiles: sparse.csr_array, scores: Scores, tried: Rows, outcomes: Outcomes) -> "Neighbours":
        """`scores` are held out: none depends on its own row's outcome."""
        log_odds = logit(np.clip(scores, SCORE_FLOOR, 1 - SCORE_FLOOR))
        expected = _fitted([log_odds], [_SLOPE_ON_SCORE], tried, outcomes)[tried]
        surprises = outcomes - expected
        nearby = _mean_nearby(profiles, tried, surprises)
        moved = _fitted([log_odds, nearby], [_SLOPE_ON_SCORE, _SLOPE_ON_NEIGHBOURS], tried, outcomes)
        return cls(profiles, moved, _twins_correlation(profiles[tried], surprises))


class SharedLuck:
    """Tosses coins for rows in many futures at once. Each row keeps its chance, and neighbours tend to agree.

    Every customer draws on one of a fixed number of sources of luck, and a row on those of its customers.
    """

    def __init__(self, neighbours: Neighbours, futures: int, rng: np.random.Generator) -> None:
        customers = neighbours.profiles.shape[1]
        signs = rng.choice([-1.0, 1.0], customers)
        source_of = rng.integers(_SOURCES_OF_LUCK, size=customers)
        shape = (customers, _SOURCES_OF_LUCK)
        self._sources_of_customers = sparse.csr_array((signs, (np.arange(customers), source_of)), shape=shape)
        self._profiles = neighbours.profiles
        self._luck = rng.standard_normal((_SOURCES_OF_LUCK, futures))
        correlation = np.clip(rng.normal(*neighbours.correlation, futures), 0, 1)
        # Two normal variables need this correlation for their signs to have that one.
        self._shared = np.sin(np.pi / 2 * correlation)
        self._rng = rng

    def toss(self, rows: Rows, chances: Scores) -> Outcomes:
        """`chances` and the result have a row for each of `rows`, and a column for each future."""
        sources = (self._profiles[rows] @ self._sources_of_customers).toarray()
        lengths = np.linalg.norm(sources, axis=1, keepdims=True)
        has_sources = lengths > 0
        common = (sources / np.where(has_sources, lengths, 1)) @ self._luck
        own = self._rng.standard_normal(chances.shape)
        shared = self._shared * has_sources
        return ndtr(np.sqrt(shared) * common + np.sqrt(1 - shared) * own) < chances


def _fitted(
    columns: list[Scores], priors: list[tuple[float, float]], tried: Rows, outcomes: Outcomes
) -> Scores:
    """Every row's chance, by a logistic regression of the outcomes on these columns."""
    centred = [column - column[tried].mean() for column in columns]
    design = np.column_stack([np.ones(len(columns[0])), *centred])
    means, spreads = np.array([LEVEL, *priors]).T
    regression = Regression(design[tried], np.ones(len(tried)), outcomes.astype(np.float64), means, spreads)
    coefficients, _ = regression.mode()
    return expit(design @ coefficients)


def _mean_nearby(profiles: sparse.csr_array, tried: Rows, surprises: Scores) -> Scores:
    """For each row, the mean surprise of the other tried rows, weighted by overlap and shrunk toward 0."""

    def total_nearby(amounts: Scores) -> Scores:
        totals = profiles @ (profiles[tried].T @ amounts)
        totals[tried] -= amounts * overlap_with_itself
        return totals

    overlap_with_itself = profiles[tried].power(2).sum(axis=1)
    return total_nearby(surprises) / (1 + total_nearby(np.ones(len(tried))))


def _twins_correlation(profiles: sparse.csr_array, surprises: Scores) -> tuple[float, float]:
    """Regress the product of two rows' surprises on their overlap. Returns the slope's mean and spread."""
    profiles = profiles[-_MOST_ROWS_PAIRED:]
    surprises = surprises[-_MOST_ROWS_PAIRED:]
    standard = surprises / np.sqrt(np.mean(surprises**2))
    pairs = sparse.triu(profiles @ profiles.T, k=1, format="coo")
    products = standard[pairs.row] * standard[pairs.col]
    prior_mean, prior_spread = _TWINS_CORRELATION
    precision = prior_spread**-2 + pairs.data @ pairs.data
    mean = (prior_mean * prior_spread**-2 + pairs.data @ products) / precision
    return float(mean), float(precision**-0.5)
