"""The saved form of a campaign's changes, with ids for rows and words for marks."""

from dataclasses import asdict
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BaseModel, Field, StrictInt

from learning_to_cover.campaign.stored_rounds import Word
from learning_to_cover.campaign.stored_values import Number, rows_of, stored_label
from learning_to_cover.policies.changes import (
    Addition,
    Amendment,
    Change,
    Correction,
    NewModel,
    OutsideAttempts,
    Replan,
)
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.marks import MARKS, WORDS
from learning_to_cover.policies.policy import Goal

FromZero = Annotated[StrictInt, Field(ge=0)]
FromOne = Annotated[StrictInt, Field(ge=1)]


class StoredCorrection(BaseModel):
    kind: Literal["correction"] = "correction"
    period_out: FromZero
    period: FromZero
    id: Any
    old: Word
    new: Word


class StoredReplan(BaseModel):
    kind: Literal["replan"] = "replan"
    period_out: FromOne


class StoredNewModel(BaseModel):
    kind: Literal["model"] = "model"
    period_out: FromZero
    model: str


class StoredGoal(BaseModel):
    target: StrictInt | Number
    periods: StrictInt
    risk: Number
    expected_rate: Number | None
    capacity: StrictInt | None


class StoredAmendment(BaseModel):
    kind: Literal["amendment"] = "amendment"
    period_out: FromZero
    old: StoredGoal
    new: StoredGoal


class StoredAddition(BaseModel):
    kind: Literal["addition"] = "addition"
    period_out: FromZero
    count: FromOne


class StoredOutsideAttempts(BaseModel):
    kind: Literal["outside"] = "outside"
    period_out: FromZero
    ids: list[Any]


StoredChange = Annotated[
    StoredCorrection
    | StoredReplan
    | StoredNewModel
    | StoredAmendment
    | StoredAddition
    | StoredOutsideAttempts,
    Field(discriminator="kind"),
]


def stored_change(change: Change, ids: pd.Index) -> StoredChange:
    """A change as it is saved."""
    if isinstance(change, Replan):
        return StoredReplan(period_out=change.period_out)
    if isinstance(change, NewModel):
        return StoredNewModel(period_out=change.period_out, model=change.model)
    if isinstance(change, Amendment):
        return StoredAmendment.model_validate(asdict(change))
    if isinstance(change, Addition):
        return StoredAddition(period_out=change.period_out, count=change.count)
    if isinstance(change, OutsideAttempts):
        labels = [stored_label(ids[row]) for row in change.rows]
        return StoredOutsideAttempts(period_out=change.period_out, ids=labels)
    return StoredCorrection(
        period_out=change.period_out,
        period=change.period,
        id=stored_label(ids[change.row]),
        old=WORDS[change.old_mark],
        new=WORDS[change.new_mark],
    )


def restored_changes(stored: list[StoredChange], ids: pd.Index, loop: Loop) -> list[Change]:
    """The saved changes. The loop already holds its rounds, and a ValueError names one that disagrees."""
    changes = []
    for number, each in enumerate(stored, start=1):
        place = f"change {number}"
        if each.period_out > len(loop.rounds) + 1:
            raise ValueError(f"{place} follows round {each.period_out}, whose batch was never out")
        changes.append(_restored_change(each, ids, loop, place))
    added = sum(change.count for change in changes if isinstance(change, Addition))
    if added >= len(ids):
        raise ValueError(f"the changes add {added:,} candidates, and there are {len(ids):,} ids in all")
    return changes


def _restored_change(stored: StoredChange, ids: pd.Index, loop: Loop, place: str) -> Change:
    if isinstance(stored, StoredReplan):
        return Replan(stored.period_out)
    if isinstance(stored, StoredNewModel):
        return NewModel(stored.period_out, stored.model)
    if isinstance(stored, StoredAmendment):
        is_total = not loop.stakes.counts_successes
        old = Goal.checked(**dict(stored.old), is_total=is_total)
        new = Goal.checked(**dict(stored.new), is_total=is_total)
        return Amendment(stored.period_out, old, new)
    if isinstance(stored, StoredAddition):
        return Addition(stored.period_out, stored.count)
    if isinstance(stored, StoredOutsideAttempts):
        return OutsideAttempts(stored.period_out, tuple(rows_of(stored.ids, ids, place).tolist()))
    row = int(rows_of([stored.id], ids, place)[0])
    if stored.period > len(loop.rounds) or row not in loop.told[stored.period].batch.rows:
        raise ValueError(f"{place} is a correction that names a row that is not in its round")
    if stored.period > stored.period_out:
        raise ValueError(f"{place} corrects round {stored.period} before its batch was out")
    return Correction(stored.period_out, stored.period, row, MARKS[stored.old], MARKS[stored.new])
