"""Merged cells. A workbook stores the value of one only in its top left corner."""

from dataclasses import replace

import numpy as np

from learning_to_cover.data.formats.assembly import Grid
from learning_to_cover.data.formats.markup import Merge
from learning_to_cover.data.wording import rows_named


def apply_merges(grid: Grid, merges: list[Merge], first_column: int, source: str) -> None:
    """Make a grid hold what its merged cells show. It begins at the sheet's column `first_column`."""
    merges = [_moved(merge, -first_column) for merge in merges if merge.columns.start >= first_column]
    if not merges:
        return
    _name_from_merges(grid, merges)
    _drop_headings(grid, merges, source)
    _fill_merges(grid, merges, source)


def _moved(merge: Merge, columns: int) -> Merge:
    return merge._replace(columns=range(merge.columns.start + columns, merge.columns.stop + columns))


def _name_from_merges(grid: Grid, merges: list[Merge]) -> None:
    """Name each column whose cell in the header is merged with a name above it."""
    if grid.layout.names is None:
        return
    names = list(grid.layout.names)
    for merge in merges:
        position = merge.columns.start
        corner_row = grid.above.get(merge.rows.start, [])
        if grid.layout.header_number in merge.rows and position < min(len(names), len(corner_row)):
            names[position] = names[position] or corner_row[position]
    grid.layout = replace(grid.layout, names=names)


def covered_by(numbers: np.ndarray, rows: range) -> range:
    """The positions in `numbers` of those that are among `rows`."""
    return range(*np.searchsorted(numbers, [rows.start, rows.stop]))


def _drop_headings(grid: Grid, merges: list[Merge], source: str) -> None:
    """Drop each row that is one cell merged across the whole table: a heading or a remark."""
    used = [position for position, values in enumerate(grid.columns) if (values != "").any()]
    is_heading = np.zeros(len(grid.numbers), dtype=bool)
    for merge in merges:
        if len(used) > 1 and used[0] in merge.columns and used[-1] in merge.columns:
            is_heading[covered_by(grid.numbers, merge.rows)] = True
    if is_heading.any() and not is_heading.all():
        where = rows_named(grid.numbers[is_heading])
        grid.notes.append(f"Skipped {where} of {source}: headings or remarks merged across the table.")
        grid.numbers = grid.numbers[~is_heading]
        grid.columns = [values[~is_heading] for values in grid.columns]


def _fill_merges(grid: Grid, merges: list[Merge], source: str) -> None:
    """Copy the value of each merged cell to all the cells that it covers."""
    filled = []
    for merge in merges:
        covered = covered_by(grid.numbers, merge.rows)
        columns = grid.columns[merge.columns.start : merge.columns.stop]
        if not covered or not columns or grid.numbers[covered.start] != merge.rows.start:
            continue
        value = columns[0][covered.start]
        is_alone = sum(values[covered.start] != "" for values in grid.columns) == 1
        # A row's name or a remark is merged sideways to make room, and says nothing of the other columns.
        if merge.columns.start == 0 or is_alone:
            columns = columns[:1]
        # Nor does a value belong to a nameless column that only widens its own.
        columns = columns[:1] + [
            values
            for position, values in enumerate(columns[1:], merge.columns.start + 1)
            if grid.is_named(position)
        ]
        if value and len(covered) * len(columns) > 1:
            for values in columns:
                values[covered.start : covered.stop] = value
            filled.append(merge.rows.start)
    if filled:
        where = rows_named(sorted(set(filled)))
        grid.notes.append(
            f"{source} has merged cells from {where}. Each counts for every cell that it covers."
        )
