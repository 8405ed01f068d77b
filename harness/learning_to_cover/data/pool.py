"""A pool of candidates: what every study and campaign starts from."""

import hashlib
import json
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learning_to_cover.data.cards import Printed
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.data.table import Table

_FLOAT32_BITS = 24
# A spreadsheet keeps 15 digits, so it saves any smaller whole number exactly.
_EXACT_BELOW = 1e15


@dataclass(frozen=True, eq=False, repr=False)
class Pool:
    """The candidates in a table, as they were understood. Made by `load_pool`.

    Attributes:
        name: A built-in name, or the file's name without its ending.
        features: The kept columns, as floats, categories and datetimes, with a RangeIndex.
        labels: Whether each row is a success. None for a pool loaded without labels.
        ids: The id column as typed, a DataFrame's own index, or 1, 2, 3 down the table's rows.
        id_column: The name of the id column, if one was named.
        kinds: 'number', 'category' or 'date' for each feature.
        dropped: Why each other column was left out. The label is in neither this nor `kinds`.
        notes: What was assumed or skipped, and warnings.
        title: The card's title, or ''.
        credit: Whom the card credits for the data, or ''.
        printed: What the paper prints about this dataset, if it uses it.
        table: The candidates' rows as read, kept by a pool loaded without labels or with `keep_table`.
        options: How the table was read, with what its card says.
        index: The candidates' labels in the DataFrame that they came from, if any.
        skipped_ids: The ids of the rows that were skipped because their label is blank or pending.
    """

    name: str
    features: pd.DataFrame
    labels: NDArray[np.bool_] | None
    ids: pd.Index
    id_column: str | None
    kinds: dict[str, str]
    dropped: dict[str, str]
    notes: tuple[str, ...] = ()
    title: str = ""
    credit: str = ""
    printed: Printed | None = None
    table: Table | None = None
    options: TableOptions = DEFAULTS
    index: pd.Index | None = None
    skipped_ids: tuple[Hashable, ...] = ()

    @property
    def cells(self) -> pd.DataFrame | None:
        """The table's own columns as text, for a pool that kept its table.

        For a few rows of a large table, `table.take(positions).cells` is far cheaper.
        """
        return None if self.table is None else self.table.cells

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of the features and labels, the same however the table was saved."""
        digest = hashlib.sha256()
        for name, kind in self.kinds.items():
            values = self.features[name]
            levels = list(values.cat.categories) if kind == "category" else []
            digest.update(json.dumps([name_key(name), kind, len(values), levels]).encode())
            if kind == "category":
                digest.update(values.cat.codes.to_numpy(dtype="<i4").tobytes())
            elif kind == "date":
                seconds = values.dt.round("s").to_numpy(dtype="datetime64[s]")
                digest.update(seconds.astype("<i8").tobytes())
            else:
                digest.update(_comparable(values.to_numpy()).tobytes())
        if self.labels is not None:
            digest.update(self.labels.astype(np.uint8).tobytes())
        return digest.hexdigest()

    def __len__(self) -> int:
        return len(self.features)

    def __repr__(self) -> str:
        successes = "no labels" if self.labels is None else f"{self.labels.sum():,} successes"
        return f"<Pool {self.name}: {len(self):,} rows, {len(self.kinds):,} features, {successes}>"


def _comparable(values: np.ndarray) -> np.ndarray:
    """Numbers in the form that is digested: whole ones exactly, others to the 24 bits that a model sees.

    Spreadsheets and CSV parsers disagree about the last digits of a fraction.
    """
    mantissa, exponent = np.frexp(values)
    whole = (values == np.rint(values)) & (np.abs(values) < _EXACT_BELOW)
    with np.errstate(over="ignore"):
        shortened = np.ldexp(np.rint(mantissa * 2**_FLOAT32_BITS), exponent - _FLOAT32_BITS)
    rounded = np.where(whole, values, shortened)
    # Zero and NaN each have several bit patterns. Adding 0.0 turns -0.0 into 0.0, and infinity stands for NaN.
    return np.where(np.isnan(values), np.inf, rounded + 0.0).astype("<f8")
