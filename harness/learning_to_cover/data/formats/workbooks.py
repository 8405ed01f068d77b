"""Rows of a sheet in an xlsx, xls or ods workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.common.text import listed
from learning_to_cover.data import limits
from learning_to_cover.data.cells import as_text, folded, name_key
from learning_to_cover.data.formats.packing import is_zip, undamaged
from learning_to_cover.data.formats.rows import Rows, expected_names, filled_count
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.wording import quoted

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# The last cell that an xlsx sheet declares, and a cell with something in it: each as column and row.
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?(?P<column>[A-Z]+)(?P<row>\d+)"')
_FILLED_CELL = re.compile(rb'<c r="(?P<column>[A-Z]+)(?P<row>\d+)"[^<>/]*><[^/]')
_HEAD_BYTES = 4096
_PIECE_BYTES = 4 * 1024 * 1024
_LONGEST_TAG = 200
_MOST_ROWS_ABOVE_NAMES = 30
# From here on, Python writes a whole float with an exponent.
_LONGEST_WHOLE = 1e16


def is_workbook(content: bytes) -> bool:
    """Whether a file is an Excel or OpenDocument workbook."""
    if not is_zip(content):
        return content.startswith(_COMPOUND_FILE)
    with undamaged("The file"):
        try:
            members = set(zipfile.ZipFile(io.BytesIO(content)).namelist())
        except zipfile.BadZipFile:
            return False
    is_excel = "xl/workbook.xml" in members or "xl/workbook.bin" in members
    is_open_document = "mimetype" in members and "content.xml" in members
    return is_excel or is_open_document


def rows_of(content: bytes, name: str, options: TableOptions) -> Rows:
    """The rows of the sheet that `options` names, or else of the one that holds a table."""
    if is_zip(content):
        _check_limits(content, name)
    try:
        sheet, notes = _choose(CalamineWorkbook.from_filelike(io.BytesIO(content)), name, options)
    except PasswordError:
        raise InputError(f"{name} is protected by a password. Save a copy without one.") from None
    except (CalamineError, OSError) as error:
        raise InputError(f"{name} is damaged, or is not a workbook ({error}). Save it again.") from None
    fractions: set[int] = set()
    return Rows(name, _text_rows(sheet, fractions), sheet.height, notes, None, fractions)


def _text_rows(sheet: CalamineSheet, fractions: set[int]) -> Iterator[list[str]]:
    """A sheet's rows as text. The position of each cell that stores a fraction is added to `fractions`."""
    if not sheet.height:
        return
    for row in sheet.iter_rows():
        cells = []
        for cell in row:
            if type(cell) is not float:
                cells.append(as_text(cell))
            elif cell.is_integer() and abs(cell) < _LONGEST_WHOLE:
                cells.append(str(int(cell)))
            else:
                fractions.add(len(cells))
                cells.append(repr(cell))
        yield cells


def _choose(book: CalamineWorkbook, name: str, options: TableOptions) -> tuple[CalamineSheet, list[str]]:
    about = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    titles = [each.name for each in about]
    if options.sheet:
        by_number = {str(number): title for number, title in enumerate(titles, 1)}
        by_title = {folded(title): title for title in titles}
        known = by_number | by_title
        if folded(options.sheet) not in known:
            raise InputError(f"{name}: {unknown('sheet', options.sheet, titles)}")
        return book.get_sheet_by_name(known[folded(options.sheet)]), []
    visible = [
        book.get_sheet_by_name(each.name) for each in about if each.visible == SheetVisibleEnum.Visible
    ]
    filled = [sheet for sheet in visible if sheet.height]
    if not filled:
        raise InputError(f"{name} is empty: no visible sheet has any cells. Check the file, or use --sheet.")
    tables = [sheet for sheet in filled if sheet.width > 1 and sheet.height > 1] or filled
    tables = [sheet for sheet in tables if _has_names(sheet, expected_names(options))] or tables
    if len(tables) > 1:
        found = listed([quoted(sheet.name) for sheet in tables])
        raise InputError(f"{name} has a table on several sheets: {found}. Choose one with --sheet NAME.")
    note = f"Read the sheet {quoted(tables[0].name)} of {name}. Choose another with --sheet."
    return tables[0], [note] if len(filled) > 1 else []


def _has_names(sheet: CalamineSheet, expected: set[str]) -> bool:
    """Whether the names head a table. A sheet that describes the columns has them lower down."""
    if not expected:
        return False
    filled = (row for row in _text_rows(sheet, set()) if any(row))
    rows = list(islice(filled, _MOST_ROWS_ABOVE_NAMES))
    fullest = max(map(filled_count, rows), default=0)
    wide = [row for row in rows if filled_count(row) > max(1, fullest / 2)]
    return any(expected <= set(map(name_key, row)) for row in wide[:2])


def _check_limits(content: bytes, name: str) -> None:
    """Refuse an oversized workbook. The library lays a sheet out in full, so one far cell could fill the memory."""
    with undamaged(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_size(name, sum(member.file_size for member in archive.infolist()))
        for member in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                continue
            with archive.open(member) as stream:
                declared = _DIMENSION.search(stream.read(_HEAD_BYTES))
            if declared and _column_number(declared["column"]) * int(declared["row"]) <= limits.MOST_CELLS:
                continue
            with archive.open(member) as stream:
                rows, columns = _extent(stream)
            if rows * columns > limits.MOST_CELLS:
                raise InputError(
                    f"{name} has cells as far as row {rows:,} and column {columns:,}, over the limit of "
                    f"{limits.MOST_CELLS:,} cells. Delete any stray cells outside the table."
                )


def _extent(stream: IO[bytes]) -> tuple[int, int]:
    """The last row and the last column of a sheet's XML that hold anything."""
    rows = 0
    columns = {b"A"}
    tail = b""  # A tag can straddle two pieces.
    while piece := stream.read(_PIECE_BYTES):
        cells = _FILLED_CELL.findall(tail + piece)
        if cells:
            _, last_row = cells[-1]
            rows = max(rows, int(last_row))
            columns.update(column for column, _ in cells)
        tail = piece[-_LONGEST_TAG:]
    return rows, max(map(_column_number, columns))


def _column_number(letters: bytes) -> int:
    """A column's number from its letters: 1 for A, 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + (letter - ord("A") + 1)
    return number
