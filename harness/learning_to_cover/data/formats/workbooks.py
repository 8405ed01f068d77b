"""Opening an xlsx, xls or ods workbook, and choosing its sheet."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from xml.etree.ElementTree import ParseError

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
from learning_to_cover.data.cells import folded, name_key
from learning_to_cover.data.formats import ods, xls, xlsx
from learning_to_cover.data.formats.markup import Markup, Merge
from learning_to_cover.data.formats.packing import is_zip, undamaged
from learning_to_cover.data.formats.rows import expected_names, filled_count
from learning_to_cover.data.formats.sheets import table_of, text_rows
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import quoted

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MOST_ROWS_ABOVE_NAMES = 30
# How python-calamine refuses a sheet of more than `limits.MOST_SHEET_CELLS`.
_TOO_MANY_CELLS = "Cell limit exceeded"


class _OversizedSheet(InputError):
    """A sheet that spans too many cells, as one stray cell far from the table can make it."""


def is_workbook(content: bytes) -> bool:
    """Whether a file is an Excel or OpenDocument workbook."""
    if not is_zip(content):
        return content.startswith(_COMPOUND_FILE)
    with undamaged("The file"):
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
            return ods.is_open_document(archive) or xlsx.workbook_part(archive) is not None
        except (zipfile.BadZipFile, ParseError):
            return False


def from_workbook(content: bytes, name: str, options: TableOptions) -> Table:
    """The table on the sheet that `options` names, or else on the only sheet that holds one."""
    with undamaged(name), _explained(name):
        if is_zip(content):
            members = zipfile.ZipFile(io.BytesIO(content)).infolist()
            limits.check_size(name, sum(member.file_size for member in members))
            content = xlsx.with_huge_numbers_plain(content)
        book = _open(content, name)
        notes: list[str] = []
        if options.sheet:
            sheet = _load(book, _title_meant(book, name, options.sheet), content, name)
        else:
            sheet, notes = _choose(book, content, name, expected_names(options))
        markup = _markup(book, sheet, content)
    return table_of(sheet, markup, name, options, notes)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    """Report what the parsers raise as bad input."""
    try:
        yield
    except PasswordError:
        raise InputError(f"{name} is protected by a password. Save a copy without one.") from None
    except (CalamineError, OSError, ParseError, IndexError) as error:
        raise InputError(f"{name} is damaged, or is not a workbook ({error}). Save it again.") from None


def _open(content: bytes, name: str) -> CalamineWorkbook:
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError:
        # The library reads every sheet of an ods file at once, and does not say when one is too large.
        if is_zip(content) and ods.is_open_document(archive := zipfile.ZipFile(io.BytesIO(content))):
            title, cells, farthest = ods.widest_span(archive)
            if cells > limits.MOST_SHEET_CELLS:
                raise _oversized(name, title, farthest) from None
        raise


def _load(book: CalamineWorkbook, title: str, content: bytes, name: str) -> CalamineSheet:
    try:
        return book.get_sheet_by_name(title)
    except CalamineError as error:
        if _TOO_MANY_CELLS not in str(error) or not is_zip(content):
            raise
    archive = zipfile.ZipFile(io.BytesIO(content))
    part = xlsx.sheet_part(archive, title)
    farthest = xlsx.farthest_cells(archive, part) if part else []
    raise _oversized(name, title, farthest)


def _oversized(name: str, title: str, farthest: list[str]) -> _OversizedSheet:
    reach = f"reaches as far as {' and '.join(farthest)}, which is" if farthest else "is"
    return _OversizedSheet(
        f"The sheet {quoted(title)} of {name} {reach} over the limit of {limits.MOST_SHEET_CELLS:,} cells. "
        "Delete any stray cells outside the table."
    )


def _title_meant(book: CalamineWorkbook, name: str, typed: str) -> str:
    """The title of the sheet that the user named, by its title or its number."""
    titles = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    by_title = {folded(title): title for title in titles}
    known = by_number | by_title
    if folded(typed) not in known:
        raise InputError(f"{name}: {unknown('sheet', typed, titles)}")
    return known[folded(typed)]


def _choose(
    book: CalamineWorkbook, content: bytes, name: str, expected: set[str]
) -> tuple[CalamineSheet, list[str]]:
    """The only visible sheet that holds a table, or a table with the expected names, and a note on it."""
    visible, oversized = [], []
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible:
            try:
                visible.append(_load(book, each.name, content, name))
            except _OversizedSheet as error:
                oversized.append(error)
    filled = [sheet for sheet in visible if sheet.height]
    tables = [sheet for sheet in filled if sheet.width > 1 and sheet.height > 1] or filled
    named = [sheet for sheet in tables if _has_names(sheet, name, expected)]
    if oversized and not named:  # The table may well be on the sheet that could not be read.
        raise oversized[0]
    if not filled:
        raise InputError(f"{name} is empty: no visible sheet has any cells. Check the file, or use --sheet.")
    tables = named or tables
    if len(tables) > 1:
        found = listed([quoted(sheet.name) for sheet in tables])
        raise InputError(f"{name} has a table on several sheets: {found}. Choose one with --sheet NAME.")
    note = f"Read the sheet {quoted(tables[0].name)} of {name}. Choose another with --sheet."
    return tables[0], [note] if len(filled) + len(oversized) > 1 else []


def _has_names(sheet: CalamineSheet, name: str, expected: set[str]) -> bool:
    """Whether the names head a table. A sheet that describes the columns has them lower down."""
    if not expected:
        return False
    filled = (row for row in text_rows(sheet, name, set()) if any(row))
    rows = list(islice(filled, _MOST_ROWS_ABOVE_NAMES))
    fullest = max(map(filled_count, rows), default=0)
    wide = [row for row in rows if filled_count(row) > max(1, fullest / 2)]
    return any(expected <= set(map(name_key, row)) for row in wide[:2])


def _markup(book: CalamineWorkbook, sheet: CalamineSheet, content: bytes) -> Markup:
    if is_zip(content):
        archive = zipfile.ZipFile(io.BytesIO(content))
        read_markup = ods.ods_markup if ods.is_open_document(archive) else xlsx.xlsx_markup
        markup = read_markup(archive, sheet.name)
    else:
        markup = xls.xls_markup(content, book.sheet_names.index(sheet.name))
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        markup.merges.append(Merge(range(top + 1, bottom + 2), range(left, right + 1)))
    return markup
