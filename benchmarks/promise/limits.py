"""The limits that the policies must keep. They were fixed before the policies were tuned."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import binom

from promise.cases import REFERENCE_COMMIT
from promise.summary import geometric_mean, share

_FALSE_ALARM = 0.01  # the chance that a policy which keeps its risk fails a binomial check on any case


@dataclass(frozen=True)
class Check:
    """A measured figure and its limit. The figure is NaN if no case that it needs has been run."""

    policy: str
    what: str
    measured: float
    where: str
    least: float = -np.inf
    most: float = np.inf

    @property
    def missed(self) -> bool:
        return bool(self.measured < self.least or self.measured > self.most)


def checks_of(summary: pd.DataFrame) -> list[Check]:
    calibrated = summary[summary["policy"] == "calibrated"]
    certified = summary[summary["policy"] == "certified"]
    return [
        *_calibrated_hits(calibrated[calibrated["group"].isin(["suite", "hard", "paper"])]),
        _keeps_its_risk("calibrated", "Other settings", calibrated[calibrated["group"] == "settings"]),
        *_calibrated_costs(calibrated),
        _keeps_its_risk("certified", "All cases", certified),
        _suite_cost("certified", certified, most=1.10),
    ]


def _calibrated_hits(cases: pd.DataFrame) -> list[Check]:
    by_pool = cases.groupby(["group", "pool"], observed=True)[["stated_95", "stated_95_hits"]].sum()
    by_pool = by_pool[by_pool["stated_95"] > 0]
    when_sure = by_pool["stated_95_hits"] / by_pool["stated_95"]
    when_sure.index = [f"{pool} ({group})" for group, pool in when_sure.index]
    over_all = share(cases, "hits", "replications")
    over_all_when_sure = share(cases, "stated_95_hits", "stated_95")
    everywhere = f"{len(cases)} cases"
    sure = "after a last round that stated 95% or more"
    return [
        Check("calibrated", "Lowest hit rate", *_lowest(_named(cases, "hit_rate")), least=183 / 200),
        Check("calibrated", "Hit rate over all", over_all, everywhere, least=0.95),
        Check("calibrated", f"Hit rate {sure}", over_all_when_sure, everywhere, least=0.94),
        Check("calibrated", f"Lowest hit rate of a pool {sure}", *_lowest(when_sure), least=0.90),
    ]


def _calibrated_costs(cases: pd.DataFrame) -> list[Check]:
    suite = _named(cases[cases["group"] == "suite"], "cost_to_random")
    rare = _named(cases[cases["pool"] == "rare"], "cost_to_random")
    paper = _named(cases[cases["group"] == "paper"], "cost_to_reference")
    return [
        Check("calibrated", "Suite: highest cost against random picks", *_highest(suite), most=1.02),
        Check("calibrated", "Rare pool: cost against random picks", *_highest(rare), most=1.3),
        _suite_cost("calibrated", cases, most=0.97),
        Check("calibrated", f"Paper: highest cost against {REFERENCE_COMMIT}", *_highest(paper), most=1.03),
    ]


def _suite_cost(policy: str, cases: pd.DataFrame, most: float) -> Check:
    ratios = cases.loc[cases["group"] == "suite", "cost_to_reference"]
    what = f"Suite: geometric mean of the cost against {REFERENCE_COMMIT}"
    return Check(policy, what, geometric_mean(ratios), f"{len(ratios)} cases", most=most)


def _keeps_its_risk(policy: str, scope: str, cases: pd.DataFrame) -> Check:
    """A one-sided binomial test of each case's hits against its own risk, with Bonferroni's correction."""
    tails = binom.cdf(cases["hits"], cases["replications"], 1 - cases["risk"])
    corrected = cases.assign(p_value=np.minimum(tails * len(cases), 1))
    what = f"{scope}: lowest corrected p-value of the hits, given the risk"
    return Check(policy, what, *_lowest(_named(corrected, "p_value")), least=_FALSE_ALARM)


def _named(cases: pd.DataFrame, column: str) -> pd.Series:
    names = [f"{case.pool} at {case.target:,}, {case.setting or case.group}" for case in cases.itertuples()]
    return cases[column].set_axis(names)


def _lowest(values: pd.Series) -> tuple[float, str]:
    return (values.min(), str(values.idxmin())) if len(values) else (np.nan, "")


def _highest(values: pd.Series) -> tuple[float, str]:
    return (values.max(), str(values.idxmax())) if len(values) else (np.nan, "")
