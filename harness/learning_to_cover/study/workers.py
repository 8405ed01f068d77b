"""Running tasks on this machine's cores. Results come back in the order they finish."""

import inspect
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from pickle import PicklingError
from typing import Any

from joblib import Parallel, cpu_count, delayed, parallel_config
from threadpoolctl import ThreadpoolController

from learning_to_cover.common.errors import InputError, RunError
from learning_to_cover.common.printing import give_up_stdout
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted
from learning_to_cover.study.tasks import SharedData, Task

_MOST_JOBS_PER_CORE = 4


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


@dataclass(frozen=True)
class _Surroundings:
    """What decides the code that a worker imports. Joblib reuses its workers only while this stays equal."""

    parent: int
    folder: Path
    import_path: tuple[str, ...]
    edited: Mapping[str, int]

    @classmethod
    def now(cls) -> "_Surroundings":
        import_path = tuple(str(Path(entry).absolute()) for entry in sys.path)
        return cls(os.getpid(), Path.cwd(), import_path, _times_of_own_modules())


def _times_of_own_modules() -> dict[str, int]:
    """When each imported module of the user's own was last edited."""
    installed = (sys.prefix + os.sep, sys.base_prefix + os.sep, str(Path(__file__).parents[1]) + os.sep)
    times = {}
    for module in list(sys.modules.values()):
        file = inspect.getattr_static(module, "__file__", None)  # This does not wake a lazy module.
        if isinstance(file, str) and not file.startswith(installed):
            with suppress(OSError):
                times[file] = Path(file).stat().st_mtime_ns
    return times


def _follow(surroundings: _Surroundings) -> None:
    """Import what the parent would, leave Ctrl-C and standard output to it, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == surroundings.parent:
            time.sleep(0.5)
        os._exit(1)

    give_up_stdout()
    sys.path[:] = surroundings.import_path
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_workers(data: Mapping[str, SharedData], jobs: int) -> Iterator[Workers]:
    """Joblib maps large arrays into memory once, for all its workers."""
    surroundings = _Surroundings.now()

    def run(tasks: Sequence[Task]) -> Generator[Finished, None, None]:
        calls = (delayed(attempt)(i, task, data[task.subject.dataset]) for i, task in enumerate(tasks))
        processes = max(1, min(jobs, len(tasks)))
        with (
            parallel_config("loky", inner_max_num_threads=1, initializer=_follow, initargs=(surroundings,)),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", message=r".*tasks (which were still|have been successfully)")
            try:
                yield from Parallel(processes, return_as="generator_unordered", batch_size=1)(calls)
            except (BrokenExecutor, PicklingError) as error:
                raise RunError(_why_workers_stopped(error)) from error

    yield run


def _why_workers_stopped(error: Exception) -> str:
    if isinstance(error, PicklingError) or "un-serialize" in str(error):
        traceback = str(error.__cause__ or error).strip('\n"')
        return (
            f"A model or a policy cannot be sent to the worker processes ({traceback.splitlines()[-1]}). "
            "Define it in a module that Python can import, or use --jobs 1."
        )
    return (
        "A worker process died, perhaps for lack of memory. What had finished is saved; "
        "run the same command to go on, with fewer --jobs if it happens again."
    )


def job_count(jobs: int | None) -> int:
    """None and -1 mean every core that this process may use. Far more jobs than cores would only fill the memory."""
    cores = int(cpu_count())
    if jobs is None or jobs == -1:
        return cores
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be 1 or more, or -1 for every core, not {jobs}.")
    most = _MOST_JOBS_PER_CORE * cores
    if jobs > most:
        log.warning(f"This machine has {counted(cores, 'core')}, so at most {most:,} jobs run, not {jobs:,}.")
    return min(jobs, most)
