"""Where the table starts: which of the first rows are a title, the names, units and data."""

import re
from collections import Counter
from dataclasses import dataclass, field

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.formats.head import Head, NumberedRow, filled_cells, is_figure, is_unit
from learning_to_cover.data.formats.rows import expected_names, filled_count
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.wording import quoted, rows_named

HEAD_ROWS = 300
_MOST_ABOVE = 60
_SPARE_COLUMNS = 100
_NEARLY_ALL = 0.9
_MOST_EXTRA_HEADERS = 4
_RULE = re.compile(r"[-=:+ ]*")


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
        header_number: The header's row number in the file, or 0 if there is no header.
    """

    names: list[str] | None
    width: int
    start: int
    aliases: list[str] = field(default_factory=list)
    has_row_names: bool = False
    notes: list[str] = field(default_factory=list)
    header_number: int = 0


def find_layout(numbered: list[NumberedRow], source: str, options: TableOptions) -> Layout:
    """Find the header and the start of the data in `numbered`: the first rows that are not empty, trimmed."""
    head = Head(numbered)
    layout = _with_header(head, source, options) if options.header else _without_header(head, source)
    # A sheet that was formatted to its edge is saved with thousands of empty columns.
    layout.width = min(layout.width, max(map(_extent, head.rows)) + _SPARE_COLUMNS)
    return layout


def _without_header(head: Head, source: str) -> Layout:
    is_title = [head.used > 2 and head.fullness(index) == 1 for index in range(len(head.rows))]
    start = 0 if all(is_title) else is_title.index(False)
    widths = Counter(len(row) for row in head.rows[start:])
    commonest_width, _ = widths.most_common(1)[0]
    layout = Layout(None, max(commonest_width, len(head.rows[start])), start)
    if start:
        layout.notes.append(f"Skipped {rows_named(head.numbers[:start])} of {source}, above the table.")
    return layout


def _with_header(head: Head, source: str, options: TableOptions) -> Layout:
    index = _header_index(head, source, options)
    names = head.rows[index]
    layout = Layout(names, len(names), index + 1, header_number=head.numbers[index])
    if index and not options.header_row:
        layout.notes.append(
            f"Took row {head.numbers[index]} of {source} as the header, and skipped what is above it. "
            "Choose another with --header-row."
        )
    if index and head.is_wide(index - 1):
        layout.aliases = head.rows[index - 1]
    if index + 2 < len(head.rows) and all(map(_RULE.fullmatch, head.rows[index + 1])):
        layout.start += 1
    elif extra := _extra_header_count(head, index):
        skipped = rows_named(head.numbers[layout.start : layout.start + extra])
        layout.notes.append(f"Skipped {skipped} of {source}, a second header or units.")
        layout.aliases = head.rows[index + 1]
        layout.names = _completed(names, layout.aliases)
        layout.start += extra
    if _is_one_name_short(names, head.rows[layout.start :]):
        layout.names = ["", *names]
        layout.width += 1
        layout.aliases = []
        layout.has_row_names = True
    return layout


def _extra_header_count(head: Head, header: int) -> int:
    """How many rows under the header are more of it: units, questions, descriptions or types."""
    rows = range(header + 1, min(header + 1 + _MOST_EXTRA_HEADERS, len(head.rows) - 1))
    count = 0
    for index in rows:
        if head.ends_survey_header(index):
            return index - header
        if head.is_units(index) and index == rows.start:
            count = 1
        elif count == index - rows.start and head.describes_columns(index, head.rows[header]):
            count += 1
        elif any(map(is_figure, head.over_numbers(index))):
            break
    return count


def _completed(names: list[str], second_line: list[str]) -> list[str]:
    """The names, with the header's second line where they have a gap, as under a heading over several columns."""
    below = {position: cell for position, cell in filled_cells(second_line) if not is_unit(cell)}
    return [name or below.get(position, "") for position, name in enumerate(names)]


def _is_one_name_short(names: list[str], below: list[list[str]]) -> bool:
    body = [row for row in below if row != names and filled_count(row) > 1]
    longer = [row for row in body if len(row) == len(names) + 1]
    return len(longer) > _NEARLY_ALL * len(body) and max(map(_extent, longer)) == _extent(names) + 1


def _is_better_header(head: Head, index: int, best: int) -> bool:
    """Whether the row at `index` is a likelier header than the one above it at `best`."""
    if head.rows[index] == head.rows[best] or not head.could_be_names(index):
        return False
    if head.fullness(index) != head.fullness(best):
        return head.fullness(index) > head.fullness(best)
    # Export details can be as wide as a narrow table, but an empty row follows them.
    return head.follows_gap(index) and (bool(head.numeric) or head.rows[best][0].endswith(":"))


def _header_index(head: Head, source: str, options: TableOptions) -> int:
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


def _holds_a_name(head: Head, index: int, expected: set[str]) -> bool:
    """Whether a row holds an expected name, which does not come again below as a value."""
    return head.fullness(index) > 1 and any(
        name_key(cell) in expected and not is_figure(cell) and head.counts[position][cell] == 1
        for position, cell in filled_cells(head.rows[index])
    )


def _extent(row: list[str]) -> int:
    """The number of a row's cells up to its last filled one."""
    return next((position for position in range(len(row), 0, -1) if row[position - 1]), 0)
