"""The stored results of `ltc reproduce theory`, and the slopes measured from them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.results import ResultsFolder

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
_TYPES: dict[str, type | str] = {
    "method": str,
    "schedule": str,
    "printed_schedule": str,
    "kind": str,
    "optimal": "boolean",
}
_MANIFEST_KEYS = {"setting", "logistic_pool", "command"}
TARGETS_TO_A_SLOPE = 3
_SIZES_TO_A_SLOPE = 5  # Five sample sizes span four doublings.
CASE = ["rate", "p", "periods"]  # The columns that tell the cases of `regrets` apart.


@dataclass(frozen=True)
class TheoryResults:
    """The manifest and tables of the theory part."""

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
        """Regret, with a row for each target and number of periods, and a column for each method."""
        return self.methods.pivot(index=["target", "periods"], columns="method", values="regret")

    def slopes(self) -> pd.DataFrame:
        """The log-log slope of regret by case and method: `early` at small targets, and `late` at large ones."""
        slopes = []
        for (rate, p, periods, method), rows in self.regrets.groupby([*CASE, "method"], sort=False):
            smallest = rows.head(TARGETS_TO_A_SLOPE)
            largest = rows.tail(TARGETS_TO_A_SLOPE)
            slopes.append(
                {
                    "rate": rate,
                    "p": p,
                    "periods": periods,
                    "method": method,
                    "early": _log_log_slope(smallest["target"], smallest["regret"]),
                    "late": _log_log_slope(largest["target"], largest["regret"]),
                    "exponent": rows["exponent"].iloc[0],
                    "learning_exponent": rows["learning_exponent"].iloc[0],
                }
            )
        return pd.DataFrame(slopes)

    def convergence_slope(self, column: str) -> float:
        """The log-log slope against the sample size, over its last four doublings."""
        last = self.convergence.tail(_SIZES_TO_A_SLOPE)
        return _log_log_slope(last["n"], last[column])


def _log_log_slope(x: pd.Series, y: pd.Series) -> float:
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def read_theory_results(folder: Path) -> TheoryResults:
    """Read a finished theory folder."""
    stored = ResultsFolder.open(folder, ["theory"], f"ltc reproduce theory --out {folder}")
    if not stored.manifest.keys() >= _MANIFEST_KEYS:
        raise InputError(f"The manifest in {folder} is damaged. {stored.remedy}")
    tables = {name: stored.typed_table(name, columns.split(), _TYPES) for name, columns in _COLUMNS.items()}
    return TheoryResults(stored.manifest, **tables)
