"""The certified policy's batches: an independent draw in the last round but one, and then its certificate.

Earlier rounds are the calibrated policy's. The theorem holds however they, and the draw's chances, are chosen.
A pending row counts as a failure here, since nothing proves it a success.
"""

from dataclasses import replace

import numpy as np

from learning_to_cover.common.text import counted, percent
from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.learning.whitelist import EXHAUSTED, OVER_CAPACITY
from learning_to_cover.policies.calibrated.outlook import Outlook
from learning_to_cover.policies.calibrated.policy import (
    Calibrated,
    awaits_first_outcomes,
    middle_chances,
    pilot_batch,
    pilot_weights,
    still_needed,
    top_of_ranking,
    with_confidence_on_offer,
)
from learning_to_cover.policies.certified.certificate import Draw, certified_rows
from learning_to_cover.policies.certified.reader import LearningReader
from learning_to_cover.policies.certified.standing import CERTIFIED, INDEPENDENT_DRAW
from learning_to_cover.policies.pilot import pilot_size
from learning_to_cover.policies.policy import Batch, Situation, no_rows, part_of
from learning_to_cover.policies.sampling import chances_for, taper

# A good row with a small chance can be given little credit. So the pilot is larger than calibrated's, and no
# row that may be needed has a chance below the floor.
_LARGER_PILOT = 1.4
_FLOOR = 0.22
_FLOOR_TAPER = 2.3  # Past the rows that may be needed, the floor falls with this power of the place.
_LEAST_CHANCE = 1e-6
_SPARE_DEVIATIONS = 3  # of a draw's size, kept free below the capacity


class Certified:
    def choose(self, situation: Situation) -> Batch:
        if situation.periods_left == 2:
            return _independent_draw(situation)
        follows_a_draw = bool(situation.earlier) and INDEPENDENT_DRAW in situation.earlier[-1].events
        if situation.periods_left == 1 and follows_a_draw:
            return _certified_batch(situation)
        if awaits_first_outcomes(situation) and situation.periods_left > 2:
            size = min(round(_LARGER_PILOT * pilot_size(situation)), situation.room)
            return pilot_batch(situation, Outlook(situation), size)
        return Calibrated().choose(situation)


def _independent_draw(situation: Situation) -> Batch:
    outlook = Outlook(situation)
    is_first = awaits_first_outcomes(situation)
    by_place = _first_chances(situation, outlook) if is_first else _later_chances(situation, outlook)
    by_place = _within_capacity(by_place, situation)
    by_place[0] = 1  # The batch is then never empty.
    chances = np.maximum(outlook.chances_by_row(by_place), _LEAST_CHANCE)
    coins = situation.random("independent draw").random(situation.pool_size)
    rows = outlook.ranking[coins[outlook.ranking] < chances[outlook.ranking]]
    reason = (
        f"Each candidate was drawn on its own with a known chance, which gave {counted(len(rows), 'row')}. "
        "Attempt every one: their outcomes train the model, and prove how large the last batch must be."
    )
    batch = Batch(rows, (INDEPENDENT_DRAW,), reason, chances=chances)
    if len(rows) > situation.room:
        batch = _cut_to_capacity(batch, situation)
    if is_first:
        return batch
    batch = replace(
        batch,
        events=(*outlook.events, *batch.events),
        expected=outlook.expected(batch.rows),
        estimates=outlook.estimates(batch.rows),
    )
    return with_confidence_on_offer(batch, situation, outlook.forecast)


def _within_capacity(chances: Scores, situation: Situation) -> Scores:
    """An independent draw has a random size. Lower its chances until it is very unlikely to pass the capacity."""
    if situation.room == len(chances):
        return chances
    spread = np.sqrt(np.minimum((chances * (1 - chances)).sum(), situation.room))
    largest_mean = max(situation.room - 1 - _SPARE_DEVIATIONS * spread, situation.room / 4)
    return chances * min(1, largest_mean / chances.sum())


def _cut_to_capacity(draw: Batch, situation: Situation) -> Batch:
    """What is left of the draw is no longer independent, so it can prove nothing."""
    reason = f"The draw gave {len(draw.rows):,} rows, and was cut to the capacity of {situation.room:,}."
    return replace(part_of(draw, slice(situation.room)), events=(), reason=reason)


def _first_chances(situation: Situation, outlook: Outlook) -> Scores:
    """With no round for a pilot, a random few rows are taken for sure. A reader may learn from those for free."""
    size = pilot_size(situation)
    chances = chances_for(pilot_weights(situation, outlook), size)
    sure = situation.random("draw").permutation(len(chances))[: size // 2]
    chances[sure] = 1
    return chances


def _later_chances(situation: Situation, outlook: Outlook) -> Scores:
    forecast = outlook.forecast
    may_be_needed = forecast.depth_for(1 - situation.goal.risk)
    floor = _FLOOR * taper(forecast.size, may_be_needed, _FLOOR_TAPER)
    return np.maximum(middle_chances(situation, outlook), floor)


def _certified_batch(situation: Situation) -> Batch:
    rows = _read_certificate(situation)
    outlook = Outlook(situation)
    if len(rows) > situation.room:
        return _uncertified_batch(situation, outlook, len(rows))
    risk = situation.goal.risk
    more = still_needed(situation)
    if len(rows) < len(situation.available):
        reason = (
            f"The last batch is the {counted(len(rows), 'row')} that the draw certifies to bring {more}, "
            f"with the {percent(1 - risk)} confidence asked for."
        )
        return Batch(rows, (CERTIFIED,), reason, hit_probability=1 - risk, estimates=outlook.estimates(rows))
    probability = outlook.forecast.probability(len(rows))
    reason = (
        f"No smaller batch could be certified to bring {more}, so the last batch is all {counted(len(rows), 'row')} "
        f"left. It reaches the target if the pool holds it, which has an estimated chance of {percent(probability)}."
    )
    events = (CERTIFIED,) if probability >= 1 - risk else (CERTIFIED, EXHAUSTED)
    return replace(top_of_ranking(situation, outlook, len(rows)), events=events, reason=reason)


def _uncertified_batch(situation: Situation, outlook: Outlook, certified_size: int) -> Batch:
    """The capacity cannot hold the certified rows, so it is filled with the best ranked."""
    batch = top_of_ranking(situation, outlook, situation.room)
    reason = f"A proof takes {certified_size:,} rows, and the capacity is {situation.room:,}. "
    if OVER_CAPACITY in batch.events:
        return replace(batch, reason=reason + batch.reason)
    filled = "The last batch fills it with the best ranked, and its probability is an estimate."
    return replace(batch, reason=reason + filled)


def _read_certificate(situation: Situation) -> Rows:
    """Split what is known in two: the draw, which only the certificate sees, and the rest, for the reader."""
    batch = situation.earlier[-1]
    assert batch.chances is not None
    by_chance = (batch.chances > 0) & (batch.chances < 1)
    drawn = batch.rows[by_chance[batch.rows]]
    took_part = np.union1d(drawn, situation.available[by_chance[situation.available]])
    if len(took_part) == 0:
        return situation.available
    chances = batch.chances[took_part]
    before = _before_draw(situation, took_part)
    values = np.minimum(before.gains()[took_part], np.ceil(before.needed))  # More than is needed is no help.
    reader = LearningReader(before, took_part, chances, values)
    is_count = situation.stakes.counts_successes
    succeeded = np.isin(took_part, situation.successes)
    draw = Draw(chances, np.isin(took_part, drawn), succeeded, None if is_count else values)
    rows = took_part[certified_rows(draw, reader, reader.rates, situation.needed, situation.goal.risk)]
    if len(rows) == len(took_part) - len(drawn):
        return situation.available
    return rows


def _before_draw(situation: Situation, took_part: Rows) -> Situation:
    """The situation with no trace of which of these rows were drawn, or of what became of them."""
    known_before = ~np.isin(situation.tried, took_part)
    in_draw = set(took_part.tolist())
    return replace(
        situation,
        earlier=(*situation.earlier[:-1], Batch(no_rows(), chances=situation.earlier[-1].chances)),
        tried=situation.tried[known_before],
        outcomes=situation.outcomes[known_before],
        available=took_part,
        pending=np.setdiff1d(situation.pending, took_part),
        delays={row: delay for row, delay in situation.delays.items() if row not in in_draw},
    )
