"""A table as read: named columns of cells, before any of them is understood."""

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.common.text import listed
from learning_to_cover.data.cells import as_text, folded, name_key
from learning_to_cover.data.packed import TEXT, factorized, like, unpacked
from learning_to_cover.data.wording import quoted

_ALL_ROWS = slice(None)


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of one column.

    Attributes:
        stored: Trimmed text, which may be packed, or the numbers or datetimes of a source that has types of its own.
        decimal: The decimal mark that the kind of file suggests, if any.
        decimal_is_certain: Whether the source stored numbers, so that we wrote that mark ourselves.
        categorical: Whether the source says that the numbers are codes of categories.
        named: False if the header's cell above it is empty.
    """

    stored: np.ndarray
    decimal: str | None = "."
    decimal_is_certain: bool = False
    categorical: bool = False
    named: bool = True

    @property
    def values(self) -> np.ndarray:
        """Every cell, with text unpacked. For a few cells of a long column, `at` is far cheaper."""
        return unpacked(self.stored)

    def at(self, rows: slice | np.ndarray | list[int]) -> np.ndarray:
        """The values of some rows."""
        return unpacked(self.stored[rows])

    def is_empty(self, rows: slice | np.ndarray = _ALL_ROWS) -> np.ndarray:
        """Which cells are empty, of all rows or of some."""
        cells = self.stored[rows]
        return cells == like(cells, "") if self.holds_text else pd.isna(cells)

    @property
    def holds_text(self) -> bool:
        """Whether the values are text."""
        return self.stored.dtype.kind in "TS"

    @property
    def holds_dates(self) -> bool:
        """Whether the values are datetimes."""
        return self.stored.dtype.kind == "M"

    def text(self) -> np.ndarray:
        """Every cell as text."""
        if self.holds_text:
            return self.values
        cells = pd.DatetimeIndex(self.values) if self.holds_dates else self.values
        return np.array([as_text(cell) for cell in cells], dtype=TEXT)

    def distinct(self) -> tuple[np.ndarray, list[str]]:
        """Each row's position in the list of distinct cells, and that list as text."""
        if self.holds_text:
            return factorized(self.stored)
        found, codes = np.unique(self.values, return_inverse=True)
        return codes, Column(found).text().tolist()


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Named columns of cells, as `read_table` found them in a file.

    Attributes:
        source: The file's name, for messages.
        row_numbers: Each row's number as a spreadsheet shows the file, counting from 1.
        notes: What was skipped or assumed while reading.
        raw: The columns in their compact, internal form. Use `cells` instead.
        aliases: Other names for columns, from the other line of a two-line header.
        short_rows: The numbers of the rows that had too few cells, and were padded with blanks.
        noted: The notes made on its columns so far. A column that is both a feature and a cost is read twice,
            and gets each note once.
    """

    source: str
    row_numbers: np.ndarray
    notes: tuple[str, ...]
    raw: Mapping[str, Column]
    aliases: Mapping[str, str] = field(default_factory=dict)
    short_rows: tuple[int, ...] = ()
    noted: set[str] = field(default_factory=set)

    @property
    def names(self) -> tuple[str, ...]:
        """The column names: trimmed, distinct and never empty."""
        return tuple(self.raw)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Every cell as trimmed text. An empty cell is ''; 007 and NA stay as typed."""
        text = {name: column.text().astype(object) for name, column in self.raw.items()}
        return pd.DataFrame(text, dtype=object, copy=False)

    def column(self, name: str) -> str:
        """The column that `name` means, whatever its case. A misspelt name gets the nearest as a hint."""
        if name in self.raw:
            return name
        own = {each: each for each in self.raw}
        strictest_first = ((own, folded), (own, name_key), (self.aliases, name_key))
        for known, form in strictest_first:
            found = [column for each, column in known.items() if form(each) == form(name)]
            if len(found) == 1:
                return found[0]
            if found:
                choices = listed([quoted(each) for each in found])
                raise InputError(f"{self.source}: '{name}' could be any of {choices}. Type the exact name.")
        hint = ""
        if name.isdigit() and "1" not in self.raw:
            hint = " If the file has no row of names, add --no-header."
        raise InputError(f"{self.source}: {unknown('column', name, self.raw)}{hint}")

    def take(self, keep: np.ndarray | list[int]) -> "Table":
        """The rows at the given positions, or where a mask is true."""
        raw = {name: replace(column, stored=column.stored[keep]) for name, column in self.raw.items()}
        return replace(self, row_numbers=self.row_numbers[keep], raw=raw)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<Table {self.source}: {len(self):,} rows, {len(self.raw):,} columns>"


def distinct_names(typed: Sequence[str]) -> tuple[list[str], list[str]]:
    """Usable names for the cells of a header, and notes on those that had to change."""
    names = [" ".join(unicodedata.normalize("NFC", name).split()) for name in typed]
    names = [name or f"column {position}" for position, name in enumerate(names, 1)]
    repeated = [name for name, count in Counter(names).items() if count > 1]
    # Every copy is renamed, so that --label cannot pick one of them by accident.
    taken = set(names)
    copies = dict.fromkeys(repeated, 0)
    for position, name in enumerate(names):
        while name in copies and names[position] in taken:
            copies[name] += 1
            names[position] = f"{name} ({copies[name]})"
        taken.add(names[position])
    notes = [
        f"Several columns are named {quoted(name)}, so they are numbered: (1), (2)." for name in repeated
    ]
    return names, notes
