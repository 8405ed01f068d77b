"""Tables that arrive with types of their own: DataFrames, and the files that are read into one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.cells import as_text
from learning_to_cover.data.formats.time_range import blanked, impossible_times
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.packed import TEXT
from learning_to_cover.data.table import Column, Table, distinct_names
from learning_to_cover.data.wording import quoted, rows_named

_SECONDS_AN_HOUR = 3600
_ARROW_DAYS = ("date32", "date64")  # These types have no time zone, and are read as written dates.


def from_frame(frame: pd.DataFrame, source: str, options: TableOptions, notes: Sequence[str] = ()) -> Table:
    """The table in a DataFrame. `source` names it in messages, and `notes` come from reading it."""
    check_table_shape(source, *frame.shape)
    names, renamed = column_names([_column_name(label) for label in frame.columns], options)
    notes = [*notes, *renamed]
    row_numbers = np.arange(1, len(frame) + 1)
    columns = {}
    for name, (_, values) in zip(names, frame.items(), strict=True):
        impossible = impossible_times(values)
        if impossible.any():
            where = rows_named(row_numbers[impossible])
            notes.append(f"Dates or durations out of range in {quoted(name)} are taken as blank ({where}).")
            values = blanked(values, impossible)
        columns[name] = _column(values)
    return Table(source, row_numbers, tuple(notes), columns)


def check_table_shape(source: str, rows: int, columns: int) -> None:
    """Refuse a table that is empty or over the limits."""
    limits.check_shape(source, rows, columns)
    if not rows or not columns:
        raise InputError(f"There are no {'columns' if rows else 'rows'} in {source}.")


def column_names(stored: Sequence[str], options: TableOptions) -> tuple[list[str], list[str]]:
    """Usable names for the columns of a typed source, and notes on those that had to change."""
    if options.header:
        return distinct_names(stored)
    return [str(number) for number in range(1, len(stored) + 1)], []


def _column_name(label: object) -> str:
    """A column's label as text, with the levels of a MultiIndex joined."""
    if isinstance(label, tuple):
        return " ".join(as_text(level) for level in label)
    return as_text(label)


def _clock_times(zoned: pd.Series) -> pd.Series:
    """The times as the clocks of their zone show them."""
    if not isinstance(zoned.dtype, pd.ArrowDtype):
        return zoned.dt.tz_localize(None)
    import pyarrow as pa
    from pyarrow import compute

    # For Arrow's times, tz_localize in pandas 2.2 gives the time in UTC.
    return pd.Series(pd.arrays.ArrowExtensionArray(compute.local_timestamp(pa.array(zoned))))


def _column(values: pd.Series) -> Column:
    dtype = values.dtype
    if dtype.kind == "M" and not str(dtype).startswith(_ARROW_DAYS):
        local = values if values.dt.tz is None else _clock_times(values)
        return Column(local.to_numpy(dtype="datetime64[us]", na_value=np.datetime64("NaT")))
    if dtype.kind == "m":  # Durations.
        return Column(values.dt.total_seconds().to_numpy(dtype=float, na_value=np.nan) / _SECONDS_AN_HOUR)
    if dtype.kind == "f":
        return Column(values.to_numpy(dtype=float, na_value=np.nan))
    if dtype.kind in "iu" and not values.hasnans:
        return Column(values.to_numpy())
    try:
        codes, found = pd.factorize(values)
    except (TypeError, NotImplementedError):  # Lists and dictionaries in the cells.
        codes, found = np.arange(len(values)), values
    cells = list(found)
    text = [as_text(cell).encode(errors="backslashreplace").decode() for cell in cells]
    text.append("")  # pandas gives a blank the code -1, which picks the last entry.
    return Column(
        np.array(text, dtype=object)[codes].astype(TEXT),
        decimal_is_certain=not all(isinstance(cell, str) for cell in cells),
        categorical=isinstance(dtype, pd.CategoricalDtype) and dtype.categories.dtype.kind in "iuf",
    )
