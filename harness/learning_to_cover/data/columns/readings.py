"""A column read as numbers or dates, which may be possible under more than one convention."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

SAMPLE_SIZE = 200
# Slips are a tenth of the rows at most. A short column may have a few, up to a fifth of its rows.
_GOOD_ROWS_PER_SLIP = 9
_FEW_SLIPS = 3
_GOOD_ROWS_PER_SLIP_IF_FEW = 4
# A word or two, such as "unknown", may come however often beside many different numbers.
_FEW_WORDS = 5
_MANY_VALUES = 12
_VALUES_PER_WORD = 6


@dataclass(frozen=True, eq=False)
class Reading:
    """A column read as numbers or dates, under each convention that fits: a decimal mark or a date order.

    Attributes:
        kind: 'number' or 'date'.
        choices: The values under each convention. There is one entry if they agree.
        evidence: The conventions that some cell can only be read with.
        example: A cell on which the choices differ.
        strays: Which rows hold something else, and are taken as blank.
        unit: The unit of the numbers, or ''.
        mixed: Whether some cells need one convention and some another.
        remarks: What was assumed. Each follows the words "In 'column', " in a note.
    """

    kind: str
    choices: dict[str, np.ndarray]
    evidence: frozenset[str] = frozenset()
    example: str = ""
    strays: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=bool))
    unit: str = ""
    mixed: bool = False
    remarks: tuple[str, ...] = ()


def are_few(strays: np.ndarray, read: np.ndarray, counts: np.ndarray) -> bool:
    """Whether the cells that could not be read are slips. Each argument has an entry a distinct cell."""
    bad_rows, good_rows = counts[strays].sum(), counts[read].sum()
    if not good_rows:
        return False
    if bad_rows <= good_rows / _GOOD_ROWS_PER_SLIP:
        return True
    if bad_rows <= _FEW_SLIPS and good_rows >= _GOOD_ROWS_PER_SLIP_IF_FEW * bad_rows:
        return True
    words, values = strays.sum(), read.sum()
    return bool(words <= _FEW_WORDS and values >= max(_MANY_VALUES, _VALUES_PER_WORD * words))


def sample_of(cells: Collection[str]) -> list[str]:
    """Enough distinct cells to tell that a column is not worth reading in full."""
    step = max(1, len(cells) // SAMPLE_SIZE)
    return list(cells)[::step]
