"""What a user changed in a live campaign after the fact. A loop keeps these in the order they were made.

In each, `period_out` is the latest round whose batch had been handed out at the time, or 0 if none had.
"""

from dataclasses import dataclass

from learning_to_cover.policies.policy import Goal

OUTSIDE = 0  # the period of an attempt that was made outside any batch


@dataclass(frozen=True)
class Correction:
    """The mark of `row` in round `period` went from `old_mark` to `new_mark`. This also settles a pending row."""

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


@dataclass(frozen=True)
class Amendment:
    """The goal went from `old` to `new`."""

    period_out: int
    old: Goal
    new: Goal


@dataclass(frozen=True)
class Addition:
    """`count` candidates joined the pool, at its end."""

    period_out: int
    count: int


@dataclass(frozen=True)
class OutsideAttempts:
    """These rows were recorded as attempted outside any batch."""

    period_out: int
    rows: tuple[int, ...]


Change = Correction | Replan | NewModel | Amendment | Addition | OutsideAttempts
