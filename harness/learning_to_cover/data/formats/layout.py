"""Where the table starts: which of the first rows are a title, the names, units and data."""

import re
from collections import Counter
from dataclasses import dataclass, field

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.cells import BLANKS, name_key
from learning_to_cover.data.formats.rows import expected_names, filled_count
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.wording import quoted, rows_named

HEAD_ROWS = 300
_MOST_ABOVE = 60
_SPARE_COLUMNS = 100
# The last rows of the head show what the columns usually hold.
_TYPICAL_ROWS = 40
_MOSTLY = 0.7
_NEARLY_ALL = 0.9
# A "figure" is a cell that looks like a number, a date or a time.
_FIGURE = re.compile(
    r"""
    [-+−(]? [$€£¥]? \s*             # a sign and a currency
    [.,]? \d [\d\s.,:/'eET+\-]*     # digits, with the marks of numbers, dates and times
    [%$€£)Z]?
    """,
    re.VERBOSE,
)
_FRACTION = re.compile(r"-?\d+[.,]\d+")
_RULE = re.compile(r"[-=:+ ]*")
_UNIT = re.compile(
    r"""
      [(\[] .* [)\]]    # anything in brackets
    | [%$€£]
    """,
    re.VERBOSE,
)

NumberedRow = tuple[int, list[str]]


@dataclass
class Layout:
    """Where the table is in a file's first rows.

    Attributes:
        names: The header's cells, one a column, or None if there is no header.
        width: The number of columns.
        start: How many rows of the head come before the data.
        aliases: The cells of the other line of a two-line header.
        has_row_names: Whether the rows begin with a name that has no cell in the header, as R writes them.
        notes: What was skipped or assumed.
    """

    names: list[str] | None
    width: int
    start: int
    aliases: list[str] = field(default_factory=list)
    has_row_names: bool = False
    notes: list[str] = field(default_factory=list)


class _Head:
    """The first rows that are not empty, and what their columns usually hold.

    Attributes:
        numbers: Each row's number in the file.
        rows: Each row's cells.
        counts: For each column, how often each cell occurs.
        used: How many columns the typical rows fill.
        numeric: The positions of the columns that mostly hold figures.
    """

    def __init__(self, head: list[NumberedRow]) -> None:
        self.numbers = [number for number, _ in head]
        self.rows = [row for _, row in head]
        self.counts: dict[int, Counter[str]] = {}
        for cells in {tuple(row) for row in self.rows}:  # A repeated header counts once.
            for position, cell in _filled(list(cells)):
                self.counts.setdefault(position, Counter())[cell] += 1
        lower_half = self.rows[len(head) // 2 :]
        figures: dict[int, list[bool]] = {}
        for row in lower_half[-_TYPICAL_ROWS:]:
            for position, cell in _filled(row):
                figures.setdefault(position, []).append(_is_figure(cell))
        self.used = len(figures)
        self.numeric = {position for position, found in figures.items() if sum(found) > _MOSTLY * len(found)}

    def fullness(self, index: int) -> int:
        """How many of a row's cells are not empty."""
        return filled_count(self.rows[index])

    def is_wide(self, index: int) -> bool:
        """Whether a row fills more than half of the columns, as a title does not."""
        row = self.rows[index]
        filled = self.fullness(index)
        if not row[0] and row[-1]:  # pandas leaves its index column without a name.
            filled += 1
        return filled > self.used / 2

    def recurs(self, index: int) -> bool:
        """Whether a cell comes again in its column, as values do and names do not."""
        return any(self.counts[position][cell] > 1 for position, cell in _filled(self.rows[index]))

    def over_numbers(self, index: int) -> list[str]:
        """A row's cells in the numeric columns."""
        return [cell for position, cell in _filled(self.rows[index]) if position in self.numeric]

    def could_be_names(self, index: int) -> bool:
        """Whether a row is wide, unlike any other, and has words over the numbers or a gap above it."""
        if not self.is_wide(index) or self.recurs(index):
            return False
        if self.numeric:
            cells = self.over_numbers(index)
            return len(cells) > len(self.numeric) / 2 and not any(map(_is_figure, cells))
        return self.follows_gap(index)

    def follows_gap(self, index: int) -> bool:
        """Whether there is an empty row just above."""
        return self.numbers[index] > self.numbers[index - 1] + 1

    def is_record(self, index: int) -> bool:
        """Whether a row that has a header above it is beyond doubt data."""
        row, cells = self.rows[index], self.over_numbers(index)
        if row[0].endswith(":") or self.fullness(index) < max(2, _MOSTLY * self.used):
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
        if _counts_columns(row) or not cells or not all(map(_is_figure, cells)):
            return False
        for position, cell in _filled(row):
            counts = self.counts[position]
            is_category = position not in self.numeric and len(counts) <= counts.total() / 2
            if is_category and counts[cell] == 1:  # A word that is not one of the column's values.
                return False
        return self.recurs(index) or any(map(_FRACTION.fullmatch, cells))

    def is_units(self, index: int) -> bool:
        """Whether the row under the header holds units or a second set of names."""
        cells = self.over_numbers(index)
        if self.used < 3 or not cells or any(map(_is_figure, cells)) or self.recurs(index):
            return False
        return len(cells) > max(1, len(self.numeric) / 2) or all(map(_UNIT.fullmatch, cells))


def find_layout(numbered: list[NumberedRow], source: str, options: TableOptions) -> Layout:
    """Find the header and the start of the data in `numbered`: the first rows that are not empty, trimmed."""
    head = _Head(numbered)
    layout = _with_header(head, source, options) if options.header else _without_header(head, source)
    # A sheet that was formatted to its edge is saved with thousands of empty columns.
    layout.width = min(layout.width, max(map(_extent, head.rows)) + _SPARE_COLUMNS)
    return layout


def _without_header(head: _Head, source: str) -> Layout:
    is_title = [head.used > 2 and head.fullness(index) == 1 for index in range(len(head.rows))]
    start = 0 if all(is_title) else is_title.index(False)
    widths = Counter(len(row) for row in head.rows[start:])
    commonest_width, _ = widths.most_common(1)[0]
    layout = Layout(None, max(commonest_width, len(head.rows[start])), start)
    if start:
        layout.notes.append(f"Skipped {rows_named(head.numbers[:start])} of {source}, above the table.")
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
    if _is_one_name_short(names, head.rows[layout.start :]):
        layout.names = ["", *names]
        layout.width += 1
        layout.aliases = []
        layout.has_row_names = True
    return layout


def _is_one_name_short(names: list[str], below: list[list[str]]) -> bool:
    body = [row for row in below if row != names and filled_count(row) > 1]
    longer = [row for row in body if len(row) == len(names) + 1]
    return len(longer) > _NEARLY_ALL * len(body) and max(map(_extent, longer)) == _extent(names) + 1


def _is_better_header(head: _Head, index: int, best: int) -> bool:
    """Whether the row at `index` is a likelier header than the one above it at `best`."""
    if head.rows[index] == head.rows[best] or not head.could_be_names(index):
        return False
    if head.fullness(index) != head.fullness(best):
        return head.fullness(index) > head.fullness(best)
    # Export details can be as wide as a narrow table, but an empty row follows them.
    return head.follows_gap(index) and (bool(head.numeric) or head.rows[best][0].endswith(":"))


def _header_index(head: _Head, source: str, options: TableOptions) -> int:
    if options.header_row:
        if options.header_row not in head.numbers:
            raise InputError(f"Row {options.header_row} of {source} is empty. Check --header-row.")
        return head.numbers.index(options.header_row)
    candidates = range(min(_MOST_ABOVE, len(head.rows)))
    best = next((i for i in candidates if head.is_wide(i)), 0)
    # Nothing below the first record is the header, however much it looks like one.
    first_record = next((i for i in candidates[best + 1 :] if head.is_record(i)), len(candidates))
    last_row = len(head.rows) - 1
    for index in range(best + 1, min(first_record, last_row)):
        if _is_better_header(head, index, best):
            best = index
    expected = expected_names(options)
    naming = [i for i in range(first_record) if _holds_a_name(head, i, expected)]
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


def _counts_columns(row: list[str]) -> bool:
    """Whether a row is 0, 1, 2... or 1, 2, 3..., which are names although they are numbers."""
    counting = [str(number) for number in range(len(row) + 1)]
    return len(row) >= 3 and row in (counting[:-1], counting[1:])


def _holds_a_name(head: _Head, index: int, expected: set[str]) -> bool:
    """Whether a row holds an expected name, which does not come again below as a value."""
    return head.fullness(index) > 1 and any(
        name_key(cell) in expected and not _is_figure(cell) and head.counts[position][cell] == 1
        for position, cell in _filled(head.rows[index])
    )


def _filled(row: list[str]) -> list[tuple[int, str]]:
    return [(position, cell) for position, cell in enumerate(row) if cell.casefold() not in BLANKS]


def _is_figure(cell: str) -> bool:
    return _FIGURE.fullmatch(cell) is not None


def _extent(row: list[str]) -> int:
    """The number of a row's cells up to its last filled one."""
    return max((position for position, cell in enumerate(row, 1) if cell), default=0)
