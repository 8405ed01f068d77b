"""A finished empirical reproduction as read back from its folder, and the figures worked out from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from learning_to_cover.common.results import ResultsFolder
from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.whitelist import SHORT_WHITELIST
from learning_to_cover.study.results import Case, StudyResults, hit_rate, of_row, select
from learning_to_cover.theory import ErrorModel

MODEL = "forest"  # the paper's
# Algorithm 1 under each fit. The paper does not say which fit sets its schedule.
SCHEDULES = {"algorithm1-printed": "the printed fit", "algorithm1": "our whitelist fit"}
PROTOCOL = "protocol"  # The folder of the paper's own protocol, inside that of our setting.
WHOLE = "with_protocol_and_causes"  # The manifest's key. A folder without it holds our setting alone.
# The failure rates of `CausesTask`, from the plan to the pool. A cause is the step from one to the next.
STEPS = ["planned", "small_batches", "large_batches", "depleted", "filled"]
CAUSES = ["The fit's error", "Few large batches", "Depletion", "Short whitelist"]
_RESAMPLES = 1_000
_FEWEST_TO_RESAMPLE = 5


@dataclass(frozen=True, eq=False)
class EmpiricalResults:
    """`ours` is the study in our stricter setting. The rest is None in a folder that holds only that."""

    ours: StudyResults
    protocol: StudyResults | None = None
    causes: pd.DataFrame | None = None
    control: pd.DataFrame | None = None

    @classmethod
    def read(cls, folder: Path) -> "EmpiricalResults":
        """Read the finished reproduction in a folder."""
        ours = StudyResults.read(folder)
        if not ours.manifest.get(WHOLE):
            return cls(ours)
        stored = ResultsFolder.open(folder, kinds=("run",))
        types = {"dataset": str, "rep": int, "period": int, "campaigns": int, "hits": int}
        causes = stored.typed_table("causes", ["dataset", "rep", "period", "attempts", *STEPS], types)
        control = stored.typed_table("control", ["dataset", "campaigns", "hits", "computed_chance"], types)
        return cls(ours, StudyResults.read(folder / PROTOCOL), causes, control)


def policy_rows(results: StudyResults, policy: str) -> Iterator[tuple[Case, pd.Series]]:
    """The main case of each dataset, with a policy's row under the paper's model."""
    for case in results.main_cases():
        rows = select(case.rows, policy=policy, model=MODEL)
        if not rows.empty:
            yield case, rows.iloc[0]


def samples_required(results: StudyResults, row: pd.Series) -> pd.Series:
    """The attempts to target in each replication behind a row of the summary."""
    return of_row(results.replications, row).set_index("rep")["attempts_to_target"]


def judged_hit_rate(row: pd.Series, risk: float) -> str:
    """A row's hit rate with its interval and verdict, as in '96% (90–99%), consistent'."""
    return f"{hit_rate(row).text(risk)}, {row['verdict']}"


def saving_margin(results: StudyResults, row: pd.Series, baseline: pd.Series) -> float:
    """Half the width of the 95% interval of a row's saving in samples required, by the delta method.

    The two rows share their seeds, so their replications are taken in pairs.
    """
    ours, theirs = samples_required(results, row), samples_required(results, baseline)
    residuals = ours - theirs * ours.mean() / theirs.mean()
    return float(stats.t.ppf(0.975, len(ours) - 1) * residuals.sem() / theirs.mean())


def share_after_last_round(results: StudyResults, row: pd.Series) -> float:
    """The share of a row's attempts to target that are made once its rounds are over."""
    played = of_row(results.replications, row)
    late = (played["attempts_to_target"] - played["attempts"]).clip(lower=0)
    return float(late.sum() / played["attempts_to_target"].sum())


def rounds_of_schedule(results: StudyResults, row: pd.Series) -> pd.DataFrame:
    """For each round of `algorithm1`: its batch, both failure rates, and how often the whitelist was short."""
    fit = select(results.fits, dataset=row["dataset"], model=row["model"], metric="whitelist_failure").iloc[0]
    curve = ErrorModel(fit["epsilon"], fit["r"], fit["p"])
    means = of_row(results.periods, row).groupby("period")[["attempts", "successes", SHORT_WHITELIST]].mean()
    earlier = means["attempts"].cumsum() - means["attempts"]
    return means.assign(
        planned=curve.failure(earlier.to_numpy()), actual=1 - means["successes"] / means["attempts"]
    )


def successes_lost(campaigns: pd.DataFrame) -> pd.DataFrame:
    """The successes that each cause takes from a campaign, from one dataset's rows of causes.csv.

    Returns:
        A row for each of `CAUSES`, with the `mean` and the `low` and `high` ends of its 95% bootstrap
        interval. The ends are NaN if there are too few campaigns.
    """
    reps = campaigns["rep"].unique()
    lost = pd.DataFrame(index=CAUSES, columns=["mean", "low", "high"], dtype=float)
    lost["mean"] = _losses(campaigns, pd.DataFrame(1, index=[0], columns=reps))[0]
    if len(reps) >= _FEWEST_TO_RESAMPLE:
        picks = stream(0, "causes").multinomial(len(reps), np.full(len(reps), 1 / len(reps)), _RESAMPLES)
        resampled = _losses(campaigns, pd.DataFrame(picks, columns=reps))
        lost["low"], lost["high"] = np.quantile(resampled, (0.025, 0.975), axis=0)
    return lost


def _losses(campaigns: pd.DataFrame, picks: pd.DataFrame) -> np.ndarray:
    """Each cause's loss in each sample of the campaigns. A row of `picks` says how often it holds each.

    A mean rate leaves out empty whitelists, as the learning curve does. If all were empty, the step changes
    nothing. Either way, what an empty whitelist costs falls to the last cause.
    """
    losses = np.zeros((len(picks), len(CAUSES)))
    for _, played in campaigns.groupby("period"):
        weights = picks[played["rep"]].to_numpy()
        totals = weights @ played[STEPS].fillna(0).to_numpy()
        counts = weights @ played[STEPS].notna().to_numpy()
        rates = (pd.DataFrame(totals) / pd.DataFrame(counts)).ffill(axis="columns").fillna(0)
        batch = weights @ played["attempts"].to_numpy() / picks.shape[1]
        losses += batch[:, None] * np.diff(rates.to_numpy(), axis=1)
    return losses
