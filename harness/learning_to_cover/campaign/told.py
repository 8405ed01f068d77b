"""The outcomes that a user gives in Python, as marks by index label."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import pandas as pd

from learning_to_cover.campaign.marks import mark_of
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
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
