"""The baseline of active search: a pilot, then the top of the ranking, with the model's word taken as true."""

import numpy as np
from scipy.special import ndtri

from learning_to_cover.learning.candidates import Scores
from learning_to_cover.learning.whitelist import ONE_CLASS, OVER_CAPACITY, best_first
from learning_to_cover.policies.calibrated.outlook import Outlook
from learning_to_cover.policies.calibrated.policy import pilot_batch
from learning_to_cover.policies.pilot import pilot_size
from learning_to_cover.policies.policy import Batch, Situation
from learning_to_cover.policies.ranking import rank_by_merit


class Greedy:
    """Each middle round aims at an equal part of what is still needed, and the last at all of it.

    It counts a pending row as a failure, and does not plan ahead for a capacity.
    """

    def choose(self, situation: Situation) -> Batch:
        if situation.period == 1:
            return pilot_batch(situation, Outlook(situation), pilot_size(situation))

        scores = situation.scores()
        events: tuple[str, ...] = (ONE_CLASS,) if scores is None else ()
        if scores is None:
            scores = _smoothed_rate(situation)
        available = situation.available
        by_score = best_first(available, scores[available], situation.random("ties"))
        ranking = rank_by_merit(situation, by_score, scores)
        chances = scores[ranking.rows]
        expected = (chances * ranking.gains).cumsum()
        if situation.periods_left > 1:
            enough = expected >= situation.needed / situation.periods_left
        else:
            spread = np.sqrt((chances * (1 - chances) * ranking.gains**2).cumsum())
            enough = expected + ndtri(situation.goal.risk) * spread >= situation.needed
        size = int(np.argmax(enough)) + 1 if enough.any() else len(available)
        if size > situation.room:
            size = situation.room
            events += (OVER_CAPACITY,)
        return Batch(ranking.rows[:size], events, expected=float(chances[:size].sum()))


def _smoothed_rate(situation: Situation) -> Scores:
    """With no model yet, every row gets the success rate so far, by Laplace's rule."""
    rate = (situation.outcomes.sum() + 1) / (len(situation.outcomes) + 2)
    return np.full(situation.pool_size, rate)
