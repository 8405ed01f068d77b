"""A finished study as read back from its folder, and the rule that says which policy to recommend."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from scipy import stats

from learning_to_cover.common.results import ResultsFolder
from learning_to_cover.data.writing import unescaped
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.registry import LIVE_POLICIES
from learning_to_cover.study.migration import from_format_1
from learning_to_cover.study.units import StudyUnits
from learning_to_cover.study.verdicts import HitRate, Verdict, random_picks_chance

_TEXT_COLUMNS = ("dataset", "model", "policy", "metric", "at_bound", "id", "verdict")
BENCHMARK = "fully-learned"
BASELINE = "no-learning"
NO_MODEL = "no-model"


@dataclass(frozen=True)
class Case:
    """One dataset, target and number of periods: the rows of the summary that can be compared."""

    dataset: str
    target: float
    periods: int
    rows: pd.DataFrame

    def policy(self, name: str) -> pd.Series | None:
        """A policy's row for the study's first model, or None if the study did not run it."""
        found = self.rows[self.rows["policy"] == name]
        return found.iloc[0] if len(found) else None

    def rows_of_model(self, model: str) -> pd.DataFrame:
        """The rows of one model, and that of no-learning, which uses no model."""
        return self.rows[(self.rows["model"] == model) | (self.rows["policy"] == BASELINE)]

    def recommended(self) -> pd.Series | None:
        """The cheapest policy that a live campaign can run, of those that did not miss the promise."""
        return self.cheapest_live(Verdict.CONFIRMED, Verdict.CONSISTENT)

    def cheapest_live(self, *verdicts: Verdict) -> pd.Series | None:
        """The cheapest policy that a live campaign can run and that has one of these verdicts, if any has."""
        rows = self.rows[self.rows["policy"].isin(LIVE_POLICIES) & self.rows["verdict"].isin(verdicts)]
        return rows.loc[rows["cost"].idxmin()] if len(rows) else None

    def saving(self, row: pd.Series, cost: str = "cost") -> float | None:
        """The share of no-learning's cost that a row saves, or None if there is no such cost to compare with.

        There is none if the study did not run no-learning, if the capacity cut its cost short, or if it cost nothing.
        """
        baseline = self.policy(BASELINE)
        if baseline is None or not baseline[cost] or (cost == "cost" and baseline[OVER_CAPACITY]):
            return None
        return float(1 - row[cost] / baseline[cost])


@dataclass(frozen=True, eq=False)
class StudyResults:
    """A study's manifest and tables. A study of learning curves alone has only `curves` and `fits`.

    `mapped` is empty unless the study has coordinates.
    """

    manifest: dict[str, Any]
    summary: pd.DataFrame
    curves: pd.DataFrame
    fits: pd.DataFrame
    replications: pd.DataFrame
    periods: pd.DataFrame
    mapped: pd.DataFrame = field(default_factory=pd.DataFrame)

    @classmethod
    def read(cls, folder: Path) -> "StudyResults":
        """Read the finished study in a folder."""
        stored = ResultsFolder.open(folder, kinds=("run", "curve"))
        tables = {name: stored.table(name, _parse_table) for name in ("curves", "fits")}
        for name in ("summary", "replications", "periods"):
            if stored.manifest["kind"] != "run":
                tables[name] = pd.DataFrame()
            elif stored.manifest["format_version"] == 1:
                tables[name] = from_format_1(stored.table(name, _parse_table))
            else:
                tables[name] = stored.table(name, _parse_table)
        if stored.manifest["kind"] == "run" and stored.manifest["spec"].get("customers"):
            tables["mapped"] = stored.table("mapped", _parse_table)
        return cls(stored.manifest, **tables)

    @property
    def datasets(self) -> dict[str, dict[str, Any]]:
        return dict(self.manifest["datasets"])

    @property
    def models(self) -> list[str]:
        return list(self.manifest["models"])

    @property
    def names(self) -> list[str]:
        """The names that users chose, which figures must be able to print."""
        return [
            *self.datasets,
            *self.models,
            *self.spec["policies"],
            self.units.cost_name,
            self.units.gain_name,
        ]

    @property
    def units(self) -> StudyUnits:
        return StudyUnits.stored_in(self.manifest)

    @property
    def spec(self) -> dict[str, Any]:
        return dict(self.manifest["spec"])

    def judged_summary(self) -> pd.DataFrame:
        """The summary with its verdicts. They are worked out afresh, since an older folder stores none."""
        return judged(self.summary, self.manifest)

    def cases(self) -> Iterator[Case]:
        """Every case, with the rows of `judged_summary`."""
        grouped = self.judged_summary().groupby(["dataset", "target", "periods"], sort=False)
        for (dataset, target, periods), rows in grouped:
            repeated = (rows["policy"] == BASELINE) & (rows["model"] != self.models[0])
            yield Case(
                dataset,
                int(target) if target == int(target) else float(target),
                int(periods),
                rows[~repeated],
            )

    def fall_in_cost(
        self, before: pd.Series, after: pd.Series, cost: str = "cost"
    ) -> tuple[float, float, float]:
        """The mean fall in cost from one row of the summary to another, and the ends of its paired 95% interval.

        With one replication, the ends are NaN.
        """
        costs_before = of_row(self.replications, before).set_index("rep")[cost]
        costs_after = of_row(self.replications, after).set_index("rep")[cost]
        falls = costs_before - costs_after
        margin = stats.t.ppf(0.975, len(falls) - 1) * falls.sem()
        return falls.mean(), falls.mean() - margin, falls.mean() + margin

    def main_cases(self) -> list[Case]:
        """One case for each dataset: its largest target, at the first number of periods given."""
        by_dataset = {}
        for case in self.cases():  # Targets rise, so the last one stays.
            if case.periods == self.spec["periods"][0]:
                by_dataset[case.dataset] = case
        return list(by_dataset.values())


def judged(summary: pd.DataFrame, manifest: dict[str, Any]) -> pd.DataFrame:
    """A study's summary with two more columns: `exact_chance`, which is NaN unless known, and `verdict`."""
    chances = [_exact_chance(row, manifest) for row in summary.to_dict("records")]
    table = summary.assign(exact_chance=chances)
    verdicts = [hit_rate(row).verdict(manifest["spec"]["risk"]).value for _, row in table.iterrows()]
    return table.assign(verdict=verdicts)


def _exact_chance(row: dict[str, Any], manifest: dict[str, Any]) -> float:
    """No-learning's chance of a number of successes. No other row's chance can be computed."""
    if row["policy"] != BASELINE or StudyUnits.stored_in(manifest).is_total:
        return math.nan
    spec, pool = manifest["spec"], manifest["datasets"][row["dataset"]]
    # In format 1, no-learning drew without replacement whatever the spec said.
    replacement = spec["replacement"] and manifest.get("format_version") != 1
    target = math.ceil(row["target"])
    chance = partial(random_picks_chance, pool["rows"], pool["positives"], target, replacement=replacement)
    if not spec.get("capacity"):
        return chance(round(row["attempts"]))
    if replacement:  # Each round draws from what the earlier ones left, so the count is not binomial.
        return math.nan
    # The batch is spread over rounds and may stop early, so the attempts do not give its size.
    room = spec["capacity"] * row["periods"]
    size = bisect_left(range(room), True, key=lambda size: chance(size) >= 1 - spec["risk"])
    return chance(size)


def hit_rate(row: pd.Series) -> HitRate:
    """The chance that a row of the judged summary meets its target: exact where it is known, or else sampled."""
    if pd.notna(row["exact_chance"]):
        return HitRate.exact(row["exact_chance"])
    return HitRate(row["hit_rate"], row["hit_rate_low"], row["hit_rate_high"])


def select(table: pd.DataFrame, **values: object) -> pd.DataFrame:
    """The rows of a table that have these values in these columns."""
    for column, value in values.items():
        table = table[table[column] == value]
    return table


def of_row(table: pd.DataFrame, row: pd.Series) -> pd.DataFrame:
    """The replications or periods behind a row of the summary."""
    return select(table, **{key: row[key] for key in ("dataset", "model", "policy", "target", "periods")})


def _parse_table(path: Path) -> pd.DataFrame:
    """A study's CSV file, read as text first so that a name such as 007 or NA stays as it is."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    for name in table:
        if name in _TEXT_COLUMNS:
            table[name] = table[name].map(unescaped)
        else:
            table[name] = pd.to_numeric(table[name])
    return table
