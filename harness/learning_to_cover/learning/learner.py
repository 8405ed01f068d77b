"""What the loops ask of a model, and cross-fitting for any model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores

CHUNK = 16_384  # rows scored at once: it bounds memory and keeps the rows in the processor's cache

Predictor = Callable[[Any], Scores]


@dataclass(frozen=True)
class Screen:
    """The first `models` of an ensemble score every row, and the others only the `shortlist` best of them."""

    models: int
    shortlist: int


class ClassTooSmall(Exception):
    """A learner needs more successes, or more failures, than the sample holds. So there is no model yet."""


class Classifier(ABC):
    """A fitted model."""

    @abstractmethod
    def scores(self, rows: Rows) -> Scores:
        """Each row's predicted probability of success."""

    def above(self, rows: Rows, threshold: float) -> Outcomes:
        """`scores(rows) > threshold`, which a model may settle with less work."""
        return self.scores(rows) > threshold


class Fitted(Classifier):
    """`view` gives the features of rows, and `predict` scores them."""

    def __init__(self, view: Callable[[Rows], Any], predict: Callable[[Any], Scores]) -> None:
        self._view, self._predict = view, predict

    def scores(self, rows: Rows) -> Scores:
        return np.concatenate([self._predict(self._view(part)) for part in chunks(rows)])


class Learner(ABC):
    """A way to fit classifiers. Callers pass samples that hold both classes, and expect `ClassTooSmall`."""

    name: str
    needs_frame = False

    @property
    def identity(self) -> str:
        """Changes whenever the learner's results could."""
        return self.name

    @abstractmethod
    def fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
        """Train on these rows."""

    @abstractmethod
    def cross_fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
        """A score for every row of `pool.matrix`, none of which has seen that row's own outcome."""

    def cross_fit_best(
        self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator, shortlist: int
    ) -> Scores:
        """As `cross_fit`, but rough scores will do for all but the `shortlist` best untried rows."""
        return self.cross_fit(pool, rows, outcomes, rng)


def one_class(outcomes: Outcomes) -> bool:
    return bool(outcomes.all() or not outcomes.any())


def fit_if_possible(
    learner: Learner, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator
) -> Classifier | None:
    """None if a class is missing, or is too small for this learner."""
    try:
        return None if one_class(outcomes) else learner.fit(pool, rows, outcomes, rng)
    except ClassTooSmall:
        return None


def chunks(rows: Rows) -> Iterator[Rows]:
    return (rows[start : start + CHUNK] for start in range(0, max(len(rows), 1), CHUNK))


def stratified_folds(outcomes: Outcomes, folds: int, rng: np.random.Generator) -> Rows:
    """A fold number for each outcome, with the successes spread evenly."""
    order = np.lexsort((rng.random(len(outcomes)), outcomes))
    assigned = np.empty(len(outcomes), dtype=np.intp)
    assigned[order] = (np.arange(len(outcomes)) + rng.integers(folds)) % folds
    return assigned


def cross_fit(
    view: Callable[[Rows], Any],
    train: Callable[[Any, Outcomes], Callable[[Any], Scores]],
    total: int,
    rows: Rows,
    outcomes: Outcomes,
    rng: np.random.Generator,
    *,
    folds: int,
    repeats: int = 1,
    screen: Screen | None = None,
) -> Scores:
    """Repeated K-fold: a tried row averages the models that left it out, any other row averages all.

    `view` gives the features of rows, and `train` returns a function that scores such features.
    A `screen` applies to the untried rows.
    """
    folds = min(folds, len(rows))
    predictors: list[Predictor] = []
    held_out = np.zeros(len(rows))
    for _ in range(repeats):
        assigned = stratified_folds(outcomes, folds, rng)
        for fold in range(folds):
            left_out = assigned == fold
            seen = outcomes[~left_out]
            predict = _constant(float(seen[0])) if one_class(seen) else train(view(rows[~left_out]), seen)
            held_out[left_out] += predict(view(rows[left_out]))
            predictors.append(predict)
    scores = np.empty(total)
    scores[rows] = held_out / repeats
    others = np.ones(total, dtype=bool)
    others[rows] = False
    untried = np.flatnonzero(others)
    if screen is not None and len(untried) > screen.shortlist:
        scores[untried] = _screened_mean(predictors, screen, view, untried)
    elif len(untried):
        scores[untried] = _total(predictors, view, untried) / len(predictors)
    return scores


def _total(predictors: list[Predictor], view: Callable[[Rows], Any], rows: Rows) -> Scores:
    """The sum of these models' scores for each row."""
    totals = []
    for part in chunks(rows):
        features = view(part)
        totals.append(sum((predict(features) for predict in predictors), np.zeros(len(part))))
    return np.concatenate(totals)


def _screened_mean(
    predictors: list[Predictor], screen: Screen, view: Callable[[Rows], Any], rows: Rows
) -> Scores:
    """The mean score of the screen's models, and of all models for the rows that those rank best."""
    first = predictors[: screen.models]
    rest = predictors[screen.models :]
    totals = _total(first, view, rows)
    means = totals / len(first)
    best = np.sort(np.argpartition(-totals, screen.shortlist)[: screen.shortlist])
    means[best] = (totals[best] + _total(rest, view, rows[best])) / len(predictors)
    return means


def _constant(value: float) -> Callable[[Any], Scores]:
    return lambda features: np.full(features.shape[0], value)
