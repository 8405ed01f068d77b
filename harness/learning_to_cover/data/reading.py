"""The one reader of users' tables."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.data.table import TEXT, Table, text_of
from learning_to_cover.data.writing import unescaped
from learning_to_cover.errors import InputError


def read_table(source: str | os.PathLike[str] | pd.DataFrame, options: TableOptions = DEFAULTS) -> Table:
    """Read a table file or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        columns = {
            str(name): values.to_numpy()
            if values.to_numpy().dtype.kind in "fiuM"
            else text_of(values.to_numpy())
            for name, values in source.items()
        }
        return Table("the DataFrame", np.arange(1, len(source) + 1), (), columns)
    path = Path(source)
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    if path.suffix in (".xls", ".xlsx", ".ods"):
        frame = pd.read_excel(path, engine="calamine", header=(options.header_row or 1) - 1)
    else:
        header = 0 if options.header else None
        frame = pd.read_csv(path, sep=options.delimiter or ",", header=header, dtype=str, na_filter=False)
        frame = frame.map(lambda cell: unescaped(cell.strip()))
    names = [unescaped(str(n)) if options.header else str(i + 1) for i, n in enumerate(frame.columns)]
    columns = {n: text_of(frame.iloc[:, i].to_numpy()).astype(TEXT) for i, n in enumerate(names)}
    return Table(path.name, np.arange(len(frame)) + 1 + options.header, (), columns)
