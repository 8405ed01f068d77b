"""Where the rows and cells of delimited text lie, found with NumPy for a block of lines at a time.

pandas' C parser is no faster at this. It also pads a short row in silence and cannot say which row a cell
came from, and the notes need both.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from learning_to_cover.data import limits

# Small enough for a block's arrays to stay in the processor's cache.
BLOCK_BYTES = 500_000
QUOTE, NEWLINE = b'"\n'


class IrregularTextError(Exception):
    """The text can only be split a row at a time, as when a quote stands in the middle of a cell."""


@dataclass(frozen=True, eq=False)
class Block:
    """Whole rows of text.

    Attributes:
        text: The rows, each of which ends in LF.
        starts: Where each cell begins, with its quote if it has one.
        ends: Where the delimiter or the LF after each cell stands.
        is_quoted: Whether each cell stands in quotes.
        holds_quote: Whether each cell holds a doubled quote.
        last_cells: Each row's last cell, as a position in `starts`.
        spanning_rows: The rows that have a line break inside quotes.
    """

    text: bytes
    starts: np.ndarray
    ends: np.ndarray
    is_quoted: np.ndarray
    holds_quote: np.ndarray
    last_cells: np.ndarray
    spanning_rows: np.ndarray

    @property
    def cell_counts(self) -> np.ndarray:
        """How many cells each row has."""
        return np.diff(self.last_cells, prepend=-1)

    def row_text(self, row: int) -> str:
        """A row as it stands in the file, with its line end."""
        first_cell = self.last_cells[row - 1] + 1 if row else 0
        return self.text[self.starts[first_cell] : self.ends[self.last_cells[row]] + 1].decode()


def blocks_of(content: bytes, delimiter: str) -> Iterator[Block]:
    """The text in blocks of whole rows.

    Raises:
        IrregularTextError: The delimiter, a quote or the line ends call for the careful reader.
    """
    if delimiter in ' "' or not delimiter.isascii():
        raise IrregularTextError
    start = 0
    while start < len(content):
        end = _end_of_block(content, start)
        text = content[start:end]
        if b"\r" in text:
            text = _with_line_feeds(text)
        if not text.endswith(b"\n"):
            text += b"\n"
        yield _split(text, ord(delimiter))
        start = end


def _with_line_feeds(text: bytes) -> bytes:
    """Text with LF in place of each CRLF and each CR."""
    characters = np.frombuffer(text + b" ", np.uint8)
    returns = np.flatnonzero(characters == ord("\r"))
    if (characters[returns + 1] == NEWLINE).all():
        return text.replace(b"\r", b"")  # This is several times as fast as a search for two bytes.
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _end_of_block(content: bytes, start: int) -> int:
    """Just past the first LF that is outside quotes and at least a block away from `start`."""
    end = _end_of_line(content, start + BLOCK_BYTES)
    quotes = 0
    if content.find(b'"', start, end) >= 0:
        quotes = int(np.count_nonzero(np.frombuffer(content, np.uint8)[start:end] == QUOTE))
    while quotes % 2:
        closing = content.find(b'"', end)
        if closing < 0:
            raise IrregularTextError
        further = _end_of_line(content, closing)
        quotes += content.count(b'"', end, further)
        end = further
    if end - start > limits.MOST_LINE_BYTES:
        raise IrregularTextError
    return end


def _end_of_line(content: bytes, position: int) -> int:
    newline = content.find(b"\n", position)
    return len(content) if newline < 0 else newline + 1


def _split(text: bytes, delimiter: int) -> Block:
    characters = np.frombuffer(text, np.uint8)
    is_mark = (characters == delimiter) | (characters == NEWLINE)
    inner_breaks = doubled_quotes = np.zeros(0, dtype=int)
    if b'"' in text:
        marks = np.flatnonzero(is_mark | (characters == QUOTE))
        kinds = characters.take(marks)
        is_quote = kinds == QUOTE
        is_inside = np.logical_xor.accumulate(is_quote)
        doubled_quotes = _doubled_quotes(characters, marks.compress(is_quote), delimiter)
        inner_breaks = marks[is_inside & (kinds == NEWLINE)]
        ends = marks.compress(~(is_inside | is_quote))
    else:
        ends = np.flatnonzero(is_mark)
    starts = np.concatenate([[0], ends[:-1] + 1])
    last_cells = np.flatnonzero(characters.take(ends) == NEWLINE)
    spanning_rows = np.unique(np.searchsorted(ends[last_cells], inner_breaks))
    is_quoted = characters.take(starts) == QUOTE
    holds_quote = np.zeros(len(ends), dtype=bool)
    holds_quote[np.searchsorted(ends, doubled_quotes)] = True
    return Block(text, starts, ends, is_quoted, holds_quote, last_cells, spanning_rows)


def _doubled_quotes(characters: np.ndarray, quotes: np.ndarray, delimiter: int) -> np.ndarray:
    """Where a quote is doubled, after checking that every other one begins or ends a cell."""
    before_opening = characters[quotes[0::2] - 1]  # Before the first character, this finds the final LF.
    after_closing = characters[quotes[1::2] + 1]
    for neighbours in (before_opening, after_closing):
        if not ((neighbours == delimiter) | (neighbours == NEWLINE) | (neighbours == QUOTE)).all():
            raise IrregularTextError
    return quotes[1::2][after_closing == QUOTE]
