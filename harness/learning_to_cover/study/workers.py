"""Running tasks on this machine's cores. Results come back in the order they finish."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from joblib import Parallel, cpu_count, delayed, parallel_config
from threadpoolctl import ThreadpoolController

from learning_to_cover.common.errors import InputError, RunError
from learning_to_cover.common.printing import give_up_stdout
from learning_to_cover.study.tasks import SharedData, Task


@dataclass(frozen=True)
class Finished:
    """The results of the task at `index`, or why it failed."""

    index: int
    results: list[Any] = field(default_factory=list)
    failure: str = ""
    warnings: tuple[str, ...] = ()


Workers = Callable[[Sequence[Task]], Generator[Finished, None, None]]


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def attempt(index: int, task: Task, data: SharedData) -> Finished:
    """One thread a task: workers then do not compete, and sums add up in the same order everywhere."""
    try:
        with _thread_pools().limit(limits=1), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            results = task.run(data)
    except (RunError, InputError) as error:
        return Finished(index, failure=str(error))
    except Exception as error:  # noqa: BLE001 - reported with its seed, once the other tasks are saved
        return Finished(index, failure=f"{type(error).__name__}: {error}")
    told = {f"{each.category.__name__}: {str(each.message).strip().partition(chr(10))[0]}" for each in caught}
    return Finished(index, results, warnings=tuple(sorted(told)))


def _follow(parent: int) -> None:
    """Leave Ctrl-C and standard output to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    give_up_stdout()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_workers(data: Mapping[str, SharedData], jobs: int) -> Iterator[Workers]:
    """Joblib maps large arrays into memory once, for all its workers."""

    def run(tasks: Sequence[Task]) -> Generator[Finished, None, None]:
        calls = (delayed(attempt)(i, task, data[task.subject.dataset]) for i, task in enumerate(tasks))
        with (
            parallel_config("loky", inner_max_num_threads=1, initializer=_follow, initargs=(os.getpid(),)),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", message=r".*tasks (which were still|have been successfully)")
            try:
                yield from Parallel(jobs, return_as="generator_unordered", batch_size=1)(calls)
            except BrokenExecutor as error:
                raise RunError(
                    "A worker process died, perhaps for lack of memory. What had finished is saved; "
                    "run the same command to go on, with fewer --jobs if it happens again."
                ) from error

    yield run


def job_count(jobs: int | None) -> int:
    """None and -1 mean every core that this process may use."""
    if jobs is None or jobs == -1:
        return int(cpu_count())
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be 1 or more, or -1 for every core, not {jobs}.")
    return jobs
