"""The two ways in which a column of text is stored.

NumPy's own text holds any cell. A packed column holds short cells as UTF-8 byte strings of one size, a whole
number of 8-byte words. NumPy copies, compares and parses those many times faster.
"""

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType

# Sixteen bytes a cell, where a Python string takes about seventy.
TEXT = StringDType()
WORD_BYTES = 8
# Room for a float with all of its digits, or a date with a time. Any more would take more memory than TEXT.
MOST_PACKED_BYTES = 24


def is_packed(cells: np.ndarray) -> bool:
    """Whether cells are packed."""
    return cells.dtype.kind == "S"


def unpacked(cells: np.ndarray) -> np.ndarray:
    """Packed cells as TEXT. Any others are returned as they are."""
    return cells.astype(TEXT) if is_packed(cells) else cells


def packed(cells: np.ndarray, most_bytes: int = MOST_PACKED_BYTES) -> np.ndarray:
    """Cells packed, if they are ASCII and fit in `most_bytes`. Any others are returned as they are."""
    if is_packed(cells):
        return cells
    size = packed_size(int(np.strings.str_len(cells).max(initial=0)))
    if size > most_bytes:
        return cells
    try:
        return cells.astype(f"S{size}")
    except UnicodeEncodeError:
        return cells


def packed_size(length: int) -> int:
    """The bytes of the fewest words that hold a cell of this length, and at least one word."""
    return max(1, -(-length // WORD_BYTES)) * WORD_BYTES


def like(cells: np.ndarray, text: str) -> str | bytes:
    """Text in the form in which it can be compared with these cells."""
    return text.encode() if is_packed(cells) else text


def factorized(cells: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each cell's position among the distinct cells, and those cells in the order in which they first come."""
    cells = packed(cells)
    if not is_packed(cells):
        codes, found = pd.factorize(cells.astype(object))
        return codes, found.tolist()
    words = np.ascontiguousarray(cells).view(np.uint64).reshape(len(cells), cells.itemsize // WORD_BYTES)
    codes, _ = pd.factorize(words[:, 0])
    for later_words in words.T[1:]:
        word_codes, distinct_words = pd.factorize(later_words)
        codes, _ = pd.factorize(codes * len(distinct_words) + word_codes)
    a_row_of_each = np.empty(codes.max(initial=-1) + 1, dtype=int)
    a_row_of_each[codes] = np.arange(len(codes))
    return codes, unpacked(cells[a_row_of_each]).tolist()
