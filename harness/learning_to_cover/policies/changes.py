"""What a user changed in a live campaign after the fact. A loop keeps these in the order they were made.

In each, `period_out` is the latest round whose batch had been handed out at the time, or 0 if none had.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    """The mark of `row` in round `period` went from `old_mark` to `new_mark`."""

    period_out: int
    period: int
    row: int
    old_mark: int
    new_mark: int


@dataclass(frozen=True)
class Replan:
    """The waiting batch was given up, so that its round could be planned again."""

    period_out: int


@dataclass(frozen=True)
class NewModel:
    """Later batches are chosen with the model of this name."""

    period_out: int
    model: str


Change = Correction | Replan | NewModel
