"""The stored results of `ltc reproduce network`, and the means and growth rates taken from them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from learning_to_cover.common.results import ResultsFolder

_COLUMNS = {
    "plans": "target instance method periods schedule total lower_bound expected_coverage reach "
    "hit_probability hit_low hit_high draws",
    "core": "target periods schedule total hit_probability exponent",
    "brackets": "target instance regime periods heuristic ceiling floor true_floor",
    "stars": "p rate periods target exponent total hit_probability true_floor",
    "small": "facilities periods optimum star_optimum star_floor star_ceiling",
}
_TYPES = {"target": int, "periods": int, "method": str, "schedule": str, "regime": str}
_LATE_DOUBLINGS = 2  # Growth is measured over this many doublings, at the greatest targets.


@dataclass(frozen=True)
class Optima:
    """The tables that set plans beside an optimum, or beside bounds on one.

    Attributes:
        brackets: The rows of `optima.brackets`, with each total less the fully-learned one.
        stars: The rows of `optima.star_gap`. `gap` is the most that the total can exceed the true optimum by.
        small: The rows of `enumeration.small_optima`.
    """

    brackets: pd.DataFrame
    stars: pd.DataFrame
    small: pd.DataFrame

    def regrets(self, regime: str, column: str) -> pd.DataFrame:
        """The mean over the graphs, with a row for each target and a column for each number of periods."""
        rows = self.brackets[self.brackets["regime"] == regime]
        return rows.groupby(["target", "periods"])[column].mean().unstack()

    def star_cases(self) -> pd.DataFrame:
        """For each p, rate and number of periods: the last gap, its late growth, and what Theorem 5 allows."""
        case = ["p", "rate", "periods"]
        stars = self.stars.sort_values("target")
        cases = stars.groupby(case).last()
        cases["growth"] = late_growth(stars.set_index(["target", *case])["gap"].unstack(case))
        cases["square_root"] = (cases.index.get_level_values("p") < 1) & (cases["exponent"] <= 0.5)
        cases["allowed"] = 2 ** cases["exponent"].mask(cases["square_root"], 0.5) - 1
        return cases


def late_growth(values: pd.DataFrame) -> pd.Series:
    """Each column's rise for a doubling of the target, as a geometric mean over the last doublings."""
    late = values.tail(_LATE_DOUBLINGS + 1)
    return (late.iloc[-1] / late.iloc[0]) ** (1 / (len(late) - 1)) - 1


@dataclass(frozen=True)
class NetworkResults:
    """The manifest and tables of the network part.

    Beside its stored columns, `plans` has three regrets: expected_excess, reached_excess and extra_openings.
    `optima` is None for a folder that was stored without those tables.
    """

    manifest: dict[str, Any]
    plans: pd.DataFrame
    core: pd.DataFrame
    optima: Optima | None

    @property
    def confidence(self) -> float:
        """The chance of covering the target that was asked for."""
        return 1 - float(self.manifest["setting"]["risk"])

    @property
    def targets(self) -> list[int]:
        return sorted(self.core["target"].unique().tolist())

    @property
    def late_targets(self) -> list[int]:
        """The targets that `late_growth` spans."""
        return self.targets[-_LATE_DOUBLINGS - 1 :]

    @property
    def horizons(self) -> list[int]:
        """The numbers of periods that were planned for."""
        return sorted(self.core["periods"].unique().tolist())

    def rows_of(self, method: str) -> pd.DataFrame:
        """The rows of one method. The core model counts as a method."""
        return self.core if method == "core" else self.plans[self.plans["method"] == method]

    def means(self, method: str, column: str) -> pd.DataFrame:
        """The mean over the graphs, with a row for each target and a column for each number of periods."""
        return self.rows_of(method).groupby(["target", "periods"])[column].mean().unstack()

    def growth(self, method: str, column: str) -> pd.DataFrame:
        """The rise of `means` at each doubling of the target, as a share."""
        means = self.means(method, column)
        return (means / means.shift() - 1).iloc[1:]

    def on_shared_graphs(self) -> "NetworkResults":
        """These results on only the graphs that every method planned on, so that totals can be compared."""
        instances = self.rows_of("tight")["instance"]
        return replace(self, plans=self.plans[self.plans["instance"].isin(instances)])

    def predicted_growth(self) -> pd.Series:
        """The theorem's rise of regret when the target doubles, for each number of periods."""
        return 2 ** self.means("core", "exponent").iloc[0] - 1

    def openings(self, method: str, periods: int) -> pd.DataFrame:
        """The mean openings, with a row for each target and a column for each period."""
        rows = self.rows_of(method).query("periods == @periods").set_index("target")
        return rows["schedule"].str.split(expand=True).astype(int).groupby("target").mean()


def read_network_results(folder: Path) -> NetworkResults:
    """Read a finished network folder, and work out each plan's regrets."""
    stored = ResultsFolder.open(folder, ["network"])
    plans = stored.typed_table("plans", _COLUMNS["plans"].split(), _TYPES)
    core = stored.typed_table("core", _COLUMNS["core"].split(), _TYPES)
    ideal = plans[plans["method"] == "fully-learned"].set_index(["target", "instance"])["total"]
    plans = plans.join(ideal.rename("ideal"), on=["target", "instance"])
    plans["expected_excess"] = plans["expected_coverage"] - plans["target"]
    plans["reached_excess"] = plans["reach"] - plans["target"]
    plans["extra_openings"] = plans["total"] - plans["ideal"]
    optima = _read_optima(stored, plans) if stored.manifest.get("has_optima") else None
    return NetworkResults(stored.manifest, plans, core, optima)


def _read_optima(stored: ResultsFolder, plans: pd.DataFrame) -> Optima:
    brackets, stars, small = (
        stored.typed_table(name, _COLUMNS[name].split(), _TYPES) for name in ("brackets", "stars", "small")
    )
    graph = ["target", "instance"]
    covers = plans[plans["method"] == "fully-learned"].set_index(graph)[["total", "lower_bound"]]
    brackets = brackets.join(covers, on=graph)
    for column in ("heuristic", "floor", "true_floor"):
        brackets[column] -= brackets["total"]
    brackets["ceiling"] -= brackets["lower_bound"]  # It stays a ceiling if a smaller cover exists.
    stars["gap"] = stars["total"] - stars["true_floor"]
    return Optima(brackets, stars, small)
