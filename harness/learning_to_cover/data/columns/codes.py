"""Cells that are not what they seem: codes that look like numbers, and measures that look like ids."""

import re

import numpy as np
import pandas as pd

from learning_to_cover.data.columns.readings import sample_of
from learning_to_cover.data.packed import like, unpacked
from learning_to_cover.data.table import Column
from learning_to_cover.data.wording import quoted

_CODE_SYSTEMS = {"zip", "zipcode", "postcode", "postal", "postalcode", "plz", "fips", "naics", "icd", "sku"}
_LIKE_A_POWER = re.compile(r"(\d+)E\d+")
_SAMPLED_ROWS = 1000
_NEARLY_ALL = 0.9
# Months, hours and ages are padded to two digits, and are numbers all the same.
_SHORTEST_PADDED_CODE = 3
# Among numbers of many lengths, fewer leading zeros than this are slips.
_SHARE_PADDED = 0.1
# Measures that are typed by hand differ in their last zeros too, but they have many values.
_FEW_VALUES = 32
_NUMBER = r"[-+]?(?:0|[1-9]\d{0,3})(?:[.,]\d+)?"
_UNIT = r"[^\W\d_]{1,8}|['\"%°]"
_TWO_NUMBERS = re.compile(rf"{_NUMBER} ?(?:[-–/:x×±'h]|ft|to) ?{_NUMBER} ?(?:{_UNIT})?")
_WITH_A_UNIT = re.compile(r"(?P<before>[$€£¥]?) ?[-+]?[\d.,]+ ?(?P<after>[^\W\d_]{0,8}|[$€£¥%])")
# Numbers with more endings than this, such as 12A to 97Z, are ids after all.
_FEW_UNITS = 6


def sign_of_codes(words: list[str], column: Column, values: np.ndarray) -> str | None:
    """What shows that a column's numbers are codes, if anything does. `words` are those of its name."""
    subject = words[:-1] if words[-1:] == ["code"] else words
    if subject and subject[-1] in _CODE_SYSTEMS:
        return "its name"
    if not column.holds_text:
        return None
    is_known = ~np.isnan(values)
    if not is_known.any() or (values != np.rint(values))[is_known].any():
        return None
    example = _padded_code(column.stored, is_known, named_as_code=subject != words)
    example = example or _code_like_a_power(
        column.at(slice(_SAMPLED_ROWS))[is_known[:_SAMPLED_ROWS]].tolist()
    )
    return f"cells such as {quoted(example)}" if example else None


def _padded_code(text: np.ndarray, is_known: np.ndarray, named_as_code: bool) -> str | None:
    """A cell such as 02139, if leading zeros belong to the column."""
    from_zero = text[np.strings.startswith(text, like(text, "0"))]
    shortest = 2 if named_as_code else _SHORTEST_PADDED_CODE
    long_enough = unpacked(from_zero[np.strings.str_len(from_zero) >= shortest])
    padded = long_enough[np.strings.isdecimal(long_enough)]
    if not len(padded):
        return None
    has_its_length = np.strings.str_len(unpacked(text))[is_known] == len(padded[0])
    if len(padded) >= _SHARE_PADDED * is_known.sum() or has_its_length.mean() >= _NEARLY_ALL:
        return str(padded[0])
    return None


def _code_like_a_power(cells: list[str]) -> str | None:
    """A cell such as 2E5, unless the cells are powers of ten, or stand among ordinary numbers."""
    if "E" not in "".join(cells):
        return None
    powers = [found for found in map(_LIKE_A_POWER.fullmatch, cells) if found]
    if all(found[1] == "1" for found in powers):
        return None
    if len(powers) == len(cells) or len(set(map(len, cells))) == 1:
        return powers[0][0]
    return None


def merged_codes(column: Column, values: np.ndarray) -> tuple[str, str] | None:
    """Two cells such as 250.1 and 250.10, which are one number, in a column of few values."""
    if not column.holds_text:
        return None
    if len(pd.unique(values[:_SAMPLED_ROWS])) > _FEW_VALUES:
        return None
    numbers = dict(
        zip(column.at(slice(_SAMPLED_ROWS)).tolist(), values[:_SAMPLED_ROWS].tolist(), strict=True)
    )
    if len(numbers) > _FEW_VALUES:
        return None
    for cell, number in numbers.items():
        if "." in cell and numbers.get(f"{cell}0") == number:
            return cell, f"{cell}0"
    return None


def unread_measure(levels: list[str]) -> str | None:
    """Why cells that all differ cannot be used, if they are measures and not ids."""
    cells = sample_of(levels)
    enough = _NEARLY_ALL * len(cells)
    pairs = [cell for cell in cells if _TWO_NUMBERS.fullmatch(cell)]
    if len(pairs) >= enough:
        return f"two numbers in a cell, as in {quoted(pairs[0])}: give each its own column"
    measures = [found for found in map(_WITH_A_UNIT.fullmatch, cells) if found]
    units = {found["before"] + found["after"] for found in measures} - {""}
    if len(measures) >= enough and 1 < len(units) <= _FEW_UNITS:
        return f"numbers in several units, as in {quoted(measures[0][0])}: write them in one"
    return None
