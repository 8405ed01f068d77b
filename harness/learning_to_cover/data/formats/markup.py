"""What python-calamine does not tell about a sheet, and how to find it in xls and ods files."""

import datetime as dt
import io
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree

import olefile

DAY_ZERO = dt.datetime(1899, 12, 30)
DAY_ZERO_1904 = dt.datetime(1904, 1, 1)

# The records of an xls file that matter here, and the flag of a row that has no height.
_END, _DATE_MODE, _SHEET, _ROW = 0x0A, 0x22, 0x85, 0x208
_ROW_FLAGS_AT, _HIDDEN = 12, 0x20
_RECORD_HEAD = struct.Struct("<HH")

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_ODS_SIGNS = (b"-spanned=", b":visibility=", b":formula=", b":null-date")


class Merge(NamedTuple):
    """Cells that are merged into one: the numbers of their rows, and the positions of their columns."""

    rows: range
    columns: range


@dataclass
class Markup:
    """What a sheet says about its cells, besides their values. Rows count from 1, and columns from 0.

    Attributes:
        hidden: The runs of rows that are hidden, by hand or by a filter.
        merges: The merged cells.
        unsaved: For each column, the rows that hold a formula with no saved value.
        day_zero: The day from which the workbook counts its dates.
    """

    hidden: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    unsaved: dict[int, list[int]] = field(default_factory=dict)
    day_zero: dt.datetime = DAY_ZERO


def xls_markup(content: bytes, sheet_index: int) -> Markup:
    """The hidden rows and the day zero of a sheet in an xls workbook."""
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    markup = Markup()
    sheet_starts = []
    for kind, record in _records(stream, 0):
        if kind == _SHEET:
            sheet_starts.append(int.from_bytes(record[:4], "little"))
        elif kind == _DATE_MODE and any(record):
            markup.day_zero = DAY_ZERO_1904
    for kind, record in _records(stream, sheet_starts[sheet_index]):
        if kind == _ROW and record[_ROW_FLAGS_AT] & _HIDDEN:
            number = int.from_bytes(record[:2], "little") + 1
            markup.hidden.append(range(number, number + 1))
    return markup


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The kind and the content of each record of an xls file, from `start` to the end of that part."""
    while start + _RECORD_HEAD.size <= len(stream):
        kind, size = _RECORD_HEAD.unpack_from(stream, start)
        if kind == _END:
            return
        start += _RECORD_HEAD.size
        yield kind, stream[start : start + size]
        start += size


def ods_markup(archive: zipfile.ZipFile, title: str) -> Markup:
    """The markup of a sheet in an OpenDocument workbook."""
    markup = Markup()
    content = archive.read("content.xml")
    if not any(sign in content for sign in _ODS_SIGNS):
        return markup
    in_sheet = False
    number = 1
    for event, element in ElementTree.iterparse(io.BytesIO(content), events=("start", "end")):
        if element.tag == f"{_TABLE}null-date":
            day = element.get(f"{_TABLE}date-value")
            markup.day_zero = dt.datetime.fromisoformat(day) if day else DAY_ZERO
        elif element.tag == f"{_TABLE}table":
            in_sheet = event == "start" and element.get(f"{_TABLE}name") == title
        elif element.tag == f"{_TABLE}table-row" and event == "end":
            if in_sheet:
                rows = range(number, number + _count(element, "rows-repeated"))
                _add_ods_row(markup, element, rows)
                number = rows.stop
            element.clear()
    return markup


def _add_ods_row(markup: Markup, row: ElementTree.Element, rows: range) -> None:
    if row.get(f"{_TABLE}visibility") in ("collapse", "filter"):
        markup.hidden.append(rows)
    position = 0
    for cell in row:
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height > 1 or width > 1:
            merge = Merge(range(rows.start, rows.start + height), range(position, position + width))
            markup.merges.append(merge)
        has_value = cell.get(_VALUE_TYPE) is not None or len(cell) > 0
        if cell.get(f"{_TABLE}formula") and not has_value:
            markup.unsaved.setdefault(position, []).append(rows.start)
        position += _count(cell, "columns-repeated")


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
