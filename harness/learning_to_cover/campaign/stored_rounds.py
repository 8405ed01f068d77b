"""The saved form of a campaign's rounds, with ids for rows and words for marks."""

from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import AfterValidator, BaseModel, Field

from learning_to_cover.campaign.stored_values import Number, rows_of, stored_label
from learning_to_cover.common.text import listed
from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.marks import MARKS, WORDS
from learning_to_cover.policies.policy import Batch
from learning_to_cover.policies.rounds import SKIPPED, Round

_ROUNDING = 1e-6  # A probability that was computed may lie this far outside 0 to 1.


def _known_word(word: str) -> str:
    if word not in MARKS:
        raise ValueError(f"'{word}' is not one of {listed(MARKS)}")
    return word


Word = Annotated[str, AfterValidator(_known_word)]
Probability = Annotated[Number, Field(ge=-_ROUNDING, le=1 + _ROUNDING)]


class StoredRound(BaseModel):
    """A `Batch` as it is saved. `outcomes` is None while it waits."""

    reason: str
    expected: Annotated[Number, Field(ge=0)] | None
    hit_probability: Probability | None
    events: list[str]
    ids: list[Any]
    outcomes: list[Word] | None
    chances: list[Probability] | None
    estimates: list[Probability] | None


class StoredOutside(BaseModel):
    """The attempts that were made outside any batch."""

    ids: list[Any]
    outcomes: list[Word]


def stored_rounds(loop: Loop, ids: pd.Index) -> list[StoredRound]:
    """Every round that was asked for, the waiting one last."""
    rounds = [_stored_round(each.batch, _words(each.marks), ids) for each in loop.rounds]
    if loop.waiting:
        rounds.append(_stored_round(loop.waiting, None, ids))
    return rounds


def stored_outside(loop: Loop, ids: pd.Index) -> StoredOutside:
    labels = [stored_label(label) for label in ids[loop.outside.batch.rows]]
    return StoredOutside(ids=labels, outcomes=_words(loop.outside.marks))


def restore_rounds(loop: Loop, rounds: list[StoredRound], outside: StoredOutside, ids: pd.Index) -> None:
    """Give a new loop its saved rounds. A ValueError names what is wrong with them."""
    if len(rounds) > loop.goal.periods:
        raise ValueError(f"it holds {len(rounds)} rounds, and periods is {loop.goal.periods}")
    place = "the outside attempts"
    loop.outside = _told(Batch(rows_of(outside.ids, ids, place)), outside.outcomes, place)
    for period, stored in enumerate(rounds, start=1):
        place = f"round {period}"
        if loop.waiting:
            raise ValueError(f"{place} follows one with no outcomes")
        batch = _restored_batch(stored, ids, place)
        if stored.outcomes is None:
            loop.waiting = batch
        else:
            loop.rounds.append(_told(batch, stored.outcomes, place))
    _require_one_attempt_each(loop, ids)


def _words(marks: Rows) -> list[str]:
    return [WORDS[mark] for mark in marks]


def _stored_round(batch: Batch, outcomes: list[str] | None, ids: pd.Index) -> StoredRound:
    return StoredRound(
        reason=batch.reason,
        expected=batch.expected,
        hit_probability=batch.hit_probability,
        events=list(batch.events),
        ids=[stored_label(label) for label in ids[batch.rows]],
        outcomes=outcomes,
        chances=None if batch.chances is None else batch.chances.tolist(),
        estimates=None if batch.estimates is None else batch.estimates.tolist(),
    )


def _restored_batch(stored: StoredRound, ids: pd.Index, place: str) -> Batch:
    rows = rows_of(stored.ids, ids, place)
    return Batch(
        rows,
        tuple(stored.events),
        stored.reason,
        stored.expected,
        stored.hit_probability,
        chances=_numbers(stored.chances, len(ids), f"the chances of {place}"),
        estimates=_numbers(stored.estimates, len(rows), f"the estimates of {place}"),
    )


def _numbers(values: list[float] | None, count: int, name: str) -> Scores | None:
    if values is None:
        return None
    if len(values) != count:
        raise ValueError(f"{name} number {len(values):,}, and should number {count:,}")
    return np.array(values, dtype=float)


def _told(batch: Batch, outcomes: list[str], place: str) -> Round:
    if len(outcomes) != len(batch.rows):
        raise ValueError(f"the outcomes and the ids of {place} differ in number")
    return Round(batch, np.array([MARKS[word] for word in outcomes], dtype=np.intp))


def _require_one_attempt_each(loop: Loop, ids: pd.Index) -> None:
    taken = [each.batch.rows[each.marks != SKIPPED] for each in loop.told]
    if loop.waiting:
        taken.append(loop.waiting.rows)
    rows, counts = np.unique(np.concatenate(taken), return_counts=True)
    if (counts > 1).any():
        raise ValueError(f"these ids are attempted twice: {listed(ids[rows[counts > 1]])}")
