"""The baselines of speed.py: the same work, as a researcher would write it with scikit-learn's forests."""

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_predict

from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier, Fitted, Learner


def plain_curve(features: np.ndarray, labels: Outcomes, seed: int) -> list[tuple[float, float]]:
    """Batches of 10 up to 500 rows, with a fit and a predict over the whole pool at each step."""
    rng, tried, scores, errors = (
        np.random.default_rng(seed),
        np.zeros(len(labels), bool),
        np.ones(len(labels)),
        [],
    )
    for _ in range(50):
        untried = rng.permutation(np.flatnonzero(~tried))
        listed = untried[scores[untried] > 0.5]
        tried[listed[:10] if len(listed) >= 10 else untried[np.argsort(-scores[untried])[:10]]] = True
        if 0 < labels[tried].mean() < 1:
            model = RandomForestClassifier(100, random_state=seed).fit(features[tried], labels[tried])
            scores = model.predict_proba(features)[:, 1]
        predicted, truth = scores[~tried] > 0.5, labels[~tried]
        errors.append(((predicted != truth).mean(), (predicted & ~truth).sum() / max(1, predicted.sum())))
    return errors


class PlainForest(Learner):
    name = "plain forest"

    def fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
        model = RandomForestClassifier(100, random_state=int(rng.integers(2**31)))
        scores = model.fit(pool.matrix[rows], outcomes).predict_proba(pool.matrix)[:, 1]
        return Fitted(lambda asked: asked, lambda asked: scores[asked])

    def cross_fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
        """The calibrated policy's ranking model, with as many trees, from out-of-bag scores."""
        features = pool.ranked(np.arange(len(pool.matrix)))
        shared = {"bootstrap": True, "oob_score": True, "random_state": int(rng.integers(2**31))}
        shared["min_samples_leaf"] = max(1, round(len(rows) ** (1 / 3) / 3))
        linear = LogisticRegression(C=0.1, max_iter=1000).fit(features[rows], outcomes)
        scores = 0.25 * linear.predict_proba(features)[:, 1].astype(np.float64)
        scores[rows] = (
            0.25 * cross_val_predict(linear, features[rows], outcomes, method="predict_proba")[:, 1]
        )
        for kind, share in ((RandomForestClassifier, 1 / 3), (ExtraTreesClassifier, 1 / 2)):
            forest = kind(45, max_features=share, **shared).fit(features[rows], outcomes)
            votes = forest.predict_proba(features)[:, 1]
            votes[rows] = forest.oob_decision_function_[:, 1]
            scores += 0.375 * votes
        return scores
