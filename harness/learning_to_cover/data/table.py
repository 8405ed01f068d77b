"""A table as read: named columns of cells, before any of them is understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType

from learning_to_cover.data.cells import as_text, folded
from learning_to_cover.errors import InputError, unknown

# Sixteen bytes a cell, where a Python string takes about seventy.
TEXT = StringDType()


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """What `read_table` returns.

    Attributes:
        source: The file's name, for messages.
        row_numbers: Each row's number as a spreadsheet shows the file, counting from 1.
        notes: What was skipped or assumed while reading.
    """

    source: str
    row_numbers: np.ndarray
    notes: tuple[str, ...]
    # Text, or the numbers, booleans and dates of a source that has types of its own.
    _columns: Mapping[str, np.ndarray]
    # Other names for a column, from the upper line of a two-line header.
    _aliases: Mapping[str, str] = field(default_factory=dict)
    # The decimal mark that the kind of file implies, if it implies one.
    _decimal: str | None = "."

    @property
    def names(self) -> tuple[str, ...]:
        """The column names: trimmed, distinct and never empty."""
        return tuple(self._columns)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Every cell as trimmed text. An empty cell is ''; 007 and NA stay as typed."""
        text = {name: text_of(values).astype(object) for name, values in self._columns.items()}
        return pd.DataFrame(text, dtype=object, copy=False)

    def column(self, name: str) -> str:
        """The column that `name` means, whatever its case. A misspelt name gets the nearest as a hint."""
        if name in self._columns:
            return name
        for known in ({each: each for each in self._columns}, self._aliases):
            found = [column for each, column in known.items() if folded(each) == folded(name)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"'{name}' could be any of {found} in {self.source}. Type the exact name.")
        raise InputError(f"{self.source}: {unknown('column', name, self._columns)}")

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<Table {self.source}: {len(self):,} rows, {len(self._columns):,} columns>"


def text_of(values: np.ndarray) -> np.ndarray:
    """A column of any type as text."""
    if values.dtype.kind == "T":
        return values
    if values.dtype.kind in "iub":
        return values.astype(TEXT)
    cells = pd.DatetimeIndex(values) if values.dtype.kind == "M" else values
    return np.array([as_text(cell) for cell in cells], dtype=TEXT)
