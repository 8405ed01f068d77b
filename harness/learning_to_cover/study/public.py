"""The public functions of studies, behind `ltc run` and `ltc curve`."""

import html
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from learning_to_cover.common.folder import claim
from learning_to_cover.common.progress import Progress
from learning_to_cover.data import TableOptions
from learning_to_cover.learning.whitelist import EVENTS
from learning_to_cover.policies.policy import Policy
from learning_to_cover.policies.stakes.options import Amounts, TableSource
from learning_to_cover.study.design import Design
from learning_to_cover.study.record import default_folder, describe
from learning_to_cover.study.report import figures
from learning_to_cover.study.report.answer import findings
from learning_to_cover.study.request import Data, design_study
from learning_to_cover.study.results import StudyResults
from learning_to_cover.study.runner import compute
from learning_to_cover.study.spec import Spec
from learning_to_cover.study.workers import job_count
from learning_to_cover.typeset.drawers import draw_locked_folder


@dataclass(frozen=True, eq=False)
class Study:
    """A finished study. Its tables are also CSV files in `folder`. A notebook shows it as a table.

    Attributes:
        folder: The results folder.
        report: The path of the PDF.
        findings: The report's answer, a paragraph each.
        summary: A row for each policy at each goal. It is empty for learning curves alone.
        replications: A row for each simulated campaign. It is empty for learning curves alone.
        curves: The mean learning curves.
        fits: The fit to each curve.
    """

    folder: Path
    report: Path
    findings: tuple[str, ...]
    summary: pd.DataFrame
    replications: pd.DataFrame
    curves: pd.DataFrame
    fits: pd.DataFrame

    def plot(self) -> Figure:
        """Draw cost against hit rate, or the learning curves of a study that has no policies.

        Returns:
            A matplotlib figure, to show, change or save.

        Raises:
            InputError: The results folder is gone or damaged.
        """
        return figures.overview(StudyResults.read(self.folder))

    def _repr_html_(self) -> str:
        table = self.summary if len(self.summary) else self.fits
        shown = [name for name in table if not name.endswith(("_low", "_high")) and name not in EVENTS]
        if "cost" in table and table["cost"].equals(table["attempts"]):
            shown = [name for name in shown if name not in ("cost", "cost_to_target")]
        paragraphs = [f"<p>{html.escape(finding)}</p>" for finding in self.findings]
        return "".join(paragraphs) + table[shown].round(3).to_html(index=False)


def run_study(
    data: Data | Sequence[Data],
    options: TableOptions | None = None,
    *,
    label: str | None = None,
    target: float | str | Sequence[float | str] | None = None,
    periods: int | str | Sequence[int | str] | None = None,
    risk: float | None = None,
    expected_rate: float | str | None = None,
    capacity: int | None = None,
    late_failures: float | str | None = None,
    late_successes: float | str | None = None,
    offline: TableSource | None = None,
    cost: Amounts | None = None,
    value: Amounts | None = None,
    covers: TableSource | None = None,
    customers: TableSource | None = None,
    radius: float | None = None,
    weight: str | None = None,
    facility: str | None = None,
    customer: str | None = None,
    latitude: str | None = None,
    longitude: str | None = None,
    customer_latitude: str | None = None,
    customer_longitude: str | None = None,
    policies: str | Policy | Sequence[str | Policy] | None = None,
    models: Any = None,
    reps: int | None = None,
    seed: int | None = None,
    threshold: float | None = None,
    exploration: float | None = None,
    replacement: bool | None = None,
    curve_reps: int | None = None,
    max_samples: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Study:
    """Simulate campaigns on labelled tables, and report what each policy costs and how often it succeeds.

    A setting left as None takes the spec's value, or the default named here. Results are saved as they
    arrive, and the same call computes only what is missing.

    Args:
        data: built-in names, cards, table files, `uci:<id>`, DataFrames or pools; or one spec file.
        options: how to read the tables.
        label: the outcome column; short for `TableOptions(label=...)`.
        target: successes needed, as counts or as shares of the rows such as "10%" (the default). With values or
            customers, a total, or a share of the total value or weight.
        periods: rounds allowed (3).
        risk: the accepted probability of missing the target (0.05).
        expected_rate: a rough guess of the share of rows that succeed, as 0.05 or "5%". It sizes the pilot.
        capacity: the most attempts in one round (no limit).
        late_failures: the share of failures whose outcomes come one round late, as 0.3 or "30%" (0).
        late_successes: the same for successes (0).
        offline: a table or DataFrame of earlier attempts, with the same features and label column. They train
            the model from the first round, and neither cost anything nor count toward the target.
        cost: what each attempt costs, as a column's name or a Series. The total cost is then minimised.
        value: what each success brings, as a column's name or a Series. The target is then a total.
        covers: a table or DataFrame with a row for each facility and customer that it serves. The target
            then counts customers.
        customers: a table or DataFrame of customers with their coordinates, in place of `covers`.
        radius: how far a facility reaches, in km. It goes with `customers`.
        weight: the column of `covers` or `customers` that holds each customer's weight.
        facility: the column of `covers` that holds the candidates' ids.
        customer: the column of `covers` or `customers` that holds the customers' ids.
        latitude: the column of latitudes in both tables, if it has no usual name.
        longitude: the column of longitudes, likewise.
        customer_latitude: the customers' column of latitudes, if it differs from the candidates'.
        customer_longitude: the customers' column of longitudes, likewise.
        policies: built-in names, "package.module:Name" or objects with a `choose` method. The default
            is no-learning, algorithm1, calibrated and fully-learned. With costs, values or customers,
            no-model takes the place of algorithm1.
        models: "forest" (the default), "logistic", "package.module:Name" or scikit-learn classifiers.
        reps: campaigns simulated for each policy (100).
        seed: the root of every random stream (0).
        threshold: the score above which a row is whitelisted (0.5).
        exploration: K, for an exploration set of K / √(attempts + 1) of the untried rows (0: none).
        replacement: let the paper's policies and no-learning draw with replacement (False).
        curve_reps: replications of the learning curve that schedules are fitted to (10).
        max_samples: the rows that such a curve goes up to (500).
        jobs: worker processes (every core).
        scheduler: the address of a dask scheduler, to run there.
        out: the results folder. The default is under results/, named after the study.
        progress: called with a stage's name, the tasks done and the tasks in all.

    Returns:
        The finished study, with its tables and the path of its report.

    Raises:
        InputError: A table or a setting is wrong, or `out` holds another study.
        RunError: A model or a policy failed, or a worker was lost. What had finished is saved.
    """
    settings = _spec_settings(locals())
    design, command = design_study("run", data, _with_label(options, label), models, settings)
    return run_design(design, command, out, options, jobs=jobs, scheduler=scheduler, progress=progress)


def learning_curves(
    data: Data | Sequence[Data],
    options: TableOptions | None = None,
    *,
    label: str | None = None,
    batch: int | None = None,
    max_samples: int | None = None,
    reps: int | None = None,
    models: Any = None,
    seed: int | None = None,
    threshold: float | None = None,
    exploration: float | None = None,
    replacement: bool | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Study:
    """Measure how both errors fall as rows are tried, and fit γ / n^r + β to each.

    A setting left as None takes the spec's value, or the default named here.

    Args:
        data: built-in names, cards, table files, `uci:<id>`, DataFrames or pools; or one spec file.
        options: how to read the tables.
        label: the outcome column; short for `TableOptions(label=...)`.
        batch: the rows tried between two fits (10).
        max_samples: the rows tried in all (500), up to half the pool.
        reps: replications of the curve (10).
        models: "forest" (the default), "logistic", "package.module:Name" or scikit-learn classifiers.
        seed: the root of every random stream (0).
        threshold: the score above which a row is whitelisted (0.5).
        exploration: K, for an exploration set of K / √(attempts + 1) of the untried rows (0: none).
        replacement: draw from the whitelist with replacement, as the paper does (False).
        jobs: worker processes (every core).
        scheduler: the address of a dask scheduler, to run there.
        out: the results folder. The default is under results/, named after the study.
        progress: called with a stage's name, the tasks done and the tasks in all.

    Returns:
        The finished study, with its curves, their fits and the path of its report.

    Raises:
        InputError: A table or a setting is wrong, or `out` holds another study.
        RunError: A model failed, or a worker was lost. What had finished is saved.
    """
    settings = _spec_settings(locals())
    settings["curve_reps"] = settings.pop("reps")
    design, command = design_study("curve", data, _with_label(options, label), models, settings)
    return run_design(design, command, out, options, jobs=jobs, scheduler=scheduler, progress=progress)


def _spec_settings(arguments: dict[str, Any]) -> dict[str, Any]:
    """A function's arguments that are keys of a spec, less the data and models, which may be objects."""
    keys = set(Spec.model_fields) - {"data", "models"}
    return {name: value for name, value in arguments.items() if name in keys}


def _with_label(options: TableOptions | None, label: str | None) -> TableOptions:
    options = options or TableOptions()
    return options if label is None else replace(options, label=label)


def run_design(
    design: Design,
    command: str,
    out: str | os.PathLike[str] | None,
    options: TableOptions | None = None,
    *,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Study:
    """Compute a checked study in its folder, and draw its report."""
    workers = job_count(jobs)
    manifest = describe(design, command)
    folder = default_folder(design.kind, manifest) if out is None else Path(out)
    data_dir = options.data_dir if options else None
    with claim(folder, design.kind) as earlier:
        compute(
            design,
            folder,
            manifest,
            earlier,
            jobs=workers,
            scheduler=scheduler,
            progress=progress,
            data_dir=data_dir,
        )
        report = draw_locked_folder(folder)
        results = StudyResults.read(folder)
    answer = tuple(" ".join(each) for each in findings(results)) if design.kind == "run" else ()
    return Study(folder, report, answer, results.summary, results.replications, results.curves, results.fits)
