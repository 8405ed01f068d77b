"""The certified policy's batches: an independent draw in the last round but one, and then its certificate.

Earlier rounds are the calibrated policy's. The theorem holds however they, and the draw's chances, are chosen.
"""

from dataclasses import replace

import numpy as np

from learning_to_cover.common.text import counted, percent
from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.learning.whitelist import EXHAUSTED
from learning_to_cover.policies.calibrated.outlook import Outlook
from learning_to_cover.policies.calibrated.policy import (
    Calibrated,
    confidence_on_offer,
    middle_chances,
    pilot_batch,
    pilot_weights,
)
from learning_to_cover.policies.certified.certificate import Draw, certified_rows
from learning_to_cover.policies.certified.reader import LearningReader
from learning_to_cover.policies.certified.standing import CERTIFIED, INDEPENDENT_DRAW
from learning_to_cover.policies.pilot import pilot_size
from learning_to_cover.policies.policy import Batch, Situation
from learning_to_cover.policies.sampling import chances_for, taper

# A good row with a small chance can be given little credit. So the pilot is larger than calibrated's, and no
# row that may be needed has a chance below the floor.
_LARGER_PILOT = 1.4
_FLOOR = 0.22
_FLOOR_TAPER = 2.3  # Past the rows that may be needed, the floor falls with this power of the place.
_LEAST_CHANCE = 1e-6


class Certified:
    def choose(self, situation: Situation) -> Batch:
        if situation.periods_left == 2:
            return _independent_draw(situation)
        follows_a_draw = bool(situation.earlier) and INDEPENDENT_DRAW in situation.earlier[-1].events
        if situation.periods_left == 1 and follows_a_draw:
            return _certified_batch(situation)
        if len(situation.tried) == 0 and situation.periods_left > 2:
            size = min(round(_LARGER_PILOT * pilot_size(situation)), len(situation.available))
            return pilot_batch(situation, Outlook(situation), size)
        return Calibrated().choose(situation)


def _independent_draw(situation: Situation) -> Batch:
    outlook = Outlook(situation)
    is_first = len(situation.tried) == 0
    by_place = _first_chances(situation, outlook) if is_first else _later_chances(situation, outlook)
    by_place[0] = 1  # The batch is then never empty.
    chances = np.maximum(outlook.chances_by_row(by_place), _LEAST_CHANCE)
    coins = situation.random("independent draw").random(situation.pool_size)
    rows = outlook.ranking[coins[outlook.ranking] < chances[outlook.ranking]]
    reason = (
        f"Each candidate was drawn on its own with a known chance, which gave {counted(len(rows), 'row')}. "
        "Attempt every one: their outcomes train the model, and prove how large the last batch must be."
    )
    if is_first:
        return Batch(rows, (INDEPENDENT_DRAW,), reason, chances=chances)
    return Batch(
        rows,
        (*outlook.events, INDEPENDENT_DRAW),
        reason,
        expected=float(outlook.calibration.mean_chances()[rows].sum()),
        hit_probability=confidence_on_offer(situation, outlook),
        chances=chances,
    )


def _first_chances(situation: Situation, outlook: Outlook) -> Scores:
    """With no round for a pilot, a random few rows are taken for sure. A reader may learn from those for free."""
    size = pilot_size(situation)
    chances = chances_for(pilot_weights(situation, outlook), size)
    sure = situation.random("draw").permutation(len(chances))[: size // 2]
    chances[sure] = 1
    return chances


def _later_chances(situation: Situation, outlook: Outlook) -> Scores:
    forecast = outlook.forecast
    may_be_needed = forecast.depth_for(situation.needed, 1 - situation.goal.risk)
    floor = _FLOOR * taper(forecast.size, may_be_needed, _FLOOR_TAPER)
    return np.maximum(middle_chances(situation, outlook), floor)


def _certified_batch(situation: Situation) -> Batch:
    rows = _read_certificate(situation)
    risk = situation.goal.risk
    more = counted(situation.needed, "more success", "more successes")
    if len(rows) < len(situation.available):
        reason = (
            f"The last batch is the {counted(len(rows), 'row')} that the draw certifies to bring {more}, "
            f"with the {percent(1 - risk)} confidence asked for."
        )
        return Batch(rows, (CERTIFIED,), reason, hit_probability=1 - risk)
    outlook = Outlook(situation)
    probability = outlook.forecast.probability(len(rows), situation.needed)
    reason = (
        f"No smaller batch could be certified to bring {more}, so the last batch is all {counted(len(rows), 'row')} "
        f"left. It reaches the target if the pool holds it, which has an estimated chance of {percent(probability)}."
    )
    events = (CERTIFIED,) if probability >= 1 - risk else (CERTIFIED, EXHAUSTED)
    return Batch(outlook.ranking, events, reason, outlook.forecast.expected(len(rows)), probability)


def _read_certificate(situation: Situation) -> Rows:
    """Split what is known in two: the draw, which only the certificate sees, and the rest, for the reader."""
    batch = situation.earlier[-1]
    assert batch.chances is not None
    drawn = batch.rows[batch.chances[batch.rows] < 1]
    took_part = np.union1d(drawn, situation.available[batch.chances[situation.available] < 1])
    if len(took_part) == 0:
        return situation.available
    known_before = ~np.isin(situation.tried, took_part)
    before = replace(
        situation,
        earlier=(*situation.earlier[:-1], Batch(np.zeros(0, dtype=np.intp), chances=batch.chances)),
        tried=situation.tried[known_before],
        outcomes=situation.outcomes[known_before],
        available=took_part,
    )
    chances = batch.chances[took_part]
    reader = LearningReader(before, took_part, chances)
    successes = situation.tried[situation.outcomes]
    draw = Draw(chances, np.isin(took_part, drawn), np.isin(took_part, successes))
    rows = took_part[certified_rows(draw, reader, reader.rates, situation.needed, situation.goal.risk)]
    if len(rows) == len(took_part) - len(drawn):
        return situation.available
    return rows
