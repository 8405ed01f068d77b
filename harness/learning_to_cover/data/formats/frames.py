"""Tables that arrive with types of their own: DataFrames and Parquet."""

import io

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.cells import as_text
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.packed import TEXT
from learning_to_cover.data.table import Column, Table, distinct_names

_PARQUET_MARK = b"PAR1"
_SECONDS_AN_HOUR = 3600


def is_parquet(content: bytes) -> bool:
    """Whether a file is Parquet, even one that is cut short. Text can begin with PAR1 too, but has no NUL."""
    if not content.startswith(_PARQUET_MARK):
        return False
    return content.endswith(_PARQUET_MARK) or b"\0" in content[:256]


def from_frame(frame: pd.DataFrame, source: str, options: TableOptions) -> Table:
    """The table in a DataFrame. `source` names it in messages."""
    limits.check_shape(source, *frame.shape)
    if frame.empty:
        raise InputError(f"There are no {'columns' if len(frame) else 'rows'} in {source}.")
    if options.header:
        typed = [_column_name(label) for label in frame.columns]
    else:
        typed = [str(number) for number in range(1, frame.shape[1] + 1)]
    names, notes = distinct_names(typed)
    columns = {name: _column(values) for name, (_, values) in zip(names, frame.items(), strict=True)}
    return Table(source, np.arange(1, len(frame) + 1), tuple(notes), columns)


def _column_name(label: object) -> str:
    """A column's label as text, with the levels of a MultiIndex joined."""
    if isinstance(label, tuple):
        return " ".join(as_text(level) for level in label)
    return as_text(label)


def from_parquet(content: bytes, name: str, options: TableOptions) -> Table:
    """The table in a Parquet file. A named index becomes a column."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise InputError(f"{name} is Parquet, which needs one more package: pip install pyarrow") from None
    try:
        file = parquet.ParquetFile(io.BytesIO(content))
        about = file.metadata
        limits.check_shape(name, about.num_rows, about.num_columns)
        limits.check_size(name, sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
        frame = file.read().to_pandas(integer_object_nulls=True)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{name} is damaged or cut short ({error}). Get a fresh copy of it.") from None
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    return from_frame(frame, name, options)


def _column(values: pd.Series) -> Column:
    dtype = values.dtype
    if pd.api.types.is_datetime64_any_dtype(dtype) and hasattr(values.dt, "tz"):
        local = values if values.dt.tz is None else values.dt.tz_localize(None)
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
