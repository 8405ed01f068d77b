"""What the outcomes so far say of the untried rows: their ranking, their chances, and what they will bring."""

from functools import cached_property

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.learning.whitelist import ONE_CLASS, best_first
from learning_to_cover.policies.calibrated.calibration import Calibration, Cells, calibrate
from learning_to_cover.policies.calibrated.forecast import Forecast
from learning_to_cover.policies.policy import Situation

_CHANCE_DIGITS = 6


class Outlook:
    """The view from one situation.

    Attributes:
        has_model: Whether the outcomes were enough to train a model. If not, the ranking is random.
        ranking: The available rows, best first.
    """

    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        learned = situation.trainer.held_out_scores(situation.tried, situation.outcomes)
        self.has_model = learned is not None
        self._scores = np.zeros(situation.pool_size) if learned is None else learned
        self._order = best_first(np.arange(situation.pool_size), self._scores, situation.random("ties"))
        self._is_available = np.isin(self._order, situation.available, kind="table")
        self.ranking: Rows = self._order[self._is_available]

    @property
    def events(self) -> tuple[str, ...]:
        return () if self.has_model else (ONE_CLASS,)

    @cached_property
    def calibration(self) -> Calibration:
        situation = self._situation
        cells = Cells.of(self._scores, exposure(situation))
        return calibrate(cells, situation.tried, situation.outcomes, situation.random("posterior"))

    @cached_property
    def forecast(self) -> Forecast:
        return Forecast.of(self.calibration, self.ranking)

    def chances_by_row(self, by_place: Scores) -> Scores:
        """A draw's chances for the whole pool. A row that is not available takes the next available one's."""
        available_above: Rows = np.cumsum(self._is_available) - self._is_available
        by_row = np.empty(len(self._order))
        by_row[self._order] = by_place[np.minimum(available_above, len(by_place) - 1)]
        return by_row.round(_CHANCE_DIGITS)


def exposure(situation: Situation) -> Scores:
    """Each row's chance of having been in a batch so far. A tried row's is that of untried rows like it."""
    size = situation.pool_size
    passed_over = np.ones(size)
    for batch in situation.earlier:
        chances = len(batch.rows) / size if batch.chances is None else batch.chances
        passed_over *= 1 - chances
    return np.clip(1 - passed_over, 1 / size, 1)
