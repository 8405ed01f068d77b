"""The stored results of `ltc reproduce network`, and the means and growth rates taken from them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.results import ResultsFolder

_COLUMNS = {
    "plans": "target instance method periods schedule total lower_bound expected_coverage reach "
    "hit_probability hit_low hit_high draws",
    "core": "target periods schedule total hit_probability exponent",
}
_TYPES = {"target": int, "periods": int, "method": str, "schedule": str}


@dataclass(frozen=True)
class NetworkResults:
    """The manifest and tables of the network part.

    Beside its stored columns, `plans` has three regrets: expected_excess, reached_excess and extra_openings.
    """

    manifest: dict[str, Any]
    plans: pd.DataFrame
    core: pd.DataFrame

    @property
    def confidence(self) -> float:
        """The chance of covering the target that was asked for."""
        return 1 - float(self.manifest["setting"]["risk"])

    @property
    def targets(self) -> list[int]:
        return sorted(self.core["target"].unique().tolist())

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

    def mean_growth(self, method: str, column: str) -> pd.Series:
        """The geometric mean of `growth` over the doublings."""
        return np.expm1(np.log1p(self.growth(method, column)).mean())

    def predicted_growth(self) -> pd.Series:
        """The theorem's rise of regret when the target doubles, for each number of periods."""
        return 2 ** self.means("core", "exponent").iloc[0] - 1

    def openings(self, method: str, periods: int) -> pd.DataFrame:
        """The mean openings, with a row for each target and a column for each period."""
        rows = self.rows_of(method).query("periods == @periods").set_index("target")
        return rows["schedule"].str.split(expand=True).astype(int).groupby("target").mean()


def read_network_results(folder: Path) -> NetworkResults:
    """Read a finished network folder, and work out each plan's regrets."""
    stored = ResultsFolder.open(folder, ["network"], f"ltc reproduce network --out {folder}")
    plans = stored.typed_table("plans", _COLUMNS["plans"].split(), _TYPES)
    core = stored.typed_table("core", _COLUMNS["core"].split(), _TYPES)
    ideal = plans[plans["method"] == "fully-learned"].set_index(["target", "instance"])["total"]
    plans = plans.join(ideal.rename("ideal"), on=["target", "instance"])
    plans["expected_excess"] = plans["expected_coverage"] - plans["target"]
    plans["reached_excess"] = plans["reach"] - plans["target"]
    plans["extra_openings"] = plans["total"] - plans["ideal"]
    return NetworkResults(stored.manifest, plans, core)
