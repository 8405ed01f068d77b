"""Ids and columns as JSON can hold them, and the layout of that JSON."""

import json
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError

_DTYPES = {"date": "datetime64", "number": "float64"}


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
        return pd.Timestamp(value["time"])
    return value


def stored_column(values: pd.Series) -> dict[str, Any]:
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


def restored_column(column: dict[str, Any]) -> Any:
    if column["kind"] == "category":
        return pd.Categorical.from_codes(column["codes"], column["levels"])
    return np.array(column["values"], dtype=_DTYPES[column["kind"]])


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
