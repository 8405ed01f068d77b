"""Rows of delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, tee
from pathlib import PurePath

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.formats.charsets import to_utf8
from learning_to_cover.data.formats.rows import Rows, expected_names
from learning_to_cover.data.options import DELIMITERS, TableOptions

_SAMPLE_ROWS = 200
_NOT_TABLES = {
    rb"(?i)\s*<(!doctype html|html|table[ >])": "a web page",
    rb"\s*<\?xml": "XML",
    rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:': "JSON",
    rb"%PDF-": "a PDF",
    rb"(?s).{257}ustar(\x00|  \x00)": "a tar archive",
    rb"version https://git-lfs": "a Git LFS pointer",
}
_DECLARATION = re.compile(rb'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def rows_of(content: bytes, name: str, options: TableOptions) -> Rows:
    for mark, kind in _NOT_TABLES.items():
        if re.match(mark, content[:1000]):
            raise InputError(f"{name} is {kind}, which cannot be read as a table. Use CSV, xlsx or Parquet.")
    content, notes = to_utf8(content, name, options.encoding)
    returns = content.count(b"\r")
    lines = content.count(b"\n") + (returns and returns - content.count(b"\r\n")) + 1
    limits.check_shape(name, lines - 2, 1)
    if len(content) > lines * limits.MOST_LINE_BYTES:
        raise InputError(
            f"{name} has a line over the limit of {limits.MOST_LINE_BYTES / 1e6:g} MB. Is it a table?"
        )
    # The limit is the process's, and 128 kB by default. It is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MOST_LINE_BYTES))
    delimiter = options.delimiter
    if declared := _DECLARATION.match(content):
        delimiter, content = delimiter or declared[1].decode(), content[declared.end() :]
    delimiter = delimiter or _find_delimiter(content, name, options)
    if options.sheet:
        notes.append(f"{name} is not a workbook, so --sheet has no effect.")
    return Rows(
        name, _checked_rows(content, delimiter, name), lines, notes, "." if delimiter == "," else None
    )


def _lines(content: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")


def _split(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _checked_rows(content: bytes, delimiter: str, name: str) -> Iterator[list[str]]:
    """Split leniently, but do not let a stray quote swallow the rows that follow it."""
    ahead, behind = tee(_lines(content))
    reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True)
    padding = re.compile(f'" +(?={re.escape(delimiter)}|$)', re.MULTILINE)
    number = done = 0
    try:
        for row in reader:
            if reader.line_num == done + 1:
                next(behind)
            else:
                lines = [padding.sub('"', line) for line in islice(behind, reader.line_num - done)]
                list(_split(lines, delimiter, strict=True))
            number, done = number + 1, reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f'{name}: row {number + 1} opens a quote (") that is not closed. Close it or remove it.'
        ) from None


def _sample(content: bytes, delimiter: str) -> list[list[str]]:
    try:
        rows = _split(islice(_lines(content), 20 * _SAMPLE_ROWS), delimiter)
        return list(islice((row for row in rows if any(map(str.strip, row))), _SAMPLE_ROWS))
    except csv.Error:
        return []


def _regular_rows(rows: list[list[str]]) -> int:
    """How many rows have the commonest width, if most rows split at all."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    splits = widths.total() > len(rows) / 3 or (len(rows) > 1 and min(map(len, rows[-2:])) > 1)
    return max(widths.values()) if splits else 0


def _find_delimiter(content: bytes, name: str, options: TableOptions) -> str:
    samples = {mark: _sample(content, mark) for mark in "\t;|,"}
    scores = {mark: score for mark, rows in samples.items() if (score := _regular_rows(rows))}
    expected = expected_names(options)
    naming = [
        m
        for m in scores
        if any(len(row) > 1 and expected & set(map(name_key, row)) for row in samples[m][:30])
    ]
    if not scores:
        rows = _sample(content, " ")
        spaced = PurePath(name).suffix.lower() != ".csv" or (
            rows[:1] and expected & set(map(name_key, rows[0]))
        )
        return " " if spaced and _regular_rows(rows) >= max(2, 0.8 * len(rows) - 1) else ","
    top = max(scores[mark] for mark in naming or scores)
    best = [mark for mark in naming or scores if scores[mark] == top]
    if len(best) > 1:
        # A wrong delimiter cuts through quotes and numbers, and leaves the true one inside the cells.
        best = [mark for mark in best if not _cuts_values(samples[mark], mark)] or best
    if len(best) == 1 or best[0] == "\t":
        return best[0]
    words = [word for word, mark in DELIMITERS.items() if mark in best]
    raise InputError(
        f"{name} could be split at {' or '.join(words)}. Say which, as in --delimiter {words[0]}."
    )


def _cuts_values(rows: list[list[str]], mark: str) -> bool:
    if any(cell.count('"') % 2 for row in rows for cell in row):
        return True
    return mark == "," and not any(re.search(r"(?<!\d),|,(?!\d)", ",".join(row)) for row in rows[1:])
