"""Numbers as people write them: 1,234.5 and 1.234,5, $12, 5%, (3.2) and 12 kg."""

import math
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np

from learning_to_cover.data.cells import BLANKS
from learning_to_cover.data.columns.decimals import simple_decimals
from learning_to_cover.data.columns.readings import SAMPLE_SIZE, Reading, are_few, sample_of
from learning_to_cover.data.packed import unpacked

_CURRENCY_SIGN = r"[A-Z]{0,2}[$€£¥₹₩₽₺₪฿]"
_CURRENCY_CODE = r"(?:USD|EUR|GBP|CHF|CAD|AUD|JPY|INR)[ ]"
MONEY = f"(?:{_CURRENCY_SIGN}|{_CURRENCY_CODE})"
_LETTER = r"[^\W\d_]"
# kg, °C, m2, km/h
_MEASURE = rf"°?{_LETTER}{{1,8}}[23]?(?:/{_LETTER}{{1,4}}[23]?)?"
_PARTS = re.compile(
    rf"""
    (?P<sign> [-+]? ) [ ]?
    (?P<before> {MONEY}? ) [ ]?
    (?P<inner> [-+]? )                              # the sign in $-3
    (?P<digits> [0-9] [0-9.,' ]*? | [.,] [0-9]+ )
    (?P<power> [eE] [-+]? [0-9]+ )?
    (?P<minus> -? ) [ ]?                            # the sign in 3-
    (?P<after> % | {MONEY} | {_MEASURE} | ° )?
    """,
    re.VERBOSE,
)
_PERCENT_OR_MONEY = re.compile(f"%|{MONEY}")
_CLOCK = re.compile(
    r"""
    (?P<hours> [0-9]{1,3} ) : (?P<minutes> [0-5][0-9] )
    (?: : (?P<seconds> [0-5][0-9] (?:\.[0-9]+)? ) )?
    """,
    re.VERBOSE,
)
_INFINITY = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans("−–’", "--'")
_LONGEST_NUMBER = 400
_TRIAL_ROWS = 20
_USUAL_BLANKS = {"", "NA", "N/A", "?", "null", "NULL"}


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    """The pattern of the digits and marks of a number, under one convention."""
    in_threes = rf"[1-9]\d{{0,2}} (?P<mark>[{thousands}' ]) \d{{3}} ((?P=mark) \d{{3}})*"
    in_lakhs = r"[1-9]\d? (,\d\d)+ ,\d{3}"  # 12,34,567
    grouped = f"{in_threes} | {in_lakhs}" if thousands == "," else in_threes
    return re.compile(rf"(?: {grouped} | \d* ) (?: [{decimal}] \d* )?", re.VERBOSE)


class _Parsed(NamedTuple):
    """A cell's value under each decimal mark, NaN where the mark does not fit, and its unit."""

    with_point: float
    with_comma: float
    unit: str = ""


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
# For each decimal mark: make it a point, and delete the marks that group digits.
_TO_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_UNREAD = _Parsed(math.nan, math.nan)


def plain_numbers(text: np.ndarray) -> Reading | None:
    """Read a column of nothing but blanks and numbers such as -12.5, quickly. Any other gives None."""
    if _as_floats(unpacked(text[:_TRIAL_ROWS])) is None:  # A column of words fails here, before it is copied.
        return None
    values, is_settled, point_at, lengths = simple_decimals(text)
    if not is_settled.all():
        others = unpacked(text[~is_settled])
        other_values = _as_floats(others)
        if other_values is None:
            return None
        values[~is_settled] = other_values
        point_at[~is_settled] = np.strings.find(others, ".")
        lengths[~is_settled] = np.strings.str_len(others)
    if (point_at < 0).all():
        return Reading("number", {"": values})
    # In 1.234 the point could set off thousands. In 0.234, 1.23 and 1234.567 it could not.
    decimals = lengths - point_at - 1
    size = np.abs(values)
    unclear = (point_at > 0) & (decimals == 3) & (size >= 1) & (size < 1000)
    example = unpacked(text[[unclear.argmax()]])[0]
    if ((point_at >= 0) & ~unclear).any() or "e" in example.lower():
        return Reading("number", {".": values}, evidence=frozenset("."))
    grouped = values.copy()
    grouped[unclear] = np.rint(values[unclear] * 1000)
    return Reading("number", {".": values, ",": grouped}, example=example)


def _as_floats(text: np.ndarray) -> np.ndarray | None:
    """Cells as Python reads numbers, with NaN for the usual blanks. None if any cell is neither."""
    cells = text.tolist()
    if "_" in "".join(cells):  # Python reads 1_2 as twelve.
        return None
    try:
        return np.array([math.nan if cell in _USUAL_BLANKS else float(cell) for cell in cells])
    except ValueError:
        return None


def written_numbers(codes: np.ndarray, cells: list[str], insist: bool) -> Reading | None:
    """Read a column of text as numbers.

    Args:
        codes: Each row's position in `cells`.
        cells: The distinct cells of the column.
        insist: Whether to read the numbers however many other cells there are.

    Returns:
        The reading, or None if too many cells are not numbers.
    """
    if not insist and len(cells) > SAMPLE_SIZE and not any(map(is_number, sample_of(cells))):
        return None
    parsed = [_parse(cell) for cell in cells]
    counts = np.bincount(codes, minlength=len(cells))
    point = np.array([each.with_point for each in parsed])
    comma = np.array([each.with_comma for each in parsed])
    read = ~(np.isnan(point) & np.isnan(comma))
    units: Counter[str] = Counter()
    for code in np.flatnonzero(read):
        units[parsed[code].unit] += counts[code]
    unit = _column_unit(units)
    read &= np.array([each.unit in ("", unit) for each in parsed])
    strays = ~read & np.array([cell.casefold() not in BLANKS for cell in cells])
    if not (are_few(strays, read, counts) or (insist and read.any())):
        return None

    point[~read] = comma[~read] = np.nan
    needs = {".": read & np.isnan(comma), ",": read & np.isnan(point)}
    evidence = frozenset(mark for mark, where in needs.items() if where.any())
    choices = {".": np.where(needs[","], comma, point), ",": np.where(needs["."], point, comma)}
    unclear = read & (choices["."] != choices[","])
    if len(evidence) == 1:
        marks = list(evidence)
    elif unclear.any():
        marks = [".", ","]
    else:
        marks = ["."]
    return Reading(
        "number",
        choices={mark: choices[mark][codes] for mark in marks},
        evidence=evidence,
        example=cells[unclear.argmax()],
        strays=strays[codes],
        unit=unit,
    )


def _column_unit(units: Counter[str]) -> str:
    """The one unit that a column may have: its commonest or, among plain numbers, % or a currency.

    Any other would be misread without its unit, as with 2h beside 1d, or 5k among plain numbers.
    """
    commonest = min(units, key=lambda unit: (-units[unit], unit), default="")
    if commonest:
        return commonest
    return min(filter(_PERCENT_OR_MONEY.fullmatch, units), default="")


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    parsed = _parse(cell)
    return not (math.isnan(parsed.with_point) and math.isnan(parsed.with_comma))


def _parse(cell: str) -> _Parsed:
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY)
    if text.startswith("(") and text.endswith(")"):  # An accountant's negative.
        text = "-" + text[1:-1].strip()
    parts = _PARTS.fullmatch(text) if len(text) < _LONGEST_NUMBER else None
    if parts is None:
        return _parse_clock_or_infinity(text)
    sign, before, inner, digits, power, minus, after = parts.groups("")
    signs = sign + inner + minus
    if len(signs) > 1:
        return _UNREAD
    divisor = 100 if after == "%" else 1
    values = {".": math.nan, ",": math.nan}
    for mark, grammar in _GRAMMARS.items():
        if grammar.fullmatch(digits):
            values[mark] = float(signs + digits.translate(_TO_PLAIN[mark]) + power) / divisor
    return _Parsed(values["."], values[","], before.strip() + after)


def _parse_clock_or_infinity(text: str) -> _Parsed:
    clock = _CLOCK.fullmatch(text)
    if clock:
        seconds = int(clock["hours"]) * 3600 + int(clock["minutes"]) * 60 + float(clock["seconds"] or 0)
        return _Parsed(seconds / 3600, seconds / 3600, "hours")
    if _INFINITY.fullmatch(text):
        return _Parsed(math.inf, math.inf)
    return _UNREAD
