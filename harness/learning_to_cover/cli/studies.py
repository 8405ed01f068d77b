"""`ltc run`, `ltc curve`, `ltc reproduce` and `ltc report`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from learning_to_cover.cli.output import print_table, progress_bar, say
from learning_to_cover.cli.table_options import NO_FLAGS, TableFlags

_REPEATED = Parameter(json_list=False, show_default=False)
_Words = Annotated[tuple[str, ...], _REPEATED]
_Values = Annotated[tuple[str, ...], _REPEATED, Parameter(consume_multiple=True)]


def find_local_models(names: Sequence[str | None]) -> None:
    """Let `--model mine:Model` find mine.py in the current folder, as `python -m` would."""
    if any(name and ":" in name for name in names) and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))


def run(
    *data: str,
    target: _Values = (),
    periods: _Values = (),
    risk: float | None = None,
    policy: _Words = (),
    model: _Words = (),
    reps: int | None = None,
    seed: int | None = None,
    threshold: float | None = None,
    exploration: float | None = None,
    replacement: bool | None = None,
    curve_reps: int | None = None,
    max_samples: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Path | None = None,
    table: TableFlags = NO_FLAGS,
) -> None:
    """Simulate campaigns on a labelled table, and report what learning saves.

    Parameters
    ----------
    data
        Built-in names, cards, table files or uci:<id>; or one spec file.
    target
        Successes needed: a count, or a share of the rows. Takes several values. [default: 10%]
    periods
        Rounds allowed. Takes several values, as in --periods 2 3 5. [default: 3]
    risk
        The accepted probability of missing the target. [default: 0.05]
    policy
        no-learning, algorithm1, calibrated, fully-learned (the default four), semi-adaptive, adaptive or
        algorithm1-printed. Repeat it for several.
    model
        forest, logistic or package.module:Name. Repeat it for several. [default: forest]
    reps
        Campaigns simulated for each policy. [default: 100]
    seed
        The root of every random stream. [default: 0]
    threshold
        The score above which a row is whitelisted. [default: 0.5]
    exploration
        K: whitelist a further K/sqrt(attempts + 1) of the rows, from every category. [default: 0]
    replacement
        Draw from the whitelist with replacement, as the paper does.
    curve_reps
        Replications of the learning curve that schedules are fitted to. [default: 10]
    max_samples
        The rows that this curve goes up to. [default: 500]
    jobs
        Worker processes. [default: every core]
    scheduler
        The address of a dask scheduler, to run there.
    out
        The results folder. [default: under results/]
    """
    from learning_to_cover.study.public import run_study

    find_local_models(model)
    with progress_bar() as progress:
        study = run_study(
            data,
            table.options(),
            target=target or None,
            periods=periods or None,
            risk=risk,
            policies=policy or None,
            models=model or None,
            reps=reps,
            seed=seed,
            threshold=threshold,
            exploration=exploration,
            replacement=replacement,
            curve_reps=curve_reps,
            max_samples=max_samples,
            jobs=jobs,
            scheduler=scheduler,
            out=out,
            progress=progress,
        )
    header = ["Dataset", "Model", "Target", "Rounds", "Policy", "Attempts", "Hit rate", "To target"]
    forms = {"dataset": "", "model": "", "target": ",", "periods": "", "policy": ""}
    forms |= {"attempts": ",.0f", "hit_rate": ".0%", "attempts_to_target": ",.0f"}
    rows = [
        [format(row[name], form) for name, form in forms.items()] for row in study.summary.to_dict("records")
    ]
    print_table(header, rows, align="llrrlrrr")
    for finding in study.findings:
        say(f"\n{finding}")
    say(f"\nReport: {study.report}")


def curve(
    *data: str,
    batch: int | None = None,
    max_samples: int | None = None,
    reps: int | None = None,
    model: _Words = (),
    seed: int | None = None,
    threshold: float | None = None,
    exploration: float | None = None,
    replacement: bool | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Path | None = None,
    table: TableFlags = NO_FLAGS,
) -> None:
    """Measure how fast a model learns a labelled table, and fit the paper's curve.

    Parameters
    ----------
    data
        Built-in names, cards, table files or uci:<id>; or one spec file.
    batch
        Rows tried between two fits. [default: 10]
    max_samples
        Rows tried in all, up to half the pool. [default: 500]
    reps
        Replications. [default: 10]
    model
        forest, logistic or package.module:Name. Repeat it for several. [default: forest]
    seed
        The root of every random stream. [default: 0]
    threshold
        The score above which a row is whitelisted. [default: 0.5]
    exploration
        K: whitelist a further K/sqrt(attempts + 1) of the rows, from every category. [default: 0]
    replacement
        Draw from the whitelist with replacement, as the paper does.
    jobs
        Worker processes. [default: every core]
    scheduler
        The address of a dask scheduler, to run there.
    out
        The results folder. [default: under results/]
    """
    from learning_to_cover.study.public import learning_curves

    find_local_models(model)
    with progress_bar() as progress:
        study = learning_curves(
            data,
            table.options(),
            batch=batch,
            max_samples=max_samples,
            reps=reps,
            models=model or None,
            seed=seed,
            threshold=threshold,
            exploration=exploration,
            replacement=replacement,
            jobs=jobs,
            scheduler=scheduler,
            out=out,
            progress=progress,
        )
    rows = []
    for fit in study.fits.to_dict("records"):
        flags = [f"{name} on a bound" for name in fit["at_bound"].split()] + ["poor fit"] * fit["poor_fit"]
        ends = [
            f"{fit[k]:.3f} ({fit[k + '_low']:.2f}-{fit[k + '_high']:.2f})" for k in ("gamma", "r", "beta")
        ]
        others = [f"{fit[name]:.3f}" for name in ("epsilon", "p", "r_squared")]
        rows.append([fit["dataset"], fit["model"], fit["metric"], *ends, *others, ", ".join(flags)])
    header = ["Dataset", "Model", "Metric", "gamma", "r", "beta", "epsilon", "p", "R2", "Flags"]
    print_table(header, rows, align="lllrrrrrrl")
    say(f"\nReport: {study.report}")


def reproduce(
    *parts: str,
    quick: bool = False,
    out: Path | None = None,
    data_dir: Path | None = None,
    reps: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Reproduce the paper, and set each of its claims beside our measurement.

    Parameters
    ----------
    parts
        empirical (the default), theory, network or all.
    quick
        Fewer replications and smaller cases, for a first look.
    out
        The folder of one part, or the parent of a folder for each. [default: results/PART]
    data_dir
        A folder of UCI's own files, tried before the cache and the network. Also LTC_DATA_DIR.
    reps
        Replications of the empirical part. [default: 100]
    jobs
        Worker processes for the empirical part. [default: every core]
    scheduler
        The address of a dask scheduler, to run the empirical part there.
    """
    from learning_to_cover.paper import public as reproduction

    with progress_bar() as progress:
        reports = reproduction.reproduce(
            parts,
            quick=quick,
            out=out,
            data_dir=data_dir,
            reps=reps,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    for part, path in reports.items():
        say(f"Report ({part}): {path}")


def report(folder: Path, /) -> None:
    """Draw the PDF of a results folder or a campaign, from what is stored there.

    Parameters
    ----------
    folder
        A folder that run, curve, reproduce or campaign wrote.
    """
    from learning_to_cover.typeset.drawers import draw_report

    say(f"Report: {draw_report(folder)}")
