"""The XML of an OpenDocument workbook, searched for what python-calamine does not tell."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from xlsxwriter.utility import xl_rowcol_to_cell

from learning_to_cover.data.formats.markup import Markup, Merge

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_SIGNS_OF_MARKUP = (b"-spanned=", b":visibility=", b":formula=")
_DAY_ZERO = re.compile(rb':null-date [^<>]*date-value="(\d{4}-\d\d-\d\d)')


def is_open_document(archive: zipfile.ZipFile) -> bool:
    """Whether an archive is an OpenDocument file."""
    return {"mimetype", "content.xml"} <= set(archive.namelist())


def ods_markup(archive: zipfile.ZipFile, title: str) -> Markup:
    """The markup of a sheet."""
    markup = Markup()
    content = archive.read("content.xml")
    if day_zero := _DAY_ZERO.search(content):
        markup.day_zero = dt.datetime.fromisoformat(day_zero[1].decode())
    if any(sign in content for sign in _SIGNS_OF_MARKUP):
        for sheet, rows, row in _rows(content):
            if sheet == title:
                _add_row(markup, row, rows)
    return markup


def widest_span(archive: zipfile.ZipFile) -> tuple[str, int, list[str]]:
    """The sheet that spans the most cells, their count, and its filled cells farthest down and right."""
    lowest: dict[str, tuple[int, int]] = {}
    rightmost: dict[str, tuple[int, int]] = {}
    for sheet, rows, row in _rows(archive.read("content.xml")):
        filled = [columns[-1] for columns, cell in _cells(row) if cell.get(_VALUE_TYPE)]
        if filled:
            lowest[sheet] = (rows[-1] - 1, filled[-1])
            if sheet not in rightmost or filled[-1] >= rightmost[sheet][1]:
                rightmost[sheet] = lowest[sheet]
    spans = {sheet: (lowest[sheet][0] + 1) * (rightmost[sheet][1] + 1) for sheet in lowest}
    if not spans:
        return "", 0, []
    widest = max(spans, key=spans.__getitem__)
    farthest = dict.fromkeys([lowest[widest], rightmost[widest]])
    return widest, spans[widest], [xl_rowcol_to_cell(*cell) for cell in farthest]


def _rows(content: bytes) -> Iterator[tuple[str, range, ElementTree.Element]]:
    """Each row, after its sheet's title and the numbers that it stands for: a row may be repeated."""
    title, number = "", 1
    for event, element in ElementTree.iterparse(io.BytesIO(content), events=("start", "end")):
        if element.tag == f"{_TABLE}table" and event == "start":
            title, number = element.get(f"{_TABLE}name", ""), 1
        elif element.tag == f"{_TABLE}table-row" and event == "end":
            rows = range(number, number + _count(element, "rows-repeated"))
            yield title, rows, element
            number = rows.stop
            element.clear()


def _cells(row: ElementTree.Element) -> Iterator[tuple[range, ElementTree.Element]]:
    """Each cell, after the positions that it stands for."""
    position = 0
    for cell in row:
        columns = range(position, position + _count(cell, "columns-repeated"))
        yield columns, cell
        position = columns.stop


def _add_row(markup: Markup, row: ElementTree.Element, rows: range) -> None:
    if row.get(f"{_TABLE}visibility") in ("collapse", "filter"):
        markup.hidden.append(rows)
    for columns, cell in _cells(row):
        top, left = rows.start, columns.start
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height > 1 or width > 1:
            markup.merges.append(Merge(range(top, top + height), range(left, left + width)))
        has_value = cell.get(_VALUE_TYPE) is not None or len(cell) > 0
        if cell.get(f"{_TABLE}formula") and not has_value:
            markup.unsaved.setdefault(left, []).append(top)


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
