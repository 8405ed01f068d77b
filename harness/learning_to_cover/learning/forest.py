"""The `forest` model, built from scikit-learn's trees without the per-tree cost of its ensemble class.

A regression tree on 0/1 outcomes splits exactly as a Gini tree does, since the Gini impurity is twice the
variance, and it skips the checks on class labels.
"""

from collections.abc import Callable
from functools import partial
from itertools import cycle
from math import isqrt

import numpy as np

from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier, Learner, Screen, chunks, cross_fit
from learning_to_cover.learning.logistic import Logistic
from learning_to_cover.learning.topics import without_idle_topics
from learning_to_cover.learning.trees import Features, Tree, TreeKind, grow, predict

TREES = 100
_LOOK_EVERY = 6  # trees between two looks at whether a vote is decided
_RANKING_FOLDS = 3
_RANKING_REPEATS = 20
_SCREENING_TREES = 9  # On a large pool, only these score every row.
_RANKING_LEAF = 0.4  # times the cube root of the sample: the fewest rows in a leaf
# A tree learns from at most this many rows. A search for the best split costs far more than a random one.
_MOST_ROWS = {"best": 1_000, "random": 8_000}
_FEATURE_SHARE = {"best": 1 / 3, "random": 1 / 2}
_LOGISTIC_SHARE = 0.25


def _legacy_stream(rng: np.random.Generator) -> np.random.RandomState:
    return np.random.RandomState(rng.integers(2**32))


def _at_most(most: int, size: int, rng: np.random.Generator) -> Rows | slice:
    """An index for every one of `size` rows, or for a random `most` of them."""
    return slice(None) if size <= most else rng.choice(size, most, replace=False)


class _Voters(Classifier):
    """The same distribution as `RandomForestClassifier(100)`. A tree is grown when its vote is first needed."""

    def __init__(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> None:
        self._pool = pool
        self._features = without_idle_topics(pool.plain(rows), outcomes, pool.topics)
        self._outcomes = outcomes.astype(np.float64)
        self._random = _legacy_stream(rng)
        self._kind = TreeKind("best", columns=isqrt(self._features.shape[1]))
        self._trees: list[Tree] = []
        self._votes = np.zeros(len(pool.matrix))
        self._asked = np.zeros(len(pool.matrix), dtype=np.uint8)  # how many trees have voted on each row

    def _grown(self, count: int) -> list[Tree]:
        size = len(self._outcomes)
        while len(self._trees) < count:
            drawn = self._random.randint(size, size=size)
            repeats = np.bincount(drawn, minlength=size).astype(np.float64)
            self._trees.append(grow(self._kind, self._features, self._outcomes, repeats, self._random))
        return self._trees

    def scores(self, rows: Rows) -> Scores:
        for part in chunks(rows):
            self._ask(part, TREES)
        return self._votes[rows] / TREES

    def above(self, rows: Rows, threshold: float) -> Outcomes:
        for part in chunks(rows):
            self._decide(part, threshold)
        return self._votes[rows] / TREES > threshold

    def _decide(self, rows: Rows, threshold: float) -> None:
        """Stop asking about a row once the trees still to vote cannot change its side."""
        trees = int(TREES * min(threshold, 1 - threshold)) + 2
        while len(rows):
            self._ask(rows, trees)
            fewest = self._votes[rows]
            most = fewest + (TREES - self._asked[rows])
            rows = rows[(fewest / TREES <= threshold) & (most / TREES > threshold)]
            trees = min(TREES, trees + _LOOK_EVERY)

    def _ask(self, rows: Rows, trees: int) -> None:
        """Get the votes of the first `trees` trees on these rows. No tree is asked about a row twice."""
        asked = self._asked[rows]
        for first in np.flatnonzero(np.bincount(asked)[:trees]):
            group = rows[asked == first]
            features = self._pool.plain(group)
            votes = self._votes[group]
            for tree in self._grown(trees)[first:trees]:
                votes += predict(tree, features)
            self._votes[group] = votes
            self._asked[group] = trees


class Forest(Learner):
    name = "forest"

    def fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
        return _Voters(pool, rows, outcomes, rng)

    def cross_fit(self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
        return self._ranking(pool, rows, outcomes, rng, screen=None)

    def cross_fit_best(
        self, pool: Candidates, rows: Rows, outcomes: Outcomes, rng: np.random.Generator, shortlist: int
    ) -> Scores:
        return self._ranking(pool, rows, outcomes, rng, Screen(_SCREENING_TREES, shortlist))

    def _ranking(
        self,
        pool: Candidates,
        rows: Rows,
        outcomes: Outcomes,
        rng: np.random.Generator,
        screen: Screen | None,
    ) -> Scores:
        """A forest made for ranking: larger leaves, half its splits random, and a logistic share."""
        random = _legacy_stream(rng)
        leaf = max(1, round(_RANKING_LEAF * len(rows) ** (1 / 3)))
        splitters = cycle(["best", "random"])

        def train(features: Features, seen: Outcomes) -> Callable[[Features], Scores]:
            splitter = next(splitters)
            kept = _at_most(_MOST_ROWS[splitter], len(seen), rng)
            columns = max(1, int(_FEATURE_SHARE[splitter] * features.shape[1]))
            features = without_idle_topics(features, seen, pool.topics)
            targets = seen[kept].astype(np.float64)
            tree = grow(TreeKind(splitter, columns, leaf), features[kept], targets, None, random)
            return partial(predict, tree)

        trees = cross_fit(
            pool.ranked,
            train,
            len(pool.matrix),
            rows,
            outcomes,
            rng,
            folds=_RANKING_FOLDS,
            repeats=_RANKING_REPEATS,
            screen=screen,
        )
        linear = Logistic().cross_fit(pool, rows, outcomes, rng)
        return (1 - _LOGISTIC_SHARE) * trees + _LOGISTIC_SHARE * linear
