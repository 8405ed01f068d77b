"""Tables that arrive with types of their own: DataFrames and Parquet."""

import io

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.cells import as_text
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import TEXT, Column, Table, distinct_names


def from_frame(frame: pd.DataFrame, source: str, options: TableOptions) -> Table:
    limits.check_shape(source, *frame.shape)
    if frame.empty:
        raise InputError(f"There are no {'columns' if len(frame) else 'rows'} in {source}.")
    typed = [" ".join(map(as_text, each if isinstance(each, tuple) else [each])) for each in frame.columns]
    names, notes = distinct_names(typed if options.header else [str(i + 1) for i in range(len(typed))])
    columns = {name: _column(values) for name, (_, values) in zip(names, frame.items(), strict=True)}
    return Table(source, np.arange(1, len(frame) + 1), tuple(notes), columns)


def from_parquet(content: bytes, name: str, options: TableOptions) -> Table:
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
    if dtype.kind == "m":
        return Column(values.dt.total_seconds().to_numpy(dtype=float, na_value=np.nan) / 3600)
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
    return Column(
        np.array([*text, ""], dtype=object)[codes].astype(TEXT),
        decimal_is_certain=not all(isinstance(cell, str) for cell in cells),
        categorical=isinstance(dtype, pd.CategoricalDtype) and dtype.categories.dtype.kind in "iuf",
    )
