"""The paper's way to pick rows: at random from the untried ones that score above a threshold."""

from dataclasses import dataclass

import numpy as np

from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.learner import Classifier

ONE_CLASS = "one_class"
SHORT_WHITELIST = "short_whitelist"
EXHAUSTED = "exhausted"
OVER_CAPACITY = "over_capacity"
EVENTS = (ONE_CLASS, SHORT_WHITELIST, EXHAUSTED, OVER_CAPACITY)

# Rows are scored in parts: at least this many, and this much more than should fill the batch.
_SMALLEST_PART = 512
_MARGIN = 1.3


def best_first(rows: Rows, scores: Scores, rng: np.random.Generator) -> Rows:
    """The rows by falling score, with ties in random order."""
    luck = rng.random(len(rows))
    order = np.argsort(-scores)
    # A sort by two keys is several times slower, so only the tied rows get one.
    ordered = scores[order]
    equals_next = ordered[:-1] == ordered[1:]
    is_tied = np.zeros(len(rows), dtype=bool)
    is_tied[:-1] |= equals_next
    is_tied[1:] |= equals_next
    tied = order[is_tied]
    order[is_tied] = tied[np.lexsort((luck[tied], -scores[tied]))]
    return rows[order]


@dataclass(frozen=True)
class Whitelist:
    """The rule that says which untried rows may be drawn.

    Attributes:
        threshold: A row is on the whitelist if it scores above this.
        exploration: After N attempts, a share `exploration` / √(N + 1) of the untried rows joins it too.
        replacement: Whether a batch may draw a row more than once.
    """

    threshold: float = 0.5
    exploration: float = 0.0
    replacement: bool = False

    def explored(self, pool: Candidates, untried: Rows, attempts: int, rng: np.random.Generator) -> Outcomes:
        """A mask of the exploration set: a row of every category, then random rows up to the share."""
        mask = np.zeros(pool.size, dtype=bool)
        if not self.exploration:
            return mask
        shuffled = rng.permutation(untried)
        for column in pool.categories.T:
            _, first_of_each = np.unique(column[shuffled], return_index=True)
            mask[shuffled[first_of_each]] = True
        share = min(1.0, self.exploration / np.sqrt(attempts + 1))
        missing = max(0, round(len(untried) * share) - mask.sum())
        others = shuffled[~mask[shuffled]]
        mask[others[:missing]] = True
        return mask

    def draw(
        self,
        classifier: Classifier | None,
        untried: Rows,
        explored: Outcomes,
        size: int,
        rng: np.random.Generator,
    ) -> tuple[Rows, tuple[str, ...]]:
        """A batch, and what was out of the ordinary. Without a classifier every untried row is listed.

        Shuffled rows are scored only until the batch is full: the first ones to pass are a uniform draw.
        """
        events = [EXHAUSTED] if size > len(untried) else []
        size = min(size, len(untried))
        shuffled = rng.permutation(untried)
        listed = shuffled
        if classifier is not None:
            enough = len(untried) if self.replacement else size
            passed = self._passing(classifier, shuffled, explored, enough)
            listed = shuffled[: len(passed)][passed]
            if len(listed) < size:
                others = shuffled[~passed]
                next_best = best_first(others, classifier.scores(others), rng)[: size - len(listed)]
                return np.concatenate([listed, next_best]), (*events, SHORT_WHITELIST)
        batch = rng.choice(listed, size) if self.replacement else listed[:size]
        return batch, tuple(events)

    def _passing(self, classifier: Classifier, rows: Rows, explored: Outcomes, enough: int) -> Outcomes:
        """Whether each of the first rows is listed, going on until `enough` are or the rows run out."""
        passed = np.zeros(0, dtype=bool)
        found = 0
        while found < enough and len(passed) < len(rows):
            pass_rate = (found + 1) / (len(passed) + 2)  # Laplace's estimate, which is never 0.
            part_size = max(_SMALLEST_PART, round(_MARGIN * (enough - found) / pass_rate))
            part = rows[len(passed) : len(passed) + part_size]
            passed = np.concatenate([passed, classifier.above(part, self.threshold) | explored[part]])
            found = int(passed.sum())
        return passed
