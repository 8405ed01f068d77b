"""Where the table starts: which of the first rows are a title, the names, units and data."""

import re
from collections import Counter
from dataclasses import dataclass, field

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.cells import BLANKS, name_key
from learning_to_cover.data.formats.rows import expected_names
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.wording import quoted, rows_named

HEAD_ROWS = 300
_MOST_ABOVE = 60
_SPARE_COLUMNS = 100
_FIGURES = re.compile(r"[-+−(]?[$€£¥]?\s*[.,]?\d[\d\s.,:/'eET+\-]*[%$€£)Z]?")
_RULE = re.compile(r"[-=:+ ]*")
_UNIT = re.compile(r"[(\[].*[)\]]|[%$€£]")

NumberedRow = tuple[int, list[str]]


@dataclass
class Layout:
    # The header's cells, one a column, or None if there is no header.
    names: list[str] | None
    width: int
    # How many rows of the head come before the data.
    start: int
    aliases: list[str] = field(default_factory=list)
    has_row_names: bool = False
    notes: list[str] = field(default_factory=list)


class _Head:
    """The first rows that are not empty, and what their columns usually hold."""

    def __init__(self, head: list[NumberedRow]) -> None:
        self.numbers = [number for number, _ in head]
        self.rows = [row for _, row in head]
        self.counts: dict[int, Counter[str]] = {}
        for cells in {tuple(row) for row in self.rows}:  # A repeated header counts once.
            for position, cell in _filled(list(cells)):
                self.counts.setdefault(position, Counter())[cell] += 1
        lower: dict[int, list[bool]] = {}
        for row in self.rows[len(head) // 2 :][-40:]:
            for position, cell in _filled(row):
                lower.setdefault(position, []).append(_is_figure(cell))
        self.used = len(lower)
        self.numeric = {position for position, figures in lower.items() if sum(figures) > 0.7 * len(figures)}

    def fullness(self, index: int) -> int:
        return sum(map(bool, self.rows[index]))

    def is_wide(self, index: int) -> bool:
        row = self.rows[index]
        # pandas leaves its index column without a name.
        return self.fullness(index) + (not row[0] and bool(row[-1])) > self.used / 2

    def recurs(self, index: int) -> bool:
        """Whether a cell comes again in its column, as values do and names do not."""
        return any(self.counts[position][cell] > 1 for position, cell in _filled(self.rows[index]))

    def over_numbers(self, index: int) -> list[str]:
        return [cell for position, cell in _filled(self.rows[index]) if position in self.numeric]

    def could_be_names(self, index: int) -> bool:
        if not self.is_wide(index) or self.recurs(index):
            return False
        if self.numeric:
            cells = self.over_numbers(index)
            return len(cells) > len(self.numeric) / 2 and not any(map(_is_figure, cells))
        return self.follows_gap(index)

    def follows_gap(self, index: int) -> bool:
        return self.numbers[index] > self.numbers[index - 1] + 1

    def is_record(self, index: int) -> bool:
        """Whether a row that has a header above it is beyond doubt data."""
        row, cells = self.rows[index], self.over_numbers(index)
        if row[0].endswith(":") or self.fullness(index) < max(2, 0.7 * self.used):
            return False
        if not self.numeric:
            return self.recurs(index)
        return (
            len(cells) > len(self.numeric) / 2
            and all(map(_is_figure, cells))
            and (self.recurs(index) or self.used < 3)
        )

    def is_data(self, index: int) -> bool:
        """Whether the row that should be the header looks like the rows below it."""
        row, cells = self.rows[index], self.over_numbers(index)
        counting = any(row == [str(first + i) for i in range(max(3, len(row)))] for first in (0, 1))
        if counting or not cells or not all(map(_is_figure, cells)):
            return False
        for position, cell in _filled(row):
            counts = self.counts[position]
            if position not in self.numeric and counts[cell] == 1 and len(counts) <= counts.total() / 2:
                return False
        return self.recurs(index) or any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells)

    def is_units(self, index: int) -> bool:
        cells = self.over_numbers(index)
        if self.used < 3 or not cells or any(map(_is_figure, cells)) or self.recurs(index):
            return False
        return len(cells) > max(1, len(self.numeric) / 2) or all(map(_UNIT.fullmatch, cells))


def find_layout(numbered: list[NumberedRow], source: str, options: TableOptions) -> Layout:
    """`numbered` holds the first rows that are not empty, trimmed."""
    head = _Head(numbered)
    if options.header:
        layout = _with_header(head, source, options)
    else:
        titles = [head.used > 2 and head.fullness(i) == 1 for i in range(len(head.rows))]
        start = titles.index(False) if False in titles else 0
        width = Counter(map(len, head.rows[start:])).most_common(1)[0][0]
        layout = Layout(None, max(width, len(head.rows[start])), start)
        if start:
            layout.notes.append(f"Skipped {rows_named(head.numbers[:start])} of {source}, above the table.")
    # A sheet that was formatted to its edge is saved with thousands of empty columns.
    layout.width = min(layout.width, max(map(_extent, head.rows)) + _SPARE_COLUMNS)
    return layout


def _with_header(head: _Head, source: str, options: TableOptions) -> Layout:
    index = _header_index(head, source, options)
    names = head.rows[index]
    layout = Layout(names, len(names), index + 1)
    if index and not options.header_row:
        layout.notes.append(
            f"Took row {head.numbers[index]} of {source} as the header, and skipped what is above it. "
            "Choose another with --header-row."
        )
    if index and head.is_wide(index - 1):
        layout.aliases = head.rows[index - 1]
    if index + 2 < len(head.rows):
        below = head.rows[index + 1]
        if all(map(_RULE.fullmatch, below)):
            layout.start += 1
        elif head.is_units(index + 1):
            layout.start += 1
            layout.aliases = below
            layout.notes.append(
                f"Skipped row {head.numbers[index + 1]} of {source}, a second header or units."
            )
    body = [row for row in head.rows[layout.start :] if row != names and sum(map(bool, row)) > 1]
    longer = [row for row in body if len(row) == len(names) + 1]
    if len(longer) > 0.9 * len(body) and max(map(_extent, longer)) == _extent(names) + 1:
        layout.names, layout.width, layout.aliases, layout.has_row_names = (
            ["", *names],
            len(names) + 1,
            [],
            True,
        )
    return layout


def _header_index(head: _Head, source: str, options: TableOptions) -> int:
    if options.header_row:
        if options.header_row not in head.numbers:
            raise InputError(f"Row {options.header_row} of {source} is empty. Check --header-row.")
        return head.numbers.index(options.header_row)
    candidates = range(min(_MOST_ABOVE, len(head.rows)))
    best = next((i for i in candidates if head.is_wide(i)), 0)
    # Nothing below the first record is the header, however much it looks like one.
    top = candidates[: next((i for i in candidates[best + 1 :] if head.is_record(i)), None)]
    for index in top[best + 1 : len(head.rows) - 1]:
        gain = head.fullness(index) - head.fullness(best)
        # Export details can be as wide as a narrow table, but an empty row follows them.
        apart = head.follows_gap(index) and (bool(head.numeric) or head.rows[best][0].endswith(":"))
        if (gain > 0 or (gain == 0 and apart)) and head.could_be_names(index):
            best = best if head.rows[index] == head.rows[best] else index
    naming = [i for i in top if _names(head, i, expected_names(options))]
    if best in naming or (best - 1 in naming and head.is_wide(best - 1)):
        return best
    if naming:
        return max(naming, key=head.fullness)
    if head.is_data(best):
        raise InputError(
            f"Row {head.numbers[best]} of {source} looks like data, not names: it begins "
            f"{quoted(', '.join(head.rows[best][:3]))}. Add --no-header, and the columns are 1, 2, 3... "
            f"If those are the names, add --header-row {head.numbers[best]}."
        )
    return best


def _names(head: _Head, index: int, expected: set[str]) -> bool:
    """Whether a row holds an expected name, which does not come again below as a value."""
    return head.fullness(index) > 1 and any(
        name_key(cell) in expected and not _is_figure(cell) and head.counts[position][cell] == 1
        for position, cell in _filled(head.rows[index])
    )


def _filled(row: list[str]) -> list[tuple[int, str]]:
    return [(position, cell) for position, cell in enumerate(row) if cell.casefold() not in BLANKS]


def _is_figure(cell: str) -> bool:
    return _FIGURES.fullmatch(cell) is not None


def _extent(row: list[str]) -> int:
    return max((position for position, cell in enumerate(row, 1) if cell), default=0)
