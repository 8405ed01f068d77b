"""The saved form of a campaign's changes, with ids for rows and words for marks."""

from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BaseModel, Field, NonNegativeInt, PositiveInt

from learning_to_cover.campaign.marks import MARKS, WORDS
from learning_to_cover.campaign.stored_values import restored_label, stored_label
from learning_to_cover.policies.changes import Change, Correction, NewModel, Replan
from learning_to_cover.policies.loop import Loop


class StoredCorrection(BaseModel):
    kind: Literal["correction"] = "correction"
    period_out: PositiveInt
    period: PositiveInt
    id: Any
    old: str
    new: str


class StoredReplan(BaseModel):
    kind: Literal["replan"] = "replan"
    period_out: PositiveInt


class StoredNewModel(BaseModel):
    kind: Literal["model"] = "model"
    period_out: NonNegativeInt
    model: str


StoredChange = Annotated[StoredCorrection | StoredReplan | StoredNewModel, Field(discriminator="kind")]


def stored_change(change: Change, ids: pd.Index) -> StoredChange:
    """A change as it is saved."""
    if isinstance(change, Replan):
        return StoredReplan(period_out=change.period_out)
    if isinstance(change, NewModel):
        return StoredNewModel(period_out=change.period_out, model=change.model)
    return StoredCorrection(
        period_out=change.period_out,
        period=change.period,
        id=stored_label(ids[change.row]),
        old=WORDS[change.old_mark],
        new=WORDS[change.new_mark],
    )


def restored_change(stored: StoredChange, ids: pd.Index, loop: Loop) -> Change:
    """A saved change. The loop already holds its rounds, which a correction must agree with."""
    if isinstance(stored, StoredReplan):
        return Replan(stored.period_out)
    if isinstance(stored, StoredNewModel):
        return NewModel(stored.period_out, stored.model)
    row = int(ids.get_indexer([restored_label(stored.id)])[0])
    if stored.period > len(loop.rounds) or row not in loop.rounds[stored.period - 1].batch.rows:
        raise ValueError("a correction names a row that is not in its round")
    return Correction(stored.period_out, stored.period, row, MARKS[stored.old], MARKS[stored.new])
