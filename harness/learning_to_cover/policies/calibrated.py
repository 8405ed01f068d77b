"""The policy that keeps the promise. It knows the features, the goal and its own outcomes, and nothing else.

Every batch but the last is drawn at random with known chances, so the outcomes can say what the untried rows
hold. The last batch is the shortest run of the ranking that they show to be enough. docs/calibrated.md gives
the method and where it was measured. No setting depends on the dataset.
"""

import numpy as np

from learning_to_cover.common.text import counted, percent
from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.learning.whitelist import EXHAUSTED, ONE_CLASS, best_first
from learning_to_cover.policies.calibration import Calibration, Forecast
from learning_to_cover.policies.policy import Batch, Goal, Situation

_RISK_SPENT = 0.85  # the rest is kept for what the calibration gets wrong
_RISK_WAIVED = (
    0.15  # when the pool itself is in doubt, rows that buy less than this share of the risk stay shut
)
_SHARE = 0.55  # of the rows likely to be needed, for the one middle batch of three periods
_OVERSHOOT = 0.1  # the most that a middle batch may risk finishing the job with a model still learning
_FOCUS = 2.0  # a row's chance in a middle batch goes with this power of its expected yield


def pilot_size(goal: Goal) -> int:
    """25 + 4√target rows with three periods, more with two, and fewer with many."""
    later = goal.periods - 1
    return min(round(100 / later**2 + 4 * goal.target ** ((1 + 1 / later) / 3)), 4 * goal.target + 2)


class Calibrated:
    def choose(self, situation: Situation) -> Batch:
        learned = situation.trainer.held_out_scores(situation.tried, situation.outcomes)
        size = situation.trainer.pool.size
        scores = np.zeros(size) if learned is None else learned
        order = best_first(np.arange(size), scores, situation.random("ties"))
        if not len(situation.tried) and situation.periods_left > 1:
            return _pilot(situation, order, guided=learned is not None)

        ranking = order[np.isin(order, situation.available)]
        calibration = Calibration(
            scores, _exposure(situation), situation.tried, situation.outcomes, situation.random("posterior")
        )
        forecast = calibration.forecast(ranking)
        events = (ONE_CLASS,) if learned is None else ()
        if situation.periods_left == 1:
            return _last(situation, ranking, forecast, events)
        return _middle(situation, order, forecast, events)


def _exposure(situation: Situation) -> Scores:
    """Each row's chance of having been in a batch so far. A tried row's is that of untried rows like it."""
    size = situation.trainer.pool.size
    missed = np.ones(size)
    for batch in situation.earlier:
        missed *= 1 - (len(batch.rows) / size if batch.chances is None else batch.chances)
    return np.clip(1 - missed, 1 / size, 1)


def _pilot(situation: Situation, order: Rows, *, guided: bool) -> Batch:
    """Earlier outcomes may steer half the pilot. Their selection is unknown, so they never calibrate."""
    available = situation.available
    size = min(pilot_size(situation.goal), len(available))
    if not guided:
        reason = f"A pilot of {counted(size, 'row')} drawn at random, to train the first model."
        return Batch(situation.random("draw").permutation(available)[:size], reason=reason)
    near_top = _taper(len(available), 2 * situation.goal.target)
    rows, chances, _ = _draw(situation, order, near_top / near_top.sum() + 1 / len(available), size)
    reason = (
        f"A pilot of {counted(size, 'row')} drawn at random, half of them from where the earlier outcomes "
        "point, to test those on this pool."
    )
    return Batch(rows, reason=reason, chances=chances)


def _middle(situation: Situation, order: Rows, forecast: Forecast, events: tuple[str, ...]) -> Batch:
    """Favour the top of the ranking as far as the outcomes support it, and keep sampling where it may end."""
    needed, goal = situation.needed, situation.goal
    likely = forecast.depth_for(needed, 0.5)
    # Later periods take a larger share, since the model has less left to learn.
    share = _SHARE * (2 / situation.periods_left) ** 1.5 * (1 + 0.2 * min(situation.period - 2, 2))
    size = max(1, min(round(share * likely), forecast.depth_for(needed, _OVERSHOOT)))
    yields = forecast.yields()
    favour = np.maximum.accumulate(yields[::-1])[::-1] ** _FOCUS
    rows, chances, drawn = _draw(situation, order, favour * _taper(forecast.size, likely), size)
    expected = float(yields[drawn].sum())
    possible = forecast.probability(forecast.size, needed)
    reason = (
        f"The rest of the target would take about {counted(likely, 'row')} by today's ranking. This batch draws "
        f"{size:,} at random, favouring the best ranked, so that a better model can choose the others."
    )
    if possible < 1 - goal.risk:
        reason += (
            f" On the outcomes so far, the chance that the pool holds enough successes is {percent(possible)}, "
            f"short of the {percent(1 - goal.risk)} asked for. This batch will sharpen that."
        )
    return Batch(rows, events, reason, expected, min(possible, 1 - goal.risk), chances)


def _last(situation: Situation, ranking: Rows, forecast: Forecast, events: tuple[str, ...]) -> Batch:
    needed, risk = situation.needed, situation.goal.risk
    possible = forecast.probability(forecast.size, needed)
    confidence = min(1 - _RISK_SPENT * risk, possible * (1 - _RISK_WAIVED * risk))
    if possible >= 1 - risk:
        confidence = max(confidence, 1 - risk)
    size = forecast.depth_for(needed, confidence) if possible else forecast.size
    probability = forecast.probability(size, needed)
    more = counted(needed, "more success", "more successes")
    if probability >= 1 - risk:
        reason = (
            f"The last batch is the best-ranked {counted(size, 'row')}: the fewest that bring {more} with the "
            f"{percent(1 - risk)} confidence asked for."
        )
    else:
        events = (*events, EXHAUSTED)
        part = f"the best-ranked {size:,} of " * (size < forecast.size)
        reason = (
            f"The pool cannot give {more} with {percent(1 - risk)} confidence. The last batch is {part}"
            f"the {counted(forecast.size, 'row')} left, and reaches the target with probability "
            f"{percent(probability)}."
        ) + " The other rows would add next to nothing." * (size < forecast.size)
    return Batch(ranking[:size], events, reason, forecast.expected(size), probability)


def _taper(length: int, zone: int) -> Scores:
    """Near 1 above `zone` in the ranking, and falling fast below it, but never to 0."""
    return 1 / (1 + (np.arange(length) / zone) ** 4)


def _draw(situation: Situation, order: Rows, weights: Scores, size: int) -> tuple[Rows, Scores, Rows]:
    """`size` available rows with chances in proportion to `weights`, which fall along the ranking.

    Returns the rows, every row's chance, and the places drawn. One random start and even steps through the
    cumulative chances give exactly `size` rows, spread over the ranking.
    """
    weights = weights / weights[0] + 1e-9
    tails = np.cumsum(weights[::-1])[::-1]
    scales = (size - np.arange(size)) / tails[:size]
    certain = int(np.argmax(scales * weights[:size] <= 1 + 1e-12))
    chances = np.minimum(1, scales[certain] * weights)
    steps = situation.random("draw").random() + np.arange(size)
    drawn = np.unique(np.minimum(np.searchsorted(np.cumsum(chances), steps), len(chances) - 1))
    free = np.isin(order, situation.available)
    by_row = np.empty(len(order))
    by_row[order] = chances[np.minimum(np.cumsum(free) - free, len(chances) - 1)]
    return order[free][drawn], by_row.round(6), drawn
