"""Short ASCII cells as byte strings of one size, on which NumPy works many times faster than on text."""

import numpy as np
import pandas as pd

_WORD_BYTES = 8
# Beyond this length, hashing Python strings is about as fast and takes less memory.
_LONGEST_FACTORIZED = 32


def as_ascii(text: np.ndarray, size: int, most: int) -> np.ndarray | None:
    """The cells as byte strings of `size` bytes. None if that is over `most`, or if a cell is not ASCII."""
    if size > most:
        return None
    try:
        return text.astype(f"S{max(size, 1)}")
    except UnicodeEncodeError:
        return None


def factorized(text: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each cell's position among the distinct cells, and those cells in the order in which they first come."""
    longest = int(np.strings.str_len(text).max(initial=1))
    word_count = -(-longest // _WORD_BYTES)
    cells = as_ascii(text, word_count * _WORD_BYTES, _LONGEST_FACTORIZED)
    if cells is None:
        codes, found = pd.factorize(text.astype(object))
        return codes, found.tolist()
    first_words, *later_words = cells.view(np.uint64).reshape(len(cells), word_count).T
    codes, _ = pd.factorize(first_words)
    for words in later_words:
        word_codes, distinct_words = pd.factorize(words)
        codes, _ = pd.factorize(codes * len(distinct_words) + word_codes)
    found = np.empty(codes.max(initial=-1) + 1, dtype=cells.dtype)
    found[codes] = cells
    return codes, found.astype(text.dtype).tolist()
