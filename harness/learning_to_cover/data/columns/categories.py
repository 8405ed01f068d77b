"""Columns of words: categories, booleans, and the ids and free text that are neither."""

import unicodedata

import numpy as np
import pandas as pd

from learning_to_cover.common.text import listed
from learning_to_cover.data.cells import BLANKS, folded, parse_outcome
from learning_to_cover.data.columns.text import LIKE_ADDRESSES, kind_of_phrases
from learning_to_cover.data.wording import quoted

MOSTLY_DISTINCT = 0.9
AN_ID = "an id: nearly every value is different"
# A column with fewer values than this is a category whatever they are. A short table lowers the bar.
_FEW_LEVELS = 20
_FEW_LEVELS_IN_SHORT_TABLE = 5
_BLANK_CODE = -1
_LONGEST_CODE = 5


def as_category(name: str, codes: np.ndarray, cells: list[str]) -> tuple[pd.Categorical, list[str]]:
    """A column from its distinct `cells`, with sorted levels, and a note on spellings that were joined."""
    filled = [code for code, cell in enumerate(cells) if cell.casefold() not in BLANKS]
    if is_boolean(cells):
        level_of = {code: "yes" if parse_outcome(cells[code]) else "no" for code in filled}
        notes: list[str] = []
    else:
        spellings = {code: unicodedata.normalize("NFC", cells[code]) for code in filled}
        level_of, notes = _join_spellings(name, spellings, np.bincount(codes, minlength=len(cells)))
    return _with_levels(codes, cells, level_of), notes


def as_typed(codes: np.ndarray, cells: list[str]) -> pd.Categorical:
    """A column that the user calls a category. No spellings are joined, and NA among words is a word."""
    if is_boolean(cells):
        return as_category("", codes, cells)[0]
    values = [cell for cell in cells if cell.casefold() not in BLANKS]
    has_words = any(letter.isalpha() for cell in values for letter in cell)
    level_of = {
        code: unicodedata.normalize("NFC", cell)
        for code, cell in enumerate(cells)
        if cell.casefold() not in BLANKS or (has_words and cell.isalpha())
    }
    return _with_levels(codes, cells, level_of)


def blank_codes_notes(name: str, cells: list[str]) -> list[str]:
    """A note if a blank looks like the codes beside it, as NA does beside EU, or Na beside Fe."""
    words = [cell for cell in cells if len(cell) <= _LONGEST_CODE and cell.isalpha()]
    blanks = [word for word in words if word.casefold() in BLANKS]
    codes = [word for word in words if word.casefold() not in BLANKS and parse_outcome(word) is None]
    for blank in blanks:
        if any(_look_alike(blank, code) for code in codes):
            return [
                f"In {quoted(name)}, {quoted(blank)} is taken as blank. If it is a value, use --category."
            ]
    return []


def _look_alike(one: str, other: str) -> bool:
    if one.isupper():
        return other.isupper()
    return len(one) == len(other) and one.istitle() == other.istitle()


def _with_levels(codes: np.ndarray, cells: list[str], level_of: dict[int, str]) -> pd.Categorical:
    """The column in which each cell has its level, and a cell with none is blank."""
    levels = sorted(set(level_of.values()))
    position = {level: index for index, level in enumerate(levels)}
    recoded = np.full(len(cells), _BLANK_CODE)
    recoded[list(level_of)] = [position[level] for level in level_of.values()]
    return pd.Categorical.from_codes(recoded[codes], categories=pd.Index(levels, dtype=object))


def _join_spellings(
    name: str, spellings: dict[int, str], counts: np.ndarray
) -> tuple[dict[int, str], list[str]]:
    """The commonest spelling of each code's value, and a note on those that differ from their own."""
    if _are_far_apart(list(spellings.values())):
        return spellings, []
    commonest: dict[str, str] = {}
    level_of = {}
    for code in sorted(spellings, key=lambda code: (-counts[code], spellings[code])):
        level_of[code] = commonest.setdefault(_spelling_key(spellings[code]), spellings[code])
    joined = [
        f"{quoted(spelling)} as {quoted(level_of[code])}"
        for code, spelling in spellings.items()
        if spelling != level_of[code]
    ]
    if not joined:
        return level_of, []
    return level_of, [f"In {quoted(name)}, read {listed(joined, 3)}. If they differ, use --category."]


def _are_far_apart(spellings: list[str]) -> bool:
    """Whether all spellings differ by more than case, spaces and full stops. Folding them as one text is fast."""
    loose = folded("\0".join(spellings)).replace(" ", "").replace(".", "").split("\0")
    return len(set(loose)) == len(loose) == len(spellings)


def is_boolean(cells: list[str]) -> bool:
    """Whether every cell is a yes, a no or a blank."""
    return all(cell.casefold() in BLANKS or parse_outcome(cell) is not None for cell in cells)


def _has_few_levels(values: pd.Categorical) -> bool:
    return bool(len(values.categories) < np.clip(len(values), _FEW_LEVELS_IN_SHORT_TABLE, _FEW_LEVELS))


def is_free_text(values: pd.Categorical) -> bool:
    """Whether a column of words is text, and not categories or ids."""
    return not _has_few_levels(values) and kind_of_phrases(values) == "text"


def why_not_a_category(values: pd.Categorical) -> str | None:
    """The reason to leave out a column of words, if it holds addresses or ids."""
    levels = values.categories
    filled = int(values.notna().sum())
    if _has_few_levels(values):
        return None
    if kind_of_phrases(values) == "addresses":
        return LIKE_ADDRESSES
    return AN_ID if len(levels) > MOSTLY_DISTINCT * filled else None


def _spelling_key(text: str) -> str:
    """What two spellings of one value have in common."""
    if len(text) <= 2:  # In a short code, such as the genotypes Aa and aa, case can be the whole meaning.
        return text
    return folded(text).removesuffix(".")
