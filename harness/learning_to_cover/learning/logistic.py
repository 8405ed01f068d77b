"""The `logistic` model: scikit-learn's logistic regression on scaled features, and on the words of any text."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.special import expit
from sklearn import config_context
from sklearn.linear_model import LogisticRegression

from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier, Fitted, Learner, cross_fit

_RANKING_C = 0.1  # a stronger ridge ranks better on the small samples of a pilot
# A row's words have a length of 1 in all, as one other feature has. This gives them a weaker ridge.
_WORDS_SCALE = 5.0


def _train(features: Scores, outcomes: Outcomes, inverse_ridge: float) -> Callable[[Scores], Scores]:
    solver = "newton-cholesky" if features.shape[1] <= 100 else "lbfgs"
    with config_context(assume_finite=True, skip_parameter_validation=True):
        model = LogisticRegression(C=inverse_ridge, solver=solver, max_iter=1000).fit(features, outcomes)
    weights, intercept = model.coef_[0], model.intercept_[0]
    return lambda scaled: expit(scaled @ weights + intercept)


def _with_words(pool: Candidates, view: Callable[[Rows], np.ndarray], rows: Rows) -> sparse.csr_matrix:
    """The features that `view` gives, with the words themselves in place of their topics."""
    assert pool.words is not None
    others = sparse.csr_matrix(view(rows)[:, : -pool.topics])
    return sparse.hstack([others, _WORDS_SCALE * pool.words[rows]], format="csr", dtype=np.float64)


def _train_with_words(
    features: sparse.csr_matrix, outcomes: Outcomes, inverse_ridge: float
) -> Callable[[sparse.csr_matrix], Scores]:
    """A word that the sample lacks would get no weight, so the fit leaves it out and is quicker."""
    present = np.union1d(features.indices, [0])  # A fit needs a column, even if every text is blank.
    predict = _train(features[:, present], outcomes, inverse_ridge)
    return lambda others: predict(others[:, present])


class Logistic(Learner):
    name = "logistic"

    def fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
        if pool.words is not None:
            view = partial(_with_words, pool, pool.scaled)
            return Fitted(view, _train_with_words(view(rows), outcomes, 1.0))
        return Fitted(pool.scaled, _train(pool.scaled(rows), outcomes, 1.0))

    def cross_fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
        if pool.words is not None:
            view = partial(_with_words, pool, pool.ranked)
            train_with_words = partial(_train_with_words, inverse_ridge=_RANKING_C)
            return cross_fit(view, train_with_words, len(pool.matrix), rows, outcomes, rng, folds=5)

        def ranked(part: Rows) -> Scores:
            return pool.ranked(part).astype(np.float64)

        train = partial(_train, inverse_ridge=_RANKING_C)
        return cross_fit(ranked, train, len(pool.matrix), rows, outcomes, rng, folds=5)
