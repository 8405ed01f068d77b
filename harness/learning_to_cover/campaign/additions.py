"""New candidates for a campaign that has begun, read as its own columns were."""

import pandas as pd

from learning_to_cover.campaign.offline import as_kind, stacked
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool, TableOptions, is_blank, read_table
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.columns.features import understand
from learning_to_cover.data.table import Table


def add_candidates(state: State, source: pd.DataFrame | Pool) -> None:
    """Put new candidates after the campaign's own, and before its offline rows. An error changes nothing."""
    if not isinstance(source, pd.DataFrame | Pool):
        raise InputError(f"features must be a pandas DataFrame, not {type(source).__name__}.")
    if len(source) == 0:
        raise InputError("There are no candidates to add: the table has no rows.")
    table = _table_of(source)
    ids = _ids_with(state, _new_ids(state, source, table))
    added = _typed_like(state.features, source, table)
    candidates = len(state.ids)
    features = stacked(state.features.iloc[:candidates], added, state.features.iloc[candidates:])

    if state.sheets:
        for name, cells in state.sheets.columns.items():
            cells.extend(table.cells[table.column(name)] if _has_column(table, name) else [""] * len(table))
    state.ids = ids
    state.features = features
    state.loop.add(len(added))


def _table_of(source: pd.DataFrame | Pool) -> Table:
    if isinstance(source, pd.DataFrame):
        return read_table(source, TableOptions())
    if source.table is None:
        return read_table(source.features, TableOptions())
    return source.table


def _has_column(table: Table, name: str) -> bool:
    return name_key(name) in {name_key(theirs) for theirs in table.names}


def _new_ids(state: State, source: pd.DataFrame | Pool, table: Table) -> pd.Index:
    """The ids that the new rows come with. A table that has only row numbers goes on from the campaign's."""
    if isinstance(source, pd.DataFrame):
        return source.index
    has_only_row_numbers = source.id_column is None and source.ids.equals(pd.RangeIndex(1, len(source) + 1))
    if not has_only_row_numbers:
        return source.ids
    if not pd.api.types.is_integer_dtype(state.ids):
        raise InputError(
            f"The new candidates ({table.source}) have no ids, and the campaign's have. Name their id column."
        )
    return source.ids + state.ids.max()


def _ids_with(state: State, new: pd.Index) -> pd.Index:
    """The campaign's ids, and then the new ones. Ids are compared as a batch file shows them, too."""
    if new.nlevels != state.ids.nlevels:
        raise InputError(
            f"The index of the new candidates must have as many levels as the campaign's: {state.ids.nlevels}."
        )
    ids = state.ids.append(new).set_names(state.ids.names)
    as_text = pd.Index([str(label) for label in ids])
    is_repeat = (ids.duplicated() | as_text.duplicated())[len(state.ids) :]
    if is_repeat.any():
        raise InputError(
            f"These ids are repeated, or are already in the campaign: {listed(new[is_repeat].unique())}. "
            "Give each new candidate an id of its own."
        )
    return ids


def _typed_like(ours: pd.DataFrame, source: pd.DataFrame | Pool, table: Table) -> pd.DataFrame:
    """The new rows' values for each of our features, under our names and of our kinds."""
    lacking = [name for name in ours if not _has_column(table, name)]
    if lacking:
        raise InputError(
            f"The new candidates ({table.source}) have no column {listed(lacking)}. The model learns from "
            "it, so add it, with blank cells where it is not known."
        )
    columns = {}
    for name, values in ours.items():
        theirs = table.column(name)
        kind = kind_of(values)
        if isinstance(source, Pool) and source.kinds.get(theirs) == kind:
            # It was read with the user's options, such as date order.
            columns[name] = source.features[theirs]
        else:
            columns[name] = _read_as(table, theirs, kind)
    return pd.DataFrame(columns)


def kind_of(values: pd.Series) -> str:
    """Whether a campaign's column is a category, a date or a number."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return "category"
    return "date" if pd.api.types.is_datetime64_any_dtype(values) else "number"


def _read_as(table: Table, name: str, kind: str) -> pd.Series:
    """A column as the kind that the campaign has. One value alone has a meaning beside the other rows."""
    cells = table.cells[name]
    if cells.map(is_blank).all():
        return as_kind(pd.Series([None] * len(cells), dtype=object), kind)
    try:
        found = understand(table, [name], TableOptions.from_dict({kind: [name]}), keep_all=True)
    except InputError as error:
        # The remedy of that message is a flag that the user never gave.
        cause = str(error).removesuffix(f" Remove --{kind}.")
        raise InputError(f"The campaign reads '{name}' as {kind}s. {cause}") from None
    for note in found.notes:
        log.warning(note)
    return pd.Series(found.columns[name])
