"""Leaving out the rows of a table that are not candidates: totals anywhere, and remarks below it."""

from dataclasses import replace

import numpy as np

from learning_to_cover.data.cells import name_key
from learning_to_cover.data.formats.remarks import find_remarks, lone_cells
from learning_to_cover.data.formats.totals import find_totals
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import rows_named


def only_candidates(table: Table, options: TableOptions) -> Table:
    """The table without its totals and remarks. A row that is in doubt is kept, with a note."""
    label = next((name for name in table.names if name_key(name) == name_key(options.label or "")), None)
    table = _without(table, find_remarks(table, label), "remarks below the table")
    totals, doubtful = find_totals(table, label)
    in_doubt = table.row_numbers[doubtful]
    table = _without(table, totals, "totals, not candidates")
    in_doubt = np.union1d(in_doubt, table.row_numbers[lone_cells(table)])
    short: np.ndarray = table.row_numbers[np.isin(table.row_numbers, table.short_rows)]
    notes = list(table.notes)
    if len(short):
        notes.append(
            f"Too few cells in {rows_named(short)} of {table.source}: the last columns are taken as blank."
        )
    if len(in_doubt):
        notes.append(
            f"Kept {rows_named(in_doubt)} of {table.source}, which could be a total, a heading or a remark. "
            "Delete any row that is not a candidate."
        )
    return replace(table, notes=tuple(notes))


def _without(table: Table, positions: list[int], reason: str) -> Table:
    """The table without some rows, and without any nameless column that only they filled."""
    if not positions or len(positions) == len(table):
        return table
    note = f"Skipped {rows_named(table.row_numbers[positions])} of {table.source}: {reason}."
    keep = np.ones(len(table), dtype=bool)
    keep[positions] = False
    end = len(table) - len(positions)
    # A slice copies nothing, which matters when one line follows a million rows.
    rows = slice(end) if keep[:end].all() else keep
    raw = {name: replace(column, stored=column.stored[rows]) for name, column in table.raw.items()}
    raw = {name: column for name, column in raw.items() if column.named or not column.is_empty().all()}
    aliases = {alias: name for alias, name in table.aliases.items() if name in raw}
    notes = (*table.notes, note)
    return replace(table, row_numbers=table.row_numbers[rows], raw=raw, aliases=aliases, notes=notes)
