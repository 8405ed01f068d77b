"""What only a whole column says about its dates: which numbers are day counts, and which century is meant."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from learning_to_cover.data.columns.dates import DATETIME, EARLIEST_YEAR, numbered_dates, written_dates
from learning_to_cover.data.columns.readings import Reading
from learning_to_cover.data.wording import quoted

_DAY_COUNT = re.compile(r"[1-6][0-9]{4}([.,][0-9]+)?")
_FULL_YEAR = re.compile(r"\d{4}")
# Day counts lie this near to the written dates. Salaries beside one stray date do not.
_NEAR = np.timedelta64(15 * 365, "D")
_NEARLY_ALL = 0.9
# Later years, such as 2999 and 9999, stand for "never".
_LATEST_YEAR = 2499
# From this year on, a year of two digits may as well be in the last century. It is fixed, and not today's
# year, so that a table is always read the same way.
_DOUBTFUL_FROM = 2031
# The years leave their usual centuries only if that brings them this many years closer together.
_CLEARLY_CLOSER = 10


def dates_among_day_counts(
    codes: np.ndarray, cells: list[str], order: str | None, surely_dates: bool
) -> Reading | None:
    """Read a column in which some dates are written out, and some are a spreadsheet's count of days."""
    if not any(map(_DAY_COUNT.fullmatch, cells)):
        return None
    is_count = np.array([bool(_DAY_COUNT.fullmatch(cell)) for cell in cells])
    others = ["", *compress(cells, ~is_count)]  # Every count stands as the blank in front.
    place_in_others = np.where(is_count, 0, np.cumsum(~is_count))
    reading = written_dates(place_in_others[codes], others, order, insist=False)
    if reading is None:
        return None
    counts = list(compress(cells, is_count))
    days = np.full(len(cells), np.nan)
    days[is_count] = [float(cell.replace(",", ".")) for cell in counts]
    counted = numbered_dates(days, serial=True)
    assert counted is not None
    written = next(iter(reading.choices.values()))
    is_near = (counted >= np.nanmin(written) - _NEAR) & (counted <= np.nanmax(written) + _NEAR)
    if not surely_dates and is_near[is_count].mean() < _NEARLY_ALL:
        return None
    choices = {
        each: np.where(is_count[codes], counted[codes], dates) for each, dates in reading.choices.items()
    }
    example = counted[is_count][0].astype("datetime64[D]")
    remark = (
        f"numbers among the dates are read as a spreadsheet's day counts: {quoted(counts[0])} is {example}."
    )
    return replace(reading, choices=choices, remarks=(remark,))


def in_likely_century(reading: Reading, codes: np.ndarray, cells: list[str], are_births: bool) -> Reading:
    """Dates whose years of two digits are in the century that the column as a whole suggests."""
    lacks_century = np.array([not (_FULL_YEAR.search(cell) or _DAY_COUNT.match(cell)) for cell in cells])[
        codes
    ]
    choices, remarks = {}, []
    for order, dates in reading.choices.items():
        is_short = lacks_century & ~np.isnat(dates)
        if not is_short.any():
            return reading
        usual = _years(dates[is_short])
        likely = _likely_years(usual, are_births)
        months = dates[is_short].astype("datetime64[M]")
        moved = months + ((likely - usual) * 12).astype("timedelta64[M]")
        choices[order] = dates.copy()
        choices[order][is_short] = moved.astype(DATETIME) + (dates[is_short] - months)
        if (likely != usual).any() or likely.max() >= _DOUBTFUL_FROM:
            span = " to ".join(map(str, sorted({likely.min(), likely.max()})))
            remarks.append(f"years of two digits are read as {span}. If that is wrong, write them with four.")
    return replace(reading, choices=choices, remarks=(*reading.remarks, *remarks[:1]))


def _likely_years(usual: np.ndarray, are_births: bool) -> np.ndarray:
    """The years as one run: 35 to 73 are 1935 to 1973, and not 1950 to 1973 with 2035 to 2049."""
    years = usual
    found = np.unique(usual)
    gaps = np.diff(found)
    gap_between_ends = found[0] + 100 - found[-1]
    if len(gaps) and gaps.max() > gap_between_ends + _CLEARLY_CLOSER:
        years = np.where(usual > found[gaps.argmax()], usual - 100, usual)
        if (years.min() + years.max()) / 2 < 1950 and not are_births:  # A century later is nearer to 2000.
            years = years + 100
    if are_births:
        return np.where(years >= _DOUBTFUL_FROM, years - 100, years)
    return years


def out_of_range(dates: np.ndarray) -> np.ndarray:
    """Which dates are placeholders or slips, such as 9999-12-31 and 0001-01-01."""
    return (dates < np.datetime64(str(EARLIEST_YEAR))) | (dates >= np.datetime64(str(_LATEST_YEAR + 1)))


def _years(dates: np.ndarray) -> np.ndarray:
    return dates.astype("datetime64[Y]").astype(np.int64) + 1970
