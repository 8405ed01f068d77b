"""Running tasks on a dask.distributed cluster. Workers read and write no file."""

import pickle
import threading
import uuid
import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from learning_to_cover.common.commands import command_line
from learning_to_cover.common.errors import InputError, RunError
from learning_to_cover.common.progress import log
from learning_to_cover.study.digest import algorithms_digest
from learning_to_cover.study.tasks import SharedData, Task
from learning_to_cover.study.workers import Finished, Workers, attempt

if TYPE_CHECKING:
    from distributed import Client

_CONNECT_SECONDS = 10
_WATCH_SECONDS = 5.0
_INSTALL = 'pip install "learning-to-cover[dask]"'
_GO_ON = "What had finished is saved; run the same command to go on."


def _hold(data: SharedData) -> SharedData:
    return data


def _attempt_here(digest: str, index: int, packed_task: bytes, data: SharedData) -> Finished:
    """A task travels as bytes, so that the scheduler never has to import a user's module."""
    if digest != algorithms_digest():
        cause = "The worker has other versions of learning-to-cover or its libraries. Install the same ones."
        return Finished(index, failure=cause)
    try:
        task = pickle.loads(packed_task)
    except Exception as error:
        raise RunError(
            f"A dask worker cannot import your model or policy ({type(error).__name__}: {error}). Install its "
            f"module on every worker, or add its folder to their PYTHONPATH, and restart them. {_GO_ON}"
        ) from error
    return attempt(index, task, data)


def _packed(task: Task) -> bytes:
    import cloudpickle

    try:
        return cloudpickle.dumps(task)
    except (pickle.PicklingError, TypeError) as error:
        raise RunError(
            f"A model or a policy cannot be sent to the cluster ({error}). Run it here, with --jobs 1."
        ) from error


def _require_package(client: "Client", address: str) -> None:
    """Raise unless the scheduler, and each worker that has joined it, can import this module."""
    for who, run_there in (("The scheduler", client.run_on_scheduler), ("A worker", client.run)):
        try:
            run_there(resolve_name, f"{__name__}:__name__")
        except ImportError as error:
            raise InputError(
                f"{who} of the cluster at {address} cannot import learning-to-cover ({error}). "
                f"Install it there, and restart the cluster: {_INSTALL}"
            ) from None
        except OSError:  # A worker has just left. The loss of the scheduler is reported with the tasks.
            continue


@contextmanager
def _warning_of_no_workers(client: "Client", address: str) -> Iterator[None]:
    """Say so whenever the cluster is left without workers. The study waits, since a queue may yet start some."""
    ended = threading.Event()

    def watch() -> None:
        had_workers = True
        while not ended.is_set():
            with suppress(Exception):  # The loss of the scheduler is reported with the tasks.
                has_workers = bool(client.nthreads())
                if had_workers and not has_workers:
                    log.warning(
                        f"The cluster at {address} has no workers, so the study waits. Stop it with Ctrl-C, "
                        f"or start a worker: {command_line('dask', 'worker', address)}"
                    )
                had_workers = has_workers
            ended.wait(_WATCH_SECONDS)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


@contextmanager
def cluster_workers(data: Mapping[str, SharedData], address: str) -> Iterator[Workers]:
    """Each dataset is the result of a task, so a worker fetches it once and a lost copy is made again."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(f"--scheduler needs dask. Install the extra: {_INSTALL}") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a dask scheduler at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None

    def run(tasks: Sequence[Task]) -> Generator[Finished, None, None]:
        stage, digest = uuid.uuid4().hex, algorithms_digest()
        indexes = {
            client.submit(
                _attempt_here, digest, i, _packed(task), held[task.subject.dataset], key=(f"ltc-{stage}", i)
            ): i
            for i, task in enumerate(tasks)
        }
        for future in as_completed(indexes, loop=client.loop):
            index = indexes.pop(future)
            try:
                finished = future.result()
            except RunError:
                raise
            except (CancelledError, OSError) as error:
                raise RunError(f"The scheduler at {address} was lost. {_GO_ON}") from error
            except Exception as error:  # noqa: BLE001 - a task that kills its workers, reported with its seed
                finished = Finished(index, failure=f"{type(error).__name__}: {error}")
            yield finished

    with client, _warning_of_no_workers(client, address):
        _require_package(client, address)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message="Sending large graph")
            held = {name: client.submit(_hold, each, pure=False) for name, each in data.items()}
        yield run
