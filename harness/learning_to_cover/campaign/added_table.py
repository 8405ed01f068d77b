"""Opening the table of `ltc campaign add` as the first was opened, and giving its rows their ids."""

from pathlib import Path

import pandas as pd

from learning_to_cover.campaign.additions import cells_under, has_column
from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import Pool, Table, TableOptions, read_table
from learning_to_cover.data.building import ids_in
from learning_to_cover.data.matching import Matcher
from learning_to_cover.policies.stakes.options import StakesOptions

# How the first table was laid out and saved. Another file may differ in these.
_ABOUT_THE_FILE = ("sheet", "header_row", "delimiter", "encoding")


def add_table(
    files: BatchFiles, source: Path | pd.DataFrame, given: TableOptions, stakes: StakesOptions
) -> None:
    """Add a table's rows at the end of the pool, and save. `given` overrides the campaign's own options."""
    table, options = _read_like_the_first(files, source, given)
    shown = {name: cells_under(table, name) for name in files.sheets.columns}
    if _has_id_column(files):
        ids = ids_in(table, table.column(options.id or files.sheets.id_column))
        _check_ids_are_new(files, table, ids)
    else:
        _refuse_a_repeat(files, table, shown)
        ids = _next_numbers(files.state, len(table))

    files.engine.add(_as_pool(files, table, ids, options), stakes)
    for note in table.notes:
        files.announce(note)
    numbering = "" if _has_id_column(files) else f", numbered from {ids[0]}"
    files.announce(
        f"Added {counted(len(ids), 'candidate')}{numbering}. The pool has {len(files.state.ids):,}."
    )
    files.save()


def _has_id_column(files: BatchFiles) -> bool:
    """Whether the ids are the user's own, and not numbers that count down the table."""
    ids = files.state.ids
    return ids.name is not None or not pd.api.types.is_integer_dtype(ids)


def _read_like_the_first(
    files: BatchFiles, source: Path | pd.DataFrame, given: TableOptions
) -> tuple[Table, TableOptions]:
    """Read a table with the campaign's options. If that fails, it may have been saved in another way."""
    own = dict(files.sheets.reading)
    if _has_id_column(files):
        own["id"] = files.sheets.id_column
    options = TableOptions.from_dict(own | given.to_dict())
    try:
        return _with_needed_columns(files, read_table(source, options), options), options
    except InputError:
        general = {name: value for name, value in own.items() if name not in _ABOUT_THE_FILE}
        options = TableOptions.from_dict(general | given.to_dict())
        return _with_needed_columns(files, read_table(source, options), options), options


def _with_needed_columns(files: BatchFiles, table: Table, options: TableOptions) -> Table:
    needed = list(files.state.features)
    if options.id and _has_id_column(files):
        needed.insert(0, options.id)
    lacking = [f"'{name}'" for name in needed if not has_column(table, name)]
    if lacking:
        raise InputError(
            f"{table.source} has no column {listed(lacking)}, so nothing was added. New candidates need the "
            f"campaign's columns, though a feature's cells may be blank. It has: {listed(table.names)}."
        )
    return table


def _check_ids_are_new(files: BatchFiles, table: Table, ids: pd.Index) -> None:
    known = Matcher({str(label): row for row, label in enumerate(files.state.ids)})
    repeated = [label for label in ids if label in known.exact]
    if repeated:
        raise InputError(
            f"{table.source} repeats ids that the campaign already has: {listed(repeated)}. Nothing was added. "
            "Give a table of the new candidates only."
        )
    alike = [label for label in ids if known.rows(label)]
    if alike:
        files.announce(
            f"Some new ids differ from earlier ones only in their form, as 7 does from 007: {listed(alike)}. "
            "If they are the same candidates, record them as drop with `ltc campaign record`."
        )


def _refuse_a_repeat(files: BatchFiles, table: Table, shown: dict[str, list[str]]) -> None:
    """With no ids to compare, refuse a table that begins with the whole pool, or that the pool ends with."""
    old = list(zip(*files.sheets.columns.values(), strict=True))
    new = list(zip(*shown.values(), strict=True))
    overlap = min(len(old), len(new))
    if old[-overlap:] == new[:overlap]:
        raise InputError(
            f"{table.source} repeats the campaign's last {counted(overlap, 'candidate')}, cell for cell. "
            "Nothing was added. Give a table of the new candidates only."
        )


def _next_numbers(state: State, count: int) -> pd.Index:
    first = int(state.ids.max()) + 1
    return pd.RangeIndex(first, first + count)


def _as_pool(files: BatchFiles, table: Table, ids: pd.Index, options: TableOptions) -> Pool:
    """The new candidates as cells alone. `add_candidates` reads each feature as the kind that the campaign has."""
    return Pool(
        name=table.source,
        features=pd.DataFrame(index=range(len(table))),
        labels=None,
        ids=ids,
        id_column=files.sheets.id_column,
        kinds={},
        dropped={},
        table=table,
        options=options,
    )
