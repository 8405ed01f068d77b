"""The ids of facilities and customers, which are compared as the text that a user sees."""

import re
import unicodedata

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learning_to_cover.common.progress import log
from learning_to_cover.data.cells import as_text, folded
from learning_to_cover.data.wording import quoted

_DIGITS = re.compile(r"\d+")


def as_displayed(cell: object) -> str:
    """An id as it looks. Kinds of space, and the two ways to store an accent, cannot be told apart."""
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).split())


def numbered(cells: np.ndarray, kind: str) -> tuple[NDArray[np.int64], list[str]]:
    """Each cell's number among the distinct ids, and those ids in order.

    Facilities are shown in this order, so F2 precedes F10.
    """
    codes, found = pd.factorize(cells)
    seen = [as_displayed(each) for each in found]
    ids = sorted(set(seen))
    if kind == "facility":
        ids.sort(key=_with_padded_numbers)
    _warn_of_near_duplicates(ids, kind)
    numbers = {each: number for number, each in enumerate(ids)}
    return np.array([numbers[each] for each in seen])[codes], ids


def _with_padded_numbers(name: str) -> str:
    """The name with zeros before each number in it, so that it sorts by the number's value."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(20), name)


def _warn_of_near_duplicates(ids: list[str], kind: str) -> None:
    """Warn once if two of these ids look like two spellings of one name."""
    first_spellings: dict[str, str] = {}
    for spelling in ids:
        first = first_spellings.setdefault(folded(spelling).rstrip("."), spelling)
        if first != spelling:
            log.warning(
                f"Some {kind} ids are nearly the same, such as {quoted(first)} and {quoted(spelling)}. "
                f"They are kept apart: if they are one {kind}, spell them alike."
            )
            return
