"""The calibrated policy's three kinds of batch. No setting depends on the dataset.

Every batch but the last is drawn at random with known chances, so the outcomes can say what the untried rows
hold. The last batch is the shortest run of the ranking that they show to be enough.
"""

import math
from dataclasses import replace

import numpy as np

from learning_to_cover.common.text import counted, percent
from learning_to_cover.learning.candidates import Scores
from learning_to_cover.learning.whitelist import EXHAUSTED, OVER_CAPACITY
from learning_to_cover.policies.calibrated.capacity import (
    capacity_falls_short,
    capacity_warning,
    rows_in_reach,
)
from learning_to_cover.policies.calibrated.forecast import Forecast
from learning_to_cover.policies.calibrated.outlook import Outlook, sample_of
from learning_to_cover.policies.pilot import pilot_size
from learning_to_cover.policies.policy import Batch, Situation
from learning_to_cover.policies.sampling import chances_for, draw_evenly, taper

_RISK_SPENT = 0.7  # The rest is kept for what the calibration gets wrong.
# A middle batch's equal parts, where the ranking is perfect and where it is of no use.
_HEAD_START = (0.9, 1.4)
_OVERSHOOT = 0.45  # the most that a middle batch may risk finishing the job with a model still learning
# A middle batch that proves too small can be made up for, and one too large cannot. So it is sized as if the
# pending rows will turn out among this best share of their possible outcomes.
_HOPE = 0.2
_FOCUS = 2.0  # A row's chance in a middle batch goes with this power of its expected yield.
_PILOT_FOCUS = 1.5  # In a pilot, it goes with this power of its gain for the cost.
_LEAST_MERIT = 1e-12
_TAPER = 4.0  # Past the rows likely to be needed, that chance also falls with this power of the place.


class Calibrated:
    def choose(self, situation: Situation) -> Batch:
        outlook = Outlook(situation)
        if situation.periods_left == 1:
            return last_batch(situation, outlook)
        if awaits_first_outcomes(situation):
            return pilot_batch(situation, outlook, pilot_size(situation))
        return middle_batch(situation, outlook)


def awaits_first_outcomes(situation: Situation) -> bool:
    """Whether no row of any batch has settled, so that nothing can calibrate a model."""
    return len(sample_of(situation).tried) == 0


def pilot_batch(situation: Situation, outlook: Outlook, size: int) -> Batch:
    """Earlier outcomes may steer half the pilot. Their selection is unknown, so they never calibrate."""
    rng = situation.random("draw")
    is_plain = situation.stakes.is_plain
    if is_plain and not outlook.has_model:
        reason = f"A pilot of {counted(size, 'row')} drawn at random, to train the first model."
        return Batch(rng.permutation(situation.available)[:size], reason=reason)
    chances = chances_for(pilot_weights(situation, outlook), size)
    if is_plain:
        leaning = "half of them from where the earlier outcomes point, to test those on this pool"
    else:
        leaning = "favouring those that gain the most for their cost, to train the first model"
    reason = f"A pilot of {counted(size, 'row')} drawn at random, {leaning}."
    rows = outlook.ranking[draw_evenly(chances, rng)]
    return Batch(rows, reason=reason, chances=outlook.chances_by_row(chances))


def pilot_weights(situation: Situation, outlook: Outlook) -> Scores:
    """For each place in the ranking: even, with as much weight again near the top if there is a model.

    If rows differ in cost or gain, the weights follow their merit instead.
    """
    if not situation.stakes.is_plain:
        return _relative(outlook.by_merit.merits) ** _PILOT_FOCUS
    candidates = len(outlook.ranking)
    even = np.full(candidates, 1 / candidates)
    if not outlook.has_model:
        return even
    near_top = taper(candidates, 2 * situation.needed, _TAPER)
    return even + near_top / near_top.sum()


def middle_chances(situation: Situation, outlook: Outlook) -> Scores:
    """For each place: favour the top as far as the outcomes support it, and keep sampling where it may end."""
    forecast = outlook.forecast.hopeful(_HOPE)
    likely = forecast.depth_for(0.5)
    yields = _never_rising(_relative(outlook.merits(forecast)))
    zone = min(likely, rows_in_reach(situation, situation.periods_left))
    weights = yields**_FOCUS * taper(forecast.size, zone, _TAPER)
    size = round(_head_start(yields) * likely / situation.periods_left)
    size = min(size, forecast.depth_for(_OVERSHOOT))
    size = max(size, _beyond_later_rounds(situation, outlook.forecast), 1)
    return chances_for(weights, min(size, situation.room))


def _beyond_later_rounds(situation: Situation, forecast: Forecast) -> int:
    """Of the rows that may be needed, those that the later rounds have no capacity for."""
    may_be_needed = forecast.depth_for(1 - _RISK_SPENT * situation.goal.risk)
    return may_be_needed - rows_in_reach(situation, situation.periods_left - 1)


def _head_start(yields: Scores) -> float:
    """The equal parts of the rows likely to be needed that a middle batch takes.

    The less the best tenth of the ranking beats random picks, the less is gained by waiting for a better model.
    """
    best_tenth = yields[: len(yields) // 10 + 1]
    flatness = yields.mean() / best_tenth.mean()
    return float(np.interp(flatness, (0, 1), _HEAD_START))


def middle_batch(situation: Situation, outlook: Outlook) -> Batch:
    forecast = outlook.forecast
    likely = forecast.depth_for(0.5)
    chances = middle_chances(situation, outlook)
    places = draw_evenly(chances, situation.random("draw"))
    reason = (
        f"The rest of the target would take about {counted(likely, 'row')} by today's ranking. This batch draws "
        f"{len(places):,} at random, favouring the best ranked, so that a better model can choose the others."
    )
    rows = outlook.ranking[places]
    batch = Batch(
        rows,
        outlook.events,
        reason,
        expected=outlook.expected(rows),
        chances=outlook.chances_by_row(chances),
        estimates=outlook.estimates(rows),
    )
    return with_confidence_on_offer(batch, situation, forecast)


def _relative(merits: Scores) -> Scores:
    """Merits as shares of the best. They are all above 0, so that they can weight a draw."""
    return np.maximum(merits / max(merits.max(), 1e-300), _LEAST_MERIT)


def _never_rising(yields: Scores) -> Scores:
    """Each place's yield, raised to the best of those below it."""
    return np.maximum.accumulate(yields[::-1])[::-1]


def with_confidence_on_offer(batch: Batch, situation: Situation, forecast: Forecast) -> Batch:
    """A batch before the last states the confidence asked for, or less if the pool or the capacity falls short."""
    if capacity_falls_short(situation, forecast):
        in_reach = rows_in_reach(situation, situation.periods_left)
        return replace(
            batch,
            events=(*batch.events, OVER_CAPACITY),
            reason=f"{batch.reason} {capacity_warning(situation, forecast)}",
            hit_probability=forecast.probability(in_reach),
        )
    pool_holds_enough = forecast.probability(forecast.size)
    return replace(batch, hit_probability=min(pool_holds_enough, 1 - situation.goal.risk))


def last_batch(situation: Situation, outlook: Outlook) -> Batch:
    """It holds at least one row, even if the pending rows are likely to be enough."""
    enough = outlook.forecast.depth_for(1 - _RISK_SPENT * situation.goal.risk)
    return top_of_ranking(situation, outlook, min(max(enough, 1), situation.room))


def still_needed(situation: Situation) -> str:
    """What the target still takes, in words."""
    if situation.stakes.counts_successes:
        return counted(math.ceil(situation.needed), "more success", "more successes")
    return "the rest of the target"


def top_of_ranking(situation: Situation, outlook: Outlook, size: int) -> Batch:
    """A last batch of this size, with what it can promise."""
    forecast = outlook.forecast
    confidence = 1 - situation.goal.risk
    probability = forecast.probability(size)
    more = still_needed(situation)
    if len(situation.pending):
        more += f", with those of the {counted(len(situation.pending), 'pending row')},"
    events = outlook.events
    if probability >= confidence:
        reason = (
            f"The last batch is the best-ranked {counted(size, 'row')}: the fewest that bring {more} with the "
            f"{percent(confidence)} confidence asked for."
        )
    elif size < forecast.size:
        events = (*events, OVER_CAPACITY)
        reason = f"The last batch is the best-ranked {counted(size, 'row')}. {capacity_warning(situation, forecast)}"
    else:
        events = (*events, EXHAUSTED)
        reason = (
            f"The pool cannot give {more} with {percent(confidence)} confidence. The last batch is the "
            f"{counted(size, 'row')} left, and reaches the target with probability {percent(probability)}."
        )
    rows = outlook.ranking[:size]
    return Batch(rows, events, reason, outlook.expected(rows), probability, estimates=outlook.estimates(rows))
