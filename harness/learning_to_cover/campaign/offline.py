"""Outcomes from before a campaign, joined to its candidates."""

from pathlib import Path

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool, TableOptions, is_blank, load_pool, parse_outcome, read_table
from learning_to_cover.data.cells import name_key
from learning_to_cover.learning.candidates import Outcomes


def with_offline(
    pool: Pool, offline: pd.DataFrame | None, outcomes: pd.Series | None
) -> tuple[pd.DataFrame, Outcomes]:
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
    return _stacked(pool, earlier.reset_index(drop=True)), told.to_numpy(dtype=bool)[earlier.index.to_numpy()]


def features_like(pool: Pool, source: Path | pd.DataFrame, options: TableOptions) -> pd.DataFrame:
    """Another table's values for each of the pool's features, under the pool's names, indexed by its ids."""
    table = read_table(source, options)
    if lacking := [name for name in pool.kinds if name_key(name) not in map(name_key, table.names)]:
        raise InputError(
            f"The earlier outcomes ({table.source}) have no column {listed(lacking)}. Add it there, or leave it "
            "out of the candidates, as with --drop."
        )
    other = load_pool(source, _same_kinds(pool, options), labelled=False)
    columns = {}
    for name, kind in pool.kinds.items():
        if (theirs := table.column(name)) in other.features:
            columns[name] = other.features[theirs]
        else:  # constant or blank there, which the pool's own rows still give a meaning
            cells = table.cells[theirs]
            columns[name] = _as_kind(cells.mask(cells.map(is_blank)), kind)
    return pd.DataFrame(columns).set_axis(other.ids)


def _as_kind(cells: pd.Series, kind: str) -> pd.Series:
    if kind == "number":
        return pd.to_numeric(cells, errors="coerce").astype(float)
    if kind == "date":
        return pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True).dt.tz_localize(None)
    return cells.astype("category")


def _same_kinds(pool: Pool, options: TableOptions) -> TableOptions:
    """Options that read another table's columns as this pool's were read."""
    kinds = {
        kind: [name for name in pool.kinds if pool.kinds[name] == kind]
        for kind in ("number", "category", "date")
    }
    return TableOptions.from_dict(options.to_dict() | kinds)


def _stacked(pool: Pool, earlier: pd.DataFrame) -> pd.DataFrame:
    columns = {}
    for name, ours in pool.features.items():
        other = earlier[name]
        if pool.kinds[name] == "category":
            spelling = {level.casefold(): level for level in ours.cat.categories}
            other = other.astype(object).map(
                lambda level, known=spelling: known.get(str(level).casefold(), level)
            )
            columns[name] = pd.concat([ours.astype(object), other], ignore_index=True).astype("category")
        else:
            columns[name] = pd.concat([ours, other], ignore_index=True)
    return pd.DataFrame(columns)
