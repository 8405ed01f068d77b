"""Standard output is for results, so what other people's code prints goes to standard error."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from functools import cache

_STDOUT, _STDERR = 1, 2


class _Diversion:
    """A process has one standard output. The first thread to come diverts it, and the last to go puts it back."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._undo = ExitStack()

    def join(self) -> None:
        with self._lock:
            if self._users == 0:
                self._divert()
            self._users += 1

    def leave(self) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                self._undo.close()

    def _divert(self) -> None:
        _flush()
        with suppress(OSError):  # A program with no console has neither stream.
            saved = os.dup(_STDOUT)
            self._undo.callback(os.close, saved)
            self._undo.callback(os.dup2, saved, _STDOUT)
            os.dup2(_STDERR, _STDOUT)
        self._undo.callback(_flush)
        self._undo.enter_context(redirect_stdout(sys.stderr))


_DIVERSION = _Diversion()


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Divert all that is printed, whether by Python, by compiled code or by a child process."""
    _DIVERSION.join()
    try:
        yield
    finally:
        _DIVERSION.leave()


def give_up_stdout() -> None:
    """Divert standard output for the rest of this process. A worker imports users' modules before any task begins."""
    _DIVERSION.join()


def _flush() -> None:
    """Empty Python's buffer and C's, so that text goes to the stream that it was written to."""
    with suppress(AttributeError, OSError, ValueError):  # The stream may be missing or closed.
        sys.stdout.flush()
    _c_library().fflush(None)


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
