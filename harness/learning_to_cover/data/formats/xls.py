"""The records of an xls file, searched for what python-calamine does not tell."""

import io
import struct
from collections.abc import Iterator

import olefile

from learning_to_cover.data.formats.markup import DAY_ZERO_1904, Markup

# The records of an xls file that matter here, and the flag of a row that has no height.
_END, _DATE_MODE, _SHEET, _ROW = 0x0A, 0x22, 0x85, 0x208
_ROW_FLAGS_AT, _HIDDEN = 12, 0x20
_RECORD_HEAD = struct.Struct("<HH")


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
