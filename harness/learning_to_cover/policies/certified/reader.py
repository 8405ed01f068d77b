"""The reader of a certificate: it ranks the unread rows, and retrains on what it has read."""

from dataclasses import replace

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.policies.calibrated.outlook import Outlook
from learning_to_cover.policies.certified.betting import Prospects
from learning_to_cover.policies.certified.certificate import Read
from learning_to_cover.policies.policy import Situation

_RATE_SPREAD = np.array([0.3, 0.6, 1.2])  # The best rate is only estimated, so the bets are spread round it.
_LEAST_LEFT = 0.2  # of the need: a certificate is only read when the draw has left some of it
_FIRST_SHARE = 0.4  # of the rows expected to be read: how many are read before the first retraining
_GROWTH = 0.5  # After that, the rows read grow by this share between two retrainings.


class LearningReader:
    """It is made from a situation that holds no trace of the draw but its chances.

    Args:
        before: What was known apart from the draw.
        rows: The rows of the pool that took part in the draw. The certificate numbers them from 0.
        chances: Their chances of being drawn.
        values: What each brings if it succeeds.
    """

    def __init__(self, before: Situation, rows: Rows, chances: Scores, values: Scores) -> None:
        self._before = before
        self._rows = rows
        self._chances = chances
        self._values = values
        self._at_first = self._prospects(before)
        expected_from_draw = float(chances @ (self._at_first.success_chances * values))
        likely_needed = max(before.needed - expected_from_draw, _LEAST_LEFT * before.needed)
        self._rate, depth = self._at_first.best_rate(likely_needed, before.goal.risk)
        self._first_size = int(np.ceil(_FIRST_SHARE * depth))
        self.rates = self._rate * _RATE_SPREAD

    def __call__(self, read: Read) -> tuple[Rows, Scores]:
        if len(read.rows) == 0:
            prospects = self._at_first
            size = self._first_size
        else:
            prospects = self._prospects(self._knowing(read))
            size = int(np.ceil(_GROWTH * len(read.rows)))
        order = prospects.order(self._rate)
        chosen = order[~np.isin(order, read.rows)][:size]
        guesses = np.array([prospects.guesses(rate)[chosen] for rate in self.rates])
        return chosen, guesses

    def _knowing(self, read: Read) -> Situation:
        tried = np.concatenate([self._before.tried, self._rows[read.rows[read.drawn]]])
        outcomes = np.concatenate([self._before.outcomes, read.succeeded[read.drawn]])
        return replace(self._before, tried=tried, outcomes=outcomes)

    def _prospects(self, situation: Situation) -> Prospects:
        success_chances = Outlook(situation).calibration.mean_chances()
        return Prospects(
            self._chances, success_chances[self._rows], self._values, situation.stakes.prices(self._rows)
        )
