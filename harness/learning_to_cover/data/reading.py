"""The one reader of users' tables."""

import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.formats import delimited, frames, packing, workbooks
from learning_to_cover.data.formats.assembly import assemble
from learning_to_cover.data.formats.trimming import only_candidates
from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.data.table import Table

_MOST_WRAPPINGS = 3


def read_table(source: str | os.PathLike[str] | pd.DataFrame, options: TableOptions = DEFAULTS) -> Table:
    """Read delimited text, a workbook, Parquet, any of those compressed, or a DataFrame.

    The content decides the format, not the file's ending. `options.label` and `options.id` help to
    find the sheet and the header; the table need not have them.

    Raises:
        InputError: The file is missing, damaged, too large or ambiguous, or has no rows.
    """
    if isinstance(source, pd.DataFrame):
        return frames.from_frame(source, "the DataFrame", options)
    path = Path(source)
    return read_content(packing.read_file(path), path.name, options)


def read_content(content: bytes, name: str, options: TableOptions) -> Table:
    """Read a file that is already in memory, as `read_table` does."""
    for _ in range(_MOST_WRAPPINGS + 1):
        if workbooks.is_workbook(content):
            return only_candidates(workbooks.from_workbook(content, name, options), options)
        if frames.is_parquet(content):
            return frames.from_parquet(content, name, options)
        if not packing.is_packed(content):
            return only_candidates(assemble(delimited.rows_of(content, name, options), options), options)
        content, name, sheet = packing.unpack(content, name, options.sheet)
        options = replace(options, sheet=sheet)
    raise InputError(f"{name} is packed inside too many archives. Unpack it first.")
