"""Speed, as ratios within one run on the same cores. Prints the figures of docs/performance.md.

LTC_DATA_DIR=../shared/data/uci python benchmarks/speed.py [curves] [policies] [workers] [help] [scale]
"""

import argparse
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.special import expit

from learning_to_cover import TableOptions, load_pool
from learning_to_cover.common.files import bundled
from learning_to_cover.learning.models import learner_for
from learning_to_cover.study.design import Design
from learning_to_cover.study.public import design_study
from learning_to_cover.study.spec import Spec
from learning_to_cover.study.tasks import ReplicationTask, SharedData, Task
from learning_to_cover.study.workers import local_workers
from plain import PlainForest, plain_curve


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def spread(calls: Iterable[Callable[[], object]]) -> list[object]:
    return list(Parallel(2)(delayed(call)() for call in calls))


def paper(**settings: int) -> Design:
    design = design_study("run", bundled("experiments") / "paper.toml", TableOptions(), "forest", settings)[0]
    spread([partial(repr, (design, PlainForest()))] * 8)  # workers start before any clock
    return design


def compare(title: str, pairs: dict[str, tuple[Callable[[], object], Callable[[], object]]]) -> None:
    print(f"\n| {title} | Plain (s) | Ours (s) | Ratio |\n|---|--:|--:|--:|")
    totals = np.zeros(2)
    for name, pair in pairs.items():
        plain, ours = seconds = [timed(work) for work in pair]
        totals += seconds
        print(f"| {name} | {plain:.1f} | {ours:.1f} | {plain / ours:.1f} |", flush=True)
    print(f"| all | {totals[0]:.1f} | {totals[1]:.1f} | {totals[0] / totals[1]:.1f} |")


def curves(reps: int) -> None:
    design = paper(curve_reps=reps)
    pairs = {}
    for subject, data in zip(design.subjects, design.shared_data().values(), strict=True):
        plain = [partial(plain_curve, data.candidates.matrix, data.labels, rep) for rep in range(reps)]
        ours = [partial(task.run, data) for task in design.curve_tasks(subject)]
        pairs[subject.dataset] = partial(spread, plain), partial(spread, ours)
    compare("Learning curves", pairs)


def plainly(task: ReplicationTask, data: SharedData) -> None:
    """Each policy on its own, with scikit-learn's forest."""
    for arm in task.arms:
        replace(task, subject=replace(task.subject, learner=PlainForest()), arms=(arm,)).run(data)


def first_stage(design: Design, shared: dict[str, SharedData]) -> dict[str, object]:
    tasks: list[Task] = [
        task for each in design.subjects for task in design.curve_tasks(each) + design.fold_tasks(each)
    ]
    results = Parallel(2)(delayed(task.run)(shared[task.subject.dataset]) for task in tasks)
    return {task.keys[0]: result for task, (result,) in zip(tasks, results, strict=True)}


def policies(reps: int) -> None:
    """The curves and the benchmark's ranking are made once, outside both clocks."""
    design = paper(reps=reps, curve_reps=2, benchmark_rows=1_000)
    shared = design.shared_data()
    results, pairs = first_stage(design, shared), {}
    for subject in design.subjects:
        tasks, data = design.replication_tasks(subject, results), shared[subject.dataset]
        plain, ours = (
            [partial(plainly, task, data) for task in tasks],
            [partial(task.run, data) for task in tasks],
        )
        pairs[subject.dataset] = partial(spread, plain), partial(spread, ours)
    compare("Policy study", pairs)


def workers(reps: int) -> None:
    """Alternating, so that a slow spell of the machine falls on both."""
    design = design_study("run", "bank", TableOptions(), None, {"policies": "calibrated", "reps": 12 * reps})[
        0
    ]
    shared, tasks = design.shared_data(), design.replication_tasks(design.subjects[0], {})
    seconds = {1: 0.0, 2: 0.0}
    for jobs in (1, 2, 2, 1):
        with local_workers(shared, jobs) as run:
            list(run(tasks[:4]))
            seconds[jobs] += timed(lambda run=run: list(run(tasks)))
    print(
        f"\nOne worker {seconds[1]:.1f} s, two {seconds[2]:.1f} s: {seconds[1] / seconds[2]:.2f} times faster"
    )


def help_time(reps: int) -> None:
    def median(*arguments: str) -> float:
        start = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
        return float(np.median([timed(start) for _ in range(5 * reps)]))

    ours, bare = median("-m", "learning_to_cover", "--help"), median("-c", "import numpy")
    print(f"\nltc --help: {ours:.2f} s (importing NumPy alone: {bare:.2f} s)")


def one_replication(rows: int, seed: int) -> None:
    """Every policy but the benchmark, at a target of 1,000. Memory includes the table."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(rows, 30))).add_prefix("x")
    frame["y"] = rng.random(rows) < expit(frame["x0"] + frame["x1"] * frame["x2"] + frame["x3"] - 2)
    names = ["no-learning", "algorithm1", "semi-adaptive", "adaptive", "calibrated"]
    spec = Spec().changed(target=1_000, policies=names, reps=1, curve_reps=1, max_samples=100, seed=seed)
    design = Design(
        "run", spec, {"large": load_pool(frame, TableOptions(label="y"))}, [learner_for("forest")]
    )
    data, subject = design.shared_data()["large"], design.subjects[0]
    results = {task.keys[0]: task.run(data)[0] for task in design.curve_tasks(subject)}
    seconds = timed(partial(design.replication_tasks(subject, results)[0].run, data))
    print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)


def scale(reps: int) -> None:
    """Several seeds, since a plan that falls short scores the whole pool once more than one that does not."""
    print("\n| Rows | Mean seconds | Each seed | Peak memory (GB) |\n|--:|--:|---|--:|")
    times = []
    for rows in (100_000, 1_000_000):
        commands = [[sys.executable, __file__, "--one", str(rows), str(seed)] for seed in range(2 * reps)]
        seconds, memory = np.array([subprocess.check_output(each).split() for each in commands], float).T
        times.append(seconds.mean())
        each = ", ".join(f"{value:.1f}" for value in seconds)
        print(f"| {rows:,} | {seconds.mean():.1f} | {each} | {memory.max():.2f} |")
    print(f"\nTen times the rows take {times[1] / times[0]:.1f} times as long")


if __name__ == "__main__":
    parts = {"curves": curves, "policies": policies, "workers": workers, "help": help_time, "scale": scale}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--reps", type=int, default=2)
    parser.add_argument("--one", type=int, nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.one:
        one_replication(*args.one)
    else:
        for part in args.parts:
            parts[part](args.reps)
