"""Dates such as 2024-01-31 and 2024-01-31 09:30:00, many at a time."""

import re

import numpy as np

from learning_to_cover.data.columns.dates import DATETIME
from learning_to_cover.data.columns.readings import Reading
from learning_to_cover.data.packed import is_packed, packed, unpacked

# A cell with a 0 for each of its digits.
_SHAPE = re.compile(rb"( 0000-00-00 ( [ T] 00:00 ( :00 ( \.0{1,6} )? )? Z? )? )?", re.VERBOSE)
_DIGITS_TO_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_LONGEST_BYTES = 32
_TRIAL_ROWS = 20
_FIRST_DAY = np.datetime64("0001-01-01")  # NumPy has a year 0, and Python has not.


def iso_dates(text: np.ndarray) -> Reading | None:
    """Read a column of nothing but empty cells and ISO dates with no offset, quickly. Any other gives None."""
    if not _are_iso(packed(text[:_TRIAL_ROWS], _LONGEST_BYTES)):
        return None
    cells = packed(text, _LONGEST_BYTES)
    if not _are_iso(cells):
        return None
    if b"Z" in cells.tobytes():
        cells = np.strings.rstrip(cells, b"Z")
    try:
        dates = unpacked(cells).astype(DATETIME)
    except ValueError:  # The 30th of February, for example.
        return None
    if np.isnat(dates).all() or (dates < _FIRST_DAY).any():
        return None
    return Reading("date", {"": dates})


def _are_iso(cells: np.ndarray) -> bool:
    if not is_packed(cells):
        return False
    shapes = np.frombuffer(cells.tobytes().translate(_DIGITS_TO_ZEROS), dtype=cells.dtype)
    other_shapes = shapes[shapes != shapes[:1]]
    return all(map(_SHAPE.fullmatch, {*shapes[:1].tolist(), *other_shapes.tolist()}))
