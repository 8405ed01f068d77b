"""Compute what a study's folder lacks, saving each result as it arrives, then write its tables."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from learning_to_cover.common.errors import RunError
from learning_to_cover.common.files import require_replaceable
from learning_to_cover.common.folder import write_manifest
from learning_to_cover.common.progress import Progress, log
from learning_to_cover.common.rerun import DATA_DIR, starting_place
from learning_to_cover.common.text import counted
from learning_to_cover.data import write_csv
from learning_to_cover.study.cluster import cluster_workers
from learning_to_cover.study.design import Design
from learning_to_cover.study.journal import Journal
from learning_to_cover.study.maps import places_file, write_maps
from learning_to_cover.study.record import require_same_study
from learning_to_cover.study.results import judged
from learning_to_cover.study.tables import make_tables
from learning_to_cover.study.tasks import ReplicationTask, Task
from learning_to_cover.study.workers import Workers, local_workers

_FAILURES_SHOWN = 10


def compute(
    design: Design,
    folder: Path,
    manifest: Mapping[str, Any],
    earlier: Mapping[str, Any] | None,
    *,
    jobs: int,
    scheduler: str | None,
    progress: Progress | None,
    data_dir: str | os.PathLike[str] | None = None,
) -> None:
    """The caller has claimed `folder`, and `earlier` is the manifest that was there."""
    manifest = {**manifest, **starting_place(manifest["command"], folder)}
    unfinished = {"complete": False, **manifest}
    if data_dir is not None:
        unfinished[DATA_DIR] = str(Path(data_dir).absolute())
    journal = Journal(folder)
    if earlier and (earlier.get("complete") or journal):
        require_same_study(folder, earlier, manifest)
    if not (earlier and earlier.get("complete")):
        write_manifest(folder, design.kind, unfinished)

    data = design.shared_data()
    with cluster_workers(data, scheduler) if scheduler else local_workers(data, jobs) as workers:
        stage = Stages(workers, journal, progress)
        first: list[Task] = [task for each in design.subjects for task in design.fold_tasks(each)]
        first += [task for each in design.subjects for task in design.curve_tasks(each)]
        first += design.association_tasks
        name = "Curves and benchmark" if design.kind == "run" else "Learning curves"
        stage.run(name, [task for task in first if task.keys[0] not in journal], len(first))
        tasks = [task for each in design.subjects for task in design.replication_tasks(each, journal)]
        lacking = [_lacking(task, journal) for task in tasks]
        stage.run("Replications", [task for task in lacking if task.arms], len(tasks))

    tables = make_tables(design, tasks, journal)
    if "summary" in tables:
        tables["summary"] = judged(tables["summary"], dict(manifest))
    # A file that is open elsewhere must stop the run while the folder's earlier study is still whole.
    require_replaceable(folder / f"{name}.csv" for name in tables)
    require_replaceable(places_file(folder, name) for name in design.pools)
    write_manifest(folder, design.kind, unfinished)
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    write_maps(folder, {name: design.terms_of(name) for name in design.pools})
    write_manifest(folder, design.kind, {"complete": True, **manifest})


def _lacking(task: ReplicationTask, journal: Journal) -> ReplicationTask:
    return replace(
        task, arms=tuple(arm for arm, key in zip(task.arms, task.keys, strict=True) if key not in journal)
    )


class Stages:
    """Runs tasks a stage at a time, and saves each result in the journal."""

    def __init__(self, workers: Workers, journal: Journal, progress: Progress | None) -> None:
        self._workers, self._journal = workers, journal
        self._progress = progress or (lambda stage, done, total: None)
        self._warned: set[str] = set()

    def run(self, name: str, tasks: Sequence[Task], total: int) -> None:
        """A failure does not stop the other tasks, but no table is made while any is missing."""
        done, failures = total - len(tasks), {}
        if done:
            log.info(f"{name}: {done:,} of {total:,} are already saved.")
        if not tasks:
            return
        self._progress(name, done, total)
        with closing(self._workers(tasks)) as arriving:
            for finished in arriving:
                task = tasks[finished.index]
                if finished.failure:
                    failures[finished.index] = f"{task}: {finished.failure}"
                else:
                    self._journal.add(dict(zip(task.keys, finished.results, strict=True)))
                for warning in finished.warnings:
                    self._warn_once(task, warning)
                done += 1
                self._progress(name, done, total)
        if failures:
            raise RunError(_failure_message(failures, total))

    def _warn_once(self, task: Task, warning: str) -> None:
        """Show one warning of each category for each dataset and model."""
        category = warning.partition(":")[0]
        kind = f"{task.subject} {category}"
        if kind not in self._warned:
            self._warned.add(kind)
            log.warning(f"{task.subject}: {warning}")


def _failure_message(failures: Mapping[int, str], total: int) -> str:
    lines = [
        f"{len(failures):,} of {counted(total, 'task')} failed, so no summary was written. The rest "
        "are saved, and the same command tries the failed ones again."
    ]
    lines += [failures[index] for index in sorted(failures)[:_FAILURES_SHOWN]]
    if len(failures) > _FAILURES_SHOWN:
        lines.append(f"and {len(failures) - _FAILURES_SHOWN:,} more")
    return "\n  ".join(lines)
