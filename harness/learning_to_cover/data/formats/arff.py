"""ARFF, in which Weka and OpenML publish tables.

SciPy's reader lacks text and sparse rows, and liac-arff lacks dates and weights, so neither is used.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.formats.charsets import to_utf8
from learning_to_cover.data.formats.frames import check_table_shape, column_names
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.packed import TEXT
from learning_to_cover.data.table import Column, Table
from learning_to_cover.data.wording import quoted

_IN_SINGLE_QUOTES = r"'(?:[^'\\]|\\.)*+'"
_IN_DOUBLE_QUOTES = r'"(?:[^"\\]|\\.)*+"'
_QUOTED = f"{_IN_SINGLE_QUOTES}|{_IN_DOUBLE_QUOTES}"
_ATTRIBUTE = re.compile(rf"@attribute\s+(?P<name>{_QUOTED}|[^\s{{]+)\s*(?P<type>.+)", re.IGNORECASE)
# A quote opens a value only at its start, and % opens a comment unless it ends a number, as in 5%.
_BEFORE_COMMENT = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|[^%]|(?<=\d)%)*+")
_VALUE = re.compile(rf"""\s*+({_QUOTED}|(?!['"])[^,]*+)\s*+(,|$)""")
_SPACED_VALUE = re.compile(rf"{_QUOTED}|[^\s,]+")
_SPARSE_VALUE = re.compile(rf"""\s*+(\d{{1,9}})\s++({_QUOTED}|(?!['"])[^,]++)\s*+(?:,|$)""")
_WEIGHT = re.compile(r"[,\s]\{\s*+[\d.eE+-]++\s*+\}$")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t"}
_KINDS = {"numeric": "number", "real": "number", "integer": "number", "string": "string", "date": "date"}
# From the fields of a Java date pattern to those of strptime.
_DATE_FIELDS = (
    {"yyyy": "%Y", "yy": "%y", "MMMM": "%B", "MMM": "%b", "MM": "%m", "M": "%m", "dd": "%d", "d": "%d"}
    | {"HH": "%H", "H": "%H", "hh": "%I", "h": "%I", "mm": "%M", "ss": "%S", "SSS": "%f", "a": "%p"}
    | {"EEEE": "%A", "EEE": "%a"}
)
_DATE_FIELD = re.compile(r"'([^']*)'|([A-Za-z])\2*")
_CELLS_A_BLOCK = 200_000  # Only this many cells are Python strings at one time.


class _LineError(Exception):
    """A line that breaks the format. The message ends the sentence "Line 7 ..."."""


@dataclass(frozen=True)
class _Attribute:
    """A declared column. `omitted` is its value in a sparse row that leaves it out."""

    name: str
    kind: str
    omitted: str = ""
    date_pattern: str = ""


def read(content: bytes, name: str, options: TableOptions) -> Table:
    """The table in an ARFF file. A nominal attribute is a category, even if its values are numbers."""
    content, notes = to_utf8(content, name, options.encoding)
    lines = _lines(content)
    attributes = _header(lines, name)
    # A sparse row stands for all that it leaves out, so the rows are counted before any is filled in.
    count = 0
    sparse_count = 0
    for _, line in lines:
        count += 1
        if line.startswith("{"):
            sparse_count += 1
    check_table_shape(name, count, len(attributes))
    limits.check_size(name, sparse_count * sum(len(each.omitted) for each in attributes))

    lines = _lines(content)
    _header(lines, name)
    rows = _rows(lines, attributes, name, notes)
    cells = np.empty((len(attributes), count), dtype=TEXT)
    step = max(1, _CELLS_A_BLOCK // len(attributes))
    row_numbers = np.empty(count, dtype=int)
    for start in range(0, count, step):
        numbers, block = zip(*islice(rows, step), strict=True)
        row_numbers[start : start + step] = numbers
        cells[:, start : start + step] = np.array(block, dtype=TEXT).T
    names, renamed = column_names([each.name for each in attributes], options)
    columns = dict(zip(names, map(_column, attributes, cells), strict=True))
    return Table(name, row_numbers, (*notes, *renamed), columns)


def _lines(content: bytes) -> Iterator[tuple[int, str]]:
    """The lines that are not empty, each with its number and without its comment."""
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(content), encoding="utf-8"), 1):
        if "%" in line and (before := _BEFORE_COMMENT.match(line)):
            line = before[0]
        if line := line.strip():
            yield number, line


def _bad_line(name: str, number: int, error: _LineError) -> InputError:
    return InputError(f"{name} is ARFF, but line {number} {error}. Mend that line.")


def _header(lines: Iterator[tuple[int, str]], name: str) -> list[_Attribute]:
    """The attributes. This takes the lines up to and including @data."""
    attributes: list[_Attribute] = []
    for number, line in lines:
        if line.lower().startswith("@data"):
            return attributes
        if not line.lower().startswith("@relation"):
            try:
                attributes.append(_attribute(line, name))
            except _LineError as error:
                raise _bad_line(name, number, error) from None
            limits.check_shape(name, 1, len(attributes))
    raise InputError(f"{name} is ARFF, but has no @data line. Get a fresh copy of it.")


def _attribute(line: str, source: str) -> _Attribute:
    declared = _ATTRIBUTE.fullmatch(line)
    if not declared:
        raise _LineError("is neither an attribute with a type nor @data")
    name, kind = _unquoted(declared["name"]), declared["type"]
    if kind.startswith("{"):
        first = _VALUE.match(kind[1:].removesuffix("}"))
        return _Attribute(name, "nominal", omitted=_unquoted(first[1]) if first else "")
    word, *pattern = kind.split(maxsplit=1)
    if word.lower() == "relational":
        raise InputError(
            f"{source} holds a table in each cell of {quoted(name)} (a relational attribute). "
            "Flatten it to one row for each candidate."
        )
    if word.lower() not in _KINDS:
        raise _LineError(f"has the unknown type {quoted(word)}")
    kind = _KINDS[word.lower()]
    omitted = "0" if kind == "number" else ""
    return _Attribute(name, kind, omitted, date_pattern=_unquoted("".join(pattern)))


def _rows(
    lines: Iterator[tuple[int, str]], attributes: list[_Attribute], name: str, notes: list[str]
) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and cells. A note is added if any row has a weight."""
    omitted = [each.omitted for each in attributes]
    on_weights = f"The rows of {name} have weights, which are not used: each row is one candidate."
    for number, line in lines:
        if line.endswith("}") and (weight := _WEIGHT.search(line)):
            line = line[: weight.start()].rstrip(", \t")
            if on_weights not in notes:
                notes.append(on_weights)
        try:
            yield number, _sparse_row(line, omitted) if line[:1] == "{" else _dense_row(line, len(omitted))
        except _LineError as error:
            raise _bad_line(name, number, error) from None


def _dense_row(line: str, width: int) -> list[str]:
    values = _comma_separated(line) if "'" in line or '"' in line else line.split(",")
    if len(values) == width + 1 and not values[-1]:  # A comma at the end of the line.
        values.pop()
    if len(values) != width:
        spaced = _SPACED_VALUE.findall(line)  # Weka also takes tabs and spaces between values.
        if not values and len(spaced) != width:
            raise _LineError("has a quote that does not enclose a whole value")
        if len(spaced) != width or ("," in line and "\t" not in line):
            raise _LineError(f"does not have {width} values, one for each attribute")
        values = spaced
    return [_unquoted(value) for value in values]


def _comma_separated(line: str) -> list[str]:
    """The values of a line that has quotes, or none if commas do not separate them."""
    values = []
    position = 0
    while found := _VALUE.match(line, position):
        values.append(found[1])
        if not found[2]:
            return values
        position = found.end()
    return []


def _sparse_row(line: str, omitted: list[str]) -> list[str]:
    if not line.endswith("}"):
        raise _LineError("opens a sparse row with { and does not close it")
    pairs = line[1:-1].strip()
    row = omitted.copy()
    position = 0
    while position < len(pairs):
        found = _SPARSE_VALUE.match(pairs, position)
        if not found or int(found[1]) >= len(row):
            raise _LineError(
                f"is a sparse row with other than pairs of an index below {len(row)} and a value"
            )
        row[int(found[1])] = _unquoted(found[2])
        position = found.end()
    return row


def _unquoted(value: str) -> str:
    """A value without its quotes and escapes. The missing value, a bare ?, is empty."""
    value = value.strip()
    if len(value) > 1 and value[0] in "'\"" and value[-1] == value[0]:
        text = _ESCAPE.sub(_unescaped, value[1:-1])
        # Java escapes an emoji as two halves, which this joins.
        return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").strip()
    return "" if value == "?" else value


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED.get(code, code)


def _column(attribute: _Attribute, cells: np.ndarray) -> Column:
    if attribute.kind == "date":
        dates = _dates(cells, attribute.date_pattern)
        if dates is not None:
            return Column(dates)
    return Column(
        cells, decimal_is_certain=attribute.kind == "number", categorical=attribute.kind == "nominal"
    )


def _dates(cells: np.ndarray, java_pattern: str) -> np.ndarray | None:
    """Dates in the declared pattern. None leaves them to be read as any written dates are."""
    if not java_pattern:  # The default is ISO 8601, which is not ambiguous.
        return None
    try:
        pattern = _DATE_FIELD.sub(lambda field: field[1] or _DATE_FIELDS[field[0]], java_pattern)
        dates = pd.to_datetime(cells.astype(object), format=pattern)
    except (KeyError, ValueError, re.error):
        return None
    return dates.to_numpy(dtype="datetime64[us]")
