"""The benchmark: a model that has learned from every label, and a batch cut just where the target is met."""

from dataclasses import dataclass

import numpy as np

from learning_to_cover.learning.candidates import Outcomes, Scores
from learning_to_cover.learning.whitelist import best_first
from learning_to_cover.policies.policy import Batch, Situation
from learning_to_cover.policies.ranking import rank_by_merit
from learning_to_cover.policies.stakes.stakes import least_for

_LEAST_CHANCE = 1e-6  # Rows that score 0 are still ranked by their gain for the cost.


@dataclass(frozen=True, eq=False)
class FullyLearned:
    """No real campaign can do this: it is given cross-validated scores, and the labels to stop by.

    The labels also tell it how pending rows will end. What the capacity cannot hold waits for the next round.
    """

    hindsight_labels: Outcomes
    hindsight_scores: Scores

    def choose(self, situation: Situation) -> Batch:
        available = situation.available
        labels = self.hindsight_labels
        gain = situation.stakes.gain
        successes = np.concatenate([situation.successes, situation.pending[labels[situation.pending]]])
        secured = gain.total(successes)
        if secured >= least_for(situation.goal.target):
            return Batch(available[:0])
        by_score = best_first(available, self.hindsight_scores[available], situation.random("ties"))
        chances = self.hindsight_scores + _LEAST_CHANCE
        ranking = rank_by_merit(situation, by_score, np.minimum(chances, 1)).rows
        totals = secured + gain.running(ranking, labels[ranking], successes)
        size = int(np.sum(totals < least_for(situation.goal.target))) + 1
        if situation.periods_left > 1:
            size = min(size, situation.room)
        return Batch(ranking[:size])
