"""Reading a finished results folder back: the one reader under studies and reproductions."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import read_manifest
from learning_to_cover.common.rerun import rerun_advice


@dataclass(frozen=True)
class ResultsFolder:
    """A folder of finished results. `remedy` is the sentence that tells a user how to rewrite them."""

    path: Path
    manifest: dict[str, Any]
    remedy: str

    @classmethod
    def open(cls, path: Path, kinds: Collection[str]) -> "ResultsFolder":
        """Open a folder, unless its results are unfinished or of a kind that is not in `kinds`."""
        manifest = read_manifest(path)
        kind = manifest.get("kind")
        if kind not in kinds:
            raise InputError(f"{path} holds results of another kind ({kind}), not {' or '.join(kinds)}.")
        remedy = rerun_advice(path, manifest)
        if not manifest.get("complete"):
            raise InputError(f"The study in {path} is not finished. {remedy}")
        return cls(path, manifest, remedy)

    def table(self, name: str, parse: Callable[[Path], pd.DataFrame]) -> pd.DataFrame:
        """The table in NAME.csv, as `parse` reads it."""
        file = self.path / f"{name}.csv"
        try:
            return parse(file)
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot read {file}: it is missing or damaged ({error}). {self.remedy}"
            ) from None

    def typed_table(self, name: str, columns: list[str], types: Mapping[str, type | str]) -> pd.DataFrame:
        """These columns of NAME.csv, which must have rows. A column that is not in `types` holds floats."""
        column_types = {column: types.get(column, float) for column in columns}
        table = self.table(name, partial(pd.read_csv, usecols=columns, dtype=column_types))
        if table.empty:
            raise InputError(f"{self.path / name}.csv has no rows. {self.remedy}")
        return table
