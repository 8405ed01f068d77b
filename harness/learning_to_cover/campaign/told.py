"""The outcomes that a user gives in Python, as marks, and the list of those that were told."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.learning.candidates import Rows
from learning_to_cover.policies.marks import WORDS, mark_of
from learning_to_cover.policies.rounds import DROPPED, PENDING, SKIPPED


def marks_by_label(
    outcomes: pd.Series | Mapping[Any, Any],
    skipped: Iterable[Hashable] = (),
    dropped: Iterable[Hashable] = (),
    pending: Iterable[Hashable] = (),
) -> dict[Any, int]:
    """The one mark of each row that the user names."""
    if not isinstance(outcomes, pd.Series | Mapping):
        raise InputError(
            f"outcomes must be a Series indexed by the batch's labels, not {type(outcomes).__name__}."
        )
    told = []
    unreadable = []
    for label, outcome in outcomes.items():
        mark = mark_of(outcome)
        if mark is None:
            unreadable.append(label)
        else:
            told.append((label, mark))
    if unreadable:
        raise InputError(
            f"Blank or unreadable outcome for {listed(unreadable)}. Give True or False, or name the row in pending."
        )
    told.extend(dict.fromkeys(skipped, SKIPPED).items())
    told.extend(dict.fromkeys(dropped, DROPPED).items())
    told.extend(dict.fromkeys(pending, PENDING).items())

    marks: dict[Any, int] = {}
    for label, mark in told:
        if label in marks:
            raise InputError(f"{label} is told twice. Give each row one outcome.")
        marks[label] = mark
    return marks


def marks_of_batch(state: State, marks: dict[Any, int]) -> Rows:
    """The marks in the order of the waiting batch, whose every row they must name."""
    if state.loop.waiting is None:
        raise InputError("No batch is waiting for outcomes. Call ask() first, or correct() to change one.")
    asked = state.ids[state.loop.waiting.rows]
    not_asked = [label for label in marks if label not in asked]
    if not_asked:
        raise InputError(f"Not in the batch: {listed(not_asked)}. Tell only the rows that ask() gave.")
    missing = [label for label in asked if label not in marks]
    if missing:
        raise InputError(
            f"No outcome for {listed(missing)}. Name rows not attempted in skipped or dropped, "
            "and rows that have no outcome yet in pending."
        )
    return np.array([marks[label] for label in asked], dtype=np.intp)


def marks_of_told_rows(state: State, marks: dict[Any, int]) -> dict[int, int]:
    """The marks by row. Each row must have been told before."""
    rows = _rows_by_label(state, marks)
    never_told = [label for label, row in rows.items() if state.loop.round_of(row) is None]
    if never_told:
        raise InputError(f"No outcome was told for {listed(never_told)}, so there is none to correct.")
    return {row: marks[label] for label, row in rows.items()}


def marks_of_candidates(state: State, marks: dict[Any, int]) -> dict[int, int]:
    """The marks by row. Each label must be a candidate's."""
    rows = _rows_by_label(state, marks)
    unknown = [label for label, row in rows.items() if row < 0]
    if unknown:
        raise InputError(f"Not among the candidates: {listed(unknown)}. Bring them in with add() first.")
    return {row: marks[label] for label, row in rows.items()}


def _rows_by_label(state: State, marks: dict[Any, int]) -> dict[Any, int]:
    """The row of each label, or -1 if there is none."""
    rows = state.ids.get_indexer(list(marks)).tolist() if marks else []
    return dict(zip(marks, rows, strict=True))


def history_of(state: State) -> pd.DataFrame:
    """The period and the outcome of all that was told, by index label."""
    told = []
    for period, recorded in enumerate(state.loop.told):
        for row, mark in zip(recorded.batch.rows, recorded.marks, strict=True):
            told.append((row, period, WORDS[mark]))
    table = pd.DataFrame(told, columns=["row", "period", "outcome"])
    rows = table.pop("row").to_numpy(dtype=np.intp)
    return table.set_index(state.ids[rows])
