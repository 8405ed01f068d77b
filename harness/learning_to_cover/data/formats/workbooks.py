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
from learning_to_cover.data import limits
from learning_to_cover.data.cells import as_text, folded, name_key
from learning_to_cover.data.formats.packing import is_zip, undamaged
from learning_to_cover.data.formats.rows import Rows, expected_names
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.wording import quoted, some

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>/]*><[^/]')


def is_workbook(content: bytes) -> bool:
    if not is_zip(content):
        return content.startswith(_COMPOUND_FILE)
    with undamaged("The file"):
        try:
            members = set(zipfile.ZipFile(io.BytesIO(content)).namelist())
        except zipfile.BadZipFile:
            return False
    return bool({"xl/workbook.xml", "xl/workbook.bin"} & members) or {"mimetype", "content.xml"} <= members


def rows_of(content: bytes, name: str, options: TableOptions) -> Rows:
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
    for row in sheet.iter_rows() if sheet.height else ():
        cells = []
        for cell in row:
            if type(cell) is not float:
                cells.append(as_text(cell))
            elif cell.is_integer() and abs(cell) < 1e16:
                cells.append(str(int(cell)))
            else:
                fractions.add(len(cells))
                cells.append(repr(cell))
        yield cells


def _choose(book: CalamineWorkbook, name: str, options: TableOptions) -> tuple[CalamineSheet, list[str]]:
    about = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    titles = [each.name for each in about]
    if options.sheet:
        known = {str(i): title for i, title in enumerate(titles, 1)} | {folded(t): t for t in titles}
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
        found = some([quoted(sheet.name) for sheet in tables])
        raise InputError(f"{name} has a table on several sheets: {found}. Choose one with --sheet NAME.")
    note = f"Read the sheet {quoted(tables[0].name)} of {name}. Choose another with --sheet."
    return tables[0], [note] if len(filled) > 1 else []


def _has_names(sheet: CalamineSheet, expected: set[str]) -> bool:
    """Whether the names head a table. A sheet that describes the columns has them lower down."""
    rows = list(islice((row for row in _text_rows(sheet, set()) if any(row)), 30))
    fullest = max((sum(map(bool, row)) for row in rows), default=0)
    wide = [row for row in rows if sum(map(bool, row)) > max(1, fullest / 2)]
    return bool(expected) and any(expected <= set(map(name_key, row)) for row in wide[:2])


def _check_limits(content: bytes, name: str) -> None:
    """The library lays a sheet out in full, so one cell in a far corner could exhaust the memory."""
    with undamaged(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_size(name, sum(member.file_size for member in archive.infolist()))
        for member in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                continue
            with archive.open(member) as stream:
                declared = _DIMENSION.search(stream.read(4096))
            if declared and _column_number(declared[1]) * int(declared[2]) <= limits.MOST_CELLS:
                continue
            with archive.open(member) as stream:
                rows, columns = _extent(stream)
            if rows * columns > limits.MOST_CELLS:
                raise InputError(
                    f"{name} has cells as far as row {rows:,} and column {columns:,}, over the limit of "
                    f"{limits.MOST_CELLS:,} cells. Delete any stray cells outside the table."
                )


def _extent(stream: IO[bytes]) -> tuple[int, int]:
    rows, letters, tail = 0, {b"A"}, b""
    while piece := stream.read(1 << 22):
        if cells := _FILLED_CELL.findall(tail + piece):
            rows = max(rows, int(cells[-1][1]))
            letters.update(column for column, _ in cells)
        tail = piece[-200:]
    return rows, max(map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
