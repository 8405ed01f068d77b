"""Any scikit-learn classifier or pipeline as a learner."""

import warnings
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from sklearn.base import clone

from learning_to_cover.common.errors import InputError, RunError
from learning_to_cover.common.identity import identity_of
from learning_to_cover.common.printing import stdout_to_stderr
from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier, ClassTooSmall, Fitted, Learner, cross_fit
from learning_to_cover.learning.seeding import (
    draw_seed,
    fill_seeds,
    global_generators_seeded,
    reset_distributions,
)
from learning_to_cover.learning.views import encodes_for_itself, view_for

_AMPLE_CLASS = 100  # rows: a model that fails with this many of each class is broken

View = Callable[[Rows], Any]
Scorer = Callable[[Rows], Scores]


class Estimator(Learner):
    """It fits clones, so the user's object is never changed."""

    def __init__(self, name: str, estimator: Any) -> None:
        try:
            with stdout_to_stderr():
                self._template = clone(estimator)
        except (TypeError, RuntimeError) as error:
            raise InputError(f"The model {name} is not a scikit-learn classifier: {error}") from None
        if not hasattr(self._template, "predict_proba"):
            raise InputError(
                f"The model {name} gives no probabilities (it has no predict_proba). Choose a classifier "
                "that does, or wrap this one in sklearn.calibration.CalibratedClassifierCV."
            )
        self.name = name
        self._parameters = self._template.get_params()
        reset_distributions(self._parameters)
        self.needs_frame = encodes_for_itself(list(self._parameters.values()))

    @cached_property
    def identity(self) -> str:
        return identity_of(self._template, f"the model {self.name}")

    def fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
        return Fitted(_as_they_are, self._train(pool, rows, outcomes, rng=rng))

    def cross_fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
        train = partial(self._train, pool, rng=rng)
        return cross_fit(_as_they_are, train, len(pool.matrix), rows, outcomes, rng, folds=5)

    def _train(self, pool: Candidates, rows: Rows, outcomes: Outcomes, *, rng: np.random.Generator) -> Scorer:
        """A failure is put down to a small class only if the model works once that class is filled up."""
        view = view_for(list(self._parameters.values()), pool)
        if min(outcomes.sum(), (~outcomes).sum()) >= _AMPLE_CLASS:
            return self._fit_clone(view, rows, outcomes, rng)
        try:
            return self._fit_and_try(view, rows, outcomes, rng)
        except RunError as failure:
            self._require_sound(view, *_filled_up(rows, outcomes, len(pool.matrix)), rng, failure)
            raise ClassTooSmall(str(failure)) from failure

    def _require_sound(
        self, view: View, rows: Rows, outcomes: Outcomes, rng: np.random.Generator, failure: RunError
    ) -> None:
        """Stop the run if the model fails on this filled-up sample too. The first failure may have hidden the cause."""
        try:
            with warnings.catch_warnings(action="ignore"):
                self._fit_and_try(view, rows, outcomes, rng)
        except RunError as again:
            if str(again.__cause__) == str(failure.__cause__):
                raise failure from failure.__cause__
            raise RunError(
                f"{failure}\nIt was tried again on more rows, with made-up outcomes. {again}"
            ) from again

    def _fit_and_try(self, view: View, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scorer:
        """Some models, such as nearest neighbours, fit on too few rows and fail only when they predict."""
        scorer = self._fit_clone(view, rows, outcomes, rng)
        scorer(rows[:_AMPLE_CLASS])
        return scorer

    def _fit_clone(self, view: View, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scorer:
        features = view(rows)
        global_seed = draw_seed(rng.spawn(1)[0])
        try:
            with stdout_to_stderr(), global_generators_seeded(global_seed):
                model = clone(self._template)
                fill_seeds(model, rng)
                model.fit(features, outcomes.astype(int))
        except Exception as error:
            raise RunError(
                f"The model {self.name} failed to fit on {len(outcomes):,} rows with {outcomes.sum():,} "
                f"successes: {type(error).__name__}: {error}"
            ) from error
        return partial(self._predict, model, view, global_seed)

    def _predict(self, model: Any, view: View, global_seed: int, rows: Rows) -> Scores:
        features = view(rows)
        try:
            with stdout_to_stderr(), global_generators_seeded(global_seed):
                scores = np.asarray(model.predict_proba(features), dtype=np.float64)[:, 1]
        except Exception as error:
            raise RunError(
                f"The model {self.name} failed to predict: {type(error).__name__}: {error}"
            ) from error
        if not np.isfinite(scores).all():
            raise RunError(f"The model {self.name} predicted probabilities that are not numbers.")
        return scores


def _as_they_are(rows: Rows) -> Rows:
    """A `Scorer` takes rows, and looks up their features itself."""
    return rows


def _filled_up(rows: Rows, outcomes: Outcomes, total: int) -> tuple[Rows, Outcomes]:
    """The sample, and other rows with made-up outcomes that make each class ample. A small pool's rows repeat."""
    lacking = np.maximum(_AMPLE_CLASS - np.bincount(outcomes, minlength=2), 0)
    made_up = np.repeat([False, True], lacking)
    others_first = np.concatenate([np.setdiff1d(np.arange(total), rows), rows])
    return np.concatenate([rows, np.resize(others_first, len(made_up))]), np.concatenate([outcomes, made_up])
