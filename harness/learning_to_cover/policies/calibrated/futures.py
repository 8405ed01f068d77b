"""A forecast for any kind of gain, by playing out many futures.

Each future takes its chances from one draw of the calibration, and then tosses a coin for every row. So the
futures cover both the doubt in the model and the luck of the outcomes.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.policies.calibrated.calibration import Calibration
from learning_to_cover.policies.calibrated.forecast import Forecast
from learning_to_cover.policies.calibrated.neighbours import Neighbours, SharedLuck
from learning_to_cover.policies.policy import Situation
from learning_to_cover.policies.stakes.stakes import least_for

_MISSES_TO_SEE = 100  # There are enough futures for about this many to miss at the risk asked for,
_MOST_FUTURES_PER_DRAW = 4  # within this limit.
_NEGLIGIBLE = 0.02  # of the risk: the futures still short then are taken to miss, and not played to the end
_ROWS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class PlayedForecast(Forecast):
    """`finishes` is the depth at which each future has gained what is needed, or infinity if it never does."""

    finishes: Scores

    @classmethod
    def of(
        cls, calibration: Calibration, ranking: Rows, situation: Situation, neighbours: Neighbours | None
    ) -> Self:
        """For untried rows, in the order that they would be attempted."""
        risk = situation.goal.risk
        draw_of = _draw_of_each_future(len(calibration.weights), risk)
        weights = calibration.weights[draw_of] / calibration.weights[draw_of].sum()
        tally = situation.stakes.gain.tally(situation.successes, len(draw_of))
        rng = situation.random("futures")
        shared_luck = SharedLuck(neighbours, len(draw_of), rng) if neighbours else None

        banked = np.zeros(len(draw_of))
        for start in range(0, len(calibration.pending), _ROWS_AT_ONCE):
            block = slice(start, start + _ROWS_AT_ONCE)
            outcomes = calibration.pending_outcomes[block][:, draw_of]
            banked += tally(calibration.pending[block], outcomes).sum(axis=0)

        gained = banked
        finishes = np.where(gained >= least_for(situation.needed), 0, np.inf)
        for start in range(0, len(ranking), _ROWS_AT_ONCE):
            is_short = np.isinf(finishes)
            if weights[is_short].sum() < _NEGLIGIBLE * risk:
                break
            rows = ranking[start : start + _ROWS_AT_ONCE]
            chances = calibration.chances[calibration.cell[rows]][:, draw_of]
            outcomes = shared_luck.toss(rows, chances) if shared_luck else rng.random(chances.shape) < chances
            running = gained + tally(rows, outcomes).cumsum(axis=0)
            has_enough = running >= least_for(situation.needed)
            ends_here = is_short & has_enough[-1]
            finishes[ends_here] = start + 1 + has_enough[:, ends_here].argmax(axis=0)
            gained = running[-1]
        return cls(len(ranking), weights, banked, finishes)

    def probability(self, depth: int) -> float:
        """It allows for one more future, which misses. So no number of futures is taken for a certainty."""
        futures = len(self.weights)
        return float(self.weights[self.finishes <= depth].sum()) * futures / (futures + 1)


def _draw_of_each_future(draws: int, risk: float) -> Rows:
    futures_per_draw = np.clip(np.ceil(_MISSES_TO_SEE / risk / draws), 1, _MOST_FUTURES_PER_DRAW)
    return np.tile(np.arange(draws), int(futures_per_draw))
