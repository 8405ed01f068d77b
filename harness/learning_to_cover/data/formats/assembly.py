"""From rows to a table of compact columns."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data import limits
from learning_to_cover.data.formats.bulk import Bulk, trimmed
from learning_to_cover.data.formats.layout import HEAD_ROWS, Layout, NumberedRow, find_layout
from learning_to_cover.data.formats.rows import Rows, filled_count
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import TEXT, Column, Table, distinct_names
from learning_to_cover.data.wording import rows_named
from learning_to_cover.data.writing import unescaped

_ROW_NAMES = "row name"
_BLOCK_CELLS = 20_000
_FEWEST_BLOCK_ROWS = 64
# Totals and remarks are looked for in this many rows at the end.
_MOST_BELOW = 10
_TOTAL = re.compile(r"(grand |sub)?(totals?|totale|totaal|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
_SIGN_OFF = re.compile(
    r"""
      ```                                       # the end of a Markdown block
    | \( \d+ [ ] rows? ([ ]affected)? \)        # a database's count
    | (source|notes?): [ ] .*
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LETTER = re.compile(r"[^\W\d]")
_WORD = re.compile(r"[^\W\d]{2}")
_FRACTION = re.compile(r"-?\d*[.,]\d+")


def assemble(rows: Rows, options: TableOptions) -> Table:
    """Find the table among the rows of a file: below any title, and above any totals."""
    source = rows.source
    # The row just above a given header is kept, since it may hold other names for the columns.
    filled = _filled_rows(rows, first=(options.header_row or 0) - 1)
    head = []
    for number, row in islice(filled, HEAD_ROWS):
        if len(row) > limits.MOST_COLUMNS:
            limits.check_shape(source, 1, filled_count(row))
        head.append((number, [cell.strip() for cell in row]))
    if not head:
        where = f" from row {options.header_row} on" if options.header_row else ""
        raise InputError(f"{source} is empty{where}. Check that the table was saved in it.")
    layout = find_layout(head, source, options)
    limits.check_shape(source, rows.at_most - 2, layout.width)
    notes = rows.notes + layout.notes
    bulk = _split_in_bulk(rows, head, layout)
    below = chain(head[layout.start :], bulk.others if bulk else filled)
    body = _data_rows(below, layout, head[: layout.start], source, notes)
    if bulk:
        numbers, columns = bulk.joined_with(*_columns(body, len(head) + len(bulk.others), layout.width))
    else:
        numbers, columns = _columns(body, rows.at_most, layout.width)
    if not len(numbers):
        raise InputError(f"{source} has a header and no rows. Check that the whole table was saved.")
    end = _end_of_data(numbers, columns)
    if end < len(numbers):
        notes.append(f"Skipped {rows_named(numbers[end:])} of {source}: totals or remarks below the table.")
    table = _named(rows, layout, numbers[:end], [values[:end] for values in columns])
    return replace(table, notes=(*notes, *table.notes))


def _split_in_bulk(rows: Rows, head: list[NumberedRow], layout: Layout) -> Bulk | None:
    """The rows below the head, if there are any and they can be split the fast way."""
    if rows.splitter is None or len(head) < HEAD_ROWS:
        return None
    last_number, _ = head[-1]
    header_cells = {cell for _, row in head[: layout.start] for cell in row}
    return rows.splitter.split(last_number, layout.width, header_cells)


def _filled_rows(rows: Rows, first: int) -> Iterator[NumberedRow]:
    """The rows that are not empty, from the number `first` on."""
    for number, row in enumerate(rows.rows, 1):
        if number >= first and any(map(str.strip, row)):
            yield number, row


def _data_rows(
    body: Iterable[NumberedRow], layout: Layout, above: list[NumberedRow], source: str, notes: list[str]
) -> Iterator[NumberedRow]:
    """Rows of the table's width, without repeats of the header or of what stood above it."""
    names = {name for name in layout.names or () if name}
    if not any(map(_LETTER.search, names)):  # A header of numbers could come again as data.
        names = set()
    titles = {frozenset(filter(None, row)) for _, row in above}
    # Only a row that opens with one of these can be a repeat, which spares the others a full look.
    openers = names.union(*titles)
    needed = max(
        (position for position, name in enumerate(layout.names or (), 1) if name), default=layout.width
    )
    repeats, short = [], []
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
            if len(row) < needed and not _SIGN_OFF.fullmatch(row[0]):
                short.append(number)
            row = (row + [""] * layout.width)[: layout.width]
        yield number, row
    if repeats:
        notes.append(f"Skipped {rows_named(repeats)} of {source}, where the header is repeated.")
    if short:
        notes.append(
            f"Too few cells in {rows_named(short)} of {source}: the last columns are taken as blank."
        )


def _is_repeat(row: list[str], names: set[str], titles: set[frozenset[str]]) -> bool:
    """Whether a row is a title again, or the header again with at most one name missing."""
    cells = frozenset(cell.strip() for cell in row) - {""}
    if names and cells in titles:
        return True
    return cells <= names and len(cells) >= max(2, len(names) - 1)


def _columns(body: Iterator[NumberedRow], at_most: int, width: int) -> tuple[np.ndarray, list[np.ndarray]]:
    """The row numbers and the columns of trimmed text, filled a block of rows at a time."""
    numbers = np.empty(at_most, dtype=np.int64)
    columns = [np.empty(at_most, dtype=TEXT) for _ in range(width)]
    done = 0
    block_rows = max(_FEWEST_BLOCK_ROWS, _BLOCK_CELLS // width)
    while batch := list(islice(body, block_rows)):
        block = trimmed(np.array([row for _, row in batch], dtype=TEXT))
        place = slice(done, done + len(batch))
        numbers[place] = [number for number, _ in batch]
        for position, values in enumerate(columns):
            values[place] = block[:, position]
        done += len(batch)
    return numbers[:done], [values[:done] for values in columns]


def _end_of_data(numbers: np.ndarray, columns: list[np.ndarray]) -> int:
    """The count of rows above any totals and remarks."""
    end = len(numbers)
    used = sum(bool((values[:HEAD_ROWS] != "").any()) for values in columns)
    for index in range(end - 1, max(0, end - 1 - _MOST_BELOW), -1):
        cells = [(values, values[index]) for values in columns if values[index]]
        if len(cells) == 1:
            _, cell = cells[0]
            follows_gap = numbers[index] > numbers[index - 1] + 1
            is_remark = follows_gap and used > 2 and " " in cell
            if is_remark or _SIGN_OFF.fullmatch(cell):
                end = index
        elif _is_total(cells, index, used):
            end = index
        else:
            break
    return end


def _is_total(cells: list[tuple[np.ndarray, str]], index: int, used: int) -> bool:
    """Whether the row at `index` holds totals. `cells` are its filled cells, each after its whole column.

    A company can be called Total, so the word alone is not enough: the row must also have gaps or a sum.
    """
    words = [(values, cell) for values, cell in cells if _WORD.search(cell)]
    if used < 3 or len(words) != 1:
        return False
    column, word = words[0]
    if not _TOTAL.fullmatch(word) or (column[:index] == word).any():
        return False
    has_gaps = len(cells) < used - 1
    return has_gaps or any(_adds_up(values[:index], cell) for values, cell in cells)


def _adds_up(above: np.ndarray, cell: str) -> bool:
    try:
        total = np.strings.replace(above[above != ""], ",", ".").astype(float).sum()
        return total != 0 and math.isclose(total, float(cell.replace(",", ".")), rel_tol=1e-4)
    except ValueError:
        return False


def _named(rows: Rows, layout: Layout, numbers: np.ndarray, columns: list[np.ndarray]) -> Table:
    """The table with a name for each column, and without those that have neither a name nor a cell."""
    header = [unescaped(name) for name in layout.names or [""] * layout.width]
    kept = [i for i, values in enumerate(columns) if header[i] or (values != "").any()]
    typed = [header[i] for i in kept] if layout.names else [str(i + 1) for i in kept]
    notes = []
    if layout.has_row_names:
        _check_row_names(columns[0][:HEAD_ROWS].tolist(), rows.source)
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
    return Table(rows.source, numbers, (*notes, *renamed), raw, aliases)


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
