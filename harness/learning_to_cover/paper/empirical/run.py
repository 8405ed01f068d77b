"""`ltc reproduce empirical`: our stricter setting, the paper's own protocol, and the causes of misses."""

import math
import os
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from learning_to_cover.common.files import bundled, require_replaceable
from learning_to_cover.common.folder import claim
from learning_to_cover.common.progress import Progress
from learning_to_cover.common.rerun import OUT
from learning_to_cover.common.seeds import child_seed
from learning_to_cover.data import TableOptions, write_csv
from learning_to_cover.paper.empirical.causes import CausesTask
from learning_to_cover.paper.empirical.control import run_control
from learning_to_cover.paper.empirical.results import MODEL, PROTOCOL, SCHEDULES, WHOLE
from learning_to_cover.policies.named import policy_for
from learning_to_cover.policies.policy import Goal
from learning_to_cover.study.cluster import cluster_workers
from learning_to_cover.study.design import Design
from learning_to_cover.study.journal import Journal
from learning_to_cover.study.record import describe
from learning_to_cover.study.request import design_study
from learning_to_cover.study.results import BASELINE
from learning_to_cover.study.runner import Stages, compute
from learning_to_cover.study.workers import job_count, local_workers
from learning_to_cover.typeset.drawers import draw_locked_folder

# Both are for each replication of the study. A diagnosed campaign takes many fits, and one of the control none.
_DIAGNOSED_SHARE = 0.1
_CONTROL_CAMPAIGNS = 10
_DIGITS = 6


def run_empirical_study(
    out: Path,
    *,
    quick: bool,
    data_dir: str | os.PathLike[str] | None = None,
    reps: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Path:
    """Fill `out` with the results and their report, and return the path of the PDF.

    The arguments are those of `reproduce`.
    """
    spec = bundled("experiments") / ("paper-quick.toml" if quick else "paper.toml")
    options = TableOptions(data_dir=None if data_dir is None else os.fspath(data_dir))
    ours, _ = design_study("run", spec, options, None, {"reps": reps})
    protocol = _papers_protocol(ours)
    command = "ltc reproduce"
    if quick:
        command += " --quick"
    if reps:
        command += f" --reps {reps}"
    jobs = job_count(jobs)
    run = partial(compute, jobs=jobs, scheduler=scheduler, data_dir=data_dir)
    with claim(out, ours.kind) as earlier:
        require_replaceable([out / "causes.csv", out / "control.csv", *(out / PROTOCOL).glob("*.csv")])
        manifest = describe(ours, command) | {WHOLE: True}
        run(ours, out, manifest, earlier, progress=progress)
        folder = out / PROTOCOL
        with claim(folder, protocol.kind) as earlier:
            manifest = describe(protocol, command) | {OUT: ".."}
            named = _with_prefix(progress, "The paper's protocol")
            run(protocol, folder, manifest, earlier, progress=named)
        _diagnose(ours, out, jobs, scheduler, progress)
        return draw_locked_folder(out)


def _papers_protocol(ours: Design) -> Design:
    """The study as the paper describes it: its datasets, its model and its policies, with replacement."""
    pools = {name: pool for name, pool in ours.pools.items() if pool.printed}
    policies = [BASELINE, *SCHEDULES]
    return replace(
        ours,
        spec=ours.spec.changed(
            data=list(pools), models=[MODEL], policies=policies, replacement=True, paper_claims=False
        ),
        pools=pools,
        learners=[learner for learner in ours.learners if learner.name == MODEL],
        policies=[policy_for(name) for name in policies],
    )


def _with_prefix(progress: Progress | None, prefix: str) -> Progress | None:
    """The same progress, with a prefix to the name of each stage."""
    if progress is None:
        return None
    return lambda stage, done, total: progress(f"{prefix}: {stage.lower()}", done, total)


def _diagnose(design: Design, out: Path, jobs: int, scheduler: str | None, progress: Progress | None) -> None:
    """Write causes.csv and control.csv for the finished study in `out`."""
    journal = Journal(out)
    tasks = _causes_tasks(design, journal)
    data = design.shared_data()
    with cluster_workers(data, scheduler) if scheduler else local_workers(data, jobs) as workers:
        lacking = [task for task in tasks if task.keys[0] not in journal]
        Stages(workers, journal, progress).run("Causes of misses", lacking, len(tasks))
    causes = [
        {"dataset": task.subject.dataset, "rep": task.rep, "period": period, **rates}
        for task in tasks
        for period, rates in enumerate(journal[task.keys[0]], start=1)
    ]
    write_csv(pd.DataFrame(causes).round(_DIGITS), out / "causes.csv")

    campaigns = _CONTROL_CAMPAIGNS * design.spec.reps
    control = []
    for name, task in {task.subject.dataset: task for task in tasks}.items():
        seed = child_seed(design.spec.seed, "control", name)
        control.append({"dataset": name, **run_control(task.curve, task.goal, campaigns, seed)})
    write_csv(pd.DataFrame(control).round(_DIGITS), out / "control.csv")


def _causes_tasks(design: Design, journal: Journal) -> list[CausesTask]:
    """The study's first campaigns of Algorithm 1 under the paper's model, on their own seeds."""
    spec = design.spec
    diagnosed = math.ceil(_DIAGNOSED_SHARE * spec.reps)
    tasks = []
    for subject in design.subjects:
        if subject.learner.name != MODEL:
            continue
        goal = Goal(design.targets(subject.dataset)[-1], spec.periods[0], spec.risk)
        curve = design.fit(subject, "whitelist_failure", journal).error_model()
        for played in design.replication_tasks(subject, journal)[:diagnosed]:
            tasks.append(CausesTask(subject, played.rep, played.seed, goal, curve, spec.rule, spec.batch))
    return tasks
