"""Dates as people write them. A time zone is dropped, and the clock time kept."""

import datetime as dt
import re
import unicodedata

import numpy as np
import pandas as pd

from learning_to_cover.data.cells import BLANKS
from learning_to_cover.data.columns.readings import Reading, are_few, sample_of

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
    if name[:length] != "jui"
}
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_TIME = re.compile(
    r"(?:,? (?:at )?|t)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|[a-z]{3,4})? ?(?:[-+]\d\d(?::?\d\d)?)?$"
)
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(?:st|nd|rd|th|er)\b| (?:of|de)(?= )"
)
_SEPARATORS = re.compile(r"[-/., 年月日]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\.")


def written_dates(codes: np.ndarray, cells: list[str], order: str | None, insist: bool) -> Reading | None:
    """Read the distinct `cells` of a column, or give None if too many of them are not dates."""
    if not insist and len(cells) > 200 and not any(map(_parse, sample_of(cells))):
        return None
    parsed = [_parse(cell) for cell in cells]
    counts = np.bincount(codes, minlength=len(cells))
    fits = {each: sum(each in found for found in parsed) for each in _ORDERS}
    top = max(fits.values())
    orders = [each for each in _ORDERS if fits[each] == top] if top else ["ymd"]
    mixed = [cell for cell, found in zip(cells, parsed, strict=True) if _needs_other(found, orders[0])]
    if order and (order in orders or mixed):
        orders, insist = [order], insist or sum(map(bool, parsed)) > len(cells) / 2
    elif mixed and sum(map(bool, parsed)) > 0.9 * len(cells):
        orders, insist = ["dmy", "mdy"], True
    elif len(orders) > 1:
        # 01/02/24 is all but never year first, and 01.02.2024 never month first.
        dotted = all(_DOTTED.match(cell) for cell, found in zip(cells, parsed, strict=True) if "dmy" in found)
        orders = ["dmy"] if dotted and "dmy" in orders else [each for each in orders if each != "ymd"]
    choices = {each: [found.get(each) or found.get("") for found in parsed] for each in orders}
    first, last = choices[orders[0]], choices[orders[-1]]
    read = np.array([value is not None for value in first])
    strays = ~read & np.array([cell.casefold() not in BLANKS for cell in cells])
    if not (are_few(strays, read, counts) or (insist and read.any())):
        return None
    differing = (cell for cell, one, other in zip(cells, first, last, strict=True) if one != other)
    example = next(differing, "") if not mixed or len(orders) == 1 else mixed[0]
    return Reading(
        "date",
        {each: _as_array(choices[each])[codes] for each in (orders if example else orders[:1])},
        frozenset(orders if top and len(orders) == 1 and orders != ["ymd"] else ()),
        example,
        strays[codes],
        mixed=bool(mixed),
    )


def numbered_dates(values: np.ndarray, serial: bool) -> np.ndarray | None:
    """Dates from numbers such as 20240131 or, if `serial`, from a spreadsheet's count of days."""
    known = values[~np.isnan(values)]
    if not len(known):
        return None
    if known.min() >= 1900_01_01 and known.max() <= 2100_12_31 and (known == np.rint(known)).all():
        parts = {"year": values // 10_000, "month": values // 100 % 100, "day": values % 100}
        dates = pd.to_datetime(pd.DataFrame(parts), errors="coerce")
        return dates.to_numpy(dtype=DATETIME) if dates.count() == len(known) else None
    if serial and known.min() >= 10_000 and known.max() < 73_000:
        return np.datetime64("1899-12-30", "us") + np.rint(values * 86_400).astype("timedelta64[s]")
    return None


def _needs_other(dates: dict[str, dt.datetime], order: str) -> bool:
    """Whether a date is day first in a column that is month first, or the reverse."""
    return order != "ymd" and order not in dates and bool({"dmy", "mdy"} & dates.keys())


def could_be_serial(values: np.ndarray) -> bool:
    """Whether numbers all lie where a spreadsheet counts the days from 2000 to 2035."""
    known = values[~np.isnan(values)]
    return len(known) >= 20 and bool(known.min() >= 36_526 and known.max() < 49_675)


def _as_array(dates: list[dt.datetime | None]) -> np.ndarray:
    try:
        return pd.DatetimeIndex(dates).to_numpy(dtype=DATETIME)
    except pd.errors.OutOfBoundsDatetime:  # 9999-12-31, before pandas 3.
        return np.array(dates, dtype=DATETIME)


def _parse(cell: str) -> dict[str, dt.datetime]:
    """The date under each order that fits. One that needs no order is under ''."""
    if not 6 <= len(cell) <= 60:
        return {}
    if _ISO.match(cell):
        try:
            found = dt.datetime.fromisoformat(cell)
            return {"": found.replace(tzinfo=None) if found.tzinfo else found}
        except ValueError:
            pass
    text = cell.lower()
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    clock = (0, 0, 0, 0)
    if time := _TIME.search(text):
        hour = int(time[1]) if not time[5] else int(time[1]) % 12 + 12 * (time[5] == "p")
        clock = (hour, int(time[2]), int(time[3] or 0), int((time[4] or "").ljust(6, "0")[:6]))
        text = text[: time.start()]
    dates = {}
    for order, (year, month, day) in _fields(_FILLER.sub("", text)).items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2 and (year + month + day).isdecimal():
            century = 0 if len(year) == 4 else 2000 if int(year) < 50 else 1900
            try:
                dates[order] = dt.datetime(century + int(year), int(month), int(day), *clock)
            except ValueError:
                continue
    return {order: date for order, date in dates.items() if date.year >= 1500}


def _fields(text: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each order."""
    words = [word for word in _SEPARATORS.split(text) if word]
    named = [word for word in words if word in _MONTHS]
    if len(named) == 1:
        month, rest = str(_MONTHS[named[0]]), [word for word in words if word != named[0]]
        if len(rest) == 1 and len(rest[0]) == 4:
            return {"": (rest[0], month, "1")}
        if len(rest) == 2:
            day, year = reversed(rest) if len(rest[0]) == 4 else rest
            return {"": (year, month, day)}
    elif re.fullmatch(r"(19|20)\d\d-\d\d|\d\d/(19|20)\d\d", text):
        month, year = sorted(words, key=len)
        return {"": (year, month, "1")}
    elif len(words) == 3:
        one, two, three = words
        if len(one) == 4:
            return {"": (one, two, three)}
        return {"dmy": (three, two, one), "mdy": (three, one, two), "ymd": (one, two, three)}
    return {}
