"""Ids and columns as JSON can hold them, and the layout of that JSON."""

import json
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field, StrictFloat, StrictInt

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data.columns.text import TEXT_DTYPE, is_text
from learning_to_cover.learning.candidates import Rows

Number = Annotated[StrictFloat, Field(allow_inf_nan=False)]


class StoredCategory(BaseModel):
    """A column of categories. Each code is a position in `levels`, or -1 for a blank."""

    kind: Literal["category"] = "category"
    levels: list[str]
    codes: list[StrictInt]


class StoredDates(BaseModel):
    kind: Literal["date"] = "date"
    values: list[str]


class StoredNumbers(BaseModel):
    kind: Literal["number"] = "number"
    values: list[Number | None]


class StoredTexts(BaseModel):
    kind: Literal["text"] = "text"
    values: list[str | None]


StoredColumn = Annotated[
    StoredCategory | StoredDates | StoredNumbers | StoredTexts, Field(discriminator="kind")
]


def stored_label(value: object) -> object:
    """An index label as JSON can hold it: a tuple becomes a list, and a time becomes {"time": ...}."""
    if isinstance(value, tuple):
        return [stored_label(part) for part in value]
    if isinstance(value, pd.Timestamp):
        return {"time": value.isoformat()}
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"An index of {type(value).__name__} cannot be saved. Use text, numbers, times or tuples."
    )


def restored_label(value: Any) -> object:
    if isinstance(value, list):
        return tuple(restored_label(part) for part in value)
    if isinstance(value, dict):
        if not isinstance(value.get("time"), str):
            raise ValueError(f"{value} is not an id")
        return pd.Timestamp(value["time"])
    return value


def restored_ids(labels: list[Any], names: list[Any]) -> pd.Index:
    """The ids of all candidates. A ValueError names what is wrong with them."""
    ids = pd.Index([restored_label(label) for label in labels])
    if not ids.is_unique:
        raise ValueError(f"ids repeats {listed(ids[ids.duplicated()].unique())}")
    if len(names) != ids.nlevels:
        raise ValueError(f"id_names holds {len(names)} names, and should hold {ids.nlevels}")
    ids.names = [restored_label(name) for name in names]
    return ids


def rows_of(labels: list[Any], ids: pd.Index, place: str) -> Rows:
    """The rows of stored ids. A ValueError names any that is unknown or repeated, and the place that has it."""
    if not labels:
        return np.zeros(0, dtype=np.intp)
    rows = ids.get_indexer([restored_label(label) for label in labels])
    unknown = [label for label, row in zip(labels, rows, strict=True) if row < 0]
    if unknown:
        raise ValueError(f"there is an unknown id in {place}: {listed(unknown)}")
    repeated = rows[pd.Index(rows).duplicated()]
    if len(repeated):
        raise ValueError(f"there is a repeated id in {place}: {listed(ids[repeated])}")
    return rows


def stored_column(values: pd.Series) -> StoredColumn:
    if isinstance(values.dtype, pd.CategoricalDtype):
        return StoredCategory(levels=values.cat.categories.tolist(), codes=values.cat.codes.tolist())
    if pd.api.types.is_datetime64_any_dtype(values):
        return StoredDates(values=np.datetime_as_string(values.to_numpy()).tolist())
    values_or_none = values.astype(object).where(values.notna(), None).tolist()
    return StoredTexts(values=values_or_none) if is_text(values) else StoredNumbers(values=values_or_none)


def restored_features(columns: dict[str, StoredColumn], rows: int) -> pd.DataFrame:
    """The table of features, which must have this many rows. A ValueError names a column that is wrong."""
    if not columns:
        raise ValueError("features holds no column")
    restored = {}
    for name, column in columns.items():
        try:
            restored[name] = _restored_column(column)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"features.{name}: {error}") from None
        if len(restored[name]) != rows:
            raise ValueError(
                f"features.{name} holds {len(restored[name]):,} values, and the ids and the offline outcomes "
                f"number {rows:,}"
            )
    return pd.DataFrame(restored)


def _restored_column(column: StoredColumn) -> Any:
    if isinstance(column, StoredCategory):
        return pd.Categorical.from_codes(column.codes, column.levels)
    if isinstance(column, StoredTexts):
        return pd.array(column.values, dtype=TEXT_DTYPE)
    return np.array(column.values, dtype="datetime64" if isinstance(column, StoredDates) else "float64")


def json_text(value: object, indent: str = "") -> str:
    """JSON with a line for each key, and each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json_text(key)}: {json_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and _is_record(value[0]):
        lines = [inner + json_text(item, inner) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _is_record(value: object) -> bool:
    """Whether a value has several keys, as a round does. A stored time has one, and counts as plain."""
    return isinstance(value, dict) and len(value) > 1
