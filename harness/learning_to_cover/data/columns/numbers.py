"""Numbers as people write them: 1,234.5 and 1.234,5, $12, 5%, (3.2) and 12 kg."""

import math
import re
import unicodedata
from collections import Counter

import numpy as np

from learning_to_cover.data.cells import BLANKS
from learning_to_cover.data.columns.readings import Reading, are_few, sample_of

_MONEY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪฿]|(?:USD|EUR|GBP|CHF|CAD|AUD|JPY|INR) )"
_PARTS = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_MONEY}?) ?(?P<inner>[-+]?)"
    r"(?P<digits>[0-9][0-9.,' ]*?|[.,][0-9]+)(?P<power>[eE][-+]?[0-9]+)?(?P<minus>-?) ?"
    rf"(?P<after>%|{_MONEY}|°?[^\W\d_]{{1,8}}[23]?(?:/[^\W\d_]{{1,4}}[23]?)?|°)?"
)
_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")
_INFINITY = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans("−–’", "--'")


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands}' ])\d{{3}}(\1\d{{3}})*"
    if thousands == ",":
        grouped += r"|[1-9]\d?(,\d\d)+,\d{3}"  # Lakhs and crores.
    return re.compile(rf"(?:{grouped}|\d*)(?:[{decimal}]\d*)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_UNREAD = (math.nan, math.nan, "")


def plain_numbers(text: np.ndarray) -> Reading | None:
    """The quick way, for a column of nothing but blanks and numbers such as -12.5."""
    values = np.full(len(text), np.nan)
    filled = text != ""
    for word in ("NA", "N/A", "?", "null", "NULL"):
        filled &= text != word
    try:
        text[:100][filled[:100]].astype(float)
        with np.errstate(over="ignore"):
            values[filled] = (text if filled.all() else text[filled]).astype(float)
    except ValueError:
        return None
    if (np.strings.find(text, "_") >= 0).any():  # Python reads 1_2 as twelve.
        return None
    point = np.strings.find(text, ".")
    if (point < 0).all():
        return Reading("number", {"": values})
    size = np.abs(values)
    unclear = (point > 0) & (np.strings.str_len(text) - point == 4) & (size >= 1) & (size < 1000)
    if (point[~unclear] >= 0).any() or "e" in text[unclear.argmax()].lower():
        return Reading("number", {".": values}, frozenset("."))
    grouped = values.copy()
    grouped[unclear] = np.rint(values[unclear] * 1000)
    return Reading("number", {".": values, ",": grouped}, example=text[unclear.argmax()])


def written_numbers(codes: np.ndarray, cells: list[str], insist: bool) -> Reading | None:
    """Read the distinct `cells` of a column, or give None if too many of them are not numbers."""
    if not insist and len(cells) > 200 and not any(_is_number(cell) for cell in sample_of(cells)):
        return None
    parsed = [_parse(cell) for cell in cells]
    counts = np.bincount(codes, minlength=len(cells))
    point, comma = (np.array([each[i] for each in parsed]) for i in (0, 1))
    read = ~(np.isnan(point) & np.isnan(comma))
    units: Counter[str] = Counter()
    for index in np.flatnonzero(read):
        units[parsed[index][2]] += counts[index]
    # One unit a column: 2h beside 1d, or 5k among plain numbers, would be misread without theirs.
    unit = min(units, key=lambda each: (-units[each], each), default="")
    allowed = (
        {"", unit} if unit else {"", next((u for u in sorted(units) if re.fullmatch(f"%|{_MONEY}", u)), "")}
    )
    read &= np.array([each[2] in allowed for each in parsed])
    strays = ~read & np.array([cell.casefold() not in BLANKS for cell in cells])
    if not (are_few(strays, read, counts) or (insist and read.any())):
        return None
    point[~read] = comma[~read] = np.nan
    only = {".": read & np.isnan(comma), ",": read & np.isnan(point)}
    evidence = frozenset(mark for mark, where in only.items() if where.any())
    choices = {".": np.where(only[","], comma, point), ",": np.where(only["."], point, comma)}
    unclear = read & (choices["."] != choices[","])
    marks = list(evidence) if len(evidence) == 1 else list(choices) if unclear.any() else ["."]
    return Reading(
        "number",
        {mark: choices[mark][codes] for mark in marks},
        evidence,
        cells[unclear.argmax()],
        strays[codes],
        max(allowed),
    )


def _is_number(cell: str) -> bool:
    return not all(map(math.isnan, _parse(cell)[:2]))


def _parse(cell: str) -> tuple[float, float, str]:
    """The value with a decimal point, the value with a decimal comma, and the unit."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    parts = _PARTS.fullmatch(text) if len(text) < 400 else None
    if parts is None:
        if clock := _CLOCK.fullmatch(text):
            hours = (int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)) / 3600
            return hours, hours, "hours"
        return (math.inf, math.inf, "") if _INFINITY.fullmatch(text) else _UNREAD
    sign, before, inner, digits, power, minus, after = parts.groups("")
    if len(sign + inner + minus) > 1:
        return _UNREAD
    values = []
    for mark, grammar in _GRAMMARS.items():
        plain = f"{sign}{inner}{minus}{digits.translate(_TO_PLAIN[mark])}{power}"
        values.append(float(plain) / (100 if after == "%" else 1) if grammar.fullmatch(digits) else math.nan)
    return values[0], values[1], before.strip() + after
