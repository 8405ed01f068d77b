"""The saved form of a campaign: one JSON file that holds data and never code."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, StrictFloat, StrictInt, ValidationError

from learning_to_cover.campaign.marks import MARKS, WORDS
from learning_to_cover.campaign.sheets import Sheets
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.folder import library_versions, read_versioned
from learning_to_cover.policies.calibrated.policy import Calibrated
from learning_to_cover.policies.loop import Loop, Round
from learning_to_cover.policies.policy import Batch, Goal

FILE_NAME = "campaign.json"
FORMAT_VERSION = 1
_KIND = "campaign"
_DTYPES = {"date": "datetime64", "number": "float64"}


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
    seed: int
    model: str
    versions: Any = None  # The libraries that saved it, for the reader's information only.
    notes: list[str]
    rounds: list[StoredRound]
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
    if state.sheets and not state.loop.rounds:
        del content["sheets"]["elsewhere"]  # Format 1 has this key only once outcomes have been read.
    text = _json_text(content) + "\n"
    write_atomically(path, text.encode(errors="backslashreplace"))


def load(path: Path) -> State:
    """Read a campaign's file."""
    if not path.is_file():
        raise InputError(f"There is no campaign at {path}. Begin one with `ltc campaign start`.")
    content = read_versioned(path, FORMAT_VERSION)
    if content.get("kind") != _KIND:
        raise InputError(f"{path} is not a saved campaign.")
    try:
        return _restored_state(StoredCampaign.model_validate(content))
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
        seed=state.seed,
        model=state.model,
        versions=library_versions(),
        notes=state.notes,
        rounds=rounds,
        offline_outcomes=state.offline.tolist(),
        id_names=[_stored_label(name) for name in state.ids.names],
        ids=[_stored_label(label) for label in state.ids],
        features={name: _stored_column(values) for name, values in state.features.items()},
        sheets=state.sheets,
    )


def _restored_state(stored: StoredCampaign) -> State:
    ids = pd.Index([_restored_label(label) for label in stored.ids])
    ids.names = [_restored_label(name) for name in stored.id_names]
    features = pd.DataFrame({name: _restored_column(column) for name, column in stored.features.items()})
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
    goal = Goal.checked(stored.target, stored.periods, stored.risk)
    loop = Loop(len(ids), goal, Calibrated())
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
    return loop


def _stored_round(state: State, batch: Batch, outcomes: list[str] | None) -> StoredRound:
    return StoredRound(
        reason=batch.reason,
        expected=batch.expected,
        hit_probability=batch.hit_probability,
        events=list(batch.events),
        ids=[_stored_label(label) for label in state.ids[batch.rows]],
        outcomes=outcomes,
        chances=None if batch.chances is None else batch.chances.tolist(),
    )


def _restored_batch(stored: StoredRound, ids: pd.Index) -> Batch:
    rows = ids.get_indexer([_restored_label(label) for label in stored.ids])
    if (rows < 0).any():
        raise ValueError("a round has an unknown id")
    chances = None
    if stored.chances is not None:
        chances = np.array(stored.chances, dtype=float)
        if len(chances) != len(ids):
            raise ValueError("a round's chances and the ids differ in number")
    return Batch(rows, tuple(stored.events), stored.reason, stored.expected, stored.hit_probability, chances)


def _stored_label(value: object) -> object:
    """An index label as JSON can hold it: a tuple becomes a list, and a time becomes {"time": ...}."""
    if isinstance(value, tuple):
        return [_stored_label(part) for part in value]
    if isinstance(value, pd.Timestamp):
        return {"time": value.isoformat()}
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"An index of {type(value).__name__} cannot be saved. Use text, numbers, times or tuples."
    )


def _restored_label(value: Any) -> object:
    if isinstance(value, list):
        return tuple(_restored_label(part) for part in value)
    if isinstance(value, dict):
        return pd.Timestamp(value["time"])
    return value


def _stored_column(values: pd.Series) -> dict[str, Any]:
    if isinstance(values.dtype, pd.CategoricalDtype):
        return {
            "kind": "category",
            "levels": values.cat.categories.tolist(),
            "codes": values.cat.codes.tolist(),
        }
    if pd.api.types.is_datetime64_any_dtype(values):
        return {"kind": "date", "values": np.datetime_as_string(values.to_numpy()).tolist()}
    numbers_or_none = values.astype(object).where(values.notna(), None)
    return {"kind": "number", "values": numbers_or_none.tolist()}


def _restored_column(column: dict[str, Any]) -> Any:
    if column["kind"] == "category":
        return pd.Categorical.from_codes(column["codes"], column["levels"])
    return np.array(column["values"], dtype=_DTYPES[column["kind"]])


def _json_text(value: object, indent: str = "") -> str:
    """JSON with a line for each key, and each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{_json_text(key)}: {_json_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and _is_record(value[0]):
        lines = [inner + _json_text(item, inner) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _is_record(value: object) -> bool:
    """Whether a value has several keys, as a round does. A stored time has one, and counts as plain."""
    return isinstance(value, dict) and len(value) > 1
