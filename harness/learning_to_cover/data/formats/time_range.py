"""Dates and durations that a typed source can store, but that no calendar holds."""

import numpy as np
import pandas as pd

_TICKS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_SECONDS_A_DAY = 86_400
# The years 1 to 9999, which Python's dates hold, in seconds since 1970.
FIRST_SECOND = -62_135_596_800
END_SECOND = 253_402_300_800
_LONGEST_DURATION = END_SECOND - FIRST_SECOND


def impossible_times(values: pd.Series) -> np.ndarray:
    """Which cells are dates outside the years 1 to 9999, or durations longer than that whole span."""
    dtype = values.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        by_code = impossible_times(pd.Series(dtype.categories))
        return np.append(by_code, False)[values.cat.codes]  # A blank has the code -1.
    if pd.api.types.is_object_dtype(dtype) and pd.api.types.infer_dtype(values) != "string":
        return np.fromiter(map(_is_impossible_date, values), dtype=bool, count=len(values))
    if dtype.kind not in "Mm":
        return np.zeros(len(values), dtype=bool)
    seconds = _whole_seconds(values)
    if dtype.kind == "m":
        outside = np.abs(seconds) > _LONGEST_DURATION
    else:
        outside = (seconds < FIRST_SECOND) | (seconds >= END_SECOND)
    return outside & values.notna().to_numpy()


def blanked(values: pd.Series, impossible: np.ndarray) -> pd.Series:
    """A column with a blank in each cell that `impossible` marks."""
    positions = np.where(impossible, -1, np.arange(len(values)))
    kept = pd.Series(values.array.take(positions, allow_fill=True), dtype=values.dtype)
    return kept.cat.remove_unused_categories() if isinstance(kept.dtype, pd.CategoricalDtype) else kept


def _is_impossible_date(cell: object) -> bool:
    if isinstance(cell, pd.Timestamp):
        cell = cell.to_datetime64()
    if not isinstance(cell, np.datetime64) or np.isnat(cell):
        return False
    return not FIRST_SECOND <= cell.astype("datetime64[s]").astype(np.int64) < END_SECOND


def _whole_seconds(values: pd.Series) -> np.ndarray:
    """The stored counts as seconds. No date is built on the way, since that is what overflows."""
    if not isinstance(values.dtype, pd.ArrowDtype):
        return values.array.asi8 // _TICKS_A_SECOND[values.dt.unit]
    import pyarrow

    stored = pyarrow.array(values)
    if pyarrow.types.is_date32(stored.type):
        return stored.cast("int32").fill_null(0).to_numpy().astype(np.int64) * _SECONDS_A_DAY
    unit = "ms" if pyarrow.types.is_date64(stored.type) else stored.type.unit
    return stored.cast("int64").fill_null(0).to_numpy() // _TICKS_A_SECOND[unit]
