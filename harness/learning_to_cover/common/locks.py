"""The lock that lets one command at a time write to a results folder or a campaign."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, SoftFileLock, Timeout

from learning_to_cover.common.errors import InputError

# The system holds the lock on this file, and releases it when a process dies. The file itself means nothing.
LOCK = ".ltc.lock"
# On a file system without locks, the folder is in use while this file exists. A killed command leaves it behind.
MARKER = ".ltc.busy"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, or raise at once if it cannot be had."""
    has_locks = True
    try:
        has_locks = _has_locks(folder)
        lock = FileLock(folder / LOCK) if has_locks else SoftFileLock(folder / MARKER)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(_in_use(folder) if has_locks else _marked_as_in_use(folder)) from None
    except OSError as error:
        raise InputError(
            f"Cannot take the lock {folder / (LOCK if has_locks else MARKER)}: {error.strerror or error}. "
            "Check that you may write to that file and its folder, or work on a copy of the folder."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _has_locks(folder: Path) -> bool:
    """Whether the folder's file system can lock a file. Some network and cluster file systems cannot."""
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder, suffix=".partial") as probe:
        try:
            fcntl.flock(probe.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True


def _in_use(folder: Path) -> str:
    return f"Another ltc command is writing to {folder}. Wait for it to end, and run this one again."


def _marked_as_in_use(folder: Path) -> str:
    return (
        f"Another ltc command is writing to {folder}, or one was killed there. If none is running on any "
        f"machine, delete {folder / MARKER} and run this one again."
    )
