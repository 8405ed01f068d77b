"""The stored results of `ltc reproduce theory`, and the slopes measured from them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import read_manifest

_COLUMNS = {
    "table1": "target periods method schedule regret hit_probability optimal printed_schedule printed_regret "
    "printed_schedule_hit_probability",
    "exponents": "rate periods exponent coefficient printed_exponent printed_coefficient",
    "methods": "target periods method total regret hit_probability optimal printed_regret",
    "regrets": "rate p periods target method regret exponent learning_exponent",
    "offline": "kind target periods gamma beta offline_cost numerical corrected printed",
    "convergence": "n whitelist_failure whitelist_failure_low whitelist_failure_high bayes_failure gap "
    "disagreement",
}
_TEXT = {"method", "schedule", "printed_schedule", "kind"}
CASE = ["rate", "p", "periods"]


@dataclass(frozen=True)
class TheoryResults:
    manifest: dict[str, Any]
    table1: pd.DataFrame
    exponents: pd.DataFrame
    methods: pd.DataFrame
    regrets: pd.DataFrame
    offline: pd.DataFrame
    convergence: pd.DataFrame

    @property
    def risk(self) -> float:
        return float(self.manifest["setting"]["risk"])

    def table1_of(self, method: str) -> pd.DataFrame:
        return self.table1[self.table1["method"] == method]

    def regret_by_method(self) -> pd.DataFrame:
        return self.methods.pivot(index=["target", "periods"], columns="method", values="regret")

    def slopes(self) -> pd.DataFrame:
        """By case and method: the log-log slope of regret over the smallest and the largest three targets."""
        return pd.DataFrame(
            {
                **dict(zip([*CASE, "method"], key, strict=True)),
                "early": slope(rows["target"].head(3), rows["regret"].head(3)),
                "late": slope(rows["target"].tail(3), rows["regret"].tail(3)),
                "exponent": rows["exponent"].iloc[0],
                "learning_exponent": rows["learning_exponent"].iloc[0],
            }
            for key, rows in self.regrets.groupby([*CASE, "method"], sort=False)
        )

    def convergence_slope(self, column: str) -> float:
        """The log-log slope against the sample size, over its last four doublings."""
        return slope(self.convergence["n"].tail(5), self.convergence[column].tail(5))


def slope(x: pd.Series, y: pd.Series) -> float:
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def read_theory_results(folder: Path) -> TheoryResults:
    manifest = read_manifest(folder)
    remedy = f"Run: ltc reproduce theory --out {folder}"
    if manifest.get("kind") != "theory":
        raise InputError(f"{folder} holds results of another kind ({manifest.get('kind')}), not theory.")
    if not manifest.get("complete") or not {"setting", "logistic_pool", "command"} <= manifest.keys():
        raise InputError(f"The run in {folder} did not finish. {remedy}")
    tables = {}
    for name, listed in _COLUMNS.items():
        path, columns = folder / f"{name}.csv", listed.split()
        types = {column: str if column in _TEXT else float for column in columns} | {"optimal": "boolean"}
        try:
            tables[name] = pd.read_csv(path, usecols=columns, dtype=types)
        except (FileNotFoundError, ValueError) as error:
            raise InputError(f"{path} is missing or damaged ({error}). {remedy}") from None
        if tables[name].empty:
            raise InputError(f"{path} has no rows. {remedy}")
    return TheoryResults(manifest, **tables)
