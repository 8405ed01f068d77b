"""Running tasks on a dask.distributed cluster. Workers read and write no file."""

import uuid
import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager

from learning_to_cover.common.errors import InputError, RunError
from learning_to_cover.study.digest import algorithms_digest
from learning_to_cover.study.tasks import SharedData, Task
from learning_to_cover.study.workers import Finished, Workers, attempt

_CONNECT_SECONDS = 10
_GO_ON = "What had finished is saved; run the same command to go on."


def _hold(data: SharedData) -> SharedData:
    return data


def _attempt_here(digest: str, index: int, task: Task, data: SharedData) -> Finished:
    if digest != algorithms_digest():
        cause = "The worker has other versions of learning-to-cover or its libraries. Install the same ones."
        return Finished(index, failure=cause)
    return attempt(index, task, data)


@contextmanager
def cluster_workers(data: Mapping[str, SharedData], address: str) -> Iterator[Workers]:
    """Each dataset is the result of a task, so a worker fetches it once and a lost copy is made again."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            "--scheduler needs dask. Install the extra: pip install 'learning-to-cover[dask]'"
        ) from None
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
                _attempt_here, digest, i, task, held[task.subject.dataset], key=(f"ltc-{stage}", i)
            ): i
            for i, task in enumerate(tasks)
        }
        for future in as_completed(indexes, loop=client.loop):
            index = indexes.pop(future)
            try:
                finished = future.result()
            except (CancelledError, OSError) as error:
                raise RunError(f"The scheduler at {address} was lost. {_GO_ON}") from error
            except Exception as error:  # noqa: BLE001 - a task that kills its workers, reported with its seed
                finished = Finished(index, failure=f"{type(error).__name__}: {error}")
            yield finished

    with client:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message="Sending large graph")
            held = {name: client.submit(_hold, each, pure=False) for name, each in data.items()}
        yield run
