"""Telling a quoted cell of several lines from rows that two stray quotes have swallowed.

A row that begins `"big` and a later one that ends a cell with `5"` make one well-formed quoted cell. What gives
them away is that the lines between them are rows of the table.
"""

import re

from learning_to_cover.data.cells import is_blank

# Of the lines that a quoted cell spans, this share must be as wide as the table. The rest may be ragged.
_MOST_LINES = 0.75
# Fewer lines than this could be as wide as the table by chance, so their columns must also agree.
_MANY_LINES = 4
_BEGINS_AS_NUMBER = re.compile(r"\s*[-+]?\.?\d")


def swallows_rows(text: str, delimiter: str, width: int) -> bool:
    """Whether the `text` of one row that spans several lines is really several rows of `width` cells."""
    if width < 2 or text.count(delimiter) < 2 * (width - 1):
        return False
    lines = [line for line in text.split("\n") if line.strip()]
    rows = [cells for line in lines if len(cells := _cells(line, delimiter)) == width]
    if len(rows) < max(2, _MOST_LINES * len(lines)) or _is_prose(text, delimiter):
        return False
    if len(rows) == width == 2 and delimiter != "\t":  # Any cell with one comma and one line break looks so.
        return False
    return len(rows) >= _MANY_LINES or all(map(_is_of_one_kind, zip(*rows, strict=True)))


def _cells(line: str, delimiter: str) -> list[str]:
    """The cells of a line in which quotes mean nothing."""
    return line.split() if delimiter == " " else line.split(delimiter)


def _is_prose(text: str, delimiter: str) -> bool:
    """Whether the delimiter is punctuation inside the quotes, with a space after it, but not outside them."""
    if delimiter.isspace():
        return False
    pieces = text.split('"')
    outside, inside = '"'.join(pieces[0::2]), " ".join(pieces[1::2])
    unspaced = re.compile(rf"{re.escape(delimiter)}\S")
    return unspaced.search(outside) is not None and unspaced.search(inside) is None


def _is_of_one_kind(column: tuple[str, ...]) -> bool:
    """Whether a column's cells are all numbers or all words. One that holds a quote is neither."""
    cells = [cell for cell in column if '"' not in cell and not is_blank(cell)]
    return len({_BEGINS_AS_NUMBER.match(cell) is None for cell in cells}) <= 1
