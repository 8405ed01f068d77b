"""The files of Stata, SPSS and SAS, with their value labels."""

import io
import re
import struct
import tempfile
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data import limits
from learning_to_cover.data.cells import as_text
from learning_to_cover.data.formats.frames import from_frame
from learning_to_cover.data.formats.packing import damaged
from learning_to_cover.data.formats.time_range import END_SECOND
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import quoted

# The formats that pyreadstat reads, each by the name of its function there.
PROGRAMS = {"sav": "SPSS", "por": "SPSS", "sas7bdat": "SAS", "xport": "SAS"}
# What pandas raises for a Stata file that it cannot follow.
_STATA_ERRORS = (ValueError, LookupError, AttributeError, TypeError, OverflowError, OSError, struct.error)
_DAY = 86_400
# The day from which dates are counted, in seconds since 1970: 14 October 1582, and 1 January 1960.
_SPSS_EPOCH = -141_428 * _DAY
_SAS_AND_STATA_EPOCH = -3_653 * _DAY
# The display formats that mark a number as a date, each with the seconds that one unit of it stands for.
_DATE_FORMATS: dict[str, dict[str, float]] = {
    "Stata": {r"%-?t[cC]": 0.001, r"%-?t?d": _DAY},
    "SPSS": {r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR": 1},
    "SAS": {r"DATETIME|DATEAMPM|.*8601DT": 1, r".*(DATE|YY|8601DA)": _DAY},
}
_MOST_CODES_SHOWN = 3

ValueLabels = Mapping[str, Mapping[Any, str]]


def read_stata(content: bytes, name: str, options: TableOptions) -> Table:
    """The table in a Stata file."""
    try:
        try:
            frame, labels, _ = _stata(content, convert_dates=True)
        except (OverflowError, ValueError):  # A date is out of range, or else this fails again.
            frame, labels, formats = _stata(content, convert_dates=False)
            _convert_dates(frame, formats, "Stata")
    except _STATA_ERRORS as error:
        raise damaged(name, error) from None
    return _labelled_table(frame, labels, name, options)


def _stata(content: bytes, convert_dates: bool) -> tuple[pd.DataFrame, ValueLabels, dict[str, str]]:
    """The codes and numbers, each column's value labels, and each column's display format."""
    # A long text is stored once however often it is used, and stays so only as a Python string.
    with warnings.catch_warnings(action="ignore"), pd.option_context("future.infer_string", False):
        # pandas would apply the labels itself, but it refuses two codes with one label.
        file = io.BytesIO(content)
        with pd.read_stata(
            file, iterator=True, convert_dates=convert_dates, convert_categoricals=False
        ) as reader:
            frame = reader.read()
            label_sets = reader.value_labels()
            # pandas has no public way to tell which set of labels, or which format, a column has.
            set_names = dict(zip(frame.columns, reader._lbllist, strict=True))
            formats = dict(zip(frame.columns, reader._fmtlist, strict=True))
    return frame, {column: label_sets.get(each, {}) for column, each in set_names.items()}, formats


def read_spss_or_sas(content: bytes, name: str, own_format: str, options: TableOptions) -> Table:
    """The table in a file whose format is one of `PROGRAMS`. This needs pyreadstat."""
    import pyreadstat

    reader = getattr(pyreadstat, f"read_{own_format}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"  # Only the newest versions of pyreadstat read from memory.
        path.write_bytes(content)
        try:
            frame, labels = _spss_or_sas(reader, path, name, PROGRAMS[own_format])
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
            raise InputError(
                f"{name} is a file of {PROGRAMS[own_format]} that could not be read ({error}). "
                "Get a fresh copy of it, or export it as CSV."
            ) from None
    return _labelled_table(frame, labels, name, options)


def _spss_or_sas(
    reader: Callable[..., Any], path: Path, name: str, program: str
) -> tuple[pd.DataFrame, ValueLabels]:
    _, about = reader(str(path), metadataonly=True)
    rows = about.number_rows or 0  # The formats that do not state it are not compressed.
    limits.check_shape(name, rows, about.number_columns)
    limits.check_size(name, rows * sum(about.variable_storage_width.values()))
    try:
        frame, about = reader(str(path))
    except (OverflowError, ValueError):  # A date is out of range.
        frame, about = reader(str(path), disable_datetime_conversion=True)
        _convert_dates(frame, about.original_variable_types, program)
    return frame, about.variable_value_labels


def _convert_dates(frame: pd.DataFrame, formats: Mapping[str, str], program: str) -> None:
    """Turn counts of days or seconds into dates, keeping those out of range for `from_frame` to note."""
    epoch = _SPSS_EPOCH if program == "SPSS" else _SAS_AND_STATA_EPOCH
    for column, shown_as in formats.items():
        units = [unit for mark, unit in _DATE_FORMATS[program].items() if re.match(mark, shown_as or "")]
        if units and frame[column].dtype.kind in "iuf":
            seconds = frame[column].to_numpy(dtype=float) * units[0] + epoch
            frame[column] = seconds.clip(-END_SECOND, END_SECOND).astype("datetime64[s]")


def _labelled_table(frame: pd.DataFrame, labels: ValueLabels, name: str, options: TableOptions) -> Table:
    """The table, with labels in place of the codes of each column in which most codes have one.

    A column with few labels is a measurement, such as a scale from 1 to 7 with its two ends named.
    """
    limits.check_shape(name, *frame.shape)
    notes = []
    coded = []
    for position, column in enumerate(frame.columns):
        label_of = labels.get(column)
        if not label_of:
            continue
        present = frame[column].dropna().unique()
        named = {code: label_of[code] for code in present if label_of.get(code)}
        if 2 * len(named) > len(present):
            text_of = {code: named.get(code, as_text(code)) for code in present}
            frame[column] = frame[column].map(pd.Series(text_of, dtype="category"))
            coded.append(position)
        elif named:
            meanings = [f"{as_text(code)} is {quoted(label)}" for code, label in named.items()]
            notes.append(
                f"Few values of {quoted(column)} have labels, so all are kept as stored: "
                f"{listed(meanings, _MOST_CODES_SHOWN)}."
            )
    limits.check_size(name, sum(_text_length(values) for _, values in frame.items()))
    table = from_frame(frame, name, options, notes)
    columns = dict(table.raw)
    for position in coded:
        columns[table.names[position]] = replace(columns[table.names[position]], categorical=True)
    return replace(table, raw=columns)


def _text_length(values: pd.Series) -> int:
    """The length of a column's text, with a label or a long text counted each time that it is used."""
    if values.dtype.kind != "O":
        return 0
    counts = values.value_counts(sort=False)
    return int(np.dot([len(as_text(value)) for value in counts.index], counts.to_numpy()))
