"""From whatever names a dataset to its pool."""

import os
from dataclasses import replace

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.building import build_pool
from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.data.pool import Pool
from learning_to_cover.data.reading import read_table
from learning_to_cover.data.sources import open_source


def load_pool(
    source: str | os.PathLike[str] | pd.DataFrame,
    options: TableOptions = DEFAULTS,
    *,
    labelled: bool = True,
    name: str | None = None,
    keep_table: bool = False,
) -> Pool:
    """Load a built-in dataset, a card, a table file, `uci:<id>` or a DataFrame.

    Args:
        source: Where the table is.
        options: How to read it. These override a card's keys, and add to its lists of columns.
        labelled: False for a live campaign: no label is needed, and one that is named is not a feature.
        name: The pool's name, in place of the dataset's or the file's.
        keep_table: Keep every cell, so that costs, values or coordinates can come from a column that is
            not a feature. A pool without labels always does.

    Returns:
        The candidates: their features, their labels, and notes on what was assumed or left out.

    Raises:
        InputError: The table cannot be read or understood. The message names the remedy.

    Examples:
        >>> load_pool("digits")
        <Pool digits: 1,797 rows, 61 features, 357 successes>
    """
    if isinstance(source, pd.DataFrame):
        table = read_table(source, options)
        return build_pool(
            table, options, name=name or "data", labelled=labelled, index=source.index, keep_table=keep_table
        )
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected a DataFrame, a path or a dataset's name, not {type(source).__name__}.")
    opened = open_source(source, options)
    card = opened.card
    pool = build_pool(
        opened.table, opened.options, name=name or opened.name, labelled=labelled, keep_table=keep_table
    )
    notes = [note for note in card.notes if not _is_heeded(note, pool)]
    return replace(
        pool, notes=(*notes, *pool.notes), title=card.title, credit=card.credit, printed=card.printed
    )


def _is_heeded(note: str, pool: Pool) -> bool:
    """Whether a card's warning is about a column that has been left out."""
    return any(f"'{column}'" in note for column in pool.dropped)
