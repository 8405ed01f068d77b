"""Parquet and Feather files. Importing this module needs pyarrow.

Both formats store a repeated value once, so a small file can stand for gigabytes. Each is measured
before its values are written out.
"""

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.formats.arrow_sizes import file_messages, inflated_bytes, unpacked_bytes
from learning_to_cover.data.formats.frames import from_frame
from learning_to_cover.data.formats.packing import damaged
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Table

_MEASURED_ROWS = 65_536
# Delta-encoded text can only be measured written out, so few rows of it are taken at a time.
_MEASURED_DELTA_ROWS = 64
# When memory is short, a thread that cannot start aborts the process, so pyarrow is to start none.
_ONE_THREAD = pa.ipc.IpcReadOptions(use_threads=False)
_DELTA_ENCODINGS = {"DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"}


def read(content: bytes, name: str, own_format: str, options: TableOptions) -> Table:
    """The table in a Parquet or Feather file. A named index becomes a column."""
    try:
        stored = _parquet(content, name) if own_format == "parquet" else _feather(content, name, own_format)
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, IndexError) as error:
        raise damaged(name, error) from None
    try:
        frame = stored.to_pandas(integer_object_nulls=True, types_mapper=_dates_as_stored, use_threads=False)
    except MemoryError:
        raise
    except (pa.ArrowException, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} holds a value that cannot be read ({error}). Export the table as CSV."
        ) from None
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    return from_frame(frame, name, options)


def _dates_as_stored(kind: pa.DataType) -> pd.ArrowDtype | None:
    """Keep dates in Arrow's form, which has room for those that Python's dates have not."""
    return pd.ArrowDtype(kind) if pa.types.is_date(kind) else None


def _parquet(content: bytes, name: str) -> pa.Table:
    # Spark's timestamps would wrap round after the year 2262 if they were read as nanoseconds.
    file = parquet.ParquetFile(pa.BufferReader(content), coerce_int96_timestamp_unit="us")
    about = file.metadata
    limits.check_shape(name, about.num_rows, about.num_columns)
    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    limits.check_size(name, sum(group.total_byte_size for group in groups))
    size = 0
    text_columns = {}
    for position in range(about.num_columns):
        column = about.schema.column(position)
        chunks = [group.column(position) for group in groups]
        values = sum(chunk.num_values for chunk in chunks)  # A column of lists has more values than rows.
        size += values * max(column.length, 8)
        if column.physical_type == "BYTE_ARRAY":
            text_columns[position] = any(_DELTA_ENCODINGS & set(chunk.encodings) for chunk in chunks)
    limits.check_size(name, size)
    _check_parquet_text(content, name, about, text_columns)
    return file.read(use_threads=False)


def _check_parquet_text(
    content: bytes, name: str, about: parquet.FileMetaData, is_delta: dict[int, bool]
) -> None:
    """Add up the text of the columns at the positions in `is_delta`, keeping none of it."""
    paths = {position: about.schema.column(position).path for position in is_delta}
    as_codes = [paths[position] for position, delta in is_delta.items() if not delta]
    file = parquet.ParquetFile(pa.BufferReader(content), metadata=about, read_dictionary=as_codes)
    size = 0
    for position, delta in is_delta.items():
        rows = _MEASURED_DELTA_ROWS if delta else _MEASURED_ROWS
        for group in range(about.num_row_groups):
            for batch in file.iter_batches(
                rows, row_groups=[group], columns=[paths[position]], use_threads=False
            ):
                size += sum(map(unpacked_bytes, batch.columns))
                limits.check_size(name, size)


def _feather(content: bytes, name: str, own_format: str) -> pa.Table:
    if own_format == "feather":
        limits.check_size(name, sum(map(inflated_bytes, file_messages(content))))
        stored = pa.ipc.open_file(content, options=_ONE_THREAD).read_all()
    elif own_format == "arrow stream":
        limits.check_size(name, sum(map(inflated_bytes, pa.ipc.MessageReader.open_stream(content))))
        stored = pa.ipc.open_stream(content, options=_ONE_THREAD).read_all()
    else:  # The first version has no compression.
        from pyarrow import feather

        stored = feather.read_table(pa.BufferReader(content))
    limits.check_shape(name, stored.num_rows, stored.num_columns)
    stored.validate(full=True)  # The offsets in the file are about to be followed.
    limits.check_size(
        name, sum(unpacked_bytes(chunk) for column in stored.columns for chunk in column.chunks)
    )
    return stored
