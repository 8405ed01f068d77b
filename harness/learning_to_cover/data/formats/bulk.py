"""The fast way from delimited text to columns.

It takes only the ordinary rows: those that are as wide as the table, and are neither empty nor a possible
repeat of the header. Every other row is handed back, to be judged by the rules that judge any row.
"""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from learning_to_cover.common.progress import long_step
from learning_to_cover.data.formats.blocks import QUOTE, Block, IrregularTextError, blocks_of
from learning_to_cover.data.table import TEXT
from learning_to_cover.data.writing import unescaped

# Rows that are handed back wait as Python strings, of about 70 bytes each. This bounds their memory.
_MOST_OTHER_CELLS = 200_000
# Cells are copied as byte strings of one of these sizes. A longer cell is copied on its own.
_SIZES = (8, 16, 32, 64)
# For each size, row n has n bytes of ones and then zeros. It blanks what follows a cell of n bytes.
_MASKS = {size: (np.tri(size + 1, size, -1, dtype=np.uint8) * 255).view(f"S{size}")[:, 0] for size in _SIZES}
# Which bytes at the edge of a cell could be part of a space, or be the apostrophe that guards a formula.
_MAY_NEED_TRIMMING = np.array([byte <= ord(" ") or byte == ord("'") or byte > 127 for byte in range(256)])


@dataclass(frozen=True, eq=False)
class Bulk:
    """The rows of a text file below its head.

    Attributes:
        columns: Trimmed text. The row that has the number n is at position n - 1.
        is_ordinary: Which positions hold a row.
        others: The rows that are neither ordinary nor empty, each after its number.
    """

    columns: list[np.ndarray]
    is_ordinary: np.ndarray
    others: list[tuple[int, list[str]]] = field(default_factory=list)

    def joined_with(
        self, numbers: np.ndarray, columns: list[np.ndarray]
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """The row numbers and the columns of the ordinary rows and the given ones. This uses up the bulk."""
        is_row = self.is_ordinary.copy()
        is_row[numbers - 1] = True
        positions = np.flatnonzero(is_row)
        rows = _as_slice(positions)
        for index, values in enumerate(columns):
            self.columns[index][_as_slice(numbers - 1)] = values
            self.columns[index] = self.columns[index][rows if isinstance(rows, slice) else is_row]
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
        columns = [np.empty(self.lines, dtype=TEXT) for _ in range(width)]
        bulk = Bulk(columns, np.zeros(self.lines, dtype=bool))
        no_data = {"", *header_cells, *map(unescaped, header_cells)}
        done = 0
        try:
            with long_step(f"Reading {self.source}", self.lines) as advance:
                for block in blocks_of(self.content, self.delimiter):
                    positions = done + np.arange(len(block.last_cells))
                    self._add(bulk, block, positions, positions >= after, no_data)
                    done += len(positions)
                    advance(done)
        except IrregularTextError:
            return None
        return bulk

    def _add(
        self, bulk: Bulk, block: Block, positions: np.ndarray, is_wanted: np.ndarray, no_data: set[str]
    ) -> None:
        """Add the wanted rows of a block, whose rows have these positions in the file."""
        if any(self.swallows_rows(block.row_text(row)) for row in block.spanning_rows):
            raise IrregularTextError
        cell_counts = np.diff(block.last_cells, prepend=-1)
        is_full = is_wanted & (cell_counts == len(bulk.columns))
        if is_full.any():
            _copy_rows(block, is_full, bulk.columns, positions[is_full])
            bulk.is_ordinary[positions[is_full]] = True
            bulk.is_ordinary[_holding_only(no_data, bulk.columns, positions[is_full])] = False
        for row in np.flatnonzero(is_wanted & ~bulk.is_ordinary[positions]).tolist():
            cells = next(csv.reader([block.row_text(row)], delimiter=self.delimiter, skipinitialspace=True))
            if any(map(str.strip, cells)):
                bulk.others.append((int(positions[row]) + 1, cells))
        if len(bulk.others) > _MOST_OTHER_CELLS / len(bulk.columns):
            raise IrregularTextError


def trimmed(cells: np.ndarray) -> np.ndarray:
    """Cells without the spaces around them, and without the apostrophe that guards a formula."""
    cells = np.strings.strip(cells)
    for place in map(tuple, np.argwhere(np.strings.startswith(cells, "'"))):
        cells[place] = unescaped(cells[place])
    return cells


def _copy_rows(block: Block, is_full: np.ndarray, columns: list[np.ndarray], positions: np.ndarray) -> None:
    """Copy the cells of a block's full rows to these positions of the columns."""
    # These arrays have a row for each column of the table.
    cells = block.last_cells[is_full] + np.arange(1 - len(columns), 1)[:, np.newaxis]
    starts, ends = block.starts[cells], block.ends[cells]
    padded = block.text + bytes(_SIZES[-1])
    characters = np.frombuffer(padded, np.uint8)
    if b'"' in block.text:
        is_quoted = characters[starts] == QUOTE
        starts += is_quoted
        ends -= is_quoted
    lengths = ends - starts
    has_odd_edge = _MAY_NEED_TRIMMING.take(characters[starts]) | _MAY_NEED_TRIMMING.take(characters[ends - 1])
    needs_trimming = (has_odd_edge & (lengths > 0)).any(axis=1)

    size_classes = np.searchsorted(_SIZES, lengths.max(axis=1))
    if len(block.escaping_cells):
        size_classes[np.isin(cells, block.escaping_cells).any(axis=1)] = len(_SIZES)
    rows = _as_slice(positions)
    for size_class in np.unique(size_classes):
        alike = np.flatnonzero(size_classes == size_class)
        if size_class < len(_SIZES):
            found = _short_cells(padded, starts[alike], lengths[alike], _SIZES[size_class])
        else:
            found = _any_cells(padded, starts[alike], ends[alike])
        for index, values in zip(alike.tolist(), found, strict=True):
            columns[index][rows] = trimmed(values.astype(TEXT)) if needs_trimming[index] else values


def _short_cells(text: bytes, starts: np.ndarray, lengths: np.ndarray, size: int) -> np.ndarray:
    """Cells of at most `size` bytes, as byte strings."""
    from_each_byte = np.ndarray(len(text) - size + 1, dtype=f"S{size}", buffer=text, strides=(1,))
    cells = from_each_byte[starts]
    words = cells.view(np.uint64)
    words &= _MASKS[size].take(lengths).view(np.uint64)
    return cells


def _any_cells(text: bytes, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Cells of any length, with doubled quotes made single."""
    places = zip(starts.ravel().tolist(), ends.ravel().tolist(), strict=True)
    cells = [text[start:end].decode().replace('""', '"') for start, end in places]
    return np.array(cells, dtype=TEXT).reshape(starts.shape)


def _holding_only(known: set[str], columns: list[np.ndarray], positions: np.ndarray) -> np.ndarray:
    """Those of the rows at these positions in which every cell is one of the `known`."""
    for values in columns:
        cells = values[_as_slice(positions)].tolist()
        if known.isdisjoint(map(str.strip, cells)):
            return positions[:0]
        positions = positions[[cell.strip() in known for cell in cells]]
    return positions


def _as_slice(positions: np.ndarray) -> slice | np.ndarray:
    """Rising positions as a slice if they have no gap, since a slice of text is far cheaper."""
    if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
        return slice(positions[0], positions[-1] + 1)
    return positions
