"""From one sheet to a table that holds what a spreadsheet shows."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from python_calamine import CalamineSheet

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.cells import as_text, name_key
from learning_to_cover.data.formats.assembly import Grid, as_table, lay_out
from learning_to_cover.data.formats.day_counts import settle_day_counts
from learning_to_cover.data.formats.markup import Markup, Merge
from learning_to_cover.data.formats.rows import Rows
from learning_to_cover.data.formats.trimming import only_candidates
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import quoted, rows_named

# From here on, Python writes a whole float with an exponent.
_LONGEST_WHOLE = 1e16
# A duration in an ods file, which python-calamine leaves as text unless it is also a time of day.
_ODS_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(\d+)H(\d+)M(\d+(?:\.\d+)?)S")


def table_of(
    sheet: CalamineSheet, markup: Markup, source: str, options: TableOptions, notes: list[str]
) -> Table:
    """The table on a sheet. `notes` says how the sheet was chosen."""
    fractions: set[int] = set()
    height = sheet.end[0] + 1 if sheet.end else 0
    rows = Rows(source, text_rows(sheet, source, fractions), height, notes, None, fractions)
    grid = lay_out(rows, options)
    first_column = sheet.start[1] if sheet.start else 0  # The rows begin here, and not at column A.
    merges = [_moved(merge, -first_column) for merge in markup.merges if merge.columns.start >= first_column]
    _name_from_merges(grid, merges)
    _drop_headings(grid, merges, source)
    _fill_merges(grid, merges, source)
    for position, values in enumerate(grid.columns):
        name = grid.name(position)
        if name_key(name) not in {name_key(each) for each in (options.id or "", *options.category)}:
            grid.notes += settle_day_counts(values, grid.numbers, name, markup.day_zero)
    grid.notes += _hidden_rows_notes(grid.numbers, markup.hidden, source)
    table = as_table(rows, grid)
    unsaved = {grid.name(position - first_column): found for position, found in markup.unsaved.items()}
    _check_formulas(table, unsaved, options)
    return table


def text_rows(sheet: CalamineSheet, source: str, fractions: set[int]) -> Iterator[list[str]]:
    """A sheet's rows as text. The position of each cell that stores a fraction is added to `fractions`."""
    for row in _stored_rows(sheet, source):
        cells = []
        for cell in row:
            if type(cell) is float:
                if cell.is_integer() and abs(cell) < _LONGEST_WHOLE:
                    cells.append(str(int(cell)))
                else:
                    fractions.add(len(cells))
                    cells.append(repr(cell))
            elif (duration := _duration(cell)) is not None:
                fractions.add(len(cells))
                cells.append(f"{as_text(duration / dt.timedelta(hours=1))} hours")
            else:
                cells.append(as_text(cell))
        yield cells


def _stored_rows(sheet: CalamineSheet, source: str) -> Iterator[list]:
    if not sheet.height:
        return
    number = 1
    try:
        for row in sheet.iter_rows():
            yield row
            number += 1
    except BaseException as error:
        # A panic of the library's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(error, OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"Row {number} of {source} has a date or a duration far out of range. Clear that cell, "
            "or save the workbook as xlsx."
        ) from None


def _duration(cell: object) -> dt.timedelta | None:
    if isinstance(cell, dt.timedelta):
        return cell
    written = _ODS_DURATION.fullmatch(cell) if isinstance(cell, str) else None
    if written is None:
        return None
    sign, *parts = written.groups("0")
    days, hours, minutes, seconds = map(float, parts)
    try:
        length = dt.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    except OverflowError:
        return None
    return -length if sign else length


def _moved(merge: Merge, columns: int) -> Merge:
    return merge._replace(columns=range(merge.columns.start + columns, merge.columns.stop + columns))


def _name_from_merges(grid: Grid, merges: list[Merge]) -> None:
    """Name each column whose cell in the header is merged with a name above it."""
    if grid.layout.names is None:
        return
    names = list(grid.layout.names)
    for merge in merges:
        position = merge.columns.start
        corner_row = grid.above.get(merge.rows.start, [])
        if grid.layout.header_number in merge.rows and position < min(len(names), len(corner_row)):
            names[position] = names[position] or corner_row[position]
    grid.layout = replace(grid.layout, names=names)


def _covered(numbers: np.ndarray, rows: range) -> range:
    """The positions in `numbers` of those that are among `rows`."""
    return range(*np.searchsorted(numbers, [rows.start, rows.stop]))


def _drop_headings(grid: Grid, merges: list[Merge], source: str) -> None:
    """Drop each row that is one cell merged across the whole table: a heading or a remark."""
    used = [position for position, values in enumerate(grid.columns) if (values != "").any()]
    is_heading = np.zeros(len(grid.numbers), dtype=bool)
    for merge in merges:
        if len(used) > 1 and used[0] in merge.columns and used[-1] in merge.columns:
            is_heading[_covered(grid.numbers, merge.rows)] = True
    if is_heading.any():
        where = rows_named(grid.numbers[is_heading])
        grid.notes.append(f"Skipped {where} of {source}: headings or remarks merged across the table.")
        grid.numbers = grid.numbers[~is_heading]
        grid.columns = [values[~is_heading] for values in grid.columns]


def _fill_merges(grid: Grid, merges: list[Merge], source: str) -> None:
    """Copy the value of each merged cell to all the cells that it covers."""
    filled = []
    for merge in merges:
        covered = _covered(grid.numbers, merge.rows)
        columns = grid.columns[merge.columns.start : merge.columns.stop]
        if not covered or not columns or grid.numbers[covered.start] != merge.rows.start:
            continue
        value = columns[0][covered.start]
        is_alone = sum(values[covered.start] != "" for values in grid.columns) == 1
        # A row's name or a remark is merged sideways to make room, and says nothing of the other columns.
        if merge.columns.start == 0 or is_alone:
            columns = columns[:1]
        # Nor does a value belong to a nameless column that only widens its own.
        columns = columns[:1] + [
            values
            for position, values in enumerate(columns[1:], merge.columns.start + 1)
            if grid.is_named(position)
        ]
        if value and len(covered) * len(columns) > 1:
            for values in columns:
                values[covered.start : covered.stop] = value
            filled.append(merge.rows.start)
    if filled:
        where = rows_named(sorted(set(filled)))
        grid.notes.append(
            f"{source} has merged cells from {where}. Each counts for every cell that it covers."
        )


def _hidden_rows_notes(numbers: np.ndarray, hidden: list[range], source: str) -> list[str]:
    found = [numbers[index] for rows in hidden for index in _covered(numbers, rows)]
    if not found:
        return []
    count = "1 row" if len(found) == 1 else f"{len(found):,} rows"
    return [
        f"{source} has {count} hidden or filtered out: {rows_named(found)}. Hidden rows are read like "
        "the others, so delete any that should be left out."
    ]


def _check_formulas(table: Table, unsaved: dict[str, list[int]], options: TableOptions) -> None:
    """Refuse formulas with no saved value, unless they are in a dropped column or in no candidate's row."""
    if not unsaved:
        return
    candidates = only_candidates(table, options).row_numbers
    wanted = set(map(name_key, table.names)) - set(map(name_key, options.drop))
    for name, numbers in unsaved.items():
        found = np.intersect1d(numbers, candidates)
        if len(found) and name_key(name) in wanted:
            raise InputError(
                f"{quoted(name)} in {table.source} holds formulas with no saved values, in {rows_named(found)}. "
                "Open the workbook in a spreadsheet program and save it, which stores them."
            )
