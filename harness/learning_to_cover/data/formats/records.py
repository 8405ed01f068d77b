"""JSON records: one object a line, or a list of objects."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.formats.charsets import to_utf8
from learning_to_cover.data.formats.frames import from_frame
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import quoted

# Besides space: commas, comments and the fence of a Markdown code block.
_BETWEEN_RECORDS = re.compile(r"(?:[\s,]+|(?:#|//|```).*)*")


def read(content: bytes, name: str, options: TableOptions) -> Table:
    """The table with a row for each record. A key that a record lacks is a blank."""
    content, notes = to_utf8(content, name, options.encoding)
    try:
        frame = _frame(_records(content.decode(), name, notes), name)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} is not valid JSON at line {error.lineno}, column {error.colno} ({error.msg}). "
            "Mend it there, or export it again."
        ) from None
    except RecursionError:
        raise InputError(f"{name} is JSON that is nested too deeply. Export the table as CSV.") from None
    return from_frame(frame, name, options, notes)


def _documents(text: str) -> Iterator[tuple[Any, bool]]:
    """Each JSON value in the text, and whether it is the only one."""
    # Whole numbers stay text, so that none is too long. Tabs and line ends may stand unescaped in text.
    decoder = json.JSONDecoder(parse_int=str, strict=False)
    first = position = _after_gap(text, 0)
    while position < len(text):
        start = position
        document, end = decoder.raw_decode(text, start)
        position = _after_gap(text, end)
        yield document, start == first and position == len(text)


def _after_gap(text: str, position: int) -> int:
    gap = _BETWEEN_RECORDS.match(text, position)
    return gap.end() if gap else position


def _records(text: str, name: str, notes: list[str]) -> Iterator[Any]:
    for document, is_alone in _documents(text):
        if isinstance(document, list):
            yield from document
        elif is_alone and any(isinstance(value, list | dict) for value in document.values()):
            yield from _wrapped_records(document, name, notes)
        else:
            yield document


def _wrapped_records(document: dict[str, Any], name: str, notes: list[str]) -> list[Any]:
    """The one list of records in an object such as {"count": 60, "data": [...]}."""
    lists = {key: value for key, value in document.items() if value and isinstance(value, list)}
    keys = [key for key, value in lists.items() if isinstance(value[0], dict)]
    if len(keys) != 1:
        raise _not_records(name)
    notes.append(f"Read the records under {quoted(keys[0])} in {name}.")
    return lists[keys[0]]


def _not_records(name: str) -> InputError:
    return InputError(
        f"{name} is JSON, but not one list of records. Export it as CSV, or with an object for each row, "
        'as to_json(orient="records") does in pandas.'
    )


def _frame(records: Iterable[Any], name: str) -> pd.DataFrame:
    # Only the filled cells are kept at first, since records with keys of their own make a vast table.
    filled: dict[str, tuple[list[int], list[Any]]] = {}
    count = 0
    for count, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise _not_records(name)
        for key, cell in _cells(record):
            rows, cells = filled.setdefault(key, ([], []))
            rows.append(count - 1)
            cells.append(cell)
        if count > limits.MOST_ROWS or len(filled) > limits.MOST_COLUMNS:
            break
    limits.check_shape(name, count, len(filled))
    columns = {}
    for key, (rows, cells) in filled.items():
        column = np.full(count, None, dtype=object)
        column[rows] = cells
        columns[key] = pd.Series(column, dtype=object)
    return pd.DataFrame(columns, index=range(count), copy=False)


def _cells(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A record's cells. An inner object gives columns such as address.city, and a list gives its items."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            yield prefix + key, "; ".join(str(item) for item in value if item is not None)
        else:
            yield prefix + key, value
