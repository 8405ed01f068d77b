"""What the outcomes so far say of the untried rows: their ranking, their chances, and what they will bring."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.learning.whitelist import ONE_CLASS, best_first
from learning_to_cover.policies.calibrated.calibration import Calibration, Cells, calibrate
from learning_to_cover.policies.calibrated.capacity import rows_in_reach
from learning_to_cover.policies.calibrated.forecast import CountForecast, Forecast
from learning_to_cover.policies.calibrated.futures import PlayedForecast
from learning_to_cover.policies.calibrated.lateness import (
    Sample,
    calibrate_with_pending,
    unanswered_rows,
    with_unanswered,
)
from learning_to_cover.policies.calibrated.neighbours import Neighbours
from learning_to_cover.policies.policy import Situation
from learning_to_cover.policies.ranking import rank_by_merit
from learning_to_cover.policies.stakes.gain import Ranking

_CHANCE_DIGITS = 6
_ESTIMATE_DIGITS = 4
_SURCHARGES = (0.0, 0.3, 1.0, 3.0, 100.0)  # added to every price in turn, until the batches fit the capacity
_LEAST_SHARE_LEFT = 0.01  # No row is ever written off.
# The rows that get the whole model's score: at least this many, and this many times those likely to be needed.
_LEAST_SHORTLIST = 100_000
_SHORTLIST_MARGIN = 20


@dataclass(frozen=True, eq=False)
class _Plan:
    ranking: Ranking
    forecast: Forecast


class Outlook:
    """The view from one situation.

    Attributes:
        has_model: Whether the outcomes were enough to train a model. If not, all rows have the same score.
    """

    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        learned = _held_out_scores(situation)
        self.has_model = learned is not None
        self._scores = np.zeros(situation.pool_size) if learned is None else learned
        self._neighbours = _neighbours_in(situation, self._scores)
        if self._neighbours:
            self._scores = self._neighbours.scores

    @cached_property
    def _by_score(self) -> Rows:
        return best_first(np.arange(len(self._scores)), self._scores, self._situation.random("ties"))

    @cached_property
    def _is_available(self) -> Outcomes:
        """For each place in `_by_score`."""
        return np.isin(self._by_score, self._situation.available, kind="table")

    @property
    def events(self) -> tuple[str, ...]:
        return () if self.has_model else (ONE_CLASS,)

    @cached_property
    def calibration(self) -> Calibration:
        situation = self._situation
        cells = Cells.of(self._scores, exposure(situation), _gain_for_cost(situation))
        sample = sample_of(situation)
        rng = situation.random("posterior")
        if len(sample.pending):
            calibration = calibrate_with_pending(cells, sample, rng)
        else:
            calibration = calibrate(cells, sample.tried, sample.outcomes, rng)
        calibration = with_unanswered(calibration, unanswered_rows(situation), rng)
        return _after_outside_attempts(calibration, situation)

    def estimates(self, rows: Rows) -> Scores | None:
        """These rows' chances of success, once there is a model and a sample to calibrate it."""
        if not self.has_model or len(sample_of(self._situation).tried) == 0:
            return None
        return self.calibration.mean_chances()[rows].round(_ESTIMATE_DIGITS)

    @property
    def ranking(self) -> Rows:
        """The available rows, best first: by score, or by merit if rows differ in cost or gain."""
        if self._situation.stakes.is_plain:
            return self._by_score[self._is_available]
        return self.by_merit.rows

    @cached_property
    def forecast(self) -> Forecast:
        return self._plan.forecast if self._may_trade else self._forecast_for(self.ranking)

    @cached_property
    def by_merit(self) -> Ranking:
        """The ranking where rows differ in cost or gain. It plays a forecast, which is slow, only if it must."""
        return self._plan.ranking if self._may_trade else self._ranked_with(_SURCHARGES[0])

    def expected(self, rows: Rows) -> float:
        """The successes expected of these rows."""
        return float(self.calibration.total(rows) @ self.calibration.weights)

    def merits(self, forecast: Forecast) -> Scores:
        """The expected gain for the cost at each place in the ranking, by a forecast of that ranking."""
        if self._situation.stakes.is_plain:
            assert isinstance(forecast, CountForecast)
            return forecast.yields()
        return self.by_merit.merits

    def chances_by_row(self, by_place: Scores) -> Scores:
        """A draw's chances for the whole pool. A row that is not available takes those of an available one like it."""
        by_row = np.empty(len(self._scores))
        if self._situation.stakes.is_plain:
            available_above: Rows = np.cumsum(self._is_available) - self._is_available
            by_row[self._by_score] = by_place[np.minimum(available_above, len(by_place) - 1)]
        else:
            merits = self.calibration.mean_chances() * np.asarray(_gain_for_cost(self._situation))
            places = np.searchsorted(-self.by_merit.merits, -merits)
            by_row[:] = by_place[np.minimum(places, len(by_place) - 1)]
            by_row[self.ranking] = by_place
        return np.maximum(by_row.round(_CHANCE_DIGITS), 10.0**-_CHANCE_DIGITS)

    @cached_property
    def _plan(self) -> _Plan:
        """The cheapest ranking that the capacity can hold. If none is enough, it is the one with the fewest rows."""
        situation = self._situation
        in_reach = rows_in_reach(situation, situation.periods_left)
        for surcharge in _SURCHARGES:
            ranking = self._ranked_with(surcharge)
            forecast = self._forecast_for(ranking.rows)
            if forecast.probability(in_reach) >= 1 - situation.goal.risk:
                break
        return _Plan(ranking, forecast)

    @property
    def _may_trade(self) -> bool:
        """Whether a capacity may call for dearer rows, so that fewer are needed."""
        situation = self._situation
        in_reach = rows_in_reach(situation, situation.periods_left)
        return situation.stakes.costs is not None and in_reach < len(situation.available)

    def _ranked_with(self, surcharge: float) -> Ranking:
        rows = self._by_score[self._is_available]
        return rank_by_merit(self._situation, rows, self.calibration.mean_chances(), surcharge)

    def _forecast_for(self, ranking: Rows) -> Forecast:
        if self._situation.stakes.counts_successes:
            return CountForecast.of(self.calibration, ranking, self._situation.needed)
        return PlayedForecast.of(self.calibration, ranking, self._situation, self._neighbours)


def _held_out_scores(situation: Situation) -> Scores | None:
    """Every row's score. It may be a rough one for a row that is far below any that the target will take."""
    shortlist = shortlist_size(situation)
    if shortlist < len(situation.available):
        return situation.trainer.held_out_best(situation.tried, situation.outcomes, shortlist)
    return situation.trainer.held_out_scores(situation.tried, situation.outcomes)


def shortlist_size(situation: Situation) -> int:
    """How many of the best rows need a careful score. All do, if a cost or a gain can lift a low score."""
    if not situation.stakes.is_plain or not situation.outcomes.any():
        return situation.pool_size
    likely_needed = situation.needed / situation.outcomes.mean()
    # The model is not told which rows are pending or withdrawn, so they may take places on the shortlist.
    set_aside = situation.pool_size - len(situation.available) - len(situation.tried)
    return max(_LEAST_SHORTLIST, round(_SHORTLIST_MARGIN * likely_needed)) + max(set_aside, 0)


def _neighbours_in(situation: Situation, scores: Scores) -> Neighbours | None:
    """None if no rows overlap, or there is no outcome yet."""
    profiles = situation.stakes.gain.profiles()
    if profiles is None or len(situation.tried) == 0:
        return None
    return Neighbours.of(profiles, scores, situation.tried, situation.outcomes)


def _gain_for_cost(situation: Situation) -> Scores | None:
    """What each row adds to the other successes, for its price. It is None if all rows are alike in that."""
    stakes = situation.stakes
    if stakes.is_plain:
        return None
    rows = np.arange(situation.pool_size)
    return stakes.gain.each_but_for_itself(situation.successes, len(rows)) / stakes.prices(rows)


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
    set_aside = np.concatenate([situation.outside, unanswered_rows(situation)])
    pending = np.setdiff1d(situation.pending, set_aside)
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
