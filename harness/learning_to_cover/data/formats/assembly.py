"""From rows to a table of compact columns."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import long_step
from learning_to_cover.common.text import listed
from learning_to_cover.data import limits
from learning_to_cover.data.formats.bulk import Bulk, tidied
from learning_to_cover.data.formats.head import NumberedRow
from learning_to_cover.data.formats.layout import HEAD_ROWS, Layout, find_layout
from learning_to_cover.data.formats.rows import Rows, filled_count
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.packed import TEXT, like, unpacked
from learning_to_cover.data.table import Column, Table, distinct_names
from learning_to_cover.data.wording import rows_named
from learning_to_cover.data.writing import unescaped

_ROW_NAMES = "row name"
_BLOCK_CELLS = 20_000
_FEWEST_BLOCK_ROWS = 64
_LETTER = re.compile(r"[^\W\d]")
_FRACTION = re.compile(r"-?\d*[.,]\d+")


@dataclass
class Grid:
    """The rows below a header, as columns of text that are still known by their positions.

    Attributes:
        layout: Where the table is, and its header.
        above: The cells of each row above the data, by its number.
        numbers: Each row's number in the file.
        columns: The cells of each column. Those of a text file may be packed.
        notes: What was skipped or assumed.
        short_rows: The numbers of the rows that had too few cells.
    """

    layout: Layout
    above: dict[int, list[str]]
    numbers: np.ndarray
    columns: list[np.ndarray]
    notes: list[str]
    short_rows: list[int]

    def is_named(self, position: int) -> bool:
        """Whether there is a column at a position, with a name in the header if there is a header."""
        names = self.layout.names
        return 0 <= position < len(self.columns) and (names is None or bool(names[position]))

    def name(self, position: int) -> str:
        """What a message calls the column at a position."""
        if self.layout.names is None:
            return str(position + 1)
        return self.layout.names[position] if self.is_named(position) else f"column {position + 1}"


def assemble(rows: Rows, options: TableOptions) -> Table:
    """Find the table among the rows of a file, below any title. Totals and remarks are still in it."""
    return as_table(rows, lay_out(rows, options))


def lay_out(rows: Rows, options: TableOptions) -> Grid:
    """Find the header among the rows of a file, and gather the rows below it into columns."""
    source = rows.source
    # The row just above a given header is kept, since it may hold other names for the columns.
    filled = _filled_rows(rows, first=(options.header_row or 0) - 1)
    head = []
    for number, row in islice(filled, HEAD_ROWS):
        if len(row) > limits.MOST_COLUMNS:
            limits.check_shape(source, 1, filled_count(row))
        head.append((number, list(map(str.strip, row))))
    if not head:
        where = f" from row {options.header_row} on" if options.header_row else ""
        raise InputError(f"{source} is empty{where}. Check that the table was saved in it.")
    layout = find_layout(head, source, options)
    limits.check_shape(source, rows.at_most - 2, layout.width)
    notes = rows.notes + layout.notes
    above = head[: layout.start]
    short: list[int] = []
    bulk = _split_in_bulk(rows, head, layout)
    if bulk:
        others = _data_rows(bulk.others, layout, above, source, notes, short)
        numbers, columns = bulk.joined_with(*_columns(others, len(bulk.others), layout.width, source))
    else:
        body = _data_rows(chain(head[layout.start :], filled), layout, above, source, notes, short)
        numbers, columns = _columns(body, rows.at_most, layout.width, source)
    if not len(numbers):
        raise InputError(f"{source} has a header and no rows. Check that the whole table was saved.")
    return Grid(layout, dict(above), numbers, columns, notes, short)


def _split_in_bulk(rows: Rows, head: list[NumberedRow], layout: Layout) -> Bulk | None:
    """The rows below the header, if they go on past the head and can be split the fast way."""
    if rows.splitter is None or len(head) < HEAD_ROWS or layout.start >= len(head):
        return None
    first_number, _ = head[layout.start]
    header_cells = {cell for _, row in head[: layout.start] for cell in row}
    return rows.splitter.split(first_number - 1, layout.width, header_cells)


def _filled_rows(rows: Rows, first: int) -> Iterator[NumberedRow]:
    """The rows that are not empty, from the number `first` on."""
    for number, row in enumerate(rows.rows, 1):
        if number >= first and any(map(str.strip, row)):
            yield number, row


def _data_rows(
    body: Iterable[NumberedRow],
    layout: Layout,
    above: list[NumberedRow],
    source: str,
    notes: list[str],
    short: list[int],
) -> Iterator[NumberedRow]:
    """Rows of the table's width, without repeats of the header or of what stood above it.

    The number of each row that had to be padded is added to `short`.
    """
    names = {name for name in layout.names or () if name}
    if not any(map(_LETTER.search, names)):  # A header of numbers could come again as data.
        names = set()
    titles = {frozenset(filter(None, row)) for _, row in above}
    # Only a row that opens with one of these can be a repeat, which spares the others a full look.
    openers = names.union(*titles)
    needed = max(
        (position for position, name in enumerate(layout.names or (), 1) if name), default=layout.width
    )
    repeats = []
    for number, row in body:
        first_cell = next(filter(None, map(str.strip, row)))
        if first_cell in openers and _is_repeat(row, names, titles):
            repeats.append(number)
            continue
        if len(row) != layout.width:
            if any(map(str.strip, row[layout.width :])):
                raise InputError(
                    f"{source}: row {number} has {len(row)} cells, and the table has {layout.width} columns. "
                    "Put quotes round a cell that holds the delimiter, or set --delimiter or --header-row."
                )
            if len(row) < needed:
                short.append(number)
            row = (row + [""] * layout.width)[: layout.width]
        yield number, row
    if repeats:
        notes.append(f"Skipped {rows_named(repeats)} of {source}, where the header is repeated.")


def _is_repeat(row: list[str], names: set[str], titles: set[frozenset[str]]) -> bool:
    """Whether a row is a title again, or the header again with at most one name missing."""
    cells = frozenset(cell.strip() for cell in row) - {""}
    if names and cells in titles:
        return True
    return cells <= names and len(cells) >= max(2, len(names) - 1)


def _columns(
    body: Iterator[NumberedRow], at_most: int, width: int, source: str
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The row numbers and the columns of trimmed text, filled a block of rows at a time."""
    numbers = np.empty(at_most, dtype=np.int64)
    columns = [np.empty(at_most, dtype=TEXT) for _ in range(width)]
    done = 0
    block_rows = max(_FEWEST_BLOCK_ROWS, _BLOCK_CELLS // width)
    with long_step(f"Reading {source}", at_most) as advance:
        while batch := list(islice(body, block_rows)):
            block = tidied(np.array([row for _, row in batch], dtype=TEXT))
            place = slice(done, done + len(batch))
            numbers[place] = [number for number, _ in batch]
            for position, values in enumerate(columns):
                values[place] = block[:, position]
            done += len(batch)
            advance(done)
    return numbers[:done], [values[:done] for values in columns]


def as_table(rows: Rows, grid: Grid) -> Table:
    """The table with a name for each column, and without those that have neither a name nor a cell."""
    layout, columns = grid.layout, grid.columns
    header = [unescaped(name) for name in layout.names or [""] * layout.width]
    kept = [i for i, values in enumerate(columns) if header[i] or (values != like(values, "")).any()]
    typed = [header[i] for i in kept] if layout.names else [str(i + 1) for i in kept]
    notes = list(grid.notes)
    if layout.has_row_names:
        _check_row_names(unpacked(columns[0][:HEAD_ROWS]).tolist(), rows.source)
        if kept[0] == 0:
            typed[0] = _ROW_NAMES
        notes.append(
            f"The header of {rows.source} is one name short, so its first column is taken as row names."
        )
    names, renamed = distinct_names(typed)
    raw = {
        name: Column(
            columns[i],
            decimal="." if i in rows.stored_fractions else rows.decimal,
            decimal_is_certain=i in rows.stored_fractions,
            named=bool(header[i]) or layout.names is None,
        )
        for name, i in zip(names, kept, strict=True)
    }
    aliases = {
        layout.aliases[i]: name for name, i in zip(names, kept, strict=True) if i < len(layout.aliases)
    }
    return Table(rows.source, grid.numbers, (*notes, *renamed), raw, aliases, tuple(grid.short_rows))


def _check_row_names(cells: list[str], source: str) -> None:
    """Refuse a first column that does not look like row names.

    If it is the header's last name that is missing, every name would land on the wrong column.
    """
    repeats = len(cells) - len(set(cells))
    measurements = sum(1 for cell in cells if _FRACTION.fullmatch(cell))
    if repeats > len(cells) / 10 or measurements > len(cells) / 2:
        raise InputError(
            f"The header of {source} is one name short, and its first column ({listed(cells, 3)}) does not "
            "look like row names. Add the missing name, or check --delimiter."
        )
