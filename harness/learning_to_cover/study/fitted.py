"""The fitted curve that a plan can use, read from the folder of a study or of learning curves."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.common.text import listed
from learning_to_cover.study.results import StudyResults, select
from learning_to_cover.theory import ErrorModel

# A plan needs the failure rate of the candidates that the model picks. The classification error, which the
# folder also holds, is over all candidates, and is far lower where successes are rare.
_METRIC = "whitelist_failure"
_MOST_NAMES_LISTED = 30


@dataclass(frozen=True)
class FittedCurve:
    """The fit of one model's whitelist failure rate on one dataset.

    Attributes:
        dataset: The dataset's name.
        model: The model's name.
        curve: The fit, as the error model that plans use.
        r_squared: The share of the measured curve's variation that the fit explains.
        poor_fit: Whether the study marked the fit as poor.
        measured_to: The most attempts after which the failure rate was measured, or 0 if it never was.
        candidates: The candidates in the dataset.
        successes: The successes among them.
    """

    dataset: str
    model: str
    curve: ErrorModel
    r_squared: float
    poor_fit: bool
    measured_to: int
    candidates: int
    successes: int


def read_fitted_curve(folder: Path, dataset: str | None, model: str | None) -> FittedCurve:
    """The curve of this dataset and model. Either may be None if the folder has only one."""
    try:
        results = StudyResults.read(folder)
        fit = _chosen_fit(folder, select(results.fits, metric=_METRIC), dataset, model)
        return _fitted_curve(folder, results, fit)
    except KeyError as error:
        raise InputError(
            f"The results in {folder} are damaged: {error} is missing. Run them again."
        ) from None


def _chosen_fit(folder: Path, fits: pd.DataFrame, dataset: str | None, model: str | None) -> pd.Series:
    if fits.empty:
        raise InputError(
            f"{folder} holds no learning curve, since none of its policies needed one. "
            "Measure one with ltc curve, and give that folder to --from."
        )
    questions = []
    for column, wanted in (("dataset", dataset), ("model", model)):
        names = list(fits[column].unique())
        if wanted in names:
            fits = select(fits, **{column: wanted})
        elif wanted is not None:
            raise unknown(column, wanted, names)
        elif len(names) > 1:
            questions.append(f"--{column} ({listed(names, _MOST_NAMES_LISTED)})")
    if questions:
        raise InputError(f"{folder} holds several curves. Choose one with {' and '.join(questions)}.")
    return fits.iloc[0]


def _fitted_curve(folder: Path, results: StudyResults, fit: pd.Series) -> FittedCurve:
    try:
        curve = ErrorModel(float(fit["epsilon"]), float(fit["r"]), float(fit["p"]))
    except InputError as error:
        raise InputError(f"The fit of {fit['dataset']} in {folder} cannot give a plan: {error}") from None
    points = select(results.curves, dataset=fit["dataset"], model=fit["model"])
    measured_sizes = points["n"][points[_METRIC].notna()]
    pool = results.datasets[fit["dataset"]]
    return FittedCurve(
        dataset=fit["dataset"],
        model=fit["model"],
        curve=curve,
        r_squared=float(fit["r_squared"]),
        poor_fit=bool(fit["poor_fit"]),
        measured_to=int(max(measured_sizes, default=0)),
        candidates=pool["rows"],
        successes=pool["positives"],
    )
