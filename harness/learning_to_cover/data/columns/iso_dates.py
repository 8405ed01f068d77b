"""Dates such as 2024-01-31 and 2024-01-31 09:30:00, many at a time."""

import re

import numpy as np

# A cell with a 0 for each of its digits.
_SHAPE = re.compile(r"0000-00-00 ( [ T] 00:00 ( :00 ( \.0{1,6} )? )? )? | ", re.VERBOSE)
_DIGITS_TO_ZEROS = str.maketrans("123456789", "0" * 9)
_FIRST_DAY = np.datetime64("0001-01-01")  # NumPy has a year 0, and Python has not.


def iso_dates(cells: list[str]) -> np.ndarray | None:
    """The cells as dates if each is empty or an ISO date with no time zone, and at least one is a date."""
    if not any(cells) or not _SHAPE.fullmatch(cells[0].translate(_DIGITS_TO_ZEROS)):
        return None
    shapes = "|".join(cells).translate(_DIGITS_TO_ZEROS).split("|")
    if len(shapes) != len(cells) or not all(map(_SHAPE.fullmatch, set(shapes))):
        return None
    try:
        dates = np.array(cells, dtype="datetime64[us]")
    except ValueError:  # The 30th of February, for example.
        return None
    return None if (dates < _FIRST_DAY).any() else dates
