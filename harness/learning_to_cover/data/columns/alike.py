"""More rows for a column that has been read already, on its scale and with its levels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.columns.categories import as_category
from learning_to_cover.data.columns.features import understand
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.packed import TEXT
from learning_to_cover.data.table import Column, Table


def read_alike(
    own: pd.Series,
    own_cells: Sequence[str] | np.ndarray | None,
    table: Table,
    name: str,
    alone: pd.Series,
    options: TableOptions,
) -> pd.Series:
    """Read a table's column as the rows before it were read.

    Args:
        own: The values of the rows before it.
        own_cells: The text of those rows, or of the first of them, if it was kept.
        table: The new rows.
        name: The column's name in `table`.
        alone: The new rows' values when they are read by themselves.
        options: The decimal mark and the date order.

    Returns:
        The new rows' values. 51 is 0.51 after 39%, and NA is a level only if it was one before.
    """
    column = table.raw[name]
    if isinstance(own.dtype, pd.CategoricalDtype):
        return _with_levels_of(own, column, name)
    if own.dtype.kind not in "fM" or not column.holds_text:
        return alone
    if own_cells is None:
        return _nearest_in_size(own, alone, _values(column, name, own, options, format_1=True))
    cells = np.concatenate([np.array(own_cells, dtype=TEXT), column.values])
    both = Column(cells, column.decimal, column.decimal_is_certain)
    count = len(own_cells)
    if not _keeps_its_convention(column, both, name, own, options):
        return alone
    for format_1 in (False, True):
        values = _values(both, name, own, options, format_1)
        if values is None or not np.array_equal(values[:count], own.to_numpy()[:count], equal_nan=True):
            continue
        return pd.Series(values[count:])
    return alone


def _keeps_its_convention(
    column: Column, both: Column, name: str, own: pd.Series, options: TableOptions
) -> bool:
    """Whether the new rows keep their decimal mark or date order beside the old. Two files may differ in it."""
    apart = _values(column, name, own, options, format_1=True)
    together = _values(both, name, own, options, format_1=True)
    if apart is None or together is None:
        return False
    together = together[-len(apart) :]
    return bool((apart == together)[pd.notna(apart) & pd.notna(together)].all())


def _with_levels_of(own: pd.Series, column: Column, name: str) -> pd.Series:
    """A cell that is one of the levels stays as typed. The others are read as any category is."""
    codes, cells = column.distinct()
    values, _ = as_category(name, codes, cells)
    typed = pd.Series(np.array(cells, dtype=object)[codes], dtype=object)
    return typed.where(typed.isin(own.cat.categories), np.asarray(values, dtype=object)).astype("category")


def _values(
    column: Column, name: str, own: pd.Series, options: TableOptions, format_1: bool
) -> np.ndarray | None:
    """A column's values as the kind that `own` is, or None if it cannot be read so."""
    asked = TableOptions(decimal=options.decimal, date_order=options.date_order)
    asked = replace(asked, date=(name,)) if own.dtype.kind == "M" else replace(asked, number=(name,))
    table = Table("", np.arange(len(column.values)), (), {name: column})
    try:
        return np.asarray(understand(table, [name], asked, keep_all=True, format_1=format_1).columns[name])
    except InputError:
        return None


def _nearest_in_size(own: pd.Series, alone: pd.Series, at_face_value: np.ndarray | None) -> pd.Series:
    """Of two readings of numbers, such as 350,000 and 350 for 350K, the one nearer to the column's own."""
    if at_face_value is None or own.dtype.kind != "f":
        return alone
    other = pd.Series(at_face_value)
    if other.count() < alone.count():
        return alone
    sizes = [np.log1p(values.abs().dropna()).mean() for values in (own, alone, other)]
    own_size, alone_size, other_size = sizes
    return other if abs(other_size - own_size) < abs(alone_size - own_size) else alone
