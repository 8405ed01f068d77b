"""Which columns are features, and of what kind. No label is used."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.columns.categories import as_category, is_boolean, why_not_a_category
from learning_to_cover.data.columns.dates import could_be_serial, numbered_dates, written_dates
from learning_to_cover.data.columns.numbers import plain_numbers, written_numbers
from learning_to_cover.data.columns.readings import Reading
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Column, Table
from learning_to_cover.data.wording import quoted, rows_named, some

_ID_WORDS = {"id", "uid", "uuid", "idx", "identifier", "unnamed", "phone"}
_ID_ENDINGS = {"key", "ref", "no", "nr", "num", "number", "code", "row"}
_DATE_WORDS = {"date", "datum", "fecha", "datetime", "timestamp", "dob"}
_MARKS = {".": "point", ",": "comma"}


@dataclass
class Features:
    columns: dict[str, np.ndarray | pd.Categorical] = field(default_factory=dict)
    kinds: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def understand(table: Table, names: Sequence[str], options: TableOptions) -> Features:
    """Type the named columns, and leave out those that a model cannot learn from."""
    asked = _asked_kinds(table, options)
    features = Features()
    remarks: dict[str, list[str]] = {name: [] for name in names}
    read = {name: _read(table, name, asked.get(name), options, remarks[name]) for name in names}
    evidence = {
        each for reading in read.values() if isinstance(reading, Reading) for each in reading.evidence
    }
    for name in names:
        reading, notes = read.pop(name), remarks[name]
        values: np.ndarray | pd.Categorical
        if isinstance(reading, Reading):
            values = _settle(table, name, reading, evidence, options, notes)
            kind, values = _cleaned(table, name, reading, values, asked.get(name), notes)
        else:
            kind, values = "category", reading
        if reason := _why_useless(values) or (
            name not in asked and _why_an_id(name, table.raw[name], values)
        ):
            features.dropped[name] = reason
        else:
            features.columns[name], features.kinds[name] = values, kind
            features.notes += notes
    return features


def _asked_kinds(table: Table, options: TableOptions) -> dict[str, str]:
    asked: dict[str, str] = {}
    for kind in ("number", "category", "date"):
        for name in map(table.column, getattr(options, kind)):
            if asked.setdefault(name, kind) != kind:
                raise InputError(f"{quoted(name)} is given as both --{asked[name]} and --{kind}. Keep one.")
    return asked


def _read(
    table: Table, name: str, asked: str | None, options: TableOptions, notes: list[str]
) -> Reading | pd.Categorical:
    column = table.raw[name]
    asked = asked or ("category" if column.categorical else None)
    if asked != "category":
        if column.values.dtype.kind == "M":
            return Reading("date", {"": column.values})
        if column.values.dtype.kind != "T":
            return Reading("number", {"": column.values.astype(float)})
        if reading := plain_numbers(column.values):
            return reading
    codes, cells = column.distinct()
    if asked in ("number", "date") or not (asked or is_boolean(cells)):
        reading = None if asked == "date" else written_numbers(codes, cells, asked == "number")
        if not reading and asked != "number":
            reading = written_dates(codes, cells, options.date_order, asked == "date")
        if reading:
            return reading
        if asked:
            raise _unreadable(table, name, asked)
    values, joined = as_category(name, codes, cells)
    notes += joined
    return values


def _unreadable(table: Table, name: str, kind: str) -> InputError:
    found = some([quoted(cell) for cell in table.raw[name].distinct()[1][:3]])
    return InputError(f"{quoted(name)} in {table.source} holds no {kind}s, but {found}. Remove --{kind}.")


def _settle(
    table: Table, name: str, reading: Reading, evidence: set[str], options: TableOptions, notes: list[str]
) -> np.ndarray:
    """Choose a convention: the user's, the one that other columns show, or the file's. Or ask."""
    choices, column = reading.choices, table.raw[name]
    if len(choices) == 1:
        return next(iter(choices.values()))
    shown = [each for each in choices if each in evidence]
    cell = f"{quoted(reading.example)} in {quoted(name)}"
    if reading.kind == "date":
        if reading.mixed:
            raise InputError(
                f"{table.source}: some dates are day first and some month first, such as {cell}. Write them "
                "one way, or add --date-order dmy or mdy to take those that do not fit as blank."
            )
        if len(shown) == 1:
            notes.append(f"Read {cell} as {shown[0]}, like the other dates. If not, use --date-order.")
            return choices[shown[0]]
        raise InputError(
            f"{table.source}: the date {cell} could be day first or month first. "
            "Add --date-order dmy or --date-order mdy. If these are not dates, use --category."
        )
    if column.decimal_is_certain and "." in reading.example:
        return choices["."]
    if options.decimal:
        return choices[options.decimal]
    mark = None if reading.evidence else shown[0] if len(shown) == 1 else column.decimal
    if mark is None:
        raise InputError(
            f"{table.source}: the mark in the number {cell} could set off decimals or thousands. "
            "Name the decimal mark: --decimal point or --decimal comma."
        )
    if mark != "." or mark not in reading.example:
        notes.append(f"Read {cell} with a {_MARKS[mark]} as the decimal mark. If not, use --decimal.")
    return choices[mark]


def _cleaned(
    table: Table, name: str, reading: Reading, values: np.ndarray, asked: str | None, notes: list[str]
) -> tuple[str, np.ndarray]:
    if reading.strays.any():
        words = some([quoted(cell) for cell in dict.fromkeys(table.raw[name].values[reading.strays])], 3)
        where = rows_named(table.row_numbers[reading.strays])
        notes.append(f"{quoted(name)} is read as {reading.kind}s, with {words} taken as blank ({where}).")
    if reading.kind == "date":
        return "date", values
    if reading.unit:
        notes.append(f"{quoted(name)} is read as numbers, in {reading.unit}.")
    if (infinite := np.isinf(values)).any():
        where = rows_named(table.row_numbers[infinite])
        notes.append(f"Infinite values in {quoted(name)} are taken as blank ({where}).")
        values = np.where(infinite, np.nan, values)
    if asked != "number":
        dates = numbered_dates(values, serial=asked == "date" or bool(_DATE_WORDS & set(_words(name))))
        if dates is not None:
            notes.append(f"The numbers in {quoted(name)} are read as dates. If they are not, use --number.")
            return "date", dates
        if asked:
            raise _unreadable(table, name, asked)
        if could_be_serial(values):
            notes.append(f"{quoted(name)} is read as numbers. If they are a spreadsheet's dates, use --date.")
    return "number", values


def _why_useless(values: np.ndarray | pd.Categorical) -> str | None:
    blank = pd.isna(values)
    if blank.all():
        return "empty"
    return "constant" if not blank.any() and (values == values[0]).all() else None


def _why_an_id(name: str, column: Column, values: np.ndarray | pd.Categorical) -> str | None:
    if isinstance(values, pd.Categorical):
        return why_not_a_category(values)
    if values.dtype.kind != "f":
        return None
    known = values[~np.isnan(values)]
    if len(known) < max(3, 0.9 * len(values)) or (known != np.rint(known)).any():
        return None
    distinct = len(pd.unique(known))
    words = _words(name) or [""]
    named = not column.named or bool(_ID_WORDS & {words[0], words[-1]}) or words == ["index"]
    if named and distinct > 0.9 * len(known):
        return "an id: nearly every value is different"
    if distinct < len(known) or len(known) < 12:
        return None
    padded = column.values.dtype.kind == "T" and any(re.match(r"0\d", cell) for cell in column.values[:1000])
    if padded or words[-1] in _ID_ENDINGS or known.max() / 1.5 - known.min() / 1.5 < len(known):
        return "an id: nearly every value is different"
    return None


def _words(name: str) -> list[str]:
    """'siteID' and 'Site id' are both ['site', 'id']."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
