"""The functions behind `ltc campaign`: a live campaign kept in a folder, with a file for each batch."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.corrections import correct_by_id, replan
from learning_to_cover.campaign.engine import Engine
from learning_to_cover.campaign.folders import (
    CampaignFolder,
    Folder,
    campaign_folder,
    opened,
    with_late_outcomes,
)
from learning_to_cover.campaign.partly_done import warn_of_outcomes
from learning_to_cover.campaign.recording import record
from learning_to_cover.campaign.settling import settle_from_files
from learning_to_cover.campaign.sheets import checked_format, new_sheets
from learning_to_cover.campaign.source import checksum_of, source_table, warn_if_changed
from learning_to_cover.campaign.stored import FILE_NAME
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import refuse_foreign
from learning_to_cover.common.locks import locked
from learning_to_cover.common.progress import log
from learning_to_cover.data import Pool, TableOptions, load_pool
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.sources import options_for, table_file
from learning_to_cover.policies.marks import with_own_words
from learning_to_cover.policies.offline_table import read_earlier_attempts
from learning_to_cover.policies.stakes.options import Amounts, StakesOptions, TableSource


def start_campaign(
    data: str | os.PathLike[str] | pd.DataFrame,
    options: TableOptions | None = None,
    *,
    target: float | str,
    periods: int,
    out: Folder,
    risk: float = 0.05,
    seed: int = 0,
    model: Any = "forest",
    offline: str | os.PathLike[str] | None = None,
    policy: str = "calibrated",
    expected_rate: float | str | None = None,
    capacity: int | None = None,
    format: str = "csv",
    success: Iterable[str] = (),
    failure: Iterable[str] = (),
    cost: Amounts | None = None,
    value: Amounts | None = None,
    covers: TableSource | None = None,
    customers: TableSource | None = None,
    radius: float | None = None,
    weight: str | None = None,
    **columns: str,
) -> CampaignFolder:
    """Begin a campaign in a new or empty folder, and write its first batch.

    Args:
        data: The candidates: a table file, a card or a DataFrame. It needs no outcomes.
        options: How to read the table, and which column holds the ids.
        target: The successes needed, or with values or customers their total. "10%" is a share of all.
        periods: The rounds allowed: 2 or more.
        out: The folder for the campaign.
        risk: The accepted probability of missing the target.
        seed: The root of every random stream.
        model: "forest", "logistic", "package.module:Name" or a scikit-learn classifier.
        offline: A table of earlier attempts, with the same columns and its outcomes in `options.label`.
            They train the model and do not count toward the target.
        policy: "calibrated", whose confidence is an estimate, or "certified", whose confidence is proved.
        expected_rate: A rough guess of the share of candidates that succeed, as 0.05 or "5%". It sizes the
            first batch. A wrong guess costs attempts, and leaves the confidence as it is.
        capacity: The most attempts in one round.
        format: "csv" or "xlsx", for the batch files.
        success: Words of your own that mean a success in a batch file.
        failure: Words of your own that mean a failure.
        cost: What each attempt costs, as a column's name or a Series. The total cost is then kept low.
        value: What each success brings, likewise. The target is then a total of it.
        covers: An edge list with the columns facility and customer. The target then counts customers.
        customers: A table of customers with their coordinates, in place of `covers`.
        radius: How far a facility reaches, in km. It goes with `customers`.
        weight: The column of `covers` or `customers` that says how much each customer counts.
        **columns: Columns that lack their usual names: `facility`, `customer`, `latitude`, `longitude`,
            `customer_latitude` and `customer_longitude`.

    Returns:
        The new campaign's status, and the file of its first batch.

    Raises:
        InputError: The folder is in use, a table cannot be read, or a setting is out of range.
    """
    folder = Path(out)
    options = options or TableOptions()
    if (folder / FILE_NAME).exists():
        raise InputError(
            f"{folder} already holds a campaign. Go on with `ltc campaign next`, or change --out."
        )
    refuse_foreign(folder)
    stakes = StakesOptions(cost, value, covers, customers, radius, weight, **columns)
    stakes.check()
    file_format = checked_format(format)
    words = with_own_words({}, success, failure)
    pool = _load_candidates(data, options, has_offline=offline is not None)
    source = None if isinstance(data, pd.DataFrame) else source_table(table_file(data), folder)

    offline_features = None
    offline_outcomes = None
    if offline is not None:
        same_table = source is not None and source.sha256 == checksum_of(Path(offline))
        earlier = read_earlier_attempts(pool, Path(offline), options, same_table=same_table)
        pool = earlier.untried
        offline_features = earlier.features
        offline_outcomes = earlier.outcomes
    elif options.label:
        log.warning(
            f"The column '{options.label}' is set aside. If it holds the outcomes of rows already attempted, "
            "give the table to --offline too."
        )
    else:
        warn_of_outcomes(pool)

    engine = Engine.begin(
        pool,
        stakes,
        target=target,
        periods=periods,
        risk=risk,
        expected_rate=expected_rate,
        capacity=capacity,
        policy=policy,
        seed=seed,
        model=model,
        offline=offline_features,
        offline_outcomes=offline_outcomes,
    )
    sheets = new_sheets(
        pool, source, options if isinstance(data, pd.DataFrame) else options_for(data, options)
    )
    sheets.format = file_format
    sheets.words = words
    engine.state.sheets = sheets
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder):
        refuse_foreign(folder)  # Another command may have used it in the meantime.
        files = BatchFiles(engine, folder)
        files.issue()
    return campaign_folder(files)


def advance_campaign(
    folder: Folder,
    outcomes: str | os.PathLike[str] | None = None,
    options: TableOptions | None = None,
    *,
    blank: str | None = None,
    model: Any = None,
    success: Iterable[str] = (),
    failure: Iterable[str] = (),
) -> CampaignFolder:
    """Record a filled-in batch, retrain the model, and write the next batch.

    Edits to the files of earlier rounds are taken in: they settle pending rows, and correct others.

    Args:
        folder: The campaign's folder.
        outcomes: The filled-in file, if it is not the batch file in the folder.
        options: How to read it, if it is ambiguous.
        blank: What blank or missing rows count as: pending, skip, drop or no. By default they are an error.
        model: Needed again when the campaign uses a model of your own.
        success: Words of your own that mean a success. The campaign remembers them.
        failure: Words of your own that mean a failure.

    Returns:
        The campaign's status, and the next batch file unless the campaign is done.

    Raises:
        InputError: The folder holds no campaign with batch files, or the file has a blank, unreadable,
            repeated or unknown row; nothing is recorded then. Or a model of your own was not passed again;
            the outcomes are kept then.
    """
    path = None if outcomes is None else Path(outcomes)
    with opened(folder, model) as files:
        warn_if_changed(files.sheets.source, files.folder)
        files.sheets.words = with_own_words(files.sheets.words, success, failure)
        record(files, path, options or TableOptions(), blank)
        files.issue()
    return campaign_folder(files)


def correct_campaign(folder: Folder, id: str, outcome: str) -> CampaignFolder:
    """Change one recorded outcome, or settle a pending row. A waiting batch stands.

    Args:
        folder: The campaign's folder.
        id: The row's id, as it stands in its batch file.
        outcome: "yes", "no", "pending", "skip" or "drop".

    Returns:
        The campaign's status after the change, and the waiting batch file if there is one.

    Raises:
        InputError: The folder holds no campaign with batch files, the outcome is unreadable, or the id is
            not that of exactly one recorded row.
    """
    with opened(folder) as files:
        settle_from_files(files)
        correct_by_id(files, str(id), str(outcome))
    return campaign_folder(files)


def replan_campaign(folder: Folder, *, model: Any = None) -> CampaignFolder:
    """Give up a batch that has not been begun, and choose it afresh from the outcomes as they now stand.

    Giving up either of a certified campaign's last two batches ends its proof.

    Args:
        folder: The campaign's folder.
        model: Needed again when the campaign uses a model of your own.

    Returns:
        The campaign's status, and the new batch file unless the campaign is done. The old file stays.

    Raises:
        InputError: The folder holds no campaign with batch files, the waiting batch already has outcomes,
            or a model of your own was not passed again.
    """
    with opened(folder, model) as files:
        settle_from_files(files)
        replan(files)
    return campaign_folder(files)


def campaign_status(folder: Folder) -> CampaignFolder:
    """Say where a campaign stands. It changes nothing.

    It counts the outcomes that have been written for pending rows in their batch files.

    Args:
        folder: The campaign's folder, or a file that `Campaign.save` wrote.

    Returns:
        The campaign's status, and the waiting batch file if there is one.

    Raises:
        InputError: There is no campaign there, or it is damaged or comes from a later version.
    """
    path = Path(folder)
    engine = Engine.load(path)
    if engine.state.sheets is None:
        return CampaignFolder(path, engine.status(), batch_file=None)
    files = with_late_outcomes(engine, path if path.is_dir() else path.parent)
    warn_if_changed(files.sheets.source, files.folder)
    return campaign_folder(files)


def _load_candidates(data: Any, options: TableOptions, *, has_offline: bool) -> Pool:
    """Read the candidates. With offline data, the label names that table's column, which they may lack."""
    if has_offline and options.label:
        pool = load_pool(data, replace(options, label=None, positive=()), labelled=False)
        columns = {name_key(name) for name in (*pool.kinds, *pool.dropped)}
        if name_key(options.label) not in columns:
            return pool
    return load_pool(data, options, labelled=False)
