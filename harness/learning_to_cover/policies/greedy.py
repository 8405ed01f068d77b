"""The baseline of active search: a pilot, then the top of the ranking, with the model's word taken as true."""

import numpy as np
from scipy.special import ndtri

from learning_to_cover.learning.candidates import Scores
from learning_to_cover.learning.whitelist import ONE_CLASS, best_first
from learning_to_cover.policies.pilot import pilot_size
from learning_to_cover.policies.policy import Batch, Situation


class Greedy:
    """Each middle round aims at an equal part of what is still needed, and the last at all of it.

    It counts a pending row as a failure, and does not plan ahead for a capacity.
    """

    def choose(self, situation: Situation) -> Batch:
        available = situation.available
        if situation.period == 1:
            shuffled = situation.random("draw").permutation(available)
            return Batch(shuffled[: pilot_size(situation)])

        scores = situation.scores()
        events = (ONE_CLASS,) if scores is None else ()
        if scores is None:
            scores = _smoothed_rate(situation)
        ranking = best_first(available, scores[available], situation.random("ties"))
        chances = scores[ranking]
        expected = chances.cumsum()
        if situation.periods_left > 1:
            enough = expected >= situation.needed / situation.periods_left
        else:
            spread = np.sqrt((chances * (1 - chances)).cumsum())
            enough = expected + ndtri(situation.goal.risk) * spread >= situation.needed
        size = int(np.argmax(enough)) + 1 if enough.any() else len(ranking)
        size = min(size, situation.room)
        return Batch(ranking[:size], events, expected=float(expected[size - 1]))


def _smoothed_rate(situation: Situation) -> Scores:
    """With no model yet, every row gets the success rate so far, by Laplace's rule."""
    rate = (situation.outcomes.sum() + 1) / (len(situation.outcomes) + 2)
    return np.full(situation.pool_size, rate)
