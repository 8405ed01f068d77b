"""The `logistic` model: scikit-learn's logistic regression on scaled features."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit
from sklearn import config_context
from sklearn.linear_model import LogisticRegression

from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier, Fitted, Learner, cross_fit

_RANKING_C = 0.1  # a stronger ridge ranks better on the small samples of a pilot


def _train(features: Scores, outcomes: Outcomes, inverse_ridge: float) -> Callable[[Scores], Scores]:
    solver = "newton-cholesky" if features.shape[1] <= 100 else "lbfgs"
    with config_context(assume_finite=True, skip_parameter_validation=True):
        model = LogisticRegression(C=inverse_ridge, solver=solver, max_iter=1000).fit(features, outcomes)
    weights, intercept = model.coef_[0], model.intercept_[0]
    return lambda scaled: expit(scaled @ weights + intercept)


class Logistic(Learner):
    name = "logistic"

    def fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
        return Fitted(pool.scaled, _train(pool.scaled(rows), outcomes, 1.0))

    def cross_fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
        def train(features: Scores, seen: Outcomes) -> Callable[[Scores], Scores]:
            return _train(features.astype(np.float64), seen, _RANKING_C)

        return cross_fit(pool.ranked, train, len(pool.matrix), rows, outcomes, rng, folds=5)
