"""The candidates' own columns: costs and values, from their table or from a Series."""

from dataclasses import replace

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool, Table, TableOptions, read_table
from learning_to_cover.data.cells import as_text, name_key
from learning_to_cover.data.ids import as_displayed
from learning_to_cover.data.wording import quoted
from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.policies.stakes.columns import Sheet, named_column, usual_column
from learning_to_cover.policies.stakes.options import Amounts


def candidates_sheet(pool: Pool, table: Table | None, reading: TableOptions) -> Sheet:
    """The candidates' cells. For a pool that has not kept its table, its features stand in."""
    if table is None:
        table = pool.table
    if table is None:
        table = replace(read_table(pool.features), source=f"the pool {quoted(pool.name)}")
    if len(table) != len(pool):
        raise ValueError("The table must have one row for each of the pool's candidates.")
    return Sheet(table, reading, None if is_numbered(pool) else pool.ids)


def is_numbered(pool: Pool) -> bool:
    """Whether the ids only count down a file's rows."""
    return pool.id_column is None and pool.index is None


def read_amounts(given: Amounts, noun: str, pool: Pool, sheet: Sheet) -> tuple[Scores, str]:
    """Each candidate's cost or value, as `noun` says, and the name that they go by."""
    if isinstance(given, pd.Series):
        return _from_series(given, noun, pool), as_text(given.name) or noun
    if not isinstance(given, str | int) or isinstance(given, bool):
        raise InputError(
            f"{noun} must be a column's name or a Series with the candidates' index, "
            f"not {type(given).__name__}."
        )
    _check_column_is_usable(str(given), noun, pool, sheet)
    name = named_column(sheet.table, given, f"--{noun}")
    return sheet.amounts(name, noun), name


def _check_column_is_usable(name: str, noun: str, pool: Pool, sheet: Sheet) -> None:
    label = sheet.reading.label
    if label is not None and name_key(name) == name_key(label):
        raise InputError(
            f"{quoted(name)} is the label, so it cannot also be the {noun}. "
            f"A {noun} must be known before the attempt."
        )
    was_left_out = name_key(name) in map(name_key, pool.dropped)
    if was_left_out and usual_column(sheet.table, [name]) is None:
        raise InputError(
            f"The pool has left out {quoted(name)}. Load it with keep_table=True, or give {noun} as a Series."
        )


def _from_series(series: pd.Series, noun: str, pool: Pool) -> Scores:
    positions = _positions_in(series.index, noun, pool)
    table = read_table(series.iloc[positions].to_frame(noun))
    table = replace(table, source=f"the Series `{noun}`", row_numbers=positions + 1)
    return Sheet(table, TableOptions(decimal=pool.options.decimal), series.index[positions]).amounts(
        noun, noun
    )


def _positions_in(index: pd.Index, noun: str, pool: Pool) -> Rows:
    """Where each candidate is in a Series: by its label in the DataFrame, or else by its id."""
    own = pool.ids if pool.index is None else pool.index
    if index.equals(own):
        return pd.RangeIndex(len(own)).to_numpy()
    labels = pd.Index([as_displayed(label) for label in index])
    if not labels.is_unique:
        twice = quoted(labels[labels.duplicated()][0])
        raise InputError(f"The index of {noun} has {twice} more than once. Give each candidate one {noun}.")
    if is_numbered(pool) and "0" in labels:
        raise InputError(
            f"The index of {noun} has 0, but a file's candidates are numbered from 1. "
            "Name a column of the file instead, or index the Series by the candidates' ids."
        )
    for ids in (own, pool.ids):
        positions = labels.get_indexer(pd.Index([as_displayed(label) for label in ids]))
        if (positions >= 0).all():
            return positions
    lacking = [quoted(label) for label in pool.ids[positions < 0]]
    raise InputError(f"The Series {noun} has no entry for {listed(lacking)}. Give it the candidates' index.")
