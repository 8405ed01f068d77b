"""From a row for each campaign to a row for each case and policy."""

import numpy as np
import pandas as pd

from promise.cases import GROUPS, REFERENCE_ATTEMPTS, REFERENCE_COMMIT

CASE = ["group", "pool", "target", "setting"]
REFERENCE = f"attempts_at_{REFERENCE_COMMIT}"
SURE = 0.95
DOUBT = 0.5  # A campaign's status warns when a middle round states less than this.


def summary_of(campaigns: pd.DataFrame) -> pd.DataFrame:
    """The columns from `stated_95` to `middle_below_asked` count campaigns."""
    stated_sure = campaigns["stated_last"] >= SURE
    middle = campaigns["stated_middle"]
    marked = campaigns.assign(
        group=pd.Categorical(campaigns["group"], GROUPS),
        stated_95=stated_sure,
        stated_95_hits=stated_sure & campaigns["hit"],
        middle_below_half=middle < DOUBT,
        middle_below_asked=middle < 1 - campaigns["risk"],
    )
    by_case = marked.groupby([*CASE, "periods", "risk", "model", "policy"], observed=True)
    summary = by_case.agg(
        replications=("hit", "size"),
        hits=("hit", "sum"),
        hit_rate=("hit", "mean"),
        mean_attempts=("attempts", "mean"),
        attempts_standard_error=("attempts", "sem"),
        random_batch=("random_batch", "first"),
        stated_95=("stated_95", "sum"),
        stated_95_hits=("stated_95_hits", "sum"),
        middle_stated=("stated_middle", "count"),
        middle_below_half=("middle_below_half", "sum"),
        middle_below_asked=("middle_below_asked", "sum"),
    ).reset_index()
    summary["cost_to_random"] = summary["mean_attempts"] / summary["random_batch"]
    summary[REFERENCE] = [_reference(case.pool, case.target, case.setting) for case in summary.itertuples()]
    summary["cost_to_reference"] = summary["mean_attempts"] / summary[REFERENCE]
    return summary


def _reference(pool: str, target: int, setting: str) -> float:
    if setting:
        return np.nan
    return REFERENCE_ATTEMPTS.get(pool, {}).get(target, np.nan)


def geometric_mean(ratios: pd.Series) -> float:
    """It is NaN if any ratio is, so that a mean never leaves a case out unseen."""
    return float(np.exp(np.log(ratios).mean(skipna=False)))


def share(cases: pd.DataFrame, part: str, whole: str) -> float:
    """One count over another, both added up over the cases. It is NaN if there is nothing to count."""
    total = cases[whole].sum()
    return cases[part].sum() / total if total else np.nan
