"""New candidates for a campaign that has begun, read as its own columns were."""

from dataclasses import replace

import pandas as pd

from learning_to_cover.campaign.added_terms import terms_with
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool, TableOptions, is_blank, read_table
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.columns.alike import read_alike
from learning_to_cover.data.columns.features import understand
from learning_to_cover.data.columns.text import is_text
from learning_to_cover.data.offline import as_kind, stacked
from learning_to_cover.data.table import Table
from learning_to_cover.policies.named import require_handled
from learning_to_cover.policies.stakes.options import StakesOptions


def add_candidates(state: State, source: pd.DataFrame | Pool, stakes: StakesOptions) -> None:
    """Put new candidates after the campaign's own, and before its offline rows. An error changes nothing."""
    if not isinstance(source, pd.DataFrame | Pool):
        raise InputError(f"features must be a pandas DataFrame, not {type(source).__name__}.")
    if len(source) == 0:
        raise InputError("There are no candidates to add: the table has no rows.")
    table = _table_of(source)
    new_ids = _new_ids(state, source, table)
    ids = _ids_with(state, new_ids)
    added = _typed_like(state, source, table)
    terms = terms_with(state, _as_pool(source, added, new_ids, table), stakes)
    require_handled(state.loop.policy_name, terms.stakes, is_live=True)
    candidates = len(state.ids)
    features = stacked(state.features.iloc[:candidates], added, state.features.iloc[candidates:])

    if state.sheets:
        for name, cells in state.sheets.columns.items():
            cells.extend(cells_under(table, name))
    state.ids = ids
    state.features = features
    state.terms = terms
    state.loop.add(len(added), terms.stakes)


def _as_pool(source: pd.DataFrame | Pool, features: pd.DataFrame, ids: pd.Index, table: Table) -> Pool:
    """The new candidates with the ids that they will have, and with the cells that hold their terms."""
    if isinstance(source, Pool):
        return replace(source, ids=ids, table=table)
    return Pool(
        table.source,
        features,
        labels=None,
        ids=ids,
        id_column=None,
        kinds={},
        dropped={},
        table=table,
        index=ids,
    )


def _table_of(source: pd.DataFrame | Pool) -> Table:
    if isinstance(source, pd.DataFrame):
        return read_table(source, TableOptions())
    if source.table is None:
        return read_table(source.features, TableOptions())
    return source.table


def has_column(table: Table, name: str) -> bool:
    """Whether a table has this column, however its name is cased or spaced."""
    return name_key(name) in map(name_key, table.names)


def cells_under(table: Table, name: str) -> list[str]:
    """A column's cells as text. A column that the model does not use may be missing, and is then blank."""
    if not has_column(table, name):
        return [""] * len(table)
    return table.cells[table.column(name)].tolist()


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


def _typed_like(state: State, source: pd.DataFrame | Pool, table: Table) -> pd.DataFrame:
    """The new rows' values for each of our features, under our names and of our kinds."""
    ours = state.features
    shown = state.sheets.columns if state.sheets else {}
    lacking = [name for name in ours if not has_column(table, name)]
    if lacking:
        raise InputError(
            f"The new candidates ({table.source}) have no column {listed(lacking)}. The model learns from "
            "it, so add it, with blank cells where it is not known."
        )
    reading = source.options if isinstance(source, Pool) else TableOptions()
    columns = {}
    for name, values in ours.items():
        theirs = table.column(name)
        kind = _kind_of(values)
        notes: list[str] = []
        if isinstance(source, Pool) and source.kinds.get(theirs) == kind:
            # It was read with the user's options, such as date order.
            alone = source.features[theirs]
        else:
            alone = _read_as(table, theirs, kind, reading, notes)
        columns[name] = read_alike(values, shown.get(name), table, theirs, alone, reading)
        if kind != "category" and not columns[name].equals(alone):
            notes = [f"'{name}' is read on the scale of the campaign's own rows."]
        for note in notes:
            log.warning(note)
    return pd.DataFrame(columns)


def _kind_of(values: pd.Series) -> str:
    """Whether a campaign's column is text, a category, a date or a number."""
    if is_text(values):
        return "text"
    if isinstance(values.dtype, pd.CategoricalDtype):
        return "category"
    return "date" if pd.api.types.is_datetime64_any_dtype(values) else "number"


def _read_as(table: Table, name: str, kind: str, reading: TableOptions, notes: list[str]) -> pd.Series:
    """A column as the kind that the campaign has. One value alone has a meaning beside the other rows."""
    cells = table.cells[name]
    if cells.map(is_blank).all():
        return as_kind(pd.Series([None] * len(cells), dtype=object), kind)
    options = TableOptions(decimal=reading.decimal, date_order=reading.date_order).to_dict() | {kind: [name]}
    try:
        found = understand(table, [name], TableOptions.from_dict(options), keep_all=True)
    except InputError as error:
        # The remedy of that message is a flag that the user never gave.
        cause, _, _ = str(error).partition(" Remove --")
        raise InputError(f"The campaign reads '{name}' as {kind}s. {cause} Nothing was added.") from None
    notes += found.notes
    return pd.Series(found.columns[name])
