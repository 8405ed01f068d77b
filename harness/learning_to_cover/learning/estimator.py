"""Any scikit-learn classifier or pipeline as a learner."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from sklearn.base import clone

from learning_to_cover.common.errors import InputError, RunError
from learning_to_cover.common.identity import identity_of
from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier, Fitted, Learner, cross_fit
from learning_to_cover.learning.views import encodes_for_itself, view_for


class Estimator(Learner):
    """It fits clones, so the user's object is never changed."""

    def __init__(self, name: str, estimator: Any) -> None:
        try:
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
        self.needs_frame = encodes_for_itself(list(self._parameters.values()))

    @cached_property
    def identity(self) -> str:
        return identity_of(self._template)

    def _view(self, pool: Candidates) -> Callable[[Rows], Any]:
        return view_for(list(self._parameters.values()), pool)

    def _train(self, features: Any, outcomes: Outcomes, rng: np.random.Generator) -> Callable[[Any], Scores]:
        unseeded = [
            key for key, value in self._parameters.items() if key.endswith("random_state") and value is None
        ]
        model = clone(self._template).set_params(**{key: int(rng.integers(2**31)) for key in unseeded})
        try:
            model.fit(features, outcomes.astype(int))
        except Exception as error:
            raise RunError(
                f"The model {self.name} failed to fit on {len(outcomes):,} rows with {outcomes.sum():,} "
                f"successes: {type(error).__name__}: {error}"
            ) from error
        return partial(self._predict, model)

    def _predict(self, model: Any, features: Any) -> Scores:
        try:
            scores = np.asarray(model.predict_proba(features), dtype=np.float64)[:, 1]
        except Exception as error:
            raise RunError(
                f"The model {self.name} failed to predict: {type(error).__name__}: {error}"
            ) from error
        if not np.isfinite(scores).all():
            raise RunError(f"The model {self.name} predicted probabilities that are not numbers.")
        return scores

    def fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
        view = self._view(pool)
        return Fitted(view, self._train(view(rows), outcomes, rng))

    def cross_fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
        train = partial(self._train, rng=rng)
        return cross_fit(self._view(pool), train, len(pool.matrix), rows, outcomes, rng, folds=5)
