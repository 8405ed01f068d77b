"""Outcomes from before a campaign or a study, joined to its candidates."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool, TableOptions, is_blank, load_pool, parse_outcome, read_table
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.columns.alike import read_alike
from learning_to_cover.data.columns.text import TEXT_DTYPE


def with_offline(
    pool: Pool, offline: pd.DataFrame | None, outcomes: pd.Series | None
) -> tuple[pd.DataFrame, NDArray[np.bool_]]:
    """The pool's features followed by the offline rows', read as the same kinds, and the offline outcomes."""
    if offline is None and outcomes is None:
        return pool.features, np.zeros(0, dtype=bool)
    if not isinstance(offline, pd.DataFrame) or not isinstance(outcomes, pd.Series):
        raise InputError("Give offline as a DataFrame and offline_outcomes as a Series, together.")
    if not outcomes.index.equals(offline.index):
        if not (outcomes.index.is_unique and offline.index.isin(outcomes.index).all()):
            raise InputError("offline_outcomes must have the same index as offline.")
        outcomes = outcomes.loc[offline.index]
    told = outcomes.map(parse_outcome)
    if told.isna().any():
        raise InputError(f"Blank or unreadable offline outcome for {listed(told.index[told.isna()])}.")
    earlier = features_like(pool, offline.reset_index(drop=True), TableOptions())
    kept_rows = earlier.index.to_numpy()
    features = stacked(pool.features, earlier)
    return features, told.to_numpy(dtype=bool)[kept_rows]


def features_like(pool: Pool, source: Path | pd.DataFrame, options: TableOptions) -> pd.DataFrame:
    """Another table's values for each of the pool's features, under the pool's names, indexed by its ids."""
    table = read_table(source, options)
    their_names = {name_key(name) for name in table.names}
    lacking = [name for name in pool.kinds if name_key(name) not in their_names]
    if lacking:
        raise InputError(
            f"The earlier outcomes ({table.source}) have no column {listed(lacking)}. Add it there, or leave it "
            "out of the candidates, as with --drop."
        )
    other = load_pool(source, _same_kinds(pool, options), labelled=False)
    columns = {}
    for name, kind in pool.kinds.items():
        theirs = table.column(name)
        if theirs in other.features:
            columns[name] = other.features[theirs]
        else:  # It was left out there as constant or blank, but it has a meaning beside the pool's rows.
            cells = table.cells[theirs]
            columns[name] = as_kind(cells.mask(cells.map(is_blank)), kind)
        columns[name] = read_alike(
            pool.features[name], _typed_cells(pool, name), table, theirs, columns[name], options
        )
    return pd.DataFrame(columns).set_axis(other.ids)


def _typed_cells(pool: Pool, name: str) -> np.ndarray | None:
    """A feature's cells, if they were text and have been kept."""
    if pool.table is None or not pool.table.raw[name].holds_text:
        return None
    return pool.table.raw[name].values


def as_kind(cells: pd.Series, kind: str) -> pd.Series:
    """Cells as numbers, dates, text or categories."""
    if kind == "number":
        return pd.to_numeric(cells, errors="coerce").astype(float)
    if kind == "date":
        return pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True).dt.tz_localize(None)
    if kind == "text":
        return cells.astype(TEXT_DTYPE)
    return cells.astype("category")


def _same_kinds(pool: Pool, options: TableOptions) -> TableOptions:
    """Options that read another table's columns as this pool's were read."""
    names_by_kind = {}
    for kind in ("number", "category", "date", "text"):
        names_by_kind[kind] = [name for name in pool.kinds if pool.kinds[name] == kind]
    return TableOptions.from_dict(options.to_dict() | names_by_kind)


def stacked(first: pd.DataFrame, *others: pd.DataFrame) -> pd.DataFrame:
    """Tables of the same features, one below the other. A category takes in the levels of all of them."""
    columns = {}
    for name, ours in first.items():
        theirs = [other[name] for other in others if len(other)]
        if isinstance(ours.dtype, pd.CategoricalDtype):
            theirs = [_respelled(values, ours.cat.categories).astype(object) for values in theirs]
            columns[name] = pd.concat([ours.astype(object), *theirs], ignore_index=True).astype("category")
        else:
            columns[name] = pd.concat([ours, *theirs], ignore_index=True)
    return pd.DataFrame(columns)


def _respelled(values: pd.Series, levels: pd.Index) -> pd.Series:
    """The values, with any that differs from a level only in case spelled as that level."""
    spellings = {level.casefold(): level for level in levels}
    respelled = values.astype(object).map(lambda value: spellings.get(str(value).casefold(), value))
    return respelled.mask(values.isin(levels), values.astype(object))
