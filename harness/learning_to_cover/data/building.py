"""From a table to a pool."""

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data.columns.features import Features, understand
from learning_to_cover.data.columns.labels import no_label, read_labels
from learning_to_cover.data.columns.leaks import leak_warnings
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.pool import Pool
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import quoted, rows_named

_ASKED = "asked to drop"


def build_pool(
    table: Table,
    options: TableOptions,
    *,
    name: str,
    labelled: bool,
    index: pd.Index | None = None,
    keep_table: bool = False,
    format_1: bool = False,
) -> Pool:
    """The pool of candidates in a table. `index` names the rows unless `options.id` does.

    `format_1` reads labels and values as they were read when cards of that format were made.
    """
    label = None if options.label is None else table.column(options.label)
    id_column = None if options.id is None else table.column(options.id)
    dropped = {table.column(each): _ASKED for each in options.drop}
    if label is not None and (label == id_column or (labelled and label in dropped)):
        raise InputError(f"{quoted(label)} is the label, so it cannot also be given to --id or --drop.")
    notes = list(table.notes)
    ids = pd.RangeIndex(1, len(table) + 1) if index is None else index
    labels = None
    skipped_ids = []
    if labelled:
        if label is None:
            raise no_label(table)
        outcomes = read_labels(table, label, options.positive, format_1=format_1)
        labels = outcomes.success
        notes += outcomes.notes
        if not outcomes.known.all():
            every_id = ids if id_column is None else table.raw[id_column].text()
            skipped_ids = every_id[~outcomes.known].tolist()
            table, ids = table.take(outcomes.known), ids[outcomes.known]
    own_index = None if index is None else ids
    if id_column is not None:
        ids = ids_in(table, id_column)
        dropped[id_column] = "the id"
    elif not labelled and not ids.is_unique:
        twice = quoted(ids[ids.duplicated()][0])
        raise InputError(f"The index of {table.source} has {twice} more than once. Use reset_index() first.")

    candidates = [each for each in table.names if each != label and each not in dropped]
    found = understand(table, candidates, options, format_1=format_1)
    if not found.columns:
        raise _nothing_to_learn_from(table, found)
    if found.dropped:
        notes.append(f"Left out {_left_out(found)}.")
    notes += found.notes
    features = pd.DataFrame(found.columns, copy=False)
    if labels is not None:
        notes += leak_warnings(features, labels)
    dropped |= found.dropped
    return Pool(
        name=name,
        features=features,
        labels=labels,
        ids=ids,
        id_column=id_column,
        kinds=found.kinds,
        dropped={each: dropped[each] for each in table.names if each in dropped and each != label},
        notes=tuple(notes),
        table=table if keep_table or not labelled else None,
        options=options,
        index=own_index,
        skipped_ids=tuple(skipped_ids),
    )


def _left_out(found: Features) -> str:
    return listed([f"{quoted(name)} ({reason})" for name, reason in found.dropped.items()])


def _nothing_to_learn_from(table: Table, found: Features) -> InputError:
    remedy = "Add some."
    if found.dropped:
        remedy = f"Left out: {_left_out(found)}. Add columns that describe the candidates."
    if set(found.dropped.values()) - {"empty", "constant"}:
        remedy += " If one of these does, and does not merely name them, keep it with --number or --category."
    return InputError(f"{table.source} has no column to learn from. {remedy}")


def ids_in(table: Table, name: str) -> pd.Index:
    """The id column as typed, checked for blanks and repeats."""
    ids = pd.Index(table.raw[name].text().astype(object), dtype=object, name=name)
    where = f"The id column {quoted(name)} in {table.source}"
    blank = ids == ""
    if blank.any():
        raise InputError(f"{where} is blank in {rows_named(table.row_numbers[blank])}. Give every row an id.")
    if not ids.is_unique:
        twice = ids[np.argmax(ids.duplicated())]
        rows = rows_named(table.row_numbers[ids == twice])
        raise InputError(f"{where} has {quoted(twice)} in {rows}. Give every row its own id, or omit --id.")
    return ids
