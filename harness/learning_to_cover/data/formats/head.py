"""The first rows of a file, and what each of them looks like: a title, names, units or data."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest

from learning_to_cover.data.cells import BLANKS
from learning_to_cover.data.formats.rows import filled_count

# The last rows of the head show what the columns usually hold.
_TYPICAL_ROWS = 40
_MOSTLY = 0.7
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
_UNIT = re.compile(
    r"""
      [(\[] .* [)\]]    # anything in brackets
    | [%$€£]
    """,
    re.VERBOSE,
)
# What Qualtrics and SurveyMonkey write in the last line of their headers.
_SURVEY_MARK = re.compile(r'\{"ImportId":.*|(Open-Ended )?Response')
_NOT_KNOWN = {"unknown", "missing", "none", "pending", "tbd", "tbc", "-", "–", "—", "."}
# It takes this many rows to know a column's habits, and a category has this many rows for each value.
_FEWEST_FOR_HABITS = 8
_ROWS_A_CATEGORY = 3

NumberedRow = tuple[int, list[str]]


class Head:
    """The first rows that are not empty, and what their columns usually hold.

    Attributes:
        numbers: Each row's number in the file.
        rows: Each row's cells.
        counts: For each column, how often each cell occurs.
        used: How many columns the typical rows fill.
        numeric: The positions of the columns that mostly hold figures.
        with_digits: The positions of those whose cells mostly have a digit, as codes do too.
        categories: The positions of those that have few distinct values.
    """

    def __init__(self, head: list[NumberedRow]) -> None:
        self.numbers = [number for number, _ in head]
        self.rows = [row for _, row in head]
        distinct_rows = {tuple(row) for row in self.rows}  # A repeated header counts once.
        self.counts = _counts_by_column(distinct_rows)
        lower_half = self.rows[len(head) // 2 :]
        typical_counts = _counts_by_column(lower_half[-_TYPICAL_ROWS:])
        typical = {position: list(counts.elements()) for position, counts in typical_counts.items()}
        self.used = len(typical)
        self.numeric = {position for position, cells in typical.items() if mostly(is_figure, cells)}
        self.with_digits = {position for position, cells in typical.items() if mostly(has_digit, cells)}
        self.categories = {
            position
            for position, counts in self.counts.items()
            if len(counts) * _ROWS_A_CATEGORY <= counts.total()
        }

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
        return any(self.counts[position][cell] > 1 for position, cell in filled_cells(self.rows[index]))

    def over_numbers(self, index: int) -> list[str]:
        """A row's cells in the numeric columns."""
        return [cell for position, cell in filled_cells(self.rows[index]) if position in self.numeric]

    def could_be_names(self, index: int) -> bool:
        """Whether a row is wide, unlike any other, and has words over the numbers or a gap above it."""
        if not self.is_wide(index) or self.recurs(index) or self.ends_survey_header(index):
            return False
        if self.numeric:
            cells = self.over_numbers(index)
            return len(cells) > len(self.numeric) / 2 and not any(map(is_figure, cells))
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
            and all(map(is_figure, cells))
            and (self.recurs(index) or self.used < 3)
        )

    def is_data(self, index: int) -> bool:
        """Whether the row that should be the header looks like the rows below it."""
        row, cells = self.rows[index], self.over_numbers(index)
        if _counts_columns(row) or not cells or not all(map(is_figure, cells)):
            return False
        for position, cell in filled_cells(row):
            counts = self.counts[position]
            is_category = position not in self.numeric and len(counts) <= counts.total() / 2
            if is_category and counts[cell] == 1:  # A word that is not one of the column's values.
                return False
        return self.recurs(index) or any(map(_FRACTION.fullmatch, cells))

    def is_units(self, index: int) -> bool:
        """Whether the row under the header holds units or a second set of names."""
        cells = self.over_numbers(index)
        if self.used < 3 or not cells or any(map(is_figure, cells)) or self.recurs(index):
            return False
        return len(cells) > max(1, len(self.numeric) / 2) or all(map(is_unit, cells))

    def ends_survey_header(self, index: int) -> bool:
        """Whether a row is the last line of the header that a survey tool writes."""
        row = self.rows[index]
        marks = [cell for position, cell in filled_cells(row) if self.counts[position][cell] == 1]
        marks = list(filter(_SURVEY_MARK.fullmatch, marks))
        if marks == ["Response"] and row[0]:  # That may be a column's own name, or a value.
            return False
        return bool(marks) and not any(map(is_figure, self.over_numbers(index)))

    def describes_columns(self, index: int, names: list[str]) -> bool:
        """Whether a row under the header holds questions, descriptions, types or the names that it lacks.

        Such a row has no cell that is usual in its column, though most columns have a habit to keep.
        """
        row = self.rows[index]
        if len(self.rows) - index <= _FEWEST_FOR_HABITS:
            return False
        if self.used < 3 and not all(" " in cell for cell in row if cell):
            return False
        name_at = dict(enumerate(names))
        cells = {position: cell for position, cell in filled_cells(row) if cell.casefold() not in _NOT_KNOWN}
        if any(self._is_usual(position, cell, name_at.get(position)) for position, cell in cells.items()):
            return False
        with_habit = self.with_digits | self.categories
        broken = with_habit.intersection(cells)
        if len(broken) < 2:
            return False
        fills_gap = any(position and not name_at.get(position) for position in broken)
        return len(broken) > _MOSTLY * len(with_habit) or (fills_gap and not row[0])

    def _is_usual(self, position: int, cell: str, name: str | None) -> bool:
        """Whether a cell is a figure, a code among codes, or a value that comes again."""
        is_code = position in self.with_digits - self.numeric and has_digit(cell) and " " not in cell
        return is_figure(cell) or is_code or (self.counts[position][cell] > 1 and cell != name)


def mostly(test: Callable[[str], bool], cells: list[str]) -> bool:
    """Whether most of the cells pass a test."""
    return sum(map(test, cells)) > _MOSTLY * len(cells)


def _counts_by_column(rows: Iterable[Sequence[str]]) -> dict[int, Counter[str]]:
    """For each column that is not all blank, how often each cell occurs that is not blank."""
    found = {}
    for position, cells in enumerate(zip_longest(*rows, fillvalue="")):
        counts = Counter(cells)
        if not BLANKS.isdisjoint(map(str.casefold, counts)):
            counts = Counter({cell: count for cell, count in counts.items() if cell.casefold() not in BLANKS})
        if counts:
            found[position] = counts
    return found


def _counts_columns(row: list[str]) -> bool:
    """Whether a row is 0, 1, 2... or 1, 2, 3..., which are names although they are numbers."""
    counting = [str(number) for number in range(len(row) + 1)]
    return len(row) >= 3 and row in (counting[:-1], counting[1:])


def filled_cells(row: list[str]) -> list[tuple[int, str]]:
    """The cells of a row that are not blank, each after its position."""
    return [(position, cell) for position, cell in enumerate(row) if cell.casefold() not in BLANKS]


def is_figure(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    return _FIGURE.fullmatch(cell) is not None


def has_digit(cell: str) -> bool:
    """Whether a cell has a digit in it, as numbers, dates and most codes do."""
    return any(map(str.isdigit, cell))


def is_unit(cell: str) -> bool:
    """Whether a cell is a unit, such as % or (kg)."""
    return _UNIT.fullmatch(cell) is not None
