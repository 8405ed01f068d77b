"""The stored results of `ltc reproduce network`, and the means and growth rates taken from them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import read_manifest

_COLUMNS = {
    "plans": "target instance method periods schedule total lower_bound expected_coverage reach "
    "hit_probability hit_low hit_high draws",
    "core": "target periods schedule total hit_probability exponent",
}


@dataclass(frozen=True)
class NetworkResults:
    """Beside its stored columns, `plans` has three regrets: expected_excess, reached_excess and extra_openings."""

    manifest: dict[str, Any]
    plans: pd.DataFrame
    core: pd.DataFrame

    @property
    def level(self) -> float:
        """The chance of covering the target that was asked for."""
        return 1 - float(self.manifest["setting"]["risk"])

    @property
    def targets(self) -> list[int]:
        return sorted(self.core["target"].unique().tolist())

    @property
    def horizons(self) -> list[int]:
        return sorted(self.core["periods"].unique().tolist())

    def of(self, method: str) -> pd.DataFrame:
        return self.core if method == "core" else self.plans[self.plans["method"] == method]

    def means(self, method: str, column: str) -> pd.DataFrame:
        """The mean over the graphs, with a row for each target and a column for each number of periods."""
        return self.of(method).groupby(["target", "periods"])[column].mean().unstack()

    def growth(self, method: str, column: str) -> pd.DataFrame:
        """The rise of `means` at each doubling of the target, as a share."""
        means = self.means(method, column)
        return (means / means.shift() - 1).iloc[1:]

    def mean_growth(self, method: str, column: str) -> pd.Series:
        """The geometric mean of `growth` over the doublings."""
        return np.expm1(np.log1p(self.growth(method, column)).mean())

    def predicted_growth(self) -> pd.Series:
        return 2 ** self.means("core", "exponent").iloc[0] - 1

    def openings(self, method: str, periods: int) -> pd.DataFrame:
        """The mean openings, with a row for each target and a column for each period."""
        rows = self.of(method).query("periods == @periods").set_index("target")
        return rows["schedule"].str.split(expand=True).astype(int).groupby("target").mean()


def read_network_results(folder: Path) -> NetworkResults:
    manifest = read_manifest(folder)
    remedy = f"Run: ltc reproduce network --out {folder}"
    if manifest.get("kind") != "network":
        raise InputError(f"{folder} holds results of another kind ({manifest.get('kind')}), not network.")
    if not manifest.get("complete"):
        raise InputError(f"The run in {folder} did not finish. {remedy}")
    plans, core = (
        _table(folder / f"{name}.csv", listed.split(), remedy) for name, listed in _COLUMNS.items()
    )
    ideal = plans[plans["method"] == "fully-learned"].set_index(["target", "instance"])["total"]
    plans = plans.join(ideal.rename("ideal"), on=["target", "instance"])
    plans["expected_excess"] = plans["expected_coverage"] - plans["target"]
    plans["reached_excess"] = plans["reach"] - plans["target"]
    plans["extra_openings"] = plans["total"] - plans["ideal"]
    return NetworkResults(manifest, plans, core)


def _table(path: Path, columns: list[str], remedy: str) -> pd.DataFrame:
    types = dict.fromkeys(columns, float) | {"target": int, "periods": int, "method": str, "schedule": str}
    try:
        table = pd.read_csv(path, usecols=columns, dtype=types)
    except (FileNotFoundError, ValueError) as error:
        raise InputError(f"{path} is missing or damaged ({error}). {remedy}") from None
    if table.empty:
        raise InputError(f"{path} has no rows. {remedy}")
    return table
