"""Rows of delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice, tee
from pathlib import PurePath

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.formats import quotes
from learning_to_cover.data.formats.blocks import BLOCK_BYTES
from learning_to_cover.data.formats.bulk import BulkSplitter
from learning_to_cover.data.formats.charsets import to_utf8
from learning_to_cover.data.formats.rows import Rows, expected_names
from learning_to_cover.data.options import DELIMITERS, TableOptions

_SAMPLE_ROWS = 200
_SAMPLE_LINES = 20 * _SAMPLE_ROWS  # A row can be empty, or span several lines.
_MOST_ROWS_ABOVE_NAMES = 30
_USUAL_DELIMITERS = "\t;|,"
_COMMA_OUTSIDE_NUMBER = re.compile(r"(?<!\d), | ,(?!\d)", re.VERBOSE)
# Excel's first line, such as sep=;
_DECLARATION = re.compile(
    rb"""
    "? sep= (?P<delimiter> [^\r\n"] ) "?
    [,;\t]* (?=[\r\n])                      # any empty cells, up to the end of the line
    """,
    re.IGNORECASE | re.VERBOSE,
)


def rows_of(content: bytes, name: str, options: TableOptions) -> Rows:
    """The rows of a text file, whose encoding and delimiter are worked out unless `options` gives them."""
    content, notes = to_utf8(content, name, options.encoding)
    lines = _count_lines(content)
    limits.check_shape(name, lines - 2, 1)
    if _has_overlong_line(content):
        raise InputError(
            f"{name} has a line over the limit of {limits.MOST_LINE_BYTES / 1e6:g} MB. Is it a table?"
        )
    # The limit is the process's, and 128 kB by default. It is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MOST_LINE_BYTES))
    delimiter = options.delimiter
    declared = _DECLARATION.match(content)
    if declared:
        delimiter = delimiter or declared["delimiter"].decode()
        content = content[declared.end() :]
    delimiter = delimiter or _find_delimiter(content, name, options)
    if options.sheet:
        notes.append(f"{name} is not a workbook, so --sheet has no effect.")
    decimal = "." if delimiter == "," else None
    swallows_rows = _stray_quote_test(content, delimiter)
    rows = _checked_rows(content, delimiter, name, swallows_rows)
    splitter = BulkSplitter(name, content, delimiter, lines, swallows_rows)
    return Rows(name, rows, lines, notes, decimal, splitter=splitter)


def _has_overlong_line(content: bytes) -> bool:
    """Whether any line is over the limit. Each step jumps to the last line end within the limit's reach."""
    start = 0
    while len(content) - start > limits.MOST_LINE_BYTES:
        reach = start + limits.MOST_LINE_BYTES + 1
        line_end = max(content.rfind(b"\n", start, reach), content.rfind(b"\r", start, reach))
        if line_end < 0:
            return True
        start = line_end + 1
    return False


def _stray_quote_test(content: bytes, delimiter: str) -> Callable[[str], bool]:
    """A test of whether the text of a row that spans several lines is really several rows of this file."""

    @cache
    def usual_width() -> int:
        widths = Counter(len(row) for row in _sample(content, delimiter) if len(row) > 1)
        return max(widths, key=widths.__getitem__, default=1)

    return lambda text: quotes.swallows_rows(text, delimiter, usual_width())


def _count_lines(content: bytes) -> int:
    """The number of lines, each of which may end in LF, CRLF or CR."""
    characters = np.frombuffer(content, np.uint8)
    has_returns = b"\r" in content
    line_ends = 0
    for start in range(0, len(content), BLOCK_BYTES):
        piece = characters[start : start + BLOCK_BYTES + 1]  # One more byte shows what follows a final CR.
        is_feed = piece == ord("\n")
        line_ends += int(np.count_nonzero(is_feed[:BLOCK_BYTES]))
        if has_returns:
            is_lone_return = piece == ord("\r")
            is_lone_return[:-1] &= ~is_feed[1:]
            line_ends += int(np.count_nonzero(is_lone_return[:BLOCK_BYTES]))
    return line_ends + 1


def _lines(content: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")


def _split(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _checked_rows(
    content: bytes, delimiter: str, name: str, swallows_rows: Callable[[str], bool]
) -> Iterator[list[str]]:
    """The rows, split leniently, but without letting a stray quote swallow the rows that follow it.

    A row that spans several lines is split again, strictly, from a second copy of those lines.
    """
    ahead, behind = tee(_lines(content))
    reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True)
    padded_quote = re.compile(f'" +(?={re.escape(delimiter)}|$)', re.MULTILINE)
    number = lines_done = 0
    try:
        for row in reader:
            lines_in_row = reader.line_num - lines_done
            if lines_in_row == 1:
                next(behind)
            else:
                lines = [padded_quote.sub('"', line) for line in islice(behind, lines_in_row)]
                list(_split(lines, delimiter, strict=True))  # This raises if a quote is stray.
                if swallows_rows("".join(lines)):
                    raise InputError(
                        f'{name}: row {number + 1} opens a quote (") that closes on line {reader.line_num}, '
                        f"so {lines_in_row} lines that look like rows would be read as one. Remove the two "
                        "stray quotes. If those lines are meant as one cell, save the table as xlsx."
                    )
            number += 1
            lines_done = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f'{name}: row {number + 1} opens a quote (") that is not closed. Close it or remove it.'
        ) from None


def _sample(content: bytes, delimiter: str) -> list[list[str]]:
    try:
        rows = _split(islice(_lines(content), _SAMPLE_LINES), delimiter)
        filled = (row for row in rows if any(map(str.strip, row)))
        return list(islice(filled, _SAMPLE_ROWS))
    except csv.Error:
        return []


def _regular_rows(rows: list[list[str]]) -> int:
    """How many rows have the commonest width, or 0 if few rows split at all."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    many_split = widths.total() > len(rows) / 3
    last_two_split = len(rows) > 1 and all(len(row) > 1 for row in rows[-2:])
    return max(widths.values()) if many_split or last_two_split else 0


def _find_delimiter(content: bytes, name: str, options: TableOptions) -> str:
    """The delimiter that gives the most regular rows, of those that reveal an expected name if any does."""
    expected = expected_names(options)
    samples = {mark: _sample(content, mark) for mark in _USUAL_DELIMITERS if mark.encode() in content}
    scores = {mark: _regular_rows(rows) for mark, rows in samples.items()}
    splitting = [mark for mark in samples if scores[mark]]
    if not splitting:
        return " " if _is_spaced(content, name, expected) else ","
    naming = [mark for mark in splitting if _reveals_a_name(samples[mark], expected)]
    candidates = naming or splitting
    top = max(scores[mark] for mark in candidates)
    best = [mark for mark in candidates if scores[mark] == top]
    if len(best) > 1:
        best = [mark for mark in best if not _cuts_values(samples[mark], mark)] or best
    if len(best) == 1 or best[0] == "\t":
        return best[0]
    words = [word for word, mark in DELIMITERS.items() if mark in best]
    raise InputError(
        f"{name} could be split at {' or '.join(words)}. Say which, as in --delimiter {words[0]}."
    )


def _has_a_name(row: list[str], expected: set[str]) -> bool:
    return any(name_key(cell) in expected for cell in row)


def _reveals_a_name(rows: list[list[str]], expected: set[str]) -> bool:
    return any(len(row) > 1 and _has_a_name(row, expected) for row in rows[:_MOST_ROWS_ABOVE_NAMES])


def _is_spaced(content: bytes, name: str, expected: set[str]) -> bool:
    """Whether spaces split four rows in five alike. A .csv file must also begin with an expected name."""
    rows = _sample(content, " ")
    if not rows:
        return False
    if PurePath(name).suffix.lower() == ".csv" and not _has_a_name(rows[0], expected):
        return False
    return _regular_rows(rows) >= max(2, 0.8 * len(rows) - 1)


def _cuts_values(rows: list[list[str]], mark: str) -> bool:
    """Whether a delimiter cuts through quotes or only ever through numbers, as a wrong one does."""
    if any(cell.count('"') % 2 for row in rows for cell in row):
        return True
    return mark == "," and not any(_COMMA_OUTSIDE_NUMBER.search(",".join(row)) for row in rows[1:])
