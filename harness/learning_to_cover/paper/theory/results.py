"""The stored results of `ltc reproduce theory`, and the slopes measured from them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.results import ResultsFolder
from learning_to_cover.theory.asymptotic import batch_laws

_COLUMNS = {
    "table1": "target periods method schedule regret hit_probability optimal printed_schedule printed_regret "
    "printed_schedule_hit_probability",
    "exponents": "rate periods exponent coefficient printed_exponent printed_coefficient",
    "methods": "target periods method schedule total regret hit_probability optimal printed_regret",
    "regrets": "rate p periods target method regret exponent learning_exponent",
    "offline": "kind target periods gamma beta offline_cost numerical corrected printed",
    "convergence": "n whitelist_failure whitelist_failure_low whitelist_failure_high bayes_failure gap "
    "disagreement",
}
_ASYMPTOTIC_COLUMNS = {
    "batch_laws": "target periods period coefficient exponent numerical_coefficient printed_coefficient "
    "printed_exponent",
    "growth": "theorem rate p periods gamma beta offline_cost target risk method schedule regret "
    "miss_probability exponent learning_exponent",
    "exploration": "exploration n whitelist_failure bayes_failure gap disagreement",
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
GROWTH_CASE = ["theorem", *CASE, "gamma", "beta", "offline_cost"]  # Those that do so for `growth`.


@dataclass(frozen=True)
class AsymptoticResults:
    """The tables on each batch's growth, on a shrinking risk and on an exploration set."""

    batch_laws: pd.DataFrame
    growth: pd.DataFrame
    exploration: pd.DataFrame

    def slopes(self) -> pd.DataFrame:
        """The slopes of regret as the risk shrinks; see `_regret_slopes`."""
        return _regret_slopes(self.growth, GROWTH_CASE)

    def at_largest_target(self) -> pd.DataFrame:
        return self.growth[self.growth["target"] == self.growth["target"].max()]

    def adaptive_batch_slopes(self) -> pd.DataFrame:
        """The `late` slope of each mean batch of the adaptive policy but the last, beside its exponent."""
        slopes = []
        for _, rows in self.growth.query("method == 'adaptive'").groupby(CASE, sort=False):
            largest = rows.tail(TARGETS_TO_A_SLOPE)
            batches = pd.DataFrame([batch_sizes(schedule) for schedule in largest["schedule"]])
            rate, periods = rows["rate"].iloc[0], int(rows["periods"].iloc[0])
            _, exponents = batch_laws(rate, periods)
            for index in range(periods - 1):
                slopes.append(
                    {
                        "rate": rate,
                        "periods": periods,
                        "period": index + 1,
                        "late": _log_log_slope(largest["target"], batches[index]),
                        "exponent": exponents[index],
                    }
                )
        return pd.DataFrame(slopes)

    def category_pool(self, *, exploring: bool) -> pd.DataFrame:
        """The convergence of the pool with a category, with its exploration set or without."""
        has_exploration_set = self.exploration["exploration"] > 0
        return self.exploration[has_exploration_set == exploring]


@dataclass(frozen=True)
class TheoryResults:
    """The manifest and tables of the theory part. A folder stored by version 0.1.0 may lack `asymptotic`."""

    manifest: dict[str, Any]
    table1: pd.DataFrame
    exponents: pd.DataFrame
    methods: pd.DataFrame
    regrets: pd.DataFrame
    offline: pd.DataFrame
    convergence: pd.DataFrame
    asymptotic: AsymptoticResults | None

    @property
    def risk(self) -> float:
        return float(self.manifest["setting"]["risk"])

    def table1_of(self, method: str) -> pd.DataFrame:
        return self.table1[self.table1["method"] == method]

    def table1_totals(self, regret_column: str) -> pd.DataFrame:
        """Total attempts, with a row for each target and number of periods, and a column for each method.

        They follow from our regrets or the printed ones: in Table 1, a fully learned model never fails.
        """
        with_totals = self.table1.assign(total=self.table1["target"] + self.table1[regret_column])
        return with_totals.pivot(index=["target", "periods"], columns="method", values="total")

    def regret_by_method(self) -> pd.DataFrame:
        """Regret, with a row for each target and number of periods, and a column for each method."""
        return self.methods.pivot(index=["target", "periods"], columns="method", values="regret")

    def slopes(self) -> pd.DataFrame:
        """The slopes of regret at a fixed risk; see `_regret_slopes`."""
        return _regret_slopes(self.regrets, CASE)


def batch_sizes(schedule: str) -> list[float]:
    """The batches of a schedule as it is stored."""
    return [float(size) for size in schedule.split()]


def convergence_slope(convergence: pd.DataFrame, column: str) -> float:
    """The log-log slope of a column against the sample size, over its last four doublings."""
    last = convergence.tail(_SIZES_TO_A_SLOPE)
    return _log_log_slope(last["n"], last[column])


def _regret_slopes(regrets: pd.DataFrame, case_columns: list[str]) -> pd.DataFrame:
    """The log-log slope of regret by case and method: `early` at small targets, and `late` at large ones."""
    keys = [*case_columns, "method"]
    slopes = []
    for values, rows in regrets.groupby(keys, sort=False):
        smallest = rows.head(TARGETS_TO_A_SLOPE)
        largest = rows.tail(TARGETS_TO_A_SLOPE)
        slopes.append(
            {
                **dict(zip(keys, values, strict=True)),
                "early": _log_log_slope(smallest["target"], smallest["regret"]),
                "late": _log_log_slope(largest["target"], largest["regret"]),
                "exponent": rows["exponent"].iloc[0],
                "learning_exponent": rows["learning_exponent"].iloc[0],
            }
        )
    return pd.DataFrame(slopes)


def _log_log_slope(x: pd.Series, y: pd.Series) -> float:
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def read_theory_results(folder: Path) -> TheoryResults:
    """Read a finished theory folder."""
    stored = ResultsFolder.open(folder, ["theory"])
    if not stored.manifest.keys() >= _MANIFEST_KEYS:
        raise InputError(f"The manifest in {folder} is damaged. {stored.remedy}")
    asymptotic = None
    if "category_pool" in stored.manifest:
        asymptotic = AsymptoticResults(**_read_tables(stored, _ASYMPTOTIC_COLUMNS))
    return TheoryResults(stored.manifest, asymptotic=asymptotic, **_read_tables(stored, _COLUMNS))


def _read_tables(stored: ResultsFolder, columns: dict[str, str]) -> dict[str, pd.DataFrame]:
    return {name: stored.typed_table(name, names.split(), _TYPES) for name, names in columns.items()}
