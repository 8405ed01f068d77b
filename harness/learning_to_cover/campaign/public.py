"""`ltc campaign`: a live campaign kept in a folder, with a CSV file for each batch."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.campaign.batch_files import BatchFiles, digest, source_entry
from learning_to_cover.campaign.live import Campaign, mark_of
from learning_to_cover.campaign.matching import Matcher
from learning_to_cover.campaign.offline import features_like
from learning_to_cover.campaign.sheets import new_sheets
from learning_to_cover.campaign.state import FILE_NAME
from learning_to_cover.campaign.status import CampaignStatus
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import locked, refuse_foreign
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import Pool, TableOptions, is_blank, load_pool, read_table
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.sources import table_file
from learning_to_cover.data.table import Table
from learning_to_cover.policies.loop import DROPPED, SKIPPED

Folder = str | os.PathLike[str]


@dataclass(frozen=True)
class CampaignFolder:
    """Where a campaign stands, and the batch file that waits to be filled in, if one does."""

    folder: Path
    status: CampaignStatus
    batch_file: Path | None


def start_campaign(
    data: str | os.PathLike[str] | pd.DataFrame,
    options: TableOptions | None = None,
    *,
    target: int,
    periods: int,
    out: Folder,
    risk: float = 0.05,
    seed: int = 0,
    model: Any = "forest",
    offline: str | os.PathLike[str] | None = None,
) -> CampaignFolder:
    """Begin a campaign in a new or empty folder, and write its first batch.

    `offline` is a table of earlier attempts, with the same columns and its outcomes in `options.label`.
    The other arguments are those of `Campaign`.
    """
    folder, options = Path(out), options or TableOptions()
    if (folder / FILE_NAME).exists():
        raise InputError(
            f"{folder} already holds a campaign. Go on with `ltc campaign next`, or change --out."
        )
    refuse_foreign(folder)
    pool = _candidates(data, options, has_offline=offline is not None)
    source = None if isinstance(data, pd.DataFrame) else source_entry(table_file(data), folder)
    earlier, outcomes = None, None
    if offline is not None:
        same_table = source is not None and source["sha256"] == digest(Path(offline))
        pool, earlier, outcomes = _earlier(pool, Path(offline), options, same_table=same_table)
    elif options.label:
        log.warning(
            f"The column '{options.label}' is set aside. If it holds the outcomes of rows already attempted, "
            "give the table to --offline too."
        )
    campaign = Campaign(
        pool, target, periods, risk, seed, model=model, offline=earlier, offline_outcomes=outcomes
    )
    campaign._state.sheets = new_sheets(pool) | {"source": source}
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder):
        refuse_foreign(folder)
        files = BatchFiles(campaign, folder)
        files.issue()
    return _standing(files)


def _candidates(data: Any, options: TableOptions, *, has_offline: bool) -> Pool:
    """With offline data, the label names that table's column, and the candidates need not have it."""
    if has_offline and options.label:
        pool = load_pool(data, replace(options, label=None, positive=()), labelled=False)
        if all(name_key(name) != name_key(options.label) for name in (*pool.kinds, *pool.dropped)):
            return pool
    return load_pool(data, options, labelled=False)


def _earlier(
    pool: Pool, path: Path, options: TableOptions, *, same_table: bool
) -> tuple[Pool, pd.DataFrame, pd.Series]:
    """The candidates less those already attempted, and the earlier attempts' features and outcomes."""
    if not options.label:
        raise InputError(f"Name the outcome column of {path} with --label.")
    reading = replace(options, id=None, drop=(), positive=())
    if not same_table:
        reading = replace(reading, sheet=None, header_row=None)
    table = read_table(path, reading)
    outcomes = _earlier_outcomes(table, options.label, options.positive)
    told = table.cells.index.isin(outcomes.index)
    features = features_like(pool, path, reading).reset_index(drop=True)[told]
    if same_table:
        tried = set(np.flatnonzero(told).tolist())
    elif pool.id_column and any(name_key(name) == name_key(pool.id_column) for name in table.names):
        matcher = Matcher({str(label): row for row, label in enumerate(pool.ids)})
        found = [matcher.rows(typed) for typed in table.cells[table.column(pool.id_column)][told]]
        tried = {row for rows in found if len(rows) == 1 for row in rows}
    else:
        log.warning(
            f"With no --id column in both tables, a candidate that is in {path} may be offered again."
        )
        tried = set()
    if len(tried) == len(pool):
        raise InputError(f"Every candidate has an outcome in {path}, so none is left to attempt.")
    if tried:
        log.warning(f"{counted(len(tried), 'candidate')} in {path} will not be offered again.")
        left = np.setdiff1d(np.arange(len(pool)), sorted(tried))
        pool = replace(
            pool,
            features=pool.features.iloc[left].reset_index(drop=True),
            ids=pool.ids[left],
            table=pool.table and pool.table.take(left),
        )
    return pool, features, outcomes


def _earlier_outcomes(table: Table, label: str, positive: tuple[str, ...]) -> pd.Series:
    """The outcomes of the rows that were attempted, by position in the table."""
    cells = table.cells[table.column(label)]
    successes = {name_key(value) for value in positive}
    named = cells.map(name_key).isin(successes)
    untried = ~named & (cells.map(is_blank) | cells.map(mark_of).isin([SKIPPED, DROPPED]))
    if untried.all():
        raise InputError(f"{table.source} has no outcome in its column '{label}'. Leave out --offline.")
    marks = (named.astype(int) if positive else cells.map(mark_of))[~untried]
    if marks.isna().any():
        unread = cells[~untried][marks.isna()].unique()
        raise InputError(
            f"{table.source} has the outcomes {listed(unread)}. Name the successes with --positive."
        )
    if positive and not marks.any():
        raise InputError(
            f"No outcome in {table.source} is {listed(positive)}. It has {listed(cells.unique())}."
        )
    if untried.any():
        log.warning(f"{table.source}: no outcome to learn from in rows {listed(table.row_numbers[untried])}.")
    return marks.astype(bool)


@contextmanager
def _opened(folder: Folder, model: Any) -> Iterator[BatchFiles]:
    folder = Path(folder)
    if not (folder / FILE_NAME).is_file():
        raise InputError(f"{folder} holds no campaign. Name the folder given to `ltc campaign start --out`.")
    with locked(folder):
        yield BatchFiles(Campaign.load(folder, model=model), folder)


def _standing(files: BatchFiles) -> CampaignFolder:
    return CampaignFolder(files.folder, files.campaign.status(), files.waiting_file)


def advance_campaign(
    folder: Folder,
    outcomes: str | os.PathLike[str] | None = None,
    options: TableOptions | None = None,
    *,
    blank: str | None = None,
    model: Any = None,
) -> CampaignFolder:
    """Record a filled-in batch, refit, and write the next batch.

    Args:
        outcomes: the filled-in file, if it is not the batch file in the folder.
        options: how to read it, if it is ambiguous.
        blank: what blank or missing rows count as: skip, drop or no. By default they are an error.
        model: needed again when the campaign uses a model of your own.
    """
    with _opened(folder, model) as files:
        files.note_changed_source()
        files.record(None if outcomes is None else Path(outcomes), options or TableOptions(), blank)
        files.issue()
    return _standing(files)


def correct_campaign(folder: Folder, id: str, outcome: str) -> CampaignFolder:
    """Change one recorded outcome to yes, no, skip or drop. A waiting batch stands."""
    with _opened(folder, None) as files:
        files.correct(str(id), str(outcome))
    return _standing(files)


def replan_campaign(folder: Folder, *, model: Any = None) -> CampaignFolder:
    """Give up a batch that has not been begun, and choose it afresh from the outcomes as they now stand."""
    with _opened(folder, model) as files:
        files.replan()
    return _standing(files)


def campaign_status(folder: Folder) -> CampaignFolder:
    """Where a campaign stands. It changes nothing."""
    campaign = Campaign.load(folder)
    if campaign._state.sheets is None:
        return CampaignFolder(Path(folder), campaign.status(), None)
    files = BatchFiles(campaign, Path(folder) if Path(folder).is_dir() else Path(folder).parent)
    files.note_changed_source()
    return _standing(files)
