"""Fits for one campaign. A fit depends on the seed and the sample alone, so policies can share it."""

import hashlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier, ClassTooSmall, Learner, one_class

_KEPT = 12  # fits: enough for the policies of one replication to share theirs
Result = TypeVar("Result")


class _Remembering(Classifier):
    """Scores each row at most once."""

    def __init__(self, classifier: Classifier, size: int) -> None:
        self._classifier = classifier
        self._known = np.full(size, np.nan)

    def scores(self, rows: Rows) -> Scores:
        new = rows[np.isnan(self._known[rows])]
        if len(new):
            self._known[new] = self._classifier.scores(new)
        return self._known[rows]


class Trainer:
    """Offline outcomes belong to the rows after the pool's, and join every sample."""

    def __init__(
        self, pool: Candidates, learner: Learner, seed: int, offline: Outcomes | None = None
    ) -> None:
        self.pool = pool
        self.seed = seed
        self._learner = learner
        self._offline = np.zeros(0, dtype=bool) if offline is None else offline
        self._recent: dict[str, Any] = {}

    @property
    def offline_rows(self) -> int:
        return len(self._offline)

    def classifier(self, rows: Rows, outcomes: Outcomes) -> Classifier | None:
        """None while the sample lacks a class, or holds too little of one for the learner."""

        def fit(rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Classifier:
            return _Remembering(self._learner.fit(self.pool, rows, outcomes, rng), self.pool.size)

        return self._once("fit", rows, outcomes, fit)

    def held_out_scores(self, rows: Rows, outcomes: Outcomes) -> Scores | None:
        """A score for each row of the pool that has not seen that row's outcome, or None likewise."""

        def cross_fit(rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
            return self._learner.cross_fit(self.pool, rows, outcomes, rng)[: self.pool.size]

        return self._once("cross-fit", rows, outcomes, cross_fit)

    def held_out_best(self, rows: Rows, outcomes: Outcomes, shortlist: int) -> Scores | None:
        """As `held_out_scores`, but the scores may be rough for all but the `shortlist` best untried rows."""

        def cross_fit(rows: Rows, outcomes: Outcomes, rng: np.random.Generator) -> Scores:
            return self._learner.cross_fit_best(self.pool, rows, outcomes, rng, shortlist)[: self.pool.size]

        return self._once(f"cross-fit, best {shortlist}", rows, outcomes, cross_fit)

    def _once(self, kind: str, rows: Rows, outcomes: Outcomes, work: Callable[..., Result]) -> Result | None:
        """Do the work on this sample and the offline rows, unless it was done lately."""
        order = np.argsort(rows, kind="stable")
        rows = np.concatenate([rows[order], self.pool.size + np.arange(len(self._offline))])
        outcomes = np.concatenate([outcomes[order], self._offline])
        if one_class(outcomes):
            return None
        key = kind + hashlib.sha256(rows.astype("<i8").tobytes() + outcomes.tobytes()).hexdigest()
        if key not in self._recent:
            if len(self._recent) == _KEPT:
                del self._recent[next(iter(self._recent))]
            try:
                self._recent[key] = work(rows, outcomes, stream(self.seed, key))
            except ClassTooSmall:
                self._recent[key] = None
        return self._recent[key]
