"""A finished study as read back from its folder, and the rule that says which policy to recommend."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import read_manifest
from learning_to_cover.data.writing import unescaped

_TEXT = ("dataset", "model", "policy", "metric", "at_bound")
BENCHMARK = "fully-learned"
BASELINE = "no-learning"


@dataclass(frozen=True)
class Case:
    """One dataset, target and number of periods: the rows of the summary that can be compared."""

    dataset: str
    target: int
    periods: int
    rows: pd.DataFrame

    def policy(self, name: str) -> pd.Series | None:
        """Its row for the study's first model."""
        found = self.rows[self.rows["policy"] == name]
        return found.iloc[0] if len(found) else None

    def recommended(self) -> pd.Series | None:
        """The cheapest policy that keeps the promise. Random picks win only when learning is no cheaper."""
        kept = self.rows[self.rows["keeps"] & (self.rows["policy"] != BENCHMARK)]
        return kept.loc[kept["attempts"].idxmin()] if len(kept) else None

    def saving(self, row: pd.Series, cost: str = "attempts") -> float | None:
        """Against no-learning, if the study ran it."""
        baseline = self.policy(BASELINE)
        return None if baseline is None else float(1 - row[cost] / baseline[cost])


@dataclass(frozen=True, eq=False)
class StudyResults:
    manifest: dict[str, Any]
    summary: pd.DataFrame
    curves: pd.DataFrame
    fits: pd.DataFrame
    replications: pd.DataFrame
    periods: pd.DataFrame

    @classmethod
    def read(cls, folder: Path) -> "StudyResults":
        manifest = read_manifest(folder)
        if not manifest.get("complete"):
            raise InputError(
                f"The study in {folder} is not finished. Run it again to go on: {manifest.get('command')}"
            )
        names = ("summary", "curves", "fits", "replications", "periods")
        stored = names if manifest["kind"] == "run" else ("curves", "fits")
        tables = {
            name: _read_table(folder / f"{name}.csv") if name in stored else pd.DataFrame() for name in names
        }
        return cls(manifest, **tables)

    @property
    def datasets(self) -> dict[str, dict[str, Any]]:
        return dict(self.manifest["datasets"])

    @property
    def models(self) -> list[str]:
        return list(self.manifest["models"])

    @property
    def names(self) -> list[str]:
        """The names that users chose, which figures must be able to print."""
        return [*self.datasets, *self.models, *self.spec["policies"]]

    @property
    def spec(self) -> dict[str, Any]:
        return dict(self.manifest["spec"])

    def cases(self) -> Iterator[Case]:
        """A policy keeps the promise if its misses are within sampling noise of the risk, and under twice it."""
        promise, summary = 1 - self.spec["risk"], self.summary
        keeps = (summary["hit_rate_high"] >= promise) & (summary["hit_rate"] >= 2 * promise - 1 - 1e-9)
        keeps |= summary["policy"] == BASELINE  # its size is exact, so any shortfall is noise
        grouped = summary.assign(keeps=keeps).groupby(["dataset", "target", "periods"], sort=False)
        for (dataset, target, periods), rows in grouped:
            repeated = (rows["policy"] == BASELINE) & (rows["model"] != self.models[0])
            yield Case(dataset, int(target), int(periods), rows[~repeated])

    def main_cases(self) -> list[Case]:
        """One a dataset: its largest target, at the first number of periods given."""
        return list(
            {case.dataset: case for case in self.cases() if case.periods == self.spec["periods"][0]}.values()
        )


def select(table: pd.DataFrame, **values: object) -> pd.DataFrame:
    for column, value in values.items():
        table = table[table[column] == value]
    return table


def of_row(table: pd.DataFrame, row: pd.Series) -> pd.DataFrame:
    """The replications or periods behind a row of the summary."""
    return select(table, **{key: row[key] for key in ("dataset", "model", "policy", "target", "periods")})


def _read_table(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        for name in table:
            table[name] = table[name].map(unescaped) if name in _TEXT else pd.to_numeric(table[name])
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path} ({error}). Run the study again to rewrite it.") from None
    return table
