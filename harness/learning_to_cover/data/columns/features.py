"""Which columns are features, and of what kind. No label is used."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import long_step
from learning_to_cover.common.text import listed
from learning_to_cover.data.columns.categories import (
    AN_ID,
    MOSTLY_DISTINCT,
    as_category,
    as_typed,
    blank_codes_notes,
    is_boolean,
    is_free_text,
    why_not_a_category,
)
from learning_to_cover.data.columns.codes import merged_codes, sign_of_codes, unread_measure
from learning_to_cover.data.columns.conventions import settle
from learning_to_cover.data.columns.date_repairs import (
    dates_among_day_counts,
    in_likely_century,
    out_of_range,
)
from learning_to_cover.data.columns.dates import could_be_serial, numbered_dates, written_dates
from learning_to_cover.data.columns.format_1 import read_at_face_value, why_left_out
from learning_to_cover.data.columns.iso_dates import iso_dates
from learning_to_cover.data.columns.numbers import plain_numbers
from learning_to_cover.data.columns.readings import Reading
from learning_to_cover.data.columns.shorthand import shorthand_numbers
from learning_to_cover.data.columns.text import as_text_column, is_text
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Column, Table
from learning_to_cover.data.wording import quoted, rows_named

_ID_WORDS = {"id", "uid", "uuid", "idx", "identifier", "unnamed", "phone"}
_ID_ENDINGS = {"key", "ref", "no", "nr", "num", "number", "code", "row"}
_DATE_WORDS = {"date", "datum", "fecha", "datetime", "timestamp", "dob"}
_BIRTH_WORDS = {"born", "birth", "birthday", "birthdate", "dob", "geburtsdatum", "naissance", "nacimiento"}
_CAMEL_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LETTERS = re.compile(r"[^\W\d_]+")
_LEADING_ZERO = re.compile(r"0\d")
_SAMPLED_ROWS = 1000

# An id is filled in nearly everywhere. It takes more rows to tell one by its values than by its name.
_MOSTLY_FILLED = 0.9
_FEWEST_NAMED_IDS = 3
_FEWEST_UNNAMED_IDS = 12
# Distinct whole numbers are a counter if their range is under this many times their count.
_COUNTER_RANGE = 1.5


@dataclass
class Features:
    """The values and kind of each column that is kept, the reason for each that is not, and notes."""

    columns: dict[str, np.ndarray | pd.Categorical] = field(default_factory=dict)
    kinds: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def understand(
    table: Table,
    names: Sequence[str],
    options: TableOptions,
    *,
    keep_all: bool = False,
    format_1: bool = False,
) -> Features:
    """Type the named columns, and leave out those that a model cannot learn from, unless `keep_all`.

    `format_1` gives the values that cards and campaigns of that format were made from.
    """
    asked = _asked_kinds(table, options)
    features = Features()
    remarks: dict[str, list[str]] = {name: [] for name in names}
    read = {}
    with long_step(f"Reading the columns of {table.source}", len(names)) as advance:
        for name in names:
            read[name] = _read(table, name, asked.get(name), options, remarks[name], format_1)
            advance(len(read))
    evidence: set[str] = set()
    for reading in read.values():
        if isinstance(reading, Reading):
            evidence |= reading.evidence
    for name in names:
        reading, notes = read.pop(name), remarks[name]
        values: np.ndarray | pd.Categorical
        if isinstance(reading, Reading):
            values = settle(table, name, reading, evidence, options, notes)
            kind, values = _cleaned(table, name, reading, values, asked.get(name), notes)
            if not format_1:
                kind, values = _reconsidered(table, name, kind, values, name in asked, notes)
        else:
            kind, values = "text" if is_text(reading) else "category", reading
        reason = _why_useless(values)
        if not reason and name not in asked:
            reason = _why_an_id(name, table.raw[name], values, format_1)
        if reason and not keep_all:
            features.dropped[name] = reason
        else:
            features.columns[name], features.kinds[name] = values, kind
            features.notes += notes
    table.noted.update(features.notes)
    return features


def _asked_kinds(table: Table, options: TableOptions) -> dict[str, str]:
    """The kind of each column for which the user named one."""
    asked: dict[str, str] = {}
    for kind in ("number", "category", "date", "text"):
        for name in map(table.column, getattr(options, kind)):
            if asked.setdefault(name, kind) != kind:
                raise InputError(f"{quoted(name)} is given as both --{asked[name]} and --{kind}. Keep one.")
    return asked


def _read(
    table: Table, name: str, asked: str | None, options: TableOptions, notes: list[str], format_1: bool
) -> Reading | pd.Categorical:
    """A column as numbers, dates, categories or text: the kind that was asked for, or the first that fits."""
    column = table.raw[name]
    if asked == "category" and not format_1:
        return as_typed(*column.distinct())
    if asked == "text":
        return as_text_column(*column.distinct())
    if not asked and column.categorical:
        asked = "category"
    if asked != "category":
        reading = read_quickly(column)
        if not reading and asked != "number":
            reading = iso_dates(column.stored)
        if reading:
            return reading
    codes, cells = column.distinct()
    if format_1:
        found = read_at_face_value(codes, cells, asked, options.date_order)
        if found is None:
            raise _unreadable(table, name, str(asked))
        return found
    reading = None
    if asked in ("number", "date") or (not asked and not is_boolean(cells)):
        reading = _read_in_context(_words(name), codes, cells, asked, options.date_order)
    if reading:
        return reading
    if asked in ("number", "date"):
        raise _unreadable(table, name, asked)
    values, joined = as_category(name, codes, cells)
    if not asked and is_free_text(values):
        return as_text_column(codes, cells)
    notes += joined + blank_codes_notes(name, cells)
    return values


def _read_in_context(
    words: list[str], codes: np.ndarray, cells: list[str], asked: str | None, order: str | None
) -> Reading | None:
    """Text as numbers or dates, where the other cells and the `words` of the name may settle a cell."""
    if asked == "number":
        return shorthand_numbers(codes, cells, insist=True)
    are_births = not _BIRTH_WORDS.isdisjoint(words)
    surely_dates = bool(asked) or are_births or not _DATE_WORDS.isdisjoint(words)
    dates = dates_among_day_counts(codes, cells, order, surely_dates)
    if not dates and not asked:
        numbers = shorthand_numbers(codes, cells, insist=False)
        if numbers:
            return numbers
    dates = dates or written_dates(codes, cells, order, insist=bool(asked))
    return in_likely_century(dates, codes, cells, are_births) if dates else None


def read_quickly(column: Column) -> Reading | None:
    """A column that has a type of its own or holds plain numbers, which need no look at each cell."""
    if column.holds_text:
        return plain_numbers(column.stored)
    if column.holds_dates:
        return Reading("date", {"": column.values})
    return Reading("number", {"": column.values.astype(float)})


def _unreadable(table: Table, name: str, kind: str) -> InputError:
    _, cells = table.raw[name].distinct()
    found = listed([quoted(cell) for cell in cells[:3]])
    return InputError(f"{quoted(name)} in {table.source} holds no {kind}s, but {found}. Remove --{kind}.")


def _cleaned(
    table: Table, name: str, reading: Reading, values: np.ndarray, asked: str | None, notes: list[str]
) -> tuple[str, np.ndarray]:
    """The final kind and values of a column, with notes on what was taken as blank or as a date."""
    if reading.strays.any():
        strays = dict.fromkeys(table.raw[name].at(reading.strays))
        words = listed([quoted(cell) for cell in strays], 3)
        where = rows_named(table.row_numbers[reading.strays])
        notes.append(f"{quoted(name)} is read as {reading.kind}s, with {words} taken as blank ({where}).")
    if reading.kind == "date":
        return "date", values
    if reading.unit:
        notes.append(f"{quoted(name)} is read as numbers, in {reading.unit}.")
    infinite = np.isinf(values)
    if infinite.any():
        where = rows_named(table.row_numbers[infinite])
        notes.append(f"Infinite values in {quoted(name)} are taken as blank ({where}).")
        values = np.where(infinite, np.nan, values)
    if asked != "number":
        named_as_date = not _DATE_WORDS.isdisjoint(_words(name))
        dates = numbered_dates(values, serial=asked == "date" or named_as_date)
        if dates is not None:
            notes.append(f"The numbers in {quoted(name)} are read as dates. If they are not, use --number.")
            return "date", dates
        if asked:
            raise _unreadable(table, name, asked)
        if could_be_serial(values):
            notes.append(f"{quoted(name)} is read as numbers. If they are a spreadsheet's dates, use --date.")
    return "number", values


def _reconsidered(
    table: Table, name: str, kind: str, values: np.ndarray, is_asked: bool, notes: list[str]
) -> tuple[str, np.ndarray | pd.Categorical]:
    """A column's kind and values, once impossible dates are blank and codes are no longer numbers."""
    column = table.raw[name]
    if kind == "date":
        impossible = out_of_range(values)
        if not impossible.any():
            return kind, values
        example = values[impossible][0].astype("datetime64[D]")
        where = rows_named(table.row_numbers[impossible])
        notes.append(
            f"Dates out of range in {quoted(name)}, such as {example}, are taken as blank ({where})."
        )
        return kind, np.where(impossible, np.datetime64("NaT"), values)
    if is_asked:
        return kind, values
    sign = sign_of_codes(_words(name), column, values)
    if sign:
        notes[:] = [f"{quoted(name)} is read as codes, given {sign}. If they are amounts, use --number."]
        return "category", as_category(name, *column.distinct())[0]
    merged = merged_codes(column, values)
    if merged:
        both = listed([quoted(cell) for cell in merged])
        notes.append(f"In {quoted(name)}, {both} are read as one number. If they are codes, use --category.")
    return kind, values


def _why_useless(values: np.ndarray | pd.Categorical) -> str | None:
    blank = pd.isna(values)
    if blank.all():
        return "empty"
    if not blank.any() and (values == values[0]).all():
        return "constant"
    return None


def _why_an_id(name: str, column: Column, values: np.ndarray | pd.Categorical, format_1: bool) -> str | None:
    if isinstance(values, pd.Categorical):
        if format_1:
            return why_left_out(values)
        reason = why_not_a_category(values)
        if reason == AN_ID and _ID_WORDS.union(_ID_ENDINGS).isdisjoint(_words(name)):
            return unread_measure(list(values.categories)) or reason
        return reason
    if values.dtype.kind == "f" and _numbers_are_ids(name, column, values):
        return AN_ID
    return None


def _numbers_are_ids(name: str, column: Column, values: np.ndarray) -> bool:
    """Whether numbers name the rows. All being different is not enough, since budgets can be too."""
    known = values[~np.isnan(values)]
    if len(known) < max(_FEWEST_NAMED_IDS, _MOSTLY_FILLED * len(values)):
        return False
    if (known != np.rint(known)).any():
        return False
    words = _words(name) or [""]
    named_as_id = words[0] in _ID_WORDS or words[-1] in _ID_WORDS or words == ["index"]
    may_repeat = named_as_id or not column.named
    if not may_repeat and not pd.Index(known[:_SAMPLED_ROWS]).is_unique:
        return False
    distinct = len(pd.unique(known))
    if may_repeat and distinct > MOSTLY_DISTINCT * len(known):
        return True
    if distinct < len(known) or len(known) < _FEWEST_UNNAMED_IDS:
        return False
    padded = column.holds_text and any(map(_LEADING_ZERO.match, column.at(slice(_SAMPLED_ROWS))))
    # Dividing each end first keeps the difference of huge numbers finite.
    is_counter = known.max() / _COUNTER_RANGE - known.min() / _COUNTER_RANGE < len(known)
    return bool(padded or is_counter or words[-1] in _ID_ENDINGS)


def _words(name: str) -> list[str]:
    """The words of a name: 'siteID' and 'Site id' are both ['site', 'id']."""
    return _LETTERS.findall(_CAMEL_JOINT.sub(" ", name).lower())
