"""`ltc run` and `ltc curve`."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import claim
from learning_to_cover.common.progress import Progress, log
from learning_to_cover.data import Pool, TableOptions, load_pool
from learning_to_cover.learning.learner import Learner
from learning_to_cover.learning.models import learner_for
from learning_to_cover.study.design import Design
from learning_to_cover.study.record import default_folder, describe
from learning_to_cover.study.report.answer import findings
from learning_to_cover.study.results import StudyResults
from learning_to_cover.study.runner import compute
from learning_to_cover.study.spec import Spec, is_spec, read_spec, several
from learning_to_cover.study.workers import job_count
from learning_to_cover.typeset.drawers import draw_locked_folder

Data: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Pool
_FLAGS = {"policies": "policy", "models": "model"}
_MADE_IN_PYTHON = "# Run from Python, with objects that have no name on the command line. The settings:\n"


@dataclass(frozen=True, eq=False)
class Study:
    """A finished study. Its tables are the CSV files in `folder`, and `findings` is the report's answer.

    `summary` and `replications` are empty for learning curves alone.
    """

    folder: Path
    report: Path
    findings: tuple[str, ...]
    summary: pd.DataFrame
    replications: pd.DataFrame
    curves: pd.DataFrame
    fits: pd.DataFrame


def run_study(
    data: Data | Sequence[Data],
    options: TableOptions | None = None,
    *,
    label: str | None = None,
    target: int | str | Sequence[int | str] | None = None,
    periods: int | str | Sequence[int | str] | None = None,
    risk: float | None = None,
    policies: str | Sequence[str] | None = None,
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
        target: successes needed, as counts or as shares of the rows such as "10%" (the default).
        periods: rounds allowed (3).
        risk: the accepted probability of missing the target (0.05).
        policies: no-learning, algorithm1, calibrated and fully-learned by default.
        models: "forest" (the default), "logistic", "package.module:Name" or scikit-learn classifiers.
        reps: campaigns simulated for each policy (100).
        seed: the root of every random stream (0).
        threshold: the score above which a row is whitelisted (0.5).
        exploration: K, for an exploration set of K / √(attempts + 1) of the untried rows (0: none).
        replacement: draw from the whitelist with replacement, as the paper does (False).
        curve_reps: replications of the learning curve that schedules are fitted to (10).
        max_samples: the rows that such a curve goes up to (500).
        jobs: worker processes (every core).
        scheduler: the address of a dask scheduler, to run there.
        out: the results folder. The default is under results/, named after the study.
        progress: called with a stage's name, the tasks done and the tasks in all.
    """
    settings = {"target": target, "periods": periods, "risk": risk, "policies": policies, "reps": reps}
    settings |= {"seed": seed, "threshold": threshold, "exploration": exploration, "replacement": replacement}
    settings |= {"curve_reps": curve_reps, "max_samples": max_samples}
    design, command = design_study("run", data, _with_label(options, label), models, settings)
    return run_design(design, command, out, jobs=jobs, scheduler=scheduler, progress=progress)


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

    The model is retrained after every `batch` rows (10), up to `max_samples` (500) or half the pool, in
    `reps` replications (10). The other arguments are those of `run_study`.
    """
    settings = {"batch": batch, "max_samples": max_samples, "curve_reps": reps, "seed": seed}
    rule = {"threshold": threshold, "exploration": exploration, "replacement": replacement}
    design, command = design_study("curve", data, _with_label(options, label), models, settings | rule)
    return run_design(design, command, out, jobs=jobs, scheduler=scheduler, progress=progress)


def _with_label(options: TableOptions | None, label: str | None) -> TableOptions:
    options = options or TableOptions()
    return options if label is None else replace(options, label=label)


def design_study(
    kind: str, data: Data | Sequence[Data], options: TableOptions, models: Any, settings: dict[str, Any]
) -> tuple[Design, str]:
    """The checked study, and the command that runs it."""
    sources = several(data)
    if not sources:
        raise InputError(
            f"Name the data, as in `ltc {kind} digits` or `ltc {kind} sites.csv --label enrolled`."
        )
    words = [str(each) if isinstance(each, str | os.PathLike) else "TABLE" for each in sources]
    spec = Spec()
    if any(map(is_spec, sources)):
        if len(sources) > 1:
            raise InputError("A spec names its own data. Give the spec alone.")
        spec = read_spec(Path(sources[0]))
        sources = spec.data
    spec = spec.changed(**settings)
    learners = _learners(spec, models)
    pools: dict[str, Pool] = {}
    for source in sources:
        pool = source if isinstance(source, Pool) else load_pool(source, options)
        for note in pool.notes:
            log.warning(f"{pool.name}: {note}")
        pools[_unused(pool.name, list(pools))] = pool
    spec = spec.changed(data=list(pools), models=[learner.name for learner in learners])

    given = [name for name, value in (settings | {"models": models}).items() if value is not None]
    words += replace(options, data_dir=None).flags()
    for name in given:
        flag = "--" + ("reps" if (kind, name) == ("curve", "curve_reps") else _FLAGS.get(name, name)).replace(
            "_", "-"
        )
        for value in several(getattr(spec, name)):
            words += [flag] * value if isinstance(value, bool) else [flag, str(value)]
    objects = "TABLE" in words or any(not isinstance(each, str | None) for each in several(models))
    return Design(kind, spec, pools, learners), _MADE_IN_PYTHON * objects + shlex.join(["ltc", kind, *words])


def _learners(spec: Spec, models: Any) -> list[Learner]:
    if models is None:
        for name in spec.models:
            if ":" in name:
                raise InputError(
                    f"The spec names the model {name}, and opening a spec never runs code. "
                    f"If you trust it, add --model {shlex.quote(name)}."
                )
    asked = spec.models if models is None else several(models)
    learners: list[Learner] = []
    for learner in map(learner_for, asked):
        if all(learner.identity != each.identity for each in learners):
            learner.name = _unused(learner.name, [each.name for each in learners])
            learners.append(learner)
    return learners


def _unused(name: str, taken: list[str]) -> str:
    return next(
        each for each in (name, *(f"{name}-{i}" for i in range(2, len(taken) + 2))) if each not in taken
    )


def run_design(
    design: Design,
    command: str,
    out: str | os.PathLike[str] | None,
    *,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Study:
    workers, manifest = job_count(jobs), describe(design, command)
    folder = default_folder(design.kind, manifest) if out is None else Path(out)
    with claim(folder, design.kind) as earlier:
        compute(design, folder, manifest, earlier, jobs=workers, scheduler=scheduler, progress=progress)
        report = draw_locked_folder(folder)
        results = StudyResults.read(folder)
    answer = tuple(" ".join(each) for each in findings(results)) if design.kind == "run" else ()
    return Study(folder, report, answer, results.summary, results.replications, results.curves, results.fits)
