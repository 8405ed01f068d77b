"""The one reader of users' tables."""

import os
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.formats import (
    arff,
    delimited,
    frames,
    packing,
    records,
    signatures,
    statistical,
    workbooks,
)
from learning_to_cover.data.formats.assembly import assemble
from learning_to_cover.data.formats.trimming import only_candidates
from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.data.table import Table

_MOST_WRAPPINGS = 3


def read_table(source: str | os.PathLike[str] | pd.DataFrame, options: TableOptions = DEFAULTS) -> Table:
    """Read a table file, compressed or not, or a DataFrame.

    A file can be delimited text, a workbook, Parquet, Feather, ARFF, JSON records, Stata, SPSS or SAS.
    The content decides the format, not the file's ending. `options.label` and `options.id` help to
    find the sheet and the header; the table need not have them.

    Raises:
        InputError: The file is missing, damaged, too large, ambiguous or in another format, or has no rows.
    """
    if isinstance(source, pd.DataFrame):
        return frames.from_frame(source, "the DataFrame", options)
    path = Path(source)
    try:
        return read_content(packing.read_file(path), path.name, options)
    except MemoryError:
        pass  # Leaving this block frees what had been read.
    raise InputError(
        f"{path.name} does not fit in the memory that is free. Take a sample of the rows, or keep fewer columns."
    )


def read_content(content: bytes, name: str, options: TableOptions) -> Table:
    """Read a file that is already in memory, as `read_table` does."""
    for _ in range(_MOST_WRAPPINGS + 1):
        own_format = signatures.readable_format(content)
        if own_format:
            return _read_typed(content, name, own_format, options)
        signatures.refuse_foreign(content, name)
        if workbooks.is_workbook(content):
            return only_candidates(workbooks.from_workbook(content, name, options), options)
        if not packing.is_packed(content):
            return only_candidates(assemble(delimited.rows_of(content, name, options), options), options)
        content, name, sheet = packing.unpack(content, name, options.sheet)
        options = replace(options, sheet=sheet)
    raise InputError(f"{name} is packed inside too many archives. Unpack it first.")


def _read_typed(content: bytes, name: str, own_format: str, options: TableOptions) -> Table:
    """Read a file that names its own columns. `own_format` is what `signatures.readable_format` found."""
    if own_format == "arff":
        return arff.read(content, name, options)
    if own_format == "json":
        return records.read(content, name, options)
    if own_format == "dta":
        return statistical.read_stata(content, name, options)
    if own_format in statistical.PROGRAMS:
        _require("pyreadstat", name, f"a file of {statistical.PROGRAMS[own_format]}")
        return statistical.read_spss_or_sas(content, name, own_format, options)
    _require("pyarrow", name, "Parquet" if own_format == "parquet" else "Feather")
    from learning_to_cover.data.formats import arrow

    return arrow.read(content, name, own_format, options)


def _require(package: str, name: str, kind: str) -> None:
    """Refuse a file whose reader is in an extra that is not installed."""
    try:
        import_module(package)
    except ModuleNotFoundError:
        raise InputError(f"{name} is {kind}, which needs one more package: pip install {package}") from None
    except ImportError as error:  # A broken installation, or too little memory to load it.
        raise InputError(f"{name} is {kind}, which needs {package}. That failed to load: {error}") from None
