"""From one sheet to a table that holds what a spreadsheet shows."""

import datetime as dt
import re
from collections.abc import Iterator

import numpy as np
from python_calamine import CalamineSheet
from xlsxwriter.utility import xl_rowcol_to_cell

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.cells import as_text, name_key
from learning_to_cover.data.formats.assembly import as_table, lay_out
from learning_to_cover.data.formats.day_counts import settle_day_counts
from learning_to_cover.data.formats.markup import Markup
from learning_to_cover.data.formats.merges import apply_merges, covered_by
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
    _check_width(sheet, source)
    fractions: set[int] = set()
    height = sheet.end[0] + 1 if sheet.end else 0
    rows = Rows(source, text_rows(sheet, source, fractions), height, notes, None, fractions)
    grid = lay_out(rows, options)
    first_column = sheet.start[1] if sheet.start else 0  # The rows begin here, and not at column A.
    apply_merges(grid, markup.merges, first_column, source)
    for position, values in enumerate(grid.columns):
        name = grid.name(position)
        if name_key(name) not in {name_key(each) for each in (options.id or "", *options.category)}:
            grid.notes += settle_day_counts(values, grid.numbers, name, markup.day_zero)
            grid.notes += _plain_durations_notes(values, grid.numbers, name)
    grid.notes += _hidden_rows_notes(grid.numbers, markup.hidden, source)
    table = as_table(rows, grid)
    unsaved = {grid.name(position - first_column): found for position, found in markup.unsaved.items()}
    _check_formulas(table, unsaved, options)
    return table


def _check_width(sheet: CalamineSheet, source: str) -> None:
    if sheet.end is None or sheet.width <= limits.MOST_COLUMNS:
        return
    index = next((index for index, row in enumerate(_stored_rows(sheet, source)) if row[-1] != ""), 0)
    raise InputError(
        f"The sheet {quoted(sheet.name)} of {source} reaches as far as {xl_rowcol_to_cell(index, sheet.end[1])}, "
        f"which is over the limit of {limits.MOST_COLUMNS:,} columns. Delete any stray cells outside the "
        "table, and keep the columns that matter."
    )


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


def _plain_durations_notes(values: np.ndarray, numbers: np.ndarray, name: str) -> list[str]:
    """A note on plain numbers among durations: a person means hours by them, and a spreadsheet days."""
    if not np.strings.endswith(values, " hours").any():
        return []
    is_plain = np.strings.isdecimal(np.strings.replace(values, ".", ""))
    if not is_plain.any():
        return []
    return [
        f"{quoted(name)} has plain numbers among its durations, which are taken as hours: "
        f"{rows_named(numbers[is_plain])}. If they are days, format them as durations."
    ]


def _hidden_rows_notes(numbers: np.ndarray, hidden: list[range], source: str) -> list[str]:
    found = [numbers[index] for rows in hidden for index in covered_by(numbers, rows)]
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
