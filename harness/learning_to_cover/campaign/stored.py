"""The saved form of a campaign: one JSON file that holds data and never code."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, StrictBool, StrictInt, ValidationError

from learning_to_cover.campaign.migration import FORMAT_VERSION, migrated
from learning_to_cover.campaign.sheets import Sheets
from learning_to_cover.campaign.state import State
from learning_to_cover.campaign.stored_changes import StoredChange, restored_changes, stored_change
from learning_to_cover.campaign.stored_rounds import (
    StoredOutside,
    StoredRound,
    restore_rounds,
    stored_outside,
    stored_rounds,
)
from learning_to_cover.campaign.stored_terms import StoredTerms, restored_terms, stored_terms
from learning_to_cover.campaign.stored_values import (
    Number,
    StoredColumn,
    json_text,
    restored_features,
    restored_ids,
    stored_column,
    stored_label,
)
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.folder import library_versions, read_versioned
from learning_to_cover.common.seeds import stream
from learning_to_cover.common.text import printable
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.named import live_policy, require_handled
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.stakes.stakes import Stakes, least_for

FILE_NAME = "campaign.json"
_KIND = "campaign"


class StoredCampaign(BaseModel):
    """A `State` as it is saved. The fields are the keys of campaign.json, in their order."""

    format_version: Literal[2]
    kind: str
    name: str
    target: StrictInt | Number
    periods: StrictInt
    risk: Number
    expected_rate: Number | None
    capacity: StrictInt | None
    policy: str
    seed: StrictInt
    model: str
    versions: Any = None  # The libraries that saved it, for the reader's information only.
    notes: list[str]
    rounds: list[StoredRound]
    outside: StoredOutside
    changes: list[StoredChange]
    offline_outcomes: list[StrictBool]
    id_names: list[Any]
    ids: list[Any]
    features: dict[str, StoredColumn]
    sheets: Sheets | None
    terms: StoredTerms | None


def file_of(path: Path) -> Path:
    """The campaign's file, given that file or its folder."""
    return path / FILE_NAME if path.is_dir() else path


def save(state: State, path: Path) -> None:
    """Write a campaign's file, atomically."""
    content = _stored_campaign(state).model_dump()
    text = json_text(content) + "\n"
    write_atomically(path, text.encode(errors="backslashreplace"))


def load(path: Path) -> State:
    """Read a campaign's file."""
    if not path.is_file():
        raise InputError(f"There is no campaign at {path}. Begin one with `ltc campaign start`.")
    if path.suffix != ".json" and not _begins_as_json(path):
        raise InputError(f"{path} is not a saved campaign. Name the campaign's folder, or its {FILE_NAME}.")
    content = read_versioned(path, FORMAT_VERSION)
    if content.get("kind") != _KIND:
        raise InputError(f"{path} is not a saved campaign.")
    try:
        return _restored_state(StoredCampaign.model_validate(migrated(content)))
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{path} is damaged ({printable(_fault(error))}). Restore it from a copy.") from None


def _begins_as_json(path: Path) -> bool:
    with path.open("rb") as file:
        return b"{" in file.read(8)  # An editor may have put a byte-order mark first.


def _fault(error: Exception) -> str:
    """What is wrong with a damaged file, in one line."""
    if not isinstance(error, ValidationError):
        return str(error).removesuffix(".")
    first = error.errors()[0]
    place = ".".join(str(key) for key in first["loc"])
    if first["type"] == "missing":
        return f"{place}: this key is missing"
    return f"{place}: {first['msg'].removeprefix('Value error, ')}"


def _stored_campaign(state: State) -> StoredCampaign:
    loop = state.loop
    return StoredCampaign(
        format_version=FORMAT_VERSION,
        kind=_KIND,
        name=state.name,
        target=loop.goal.target,
        periods=loop.goal.periods,
        risk=loop.goal.risk,
        expected_rate=loop.goal.expected_rate,
        capacity=loop.goal.capacity,
        policy=loop.policy_name,
        seed=state.seed,
        model=state.model,
        versions=library_versions(),
        notes=state.notes,
        rounds=stored_rounds(loop, state.ids),
        outside=stored_outside(loop, state.ids),
        changes=[stored_change(change, state.ids) for change in loop.changes],
        offline_outcomes=state.offline.tolist(),
        id_names=[stored_label(name) for name in state.ids.names],
        ids=[stored_label(label) for label in state.ids],
        features={name: stored_column(values) for name, values in state.features.items()},
        sheets=state.sheets,
        terms=stored_terms(state.terms, state.column_names),
    )


def _restored_state(stored: StoredCampaign) -> State:
    stream(stored.seed)  # This refuses a bad seed now, and not at the next batch.
    ids = restored_ids(stored.ids, stored.id_names)
    offline = np.array(stored.offline_outcomes, dtype=bool)
    features = restored_features(stored.features, rows=len(ids) + len(offline))
    if stored.sheets:
        _require_a_cell_for_each(stored.sheets, ids)
    terms = restored_terms(stored.terms, len(ids))
    return State(
        name=stored.name,
        ids=ids,
        features=features,
        offline=offline,
        loop=_restored_loop(stored, ids, terms.stakes),
        seed=stored.seed,
        model=stored.model,
        notes=stored.notes,
        sheets=stored.sheets,
        terms=terms,
        column_names=stored.terms.column_names if stored.terms else {},
    )


def _restored_loop(stored: StoredCampaign, ids: pd.Index, stakes: Stakes) -> Loop:
    settings = (stored.target, stored.periods, stored.risk, stored.expected_rate, stored.capacity)
    goal = Goal.checked(*settings, is_total=not stakes.counts_successes)
    most = stakes.gain.total(np.arange(len(ids)))
    if least_for(goal.target) > most:
        raise ValueError(f"the target is {goal.target:,}, and the {len(ids):,} ids can give {most:,}")
    loop = Loop(len(ids), goal, live_policy(stored.policy), policy_name=stored.policy, stakes=stakes)
    require_handled(stored.policy, stakes, is_live=True)
    restore_rounds(loop, stored.rounds, stored.outside, ids)
    loop.changes = restored_changes(stored.changes, ids, loop)
    return loop


def _require_a_cell_for_each(sheets: Sheets, ids: pd.Index) -> None:
    for name, cells in sheets.columns.items():
        if len(cells) != len(ids):
            raise ValueError(f"sheets.columns.{name} holds {len(cells):,} cells for {len(ids):,} ids")
