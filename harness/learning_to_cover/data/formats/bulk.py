"""The fast way from delimited text to columns.

It takes only the ordinary rows: those that are as wide as the table, and are neither empty nor a possible
repeat of the header. Every other row is handed back, to be judged by the rules that judge any row.
"""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from learning_to_cover.common.progress import long_step
from learning_to_cover.data.formats.blocks import Block, IrregularTextError, blocks_of
from learning_to_cover.data.packed import (
    MOST_PACKED_BYTES,
    TEXT,
    WORD_BYTES,
    is_packed,
    packed,
    unpacked,
)
from learning_to_cover.data.writing import unescaped

# Rows that are handed back wait as Python strings, of about 70 bytes each. This bounds their memory.
_MOST_OTHER_CELLS = 200_000
# Cells are copied as byte strings of one of these sizes. A longer cell is copied on its own.
_SIZES = (8, 16, 24, 64)
# For each size, row n has n bytes of ones and then zeros. It blanks what follows a cell of n bytes.
_MASKS = {size: (np.tri(size + 1, size, -1, dtype=np.uint8) * 255).view(f"S{size}")[:, 0] for size in _SIZES}


@dataclass(eq=False)
class Bulk:
    """The rows of a text file below its header.

    Attributes:
        columns: Trimmed text, packed where it fits. The row that has the number n is at position n - 1.
        is_ordinary: Which positions hold a row.
        others: The rows that are neither ordinary nor empty, each after its number.
        rows_done: How many rows of the file have been split.
    """

    columns: list[np.ndarray]
    is_ordinary: np.ndarray
    others: list[tuple[int, list[str]]] = field(default_factory=list)
    rows_done: int = 0

    def put(self, index: int, rows: slice | np.ndarray, cells: np.ndarray) -> None:
        """Put cells into the column at `index`, which stays packed for as long as they all fit."""
        column = self.columns[index]
        if is_packed(column) and cells.dtype != column.dtype:
            if not is_packed(cells) or cells.itemsize > MOST_PACKED_BYTES:
                column = self._converted(column, TEXT)
            elif cells.itemsize > column.itemsize:
                column = self._converted(column, cells.dtype)
        column[rows] = cells
        self.columns[index] = column

    def _converted(self, column: np.ndarray, dtype: np.dtype) -> np.ndarray:
        converted = np.zeros(len(column), dtype=dtype)
        converted[: self.rows_done] = column[: self.rows_done]
        return converted

    def joined_with(
        self, numbers: np.ndarray, columns: list[np.ndarray]
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """The row numbers and the columns of the ordinary rows and the given ones. This uses up the bulk."""
        is_row = self.is_ordinary.copy()
        is_row[numbers - 1] = True
        positions = np.flatnonzero(is_row)
        rows = _as_slice(positions)
        for index, cells in enumerate(columns):
            if len(cells):
                self.put(index, numbers - 1, packed(cells))
            self.columns[index] = self.columns[index][rows]
        return positions + 1, self.columns


@dataclass(frozen=True)
class BulkSplitter:
    """Delimited text that may be split in bulk.

    Attributes:
        source: The file's name.
        content: The text, as UTF-8.
        delimiter: What stands between cells.
        lines: The number of lines.
        swallows_rows: Tells whether the text of a row of several lines is the work of stray quotes.
    """

    source: str
    content: bytes
    delimiter: str
    lines: int
    swallows_rows: Callable[[str], bool]

    def split(self, after: int, width: int, header_cells: set[str]) -> Bulk | None:
        """The rows below the row numbered `after`, or None if the text must be read a row at a time.

        A row that holds nothing but `header_cells` and empty cells is not ordinary.
        """
        columns = [np.zeros(self.lines, dtype=f"S{WORD_BYTES}") for _ in range(width)]
        bulk = Bulk(columns, np.zeros(self.lines, dtype=bool))
        texts = {"", *header_cells, *map(unescaped, header_cells)}
        no_data: set[str | bytes] = {*texts, *map(str.encode, texts)}  # A packed column holds bytes.
        try:
            with long_step(f"Reading {self.source}", self.lines) as advance:
                for block in blocks_of(self.content, self.delimiter):
                    positions = bulk.rows_done + np.arange(len(block.last_cells))
                    self._add(bulk, block, positions, positions >= after, no_data)
                    bulk.rows_done += len(positions)
                    advance(bulk.rows_done)
        except IrregularTextError:
            return None
        return bulk

    def _add(
        self,
        bulk: Bulk,
        block: Block,
        positions: np.ndarray,
        is_wanted: np.ndarray,
        no_data: set[str | bytes],
    ) -> None:
        """Add the wanted rows of a block, whose rows have these positions in the file."""
        if any(self.swallows_rows(block.row_text(row)) for row in block.spanning_rows):
            raise IrregularTextError
        is_full = is_wanted & (block.cell_counts == len(bulk.columns))
        if is_full.any():
            _copy_rows(block, is_full, bulk, positions[is_full])
            bulk.is_ordinary[positions[is_full]] = True
            bulk.is_ordinary[_holding_only(no_data, bulk.columns, positions[is_full])] = False
        for row in np.flatnonzero(is_wanted & ~bulk.is_ordinary[positions]).tolist():
            cells = next(csv.reader([block.row_text(row)], delimiter=self.delimiter, skipinitialspace=True))
            if any(map(str.strip, cells)):
                bulk.others.append((int(positions[row]) + 1, cells))
        if len(bulk.others) > _MOST_OTHER_CELLS / len(bulk.columns):
            raise IrregularTextError


def tidied(cells: np.ndarray) -> np.ndarray:
    """Cells without the spaces around them, and without the apostrophe that guards a formula."""
    cells = np.strings.strip(cells)
    for place in map(tuple, np.argwhere(np.strings.startswith(cells, "'"))):
        cells[place] = unescaped(cells[place])
    return cells


def _copy_rows(block: Block, is_full: np.ndarray, bulk: Bulk, positions: np.ndarray) -> None:
    """Copy the cells of a block's full rows to these positions of the columns."""
    width = len(bulk.columns)
    is_taken = slice(None) if is_full.all() else np.repeat(is_full, block.cell_counts)

    def by_column(of_cells: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(of_cells[is_taken].reshape(-1, width).T)

    starts = by_column(block.starts)
    lengths = by_column(block.ends) - starts
    if block.is_quoted.any():
        is_quoted = by_column(block.is_quoted)
        starts = starts + is_quoted
        lengths -= 2 * is_quoted.view(np.int8)
    has_quotes = np.asarray(by_column(block.holds_quote).any(axis=1))
    needs_trimming = _have_odd_edges(block, starts, lengths)
    size_classes = np.searchsorted(_SIZES, lengths.max(axis=1))
    padded = block.text + bytes(_SIZES[-1])
    rows = _as_slice(positions)
    for size_class in np.unique(size_classes):
        alike = np.flatnonzero(size_classes == size_class)
        if size_class < len(_SIZES):
            found = _short_cells(padded, starts[alike], lengths[alike], _SIZES[size_class])
        else:
            found = _long_cells(padded, starts[alike], lengths[alike])
        for index, cells in zip(alike.tolist(), found, strict=True):
            bulk.put(index, rows, _as_meant(cells, has_quotes[index], needs_trimming[index]))


def _have_odd_edges(block: Block, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Which columns have a cell that begins or ends with a byte that could be part of a space, or an apostrophe."""
    # As signed numbers, the bytes beyond ASCII are negative.
    characters = np.frombuffer(block.text, np.int8)
    is_odd = (characters <= ord(" ")) | (characters == ord("'"))
    if np.count_nonzero(is_odd) == len(block.last_cells):  # There is nothing odd but the end of each row.
        return np.zeros(len(starts), dtype=bool)
    has_odd_edge = is_odd.take(starts) | is_odd.take(starts + lengths - 1)
    return (has_odd_edge & (lengths > 0)).any(axis=1)


def _as_meant(cells: np.ndarray, has_quotes: bool, needs_trimming: bool) -> np.ndarray:
    """A column's cells with doubled quotes made single, and trimmed."""
    if has_quotes:
        doubled = np.array(['""']).astype(cells.dtype)
        single = np.array(['"']).astype(cells.dtype)
        cells = np.strings.replace(cells, doubled, single).astype(cells.dtype)
    return packed(tidied(unpacked(cells))) if needs_trimming else cells


def _short_cells(text: bytes, starts: np.ndarray, lengths: np.ndarray, size: int) -> np.ndarray:
    """Cells of at most `size` bytes, as byte strings."""
    from_each_byte = np.ndarray(len(text) - size + 1, dtype=f"S{size}", buffer=text, strides=(1,))
    cells = from_each_byte[starts]
    words = cells.view(np.uint64)
    words &= _MASKS[size].take(lengths).view(np.uint64)
    return cells


def _long_cells(text: bytes, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Cells of any length, as TEXT."""
    places = zip(starts.ravel().tolist(), lengths.ravel().tolist(), strict=True)
    cells = [text[start : start + length].decode() for start, length in places]
    return np.array(cells, dtype=TEXT).reshape(starts.shape)


def _holding_only(known: set[str | bytes], columns: list[np.ndarray], positions: np.ndarray) -> np.ndarray:
    """Those of the rows at these positions in which every cell is one of the `known`."""
    for column in columns:
        cells = column[_as_slice(positions)].tolist()
        if known.isdisjoint(cells):
            return positions[:0]
        positions = positions[[cell in known for cell in cells]]
    return positions


def _as_slice(positions: np.ndarray) -> slice | np.ndarray:
    """Rising positions as a slice if they have no gap, since a slice of text is far cheaper."""
    if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
        return slice(positions[0], positions[-1] + 1)
    return positions
