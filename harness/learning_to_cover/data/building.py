"""From a table to a pool."""

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.columns.features import understand
from learning_to_cover.data.columns.labels import no_label, read_labels
from learning_to_cover.data.columns.leaks import leak_warnings
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.pool import Pool
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import quoted, rows_named, some

_ASKED = "asked to drop"


def build_pool(
    table: Table, options: TableOptions, *, name: str, labelled: bool, index: pd.Index | None = None
) -> Pool:
    """`index` names the rows unless `options.id` does."""
    label = None if options.label is None else table.column(options.label)
    id_column = None if options.id is None else table.column(options.id)
    dropped = {table.column(each): _ASKED for each in options.drop}
    if label is not None and (label == id_column or (labelled and label in dropped)):
        raise InputError(f"{quoted(label)} is the label, so it cannot also be given to --id or --drop.")
    notes = list(table.notes)
    ids = pd.RangeIndex(1, len(table) + 1) if index is None else index
    labels = None
    if labelled:
        if label is None:
            raise no_label(table)
        outcomes = read_labels(table, label, options.positive)
        labels = outcomes.success
        notes += outcomes.notes
        if not outcomes.known.all():
            table, ids = table.take(outcomes.known), ids[outcomes.known]
    if id_column is not None:
        ids, dropped[id_column] = _ids(table, id_column), "the id"
    elif not labelled and not ids.is_unique:
        twice = quoted(ids[ids.duplicated()][0])
        raise InputError(f"The index of {table.source} has {twice} more than once. Use reset_index() first.")

    found = understand(
        table, [each for each in table.names if each != label and each not in dropped], options
    )
    left_out = some([f"{quoted(each)} ({reason})" for each, reason in found.dropped.items()])
    if not found.columns:
        raise InputError(
            f"{table.source} has no column to learn from. "
            + (f"Left out: {left_out}. Keep one with --number or --category." if left_out else "Add some.")
        )
    if left_out:
        notes.append(f"Left out {left_out}.")
    features = pd.DataFrame(found.columns, copy=False)
    dropped |= found.dropped
    return Pool(
        name=name,
        features=features,
        labels=labels,
        ids=ids,
        id_column=id_column,
        kinds=found.kinds,
        dropped={each: dropped[each] for each in table.names if each in dropped and each != label},
        notes=(*notes, *found.notes, *([] if labels is None else leak_warnings(features, labels))),
        table=None if labelled else table,
    )


def _ids(table: Table, name: str) -> pd.Index:
    ids = pd.Index(table.raw[name].text().astype(object), dtype=object, name=name)
    where = f"The id column {quoted(name)} in {table.source}"
    if (blank := ids == "").any():
        raise InputError(f"{where} is blank in {rows_named(table.row_numbers[blank])}. Give every row an id.")
    if not ids.is_unique:
        twice = ids[np.argmax(ids.duplicated())]
        rows = rows_named(table.row_numbers[ids == twice])
        raise InputError(f"{where} has {quoted(twice)} in {rows}. Give every row its own id, or omit --id.")
    return ids
