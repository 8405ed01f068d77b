"""Outcomes from before a campaign, joined to its candidates."""

import numpy as np
import pandas as pd

from learning_to_cover.data import Pool, TableOptions, load_pool, parse_outcome
from learning_to_cover.errors import InputError
from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.text import listed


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
    earlier = load_pool(offline.reset_index(drop=True), same_kinds(pool, TableOptions()), labelled=False)
    return _stacked(pool, earlier), told.to_numpy(dtype=bool)[earlier.ids.to_numpy()]


def same_kinds(pool: Pool, options: TableOptions) -> TableOptions:
    """Options that read another table's columns as this pool's were read."""
    kinds = {
        kind: [name for name in pool.kinds if pool.kinds[name] == kind]
        for kind in ("number", "category", "date")
    }
    return TableOptions.from_dict(options.to_dict() | kinds)


def _stacked(pool: Pool, earlier: Pool) -> pd.DataFrame:
    theirs = {name.casefold(): values for name, values in earlier.features.items()}
    columns = {}
    for name, ours in pool.features.items():
        other = theirs.get(name.casefold(), ours.iloc[:0].reindex(earlier.features.index))
        if pool.kinds[name] == "category":
            spelling = {level.casefold(): level for level in ours.cat.categories}
            other = other.astype(object).map(
                lambda level, known=spelling: known.get(str(level).casefold(), level)
            )
            columns[name] = pd.concat([ours.astype(object), other], ignore_index=True).astype("category")
        else:
            columns[name] = pd.concat([ours, other], ignore_index=True)
    return pd.DataFrame(columns)
