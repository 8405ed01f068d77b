"""The saved form of a campaign: one JSON file that holds data and never code."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, StrictFloat, StrictInt, ValidationError

from learning_to_cover.campaign.marks import MARKS, WORDS
from learning_to_cover.campaign.migration import FORMAT_VERSION, migrated
from learning_to_cover.campaign.sheets import Sheets
from learning_to_cover.campaign.state import State
from learning_to_cover.campaign.stored_changes import StoredChange, restored_change, stored_change
from learning_to_cover.campaign.stored_values import (
    json_text,
    restored_column,
    restored_label,
    stored_column,
    stored_label,
)
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.folder import library_versions, read_versioned
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.named import live_policy
from learning_to_cover.policies.policy import Batch, Goal
from learning_to_cover.policies.rounds import Round

FILE_NAME = "campaign.json"
_KIND = "campaign"


class StoredRound(BaseModel):
    """A `Batch` as it is saved, with ids for its rows. `outcomes` is None while it waits."""

    reason: str
    expected: float | None
    hit_probability: float | None
    events: list[str]
    ids: list[Any]
    outcomes: list[str] | None
    chances: list[float] | None


class StoredCampaign(BaseModel):
    """A `State` as it is saved. The fields are the keys of campaign.json, in their order."""

    format_version: int
    kind: str
    name: str
    target: StrictInt
    periods: StrictInt
    risk: StrictFloat
    expected_rate: StrictFloat | None
    policy: str
    seed: int
    model: str
    versions: Any = None  # The libraries that saved it, for the reader's information only.
    notes: list[str]
    rounds: list[StoredRound]
    changes: list[StoredChange]
    offline_outcomes: list[bool]
    id_names: list[Any]
    ids: list[Any]
    features: dict[str, dict[str, Any]]
    sheets: Sheets | None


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
    content = read_versioned(path, FORMAT_VERSION)
    if content.get("kind") != _KIND:
        raise InputError(f"{path} is not a saved campaign.")
    try:
        return _restored_state(StoredCampaign.model_validate(migrated(content)))
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} is damaged ({_fault(error)}). Restore it from a copy.") from None


def _fault(error: Exception) -> str:
    """What is wrong with a damaged file, in one line."""
    if not isinstance(error, ValidationError):
        return f"{type(error).__name__}: {error}"
    first = error.errors()[0]
    place = ".".join(str(key) for key in first["loc"])
    return f"{place}: {first['msg']}"


def _stored_campaign(state: State) -> StoredCampaign:
    loop = state.loop
    rounds = []
    for recorded in loop.rounds:
        outcomes = [WORDS[mark] for mark in recorded.marks]
        rounds.append(_stored_round(state, recorded.batch, outcomes))
    if loop.waiting:
        rounds.append(_stored_round(state, loop.waiting, outcomes=None))
    return StoredCampaign(
        format_version=FORMAT_VERSION,
        kind=_KIND,
        name=state.name,
        target=loop.goal.target,
        periods=loop.goal.periods,
        risk=loop.goal.risk,
        expected_rate=loop.goal.expected_rate,
        policy=loop.policy_name,
        seed=state.seed,
        model=state.model,
        versions=library_versions(),
        notes=state.notes,
        rounds=rounds,
        changes=[stored_change(change, state.ids) for change in loop.changes],
        offline_outcomes=state.offline.tolist(),
        id_names=[stored_label(name) for name in state.ids.names],
        ids=[stored_label(label) for label in state.ids],
        features={name: stored_column(values) for name, values in state.features.items()},
        sheets=state.sheets,
    )


def _restored_state(stored: StoredCampaign) -> State:
    ids = pd.Index([restored_label(label) for label in stored.ids])
    ids.names = [restored_label(name) for name in stored.id_names]
    features = pd.DataFrame({name: restored_column(column) for name, column in stored.features.items()})
    offline = np.array(stored.offline_outcomes, dtype=bool)
    if len(features) != len(ids) + len(offline):
        raise ValueError("the features and the ids differ in number")
    return State(
        name=stored.name,
        ids=ids,
        features=features,
        offline=offline,
        loop=_restored_loop(stored, ids),
        seed=stored.seed,
        model=stored.model,
        notes=stored.notes,
        sheets=stored.sheets,
    )


def _restored_loop(stored: StoredCampaign, ids: pd.Index) -> Loop:
    goal = Goal.checked(stored.target, stored.periods, stored.risk, stored.expected_rate)
    loop = Loop(len(ids), goal, live_policy(stored.policy), policy_name=stored.policy)
    for stored_round in stored.rounds:
        if loop.waiting:
            raise ValueError("a round follows one with no outcomes")
        batch = _restored_batch(stored_round, ids)
        if stored_round.outcomes is None:
            loop.waiting = batch
            continue
        marks = np.array([MARKS[word] for word in stored_round.outcomes])
        if len(marks) != len(batch.rows):
            raise ValueError("a round's outcomes and ids differ in number")
        loop.rounds.append(Round(batch, marks))
    loop.changes = [restored_change(change, ids, loop) for change in stored.changes]
    return loop


def _stored_round(state: State, batch: Batch, outcomes: list[str] | None) -> StoredRound:
    return StoredRound(
        reason=batch.reason,
        expected=batch.expected,
        hit_probability=batch.hit_probability,
        events=list(batch.events),
        ids=[stored_label(label) for label in state.ids[batch.rows]],
        outcomes=outcomes,
        chances=None if batch.chances is None else batch.chances.tolist(),
    )


def _restored_batch(stored: StoredRound, ids: pd.Index) -> Batch:
    rows = ids.get_indexer([restored_label(label) for label in stored.ids])
    if (rows < 0).any():
        raise ValueError("a round has an unknown id")
    chances = None
    if stored.chances is not None:
        chances = np.array(stored.chances, dtype=float)
        if len(chances) != len(ids):
            raise ValueError("a round's chances and the ids differ in number")
    return Batch(rows, tuple(stored.events), stored.reason, stored.expected, stored.hit_probability, chances)
