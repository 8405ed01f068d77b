"""What the outcomes so far say of the untried rows: their ranking, their chances, and what they will bring."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.learning.whitelist import ONE_CLASS, best_first
from learning_to_cover.policies.calibrated.calibration import Calibration, Cells, calibrate
from learning_to_cover.policies.calibrated.forecast import Forecast
from learning_to_cover.policies.calibrated.lateness import Sample, calibrate_with_pending
from learning_to_cover.policies.policy import Situation

_CHANCE_DIGITS = 6
_ESTIMATE_DIGITS = 4
_LEAST_SHARE_LEFT = 0.01  # No row is ever written off.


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
        sample = sample_of(situation)
        rng = situation.random("posterior")
        if len(sample.pending):
            calibration = calibrate_with_pending(cells, sample, rng)
        else:
            calibration = calibrate(cells, sample.tried, sample.outcomes, rng)
        return _after_outside_attempts(calibration, situation)

    def estimates(self, rows: Rows) -> Scores | None:
        """These rows' chances of success, once there is a model and a sample to calibrate it."""
        if not self.has_model or len(sample_of(self._situation).tried) == 0:
            return None
        return self.calibration.mean_chances()[rows].round(_ESTIMATE_DIGITS)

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
    return np.clip(1 - passed_over, 0, 1)


def sample_of(situation: Situation) -> Sample:
    """The attempts that may calibrate. Those made outside any batch were not drawn at random, so they may not."""
    in_batch = ~np.isin(situation.tried, situation.outside)
    pending = np.setdiff1d(situation.pending, situation.outside)
    return Sample(situation.tried[in_batch], situation.outcomes[in_batch], pending, situation.delays)


def _after_outside_attempts(calibration: Calibration, situation: Situation) -> Calibration:
    """Successes picked out by hand, beyond what their scores foretold, are missing from the rows that are left."""
    was_outside = np.isin(situation.tried, situation.outside)
    if not was_outside.any():
        return calibration
    foretold = calibration.total(situation.tried[was_outside])
    excess = np.maximum(situation.outcomes[was_outside].sum() - foretold, 0)
    left = calibration.total(situation.available)
    share_left = np.maximum(1 - excess / np.maximum(left, 1e-9), _LEAST_SHARE_LEFT)
    return replace(calibration, chances=calibration.chances * share_left)
