"""The functions behind `ltc campaign amend`, `add` and `record`."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from learning_to_cover.campaign.added_table import add_table
from learning_to_cover.campaign.corrections import reread_edited_files, save_after_corrections
from learning_to_cover.campaign.folders import CampaignFolder, Folder, campaign_folder, opened
from learning_to_cover.campaign.outside import record_outside
from learning_to_cover.campaign.settling import settle_from_files
from learning_to_cover.common.checks import count_in
from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions
from learning_to_cover.policies.marks import with_own_words
from learning_to_cover.policies.stakes.options import Amounts, StakesOptions, TableSource


def amend_campaign(
    folder: Folder,
    *,
    target: float | str | None = None,
    periods: int | None = None,
    risk: float | None = None,
    capacity: int | str | None = None,
    model: Any = None,
) -> CampaignFolder:
    """Change a campaign's goal, and keep every outcome.

    A waiting batch stands. If none waits and the new goal calls for one, it is written.

    Args:
        folder: The campaign's folder.
        target: The successes or the total needed in all, or a share such as "10%".
        periods: The rounds allowed in all, with those already played.
        risk: The accepted probability of missing the target.
        capacity: The most attempts in one round, or "none" to lift the limit.
        model: A model of your own. Without it, the next batch is left to `advance_campaign`.

    Returns:
        The campaign's status, and the waiting batch file if there is one.

    Raises:
        InputError: The folder holds no campaign with batch files, or no setting is given, or one is out of
            range. Nothing changes then.
    """
    if all(setting is None for setting in (target, periods, risk, capacity)):
        raise InputError("Say what to change, with --target, --periods, --risk or --capacity.")
    with opened(folder, model) as files:
        reread_edited_files(files, TableOptions())
        settle_from_files(files)
        old_goal = files.state.loop.goal
        files.engine.amend(target=target, periods=periods, risk=risk, capacity=_capacity_meant(capacity))
        has_changed = files.state.loop.goal != old_goal
        if not has_changed:
            files.announce("The campaign already has that goal.")
        if files.engine.learner is not None and files.waiting_file is None:
            files.plan_has_changed = False  # The new batch knows of every change.
            files.issue()
        elif has_changed:
            files.plan_has_changed = True
        save_after_corrections(files)
    return campaign_folder(files)


def add_candidates(
    folder: Folder,
    table: str | os.PathLike[str] | pd.DataFrame,
    options: TableOptions | None = None,
    *,
    cost: Amounts | None = None,
    value: Amounts | None = None,
    covers: TableSource | None = None,
    **columns: Any,
) -> CampaignFolder:
    """Bring new candidates into a campaign. A waiting batch stands, and later ones may hold them.

    Args:
        folder: The campaign's folder.
        table: The new candidates only, with the campaign's id column and features. If the campaign has no id
            column, they are numbered on from its last row.
        options: How to read the table, where that differs from the campaign's first table.
        cost: Their costs, as a column's name or a Series. By default the campaign's column is read.
        value: Their values, likewise.
        covers: Their edges, if the campaign began with an edge list. It may bring new customers.
        **columns: `facility`, `customer`, `weight`, `latitude` or `longitude`, if named otherwise than before.

    Returns:
        The campaign's status, and the waiting batch file if there is one.

    Raises:
        InputError: The folder holds no campaign with batch files, or the table cannot be read, lacks a
            column or repeats an id. Nothing is added then.
    """
    source = table if isinstance(table, pd.DataFrame) else Path(table)
    with opened(folder) as files:
        settle_from_files(files)
        add_table(files, source, options or TableOptions(), StakesOptions(cost, value, covers, **columns))
    return campaign_folder(files)


def record_attempts(
    folder: Folder,
    outcomes: str | os.PathLike[str] | Mapping[str, str],
    options: TableOptions | None = None,
    *,
    success: Iterable[str] = (),
    failure: Iterable[str] = (),
) -> CampaignFolder:
    """Record attempts that were made outside any batch. They count toward the target, and teach the model.

    Args:
        folder: The campaign's folder.
        outcomes: A file with the id and outcome columns of a batch file, or an outcome for each id.
        options: How to read the file. Its `id` and `label` name those columns, if they have other names.
        success: Words of your own that mean a success. The campaign remembers them.
        failure: Words of your own that mean a failure.

    Returns:
        The campaign's status, and the waiting batch file if there is one.

    Raises:
        InputError: The folder holds no campaign with batch files, an id or an outcome is unknown, or a row is
            in the waiting batch or already has another outcome. Nothing is recorded then.
    """
    source = Path(outcomes) if isinstance(outcomes, str | os.PathLike) else outcomes
    with opened(folder) as files:
        files.sheets.words = with_own_words(files.sheets.words, success, failure)
        settle_from_files(files)
        record_outside(files, source, options or TableOptions())
    return campaign_folder(files)


def _capacity_meant(capacity: int | str | None) -> int | str | None:
    """A capacity as it was typed: a number, or "none"."""
    if not isinstance(capacity, str):
        return capacity
    if capacity.strip().lower() == "none":
        return "none"
    count = count_in("the capacity", capacity)
    if count is None:
        raise InputError(f"The capacity must be a whole number, or none to lift it, not '{capacity}'.")
    return count
