"""A sheet's column in which dates and numbers are mixed. A spreadsheet stores a date as a count of days."""

import datetime as dt
import re

import numpy as np
import pandas as pd

from learning_to_cover.data.wording import quoted, rows_named

_STORED_DATE = re.compile(r"\d{4}-\d\d-\d\d( [\d:.]+)?")
_DATE = re.compile(rf"{_STORED_DATE.pattern}|\d\d?[-/.]\d\d?[-/.](\d\d){{1,2}}( [\d:.]+)?")
# python-calamine gives a date before day zero as a time of day.
_TIME = re.compile(r"\d\d:\d\d:\d\d(\.\d+)?")
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]\d+)?")
# A year, or a date such as 20240131.
_DIGITS_OF_A_DATE = re.compile(r"(19|20)\d\d((0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01]))?")
# The counts of days that are believed: 1908 to 2099. A smaller number is likelier a year or a code.
_FIRST_DAY, _LAST_DAY = 3_000, 73_000
# Where most cells are numbers, this share of them must be days from 1954 to 2064 for the column to be dates.
_NEARLY_ALL = 0.9
_FIRST_USUAL_DAY, _LAST_USUAL_DAY = 20_000, 60_000
_SECONDS_A_DAY = 86_400


def settle_day_counts(values: np.ndarray, numbers: np.ndarray, name: str, day_zero: dt.datetime) -> list[str]:
    """Make such a column all dates or all numbers, in place, and say what was done.

    Args:
        values: The column's cells, as text.
        numbers: Each row's number in the sheet.
        name: The column's name.
        day_zero: The day from which the workbook counts.

    Returns:
        The notes. There are none if the column is not mixed.
    """
    if not any((np.strings.count(values, mark) >= 2).any() for mark in "-/."):
        return []
    is_date, is_number, is_time = (_matching(values, pattern) for pattern in (_DATE, _NUMBER, _TIME))
    is_mostly_words = (is_date | is_number | is_time).sum() <= (values != "").sum() / 2
    if not is_date.any() or is_mostly_words:
        return []
    days = np.full(len(values), np.nan)
    days[is_number] = values[is_number].astype(float)
    is_usual = (days >= _FIRST_USUAL_DAY) & (days <= _LAST_USUAL_DAY)
    if is_usual.sum() < _NEARLY_ALL * is_number.sum():
        if is_date.sum() < is_number.sum():
            return _dates_to_numbers(values, numbers, name, day_zero)
        if not _matching(values, _STORED_DATE).any():  # 1.2.10 may as well be a version or a code.
            return []

    notes = []
    is_day_count = (days >= _FIRST_DAY) & (days <= _LAST_DAY)
    if is_day_count.any():
        seconds = np.rint(days[is_day_count] * _SECONDS_A_DAY).astype("timedelta64[s]")
        moments = np.datetime_as_string(np.datetime64(day_zero, "s") + seconds).tolist()
        values[is_day_count] = [moment.replace("T", " ").removesuffix(" 00:00:00") for moment in moments]
        where = rows_named(numbers[is_day_count])
        notes.append(f"{quoted(name)} mixes dates with counts of days, which are read as dates: {where}.")
    is_impossible = is_time | (is_number & ~is_day_count & ~_matching(values, _DIGITS_OF_A_DATE))
    if is_impossible.any():
        values[is_impossible] = ""
        where = rows_named(numbers[is_impossible])
        notes.append(f"{quoted(name)} has a date out of range in {where}, which is taken as blank.")
    return notes


def _dates_to_numbers(values: np.ndarray, numbers: np.ndarray, name: str, day_zero: dt.datetime) -> list[str]:
    """Give back the numbers that were formatted as dates by mistake, which puts them soon after day zero."""
    restored = []
    for index in np.flatnonzero(np.strings.startswith(values, "19") & _matching(values, _STORED_DATE)):
        try:
            moment = dt.datetime.fromisoformat(values[index])
        except ValueError:
            continue
        days = (moment - day_zero) / dt.timedelta(days=1)
        if moment < dt.datetime(1900, 3, 1):  # Spreadsheets count a 29 February 1900, which never was.
            days -= 1
        if days < _FIRST_USUAL_DAY:
            values[index] = str(round(days, 6)).removesuffix(".0")
            restored.append(numbers[index])
    if not restored:
        return []
    return [
        f"{quoted(name)} has numbers that are formatted as dates, and read as numbers: {rows_named(restored)}."
    ]


def _matching(values: np.ndarray, pattern: re.Pattern[str]) -> np.ndarray:
    codes, cells = pd.factorize(values.astype(object))
    return np.array([pattern.fullmatch(cell) is not None for cell in cells])[codes]
