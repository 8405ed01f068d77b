"""The benchmark: a model that has learned from every label, and a batch cut just where the target is met."""

from dataclasses import dataclass

import numpy as np

from learning_to_cover.learning.candidates import Outcomes, Scores
from learning_to_cover.learning.whitelist import best_first
from learning_to_cover.policies.policy import Batch, Situation


@dataclass(frozen=True, eq=False)
class FullyLearned:
    """No real campaign can do this: it is given cross-validated scores, and the labels to stop by.

    The labels also tell it how pending rows will end. What the capacity cannot hold waits for the next round.
    """

    hindsight_labels: Outcomes
    hindsight_scores: Scores

    def choose(self, situation: Situation) -> Batch:
        available = situation.available
        needed = situation.needed - int(self.hindsight_labels[situation.pending].sum())
        if needed <= 0:
            return Batch(available[:0])
        ranking = best_first(available, self.hindsight_scores[available], situation.random("ties"))
        found = self.hindsight_labels[ranking].cumsum()
        size = int(np.searchsorted(found, needed)) + 1
        if situation.periods_left > 1:
            size = min(size, situation.room)
        return Batch(ranking[:size])
