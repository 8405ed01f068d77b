"""Dates as people write them. A time zone is dropped, and the clock time kept."""

import datetime as dt
import re
import unicodedata

import numpy as np
import pandas as pd

from learning_to_cover.data.cells import BLANKS
from learning_to_cover.data.columns.readings import SAMPLE_SIZE, Reading, are_few, sample_of

DATETIME = "datetime64[us]"
_ORDERS = ("dmy", "mdy", "ymd")
# English, German, French, Spanish, Italian, Portuguese and Dutch. The first three letters or more will do.
_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
del _MONTHS["jui"]  # It begins both juin and juillet.

_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_TIME = re.compile(
    r"""
    (?: ,? [ ] (?:at[ ])? | t )                             # what sets it off from the date
    (?P<hour>\d\d?) : (?P<minute>\d\d)
    (?: : (?P<second>\d\d) (?: [.,] (?P<fraction>\d+) )? )?
    [ ]? (?: (?P<half>[ap]) \.? m \.? )?                    # am or pm
    [ ]? (?: z | [a-z]{3,4} )?                              # the name of a time zone
    [ ]? (?: [-+] \d\d (?: :? \d\d )? )?                    # its offset
    $
    """,
    re.VERBOSE,
)
_FILLER = re.compile(
    r"""
      ^ (?:mon|tue|wed|thu|fri|sat|sun) [a-z]* \.? ,? [ ]   # a weekday
    | (?<=\d) (?:st|nd|rd|th|er) \b                         # the ending of 1st or 1er
    | [ ] (?:of|de) (?=[ ])
    """,
    re.VERBOSE,
)
_SEPARATORS = re.compile(
    r"""
      [-/., 年月日]+
    | (?<=\d) (?=[a-z]) | (?<=[a-z]) (?=\d)                 # where digits and letters meet, as in 25mar2024
    """,
    re.VERBOSE,
)
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\.")
_YEAR_AND_MONTH = re.compile(r"(19|20)\d\d-\d\d | \d\d/(19|20)\d\d", re.VERBOSE)

_SHORTEST_DATE, _LONGEST_DATE = 6, 60
EARLIEST_YEAR = 1500
# A year of two digits is in the 2000s below this, and in the 1900s from it on.
_CENTURY_PIVOT = 50
_NEARLY_ALL = 0.9

# A spreadsheet stores a date as a "serial": the count of days from this one.
_SERIAL_ZERO = np.datetime64("1899-12-30", "us")
_SERIAL_1927, _SERIAL_2000, _SERIAL_2036, _SERIAL_2099 = 10_000, 36_526, 49_675, 73_000
_FEWEST_TO_SUGGEST_SERIALS = 20
_SECONDS_A_DAY = 86_400

# A cell's date under each order that fits it. One that needs no order is under ''.
_Parsed = dict[str, dt.datetime]


def written_dates(codes: np.ndarray, cells: list[str], order: str | None, insist: bool) -> Reading | None:
    """Read a column of text as dates.

    Args:
        codes: Each row's position in `cells`.
        cells: The distinct cells of the column.
        order: The user's date order, if any.
        insist: Whether to read the dates however many other cells there are.

    Returns:
        The reading, or None if too many cells are not dates.
    """
    if not insist and len(cells) > SAMPLE_SIZE and not any(map(_parse, sample_of(cells))):
        return None
    parsed = [_parse(cell) for cell in cells]
    date_count = sum(1 for found in parsed if found)
    best_orders = _best_orders(parsed)
    orders = best_orders or ["ymd"]
    misfits = [cell for cell, found in zip(cells, parsed, strict=True) if _needs_other(found, orders[0])]
    if order and (order in orders or misfits):
        orders = [order]
        insist = insist or date_count > len(cells) / 2
    elif misfits and date_count > _NEARLY_ALL * len(cells):
        orders = ["dmy", "mdy"]
        insist = True
    elif len(orders) > 1:
        orders = _customary_orders(orders, cells, parsed)

    choices = {each: _in_order(parsed, each) for each in orders}
    first, last = choices[orders[0]], choices[orders[-1]]
    read = np.array([value is not None for value in first])
    strays = ~read & np.array([cell.casefold() not in BLANKS for cell in cells])
    counts = np.bincount(codes, minlength=len(cells))
    if not (are_few(strays, read, counts) or (insist and read.any())):
        return None

    if misfits and len(orders) > 1:
        example = misfits[0]
    else:
        differing = (cell for cell, one, other in zip(cells, first, last, strict=True) if one != other)
        example = next(differing, "")
    distinct_orders = orders if example else orders[:1]
    shows_its_order = bool(best_orders) and orders in (["dmy"], ["mdy"])
    return Reading(
        "date",
        choices={each: _as_array(choices[each])[codes] for each in distinct_orders},
        evidence=frozenset(orders if shows_its_order else ()),
        example=example,
        strays=strays[codes],
        mixed=bool(misfits),
    )


def _best_orders(parsed: list[_Parsed]) -> list[str]:
    """The orders that fit the most cells. There are none if no cell needs an order."""
    fits = {order: sum(order in found for found in parsed) for order in _ORDERS}
    most = max(fits.values())
    return [order for order in _ORDERS if fits[order] == most and most > 0]


def _customary_orders(orders: list[str], cells: list[str], parsed: list[_Parsed]) -> list[str]:
    """Those of the orders that people use: 01/02/24 is all but never year first, 01.02.2024 never month first."""
    day_first = [cell for cell, found in zip(cells, parsed, strict=True) if "dmy" in found]
    if "dmy" in orders and all(_DOTTED.match(cell) for cell in day_first):
        return ["dmy"]
    return [order for order in orders if order != "ymd"]


def _in_order(parsed: list[_Parsed], order: str) -> list[dt.datetime | None]:
    return [found.get(order) or found.get("") for found in parsed]


def numbered_dates(values: np.ndarray, serial: bool) -> np.ndarray | None:
    """Dates from numbers such as 20240131 or, if `serial`, from a spreadsheet's count of days."""
    known = values[~np.isnan(values)]
    if not len(known):
        return None
    if known.min() >= 1900_01_01 and known.max() <= 2100_12_31 and (known == np.rint(known)).all():
        parts = {"year": values // 10_000, "month": values // 100 % 100, "day": values % 100}
        dates = pd.to_datetime(pd.DataFrame(parts), errors="coerce")
        return dates.to_numpy(dtype=DATETIME) if dates.count() == len(known) else None
    if serial and known.min() >= _SERIAL_1927 and known.max() < _SERIAL_2099:
        return _SERIAL_ZERO + np.rint(values * _SECONDS_A_DAY).astype("timedelta64[s]")
    return None


def _needs_other(dates: _Parsed, order: str) -> bool:
    """Whether a date is day first in a column that is month first, or the reverse."""
    if order == "ymd" or order in dates:
        return False
    return "dmy" in dates or "mdy" in dates


def could_be_serial(values: np.ndarray) -> bool:
    """Whether numbers all lie where a spreadsheet counts the days from 2000 to 2035."""
    known = values[~np.isnan(values)]
    if len(known) < _FEWEST_TO_SUGGEST_SERIALS:
        return False
    return bool(known.min() >= _SERIAL_2000 and known.max() < _SERIAL_2036)


def _as_array(dates: list[dt.datetime | None]) -> np.ndarray:
    try:
        return pd.DatetimeIndex(dates).to_numpy(dtype=DATETIME)
    except pd.errors.OutOfBoundsDatetime:  # 9999-12-31, before pandas 3.
        return np.array(dates, dtype=DATETIME)


def _parse(cell: str) -> _Parsed:
    if not _SHORTEST_DATE <= len(cell) <= _LONGEST_DATE:
        return {}
    if _ISO.match(cell):
        try:
            found = dt.datetime.fromisoformat(cell)
            return {"": found.replace(tzinfo=None) if found.tzinfo else found}
        except ValueError:
            pass
    text = cell.lower()
    if not text.isascii():
        text = _without_accents(text)
    clock = (0, 0, 0, 0)
    time = _TIME.search(text) if ":" in text else None
    if time:
        clock = _clock(time)
        text = text[: time.start()]
    dates = {}
    for order, (year, month, day) in _fields(_FILLER.sub("", text)).items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2 and (year + month + day).isdecimal():
            try:
                dates[order] = dt.datetime(_full_year(year), int(month), int(day), *clock)
            except ValueError:
                continue
    return {order: date for order, date in dates.items() if date.year >= EARLIEST_YEAR}


def _without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text)
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def _clock(time: re.Match[str]) -> tuple[int, int, int, int]:
    """The hour of 24, the minute, the second and the microsecond."""
    hour = int(time["hour"])
    if time["half"] == "a":
        hour = hour % 12
    elif time["half"] == "p":
        hour = hour % 12 + 12
    microsecond = (time["fraction"] or "").ljust(6, "0")[:6]
    return hour, int(time["minute"]), int(time["second"] or 0), int(microsecond)


def _full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 4:
        return year
    return 2000 + year if year < _CENTURY_PIVOT else 1900 + year


def _fields(text: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each order."""
    words = [word for word in _SEPARATORS.split(text) if word]
    named = [word for word in words if word in _MONTHS]
    if len(named) == 1:
        month = str(_MONTHS[named[0]])
        rest = [word for word in words if word != named[0]]
        if len(rest) == 1 and len(rest[0]) == 4:
            return {"": (rest[0], month, "1")}
        if len(rest) == 2:
            day, year = reversed(rest) if len(rest[0]) == 4 else rest
            return {"": (year, month, day)}
    elif _YEAR_AND_MONTH.fullmatch(text):
        month, year = sorted(words, key=len)
        return {"": (year, month, "1")}
    elif len(words) == 3:
        one, two, three = words
        if len(one) == 4:
            return {"": (one, two, three)}
        return {"dmy": (three, two, one), "mdy": (three, one, two), "ymd": (one, two, three)}
    return {}
