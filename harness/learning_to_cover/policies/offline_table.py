"""Reading the table of earlier attempts that `--offline` names, for a campaign or a study."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import Pool, TableOptions, is_blank, read_table
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.columns.labels import how_to_name_successes, label_class
from learning_to_cover.data.matching import Matcher
from learning_to_cover.data.offline import features_like
from learning_to_cover.data.table import Table
from learning_to_cover.policies.marks import mark_of
from learning_to_cover.policies.rounds import DROPPED, PENDING, SKIPPED


@dataclass(frozen=True)
class EarlierAttempts:
    """The features and outcomes of earlier attempts, and the candidates that they leave untried.

    `is_matched` says whether it could be told which candidates are among them.
    """

    features: pd.DataFrame
    outcomes: pd.Series
    untried: Pool
    is_matched: bool


def read_earlier_attempts(
    pool: Pool, source: Path | pd.DataFrame, options: TableOptions, *, same_table: bool
) -> EarlierAttempts:
    """Read earlier attempts. `same_table` says that the candidates came from this very table."""
    path = source if isinstance(source, Path) else "the offline table"
    if not options.label:
        raise InputError(f"Name the outcome column of {path} with --label.")
    reading = replace(options, id=None, drop=(), positive=())
    if not same_table:
        reading = replace(reading, sheet=None, header_row=None)
    table = read_table(source, reading)
    outcomes = _outcomes(table, options.label, options.positive)
    attempted = table.cells.index.isin(outcomes.index)
    features = features_like(pool, source, reading).reset_index(drop=True)[attempted]
    is_pending = table.cells[table.column(options.label)].map(mark_of) == PENDING
    attempted = attempted | is_pending.to_numpy()  # They teach nothing, but must not be offered again.

    is_matched = True
    if same_table:
        tried = set(np.flatnonzero(attempted).tolist())
    elif pool.id_column and name_key(pool.id_column) in map(name_key, table.names):
        attempted_ids = table.cells[table.column(pool.id_column)][attempted]
        tried = _rows_with_ids(pool, attempted_ids)
    else:
        log.warning(
            f"With no --id column in both tables, a candidate that is in {path} may be offered again."
        )
        is_matched = False
        tried = set()
    if len(tried) == len(pool):
        raise InputError(f"Every candidate has an outcome in {path}, so none is left to attempt.")
    if tried:
        log.warning(f"{counted(len(tried), 'candidate')} in {path} will not be offered again.")
        pool = _without_rows(pool, tried)
    return EarlierAttempts(features, outcomes, pool, is_matched)


def _rows_with_ids(pool: Pool, typed_ids: pd.Series) -> set[int]:
    """The candidates that these ids mean. An id that could be several is passed over."""
    matcher = Matcher({str(label): row for row, label in enumerate(pool.ids)})
    found: set[int] = set()
    for typed in typed_ids:
        rows = matcher.rows(typed)
        if len(rows) == 1:
            found |= rows
    return found


def _without_rows(pool: Pool, rows: set[int]) -> Pool:
    kept = np.setdiff1d(np.arange(len(pool)), sorted(rows))
    return replace(
        pool,
        features=pool.features.iloc[kept].reset_index(drop=True),
        labels=None if pool.labels is None else pool.labels[kept],
        ids=pool.ids[kept],
        index=None if pool.index is None else pool.index[kept],
        skipped_ids=(*pool.skipped_ids, *pool.ids[sorted(rows)]),  # An edge list may still name them.
        table=None if pool.table is None else pool.table.take(kept),
    )


def _outcomes(table: Table, label: str, positive: tuple[str, ...]) -> pd.Series:
    """The outcomes of the rows that were attempted, by position in the table."""
    cells = table.cells[table.column(label)]
    is_positive = cells.map(label_class).isin({label_class(value) for value in positive})
    has_no_outcome = cells.map(is_blank) | cells.map(mark_of).isin([SKIPPED, DROPPED, PENDING])
    untried = has_no_outcome & ~is_positive
    if untried.all():
        raise InputError(f"{table.source} has no outcome in its column '{label}'. Leave out --offline.")
    if positive:
        outcomes = is_positive[~untried]
        if not outcomes.any():
            raise InputError(
                f"No outcome in {table.source} is {listed(positive)}. It has {listed(cells.unique())}."
            )
    else:
        outcomes = cells.map(mark_of)[~untried]
        if outcomes.isna().any():
            unreadable = cells[~untried][outcomes.isna()].unique()
            remedy = how_to_name_successes(Counter(cells[~untried]))
            raise InputError(f"{table.source} has the outcomes {listed(unreadable)}. {remedy}")
    if untried.any():
        log.warning(f"{table.source}: no outcome to learn from in rows {listed(table.row_numbers[untried])}.")
    return outcomes.astype(bool)
