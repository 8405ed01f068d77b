"""Everything that a campaign knows, and its saved form: one JSON file that holds data and never code."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.folder import library_versions, read_versioned
from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.policies.calibrated import Calibrated
from learning_to_cover.policies.loop import Loop, Round
from learning_to_cover.policies.policy import Batch, Goal

FILE_NAME = "campaign.json"
FORMAT_VERSION = 1
WORDS = ("no", "yes", "skip", "drop")  # by mark


@dataclass(eq=False)
class State:
    """`features` holds the pool's rows, one for each id, and then the offline rows.

    `sheets` is what `ltc campaign` keeps about its batch files. A campaign made in Python has none.
    """

    name: str
    ids: pd.Index
    features: pd.DataFrame
    offline: Outcomes
    loop: Loop
    seed: int
    model: str
    notes: list[str]
    sheets: dict[str, Any] | None = None


def file_of(path: Path) -> Path:
    return path / FILE_NAME if path.is_dir() else path


def save(state: State, path: Path) -> None:
    loop = state.loop
    rounds = [_round(state, each.batch, [WORDS[mark] for mark in each.marks]) for each in loop.rounds]
    content = {
        "format_version": FORMAT_VERSION,
        "kind": "campaign",
        "name": state.name,
        "target": loop.goal.target,
        "periods": loop.goal.periods,
        "risk": loop.goal.risk,
        "seed": state.seed,
        "model": state.model,
        "versions": library_versions(),
        "notes": state.notes,
        "rounds": rounds + ([_round(state, loop.pending, None)] if loop.pending else []),
        "offline_outcomes": state.offline.tolist(),
        "id_names": [_label(name) for name in state.ids.names],
        "ids": [_label(each) for each in state.ids],
        "features": {name: _column(values) for name, values in state.features.items()},
        "sheets": state.sheets,
    }
    write_atomically(path, (_laid_out(content) + "\n").encode(errors="backslashreplace"))


def load(path: Path) -> State:
    if not path.is_file():
        raise InputError(f"There is no campaign at {path}. Begin one with `ltc campaign start`.")
    stored = read_versioned(path, FORMAT_VERSION)
    if stored.get("kind") != "campaign":
        raise InputError(f"{path} is not a saved campaign.")
    try:
        return _state(stored)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"{path} is damaged ({type(error).__name__}: {error}). Restore it from a copy."
        ) from None


def _state(stored: dict[str, Any]) -> State:
    ids = pd.Index([_from_label(each) for each in stored["ids"]])
    ids.names = [_from_label(name) for name in stored["id_names"]]
    features = pd.DataFrame({name: _from_column(column) for name, column in stored["features"].items()})
    offline = np.array(stored["offline_outcomes"], dtype=bool)
    if len(features) != len(ids) + len(offline):
        raise ValueError("the features and the ids differ in number")
    loop = Loop(len(ids), Goal.checked(stored["target"], stored["periods"], stored["risk"]), Calibrated())
    for each in stored["rounds"]:
        rows = ids.get_indexer([_from_label(label) for label in each["ids"]])
        chances = (
            None if each["chances"] is None else np.array(each["chances"], dtype=float).reshape(len(ids))
        )
        if (rows < 0).any() or loop.pending:
            raise ValueError("a round has an unknown id, or follows one with no outcomes")
        batch = Batch(
            rows, tuple(each["events"]), each["reason"], each["expected"], each["hit_probability"], chances
        )
        if each["outcomes"] is None:
            loop.pending = batch
        else:
            loop.rounds.append(
                Round(batch, np.reshape([WORDS.index(word) for word in each["outcomes"]], len(rows)))
            )
    name, model = str(stored["name"]), str(stored["model"])
    return State(
        name, ids, features, offline, loop, int(stored["seed"]), model, stored["notes"], stored["sheets"]
    )


def _round(state: State, batch: Batch, outcomes: list[str] | None) -> dict[str, Any]:
    return {
        "reason": batch.reason,
        "expected": batch.expected,
        "hit_probability": batch.hit_probability,
        "events": list(batch.events),
        "ids": [_label(each) for each in state.ids[batch.rows]],
        "outcomes": outcomes,
        "chances": None if batch.chances is None else batch.chances.tolist(),
    }


def _label(value: object) -> object:
    if isinstance(value, tuple):
        return [_label(each) for each in value]
    if isinstance(value, pd.Timestamp):
        return {"time": value.isoformat()}
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"An index of {type(value).__name__} cannot be saved. Use text, numbers, times or tuples."
    )


def _from_label(value: Any) -> object:
    if isinstance(value, list):
        return tuple(map(_from_label, value))
    return pd.Timestamp(value["time"]) if isinstance(value, dict) else value


def _column(values: pd.Series) -> dict[str, Any]:
    if isinstance(values.dtype, pd.CategoricalDtype):
        return {
            "kind": "category",
            "levels": values.cat.categories.tolist(),
            "codes": values.cat.codes.tolist(),
        }
    if values.dtype.kind == "M":
        return {"kind": "date", "values": np.datetime_as_string(values.to_numpy()).tolist()}
    return {"kind": "number", "values": values.astype(object).where(values.notna(), None).tolist()}


def _from_column(column: dict[str, Any]) -> Any:
    if column["kind"] == "category":
        return pd.Categorical.from_codes(column["codes"], column["levels"])
    return np.array(column["values"], dtype={"date": "datetime64", "number": "float64"}[column["kind"]])


def _laid_out(value: object, indent: str = "") -> str:
    """JSON with a line for each key, and each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{_laid_out(key)}: {_laid_out(each, inner)}" for key, each in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict) and len(value[0]) > 1:
        return "[\n" + ",\n".join(inner + _laid_out(each, inner) for each in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
