"""`ltc run`, `ltc curve`, `ltc reproduce` and `ltc report`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from learning_to_cover.cli.counts import OptionalCount
from learning_to_cover.cli.output import progress_bar, say
from learning_to_cover.cli.risks import OptionalRisk
from learning_to_cover.cli.stakes_options import NO_STAKES, StakesFlags, stakes_arguments
from learning_to_cover.cli.study_output import print_fits, print_summary
from learning_to_cover.cli.table_options import NO_FLAGS, TableFlags
from learning_to_cover.common.errors import InputError

_REPEATED = Parameter(json_list=False, show_default=False)
_Words = Annotated[tuple[str, ...], _REPEATED]
_Values = Annotated[tuple[str, ...], _REPEATED, Parameter(consume_multiple=True)]
# A flag's help in a docstring must fit on one line, since the parser would show its line breaks.
_POLICY_HELP = (
    "no-learning, algorithm1, calibrated, fully-learned (the default four), certified, greedy, no-model, "
    "semi-adaptive, adaptive, algorithm1-printed, or package.module:Name for your own. Repeat it for several. "
    "With costs, values or customers, no-model takes the place of algorithm1."
)


def find_local_models(names: Sequence[str | None]) -> None:
    """Let `--model mine:Model` or `--policy mine:Policy` find mine.py in the current folder, as `python -m` would."""
    if any(name and ":" in name for name in names) and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))


def _settings(flags: dict[str, Any]) -> dict[str, Any]:
    """A command's flags as the keyword arguments of its Python function. Those not given are left out."""
    plurals = {"policy": "policies", "model": "models"}
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    return {
        plurals.get(name, name): value
        for name, value in given.items()
        if name not in ("data", "table", "stakes")
    }


def run(
    *data: str,
    target: _Values = (),
    periods: _Values = (),
    risk: OptionalRisk = None,
    expected_rate: str | None = None,
    capacity: OptionalCount = None,
    late_failures: str | None = None,
    late_successes: str | None = None,
    offline: Path | None = None,
    policy: Annotated[_Words, Parameter(help=_POLICY_HELP)] = (),
    model: _Words = (),
    reps: OptionalCount = None,
    seed: OptionalCount = None,
    threshold: float | None = None,
    exploration: float | None = None,
    replacement: bool | None = None,
    curve_reps: OptionalCount = None,
    max_samples: OptionalCount = None,
    jobs: OptionalCount = None,
    scheduler: str | None = None,
    out: Path | None = None,
    stakes: StakesFlags = NO_STAKES,
    table: TableFlags = NO_FLAGS,
) -> None:
    """Simulate campaigns on a labelled table, and report what learning saves.

    Args:
        data: Built-in names, cards, table files or uci:<id>; or one spec file.
        target: Successes needed, or with values or customers their total. Takes several. [default: 10% of all]
        periods: Rounds allowed. Takes several values, as in --periods 2 3 5. [default: 3]
        risk: The accepted probability of missing the target, as 0.05 or 5%. [default: 0.05]
        expected_rate: A rough guess of the share of candidates that succeed, as 0.05 or 5%. It sizes the pilot.
        capacity: The most attempts in one round. [default: no limit]
        late_failures: The share of failures whose outcomes come one round late, as 0.3 or 30%. [default: 0]
        late_successes: The share of successes whose outcomes come one round late. [default: 0]
        offline: A table of earlier attempts, with the same columns and their outcomes in --label.
        policy: The policies to compare. `_POLICY_HELP` is shown in the place of this line.
        model: forest, logistic or package.module:Name. Repeat it for several. [default: forest]
        reps: Campaigns simulated for each policy. [default: 100]
        seed: The root of every random stream. [default: 0]
        threshold: The score above which a row is whitelisted. [default: 0.5]
        exploration: K: whitelist a further K/sqrt(attempts + 1) of the rows, from every category. [default: 0]
        replacement: Let the paper's policies and no-learning draw with replacement.
        curve_reps: Replications of the learning curve that schedules are fitted to. [default: 10]
        max_samples: The rows that this curve goes up to. [default: 500]
        jobs: Worker processes. [default: every core]
        scheduler: The address of a dask scheduler, to run there.
        out: The results folder. [default: under results/]
        stakes: What an attempt costs and what a success brings.
        table: How to read the table.
    """
    settings = _settings(locals()) | stakes_arguments(stakes)
    if not data and (target or periods):
        raise InputError(
            "Name the data before --target and --periods, which take several values, "
            "as in `ltc run sites.csv --label enrolled --target 60`."
        )
    from learning_to_cover.study.public import run_study

    find_local_models([*model, *policy])
    with progress_bar() as progress:
        study = run_study(data, table.options(), progress=progress, **settings)
    print_summary(study)


def curve(
    *data: str,
    batch: OptionalCount = None,
    max_samples: OptionalCount = None,
    reps: OptionalCount = None,
    model: _Words = (),
    seed: OptionalCount = None,
    threshold: float | None = None,
    exploration: float | None = None,
    replacement: bool | None = None,
    jobs: OptionalCount = None,
    scheduler: str | None = None,
    out: Path | None = None,
    table: TableFlags = NO_FLAGS,
) -> None:
    """Measure how fast a model learns a labelled table, and fit the paper's curve.

    Args:
        data: Built-in names, cards, table files or uci:<id>; or one spec file.
        batch: Rows tried between two fits. [default: 10]
        max_samples: Rows tried in all, up to half the pool. [default: 500]
        reps: Replications. [default: 10]
        model: forest, logistic or package.module:Name. Repeat it for several. [default: forest]
        seed: The root of every random stream. [default: 0]
        threshold: The score above which a row is whitelisted. [default: 0.5]
        exploration: K: whitelist a further K/sqrt(attempts + 1) of the rows, from every category. [default: 0]
        replacement: Draw from the whitelist with replacement, as the paper does.
        jobs: Worker processes. [default: every core]
        scheduler: The address of a dask scheduler, to run there.
        out: The results folder. [default: under results/]
        table: How to read the table.
    """
    settings = _settings(locals())
    from learning_to_cover.study.public import learning_curves

    find_local_models(model)
    with progress_bar() as progress:
        study = learning_curves(data, table.options(), progress=progress, **settings)
    print_fits(study)


def reproduce(
    *parts: str,
    quick: bool = False,
    out: Path | None = None,
    data_dir: Path | None = None,
    reps: OptionalCount = None,
    jobs: OptionalCount = None,
    scheduler: str | None = None,
) -> None:
    """Reproduce the paper, and set each of its claims beside our measurement.

    Args:
        parts: empirical (the default), theory, network or all.
        quick: Fewer replications and smaller cases, for a first look.
        out: The folder of one part, or the parent of a folder for each. [default: results/PART]
        data_dir: A folder of UCI's own files, tried before the cache and the network. Also LTC_DATA_DIR.
        reps: Replications of the empirical part. [default: 100]
        jobs: Worker processes for the empirical part. [default: every core]
        scheduler: The address of a dask scheduler, to run the empirical part there.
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

    Args:
        folder: A folder that run, curve, reproduce or campaign wrote.
    """
    from learning_to_cover.typeset.drawers import draw_report

    say(f"Report: {draw_report(folder)}")
