"""How long work tells its caller what is happening: a progress callback, and notes through `logging`."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar

Progress = Callable[[str, int, int], None]
"""Called with a stage's name, the tasks done and the tasks in all."""

log = logging.getLogger("learning_to_cover")


Advance = Callable[[int], None]
"""Called with how much of a step is done."""

StepDisplay = Callable[[str, int | None], AbstractContextManager[Advance]]
"""Given a step's name and its size, shows its progress for as long as the context lasts.

The size is None for a download whose length is not known. What is done is then a number of bytes.
"""

step_display: ContextVar[StepDisplay | None] = ContextVar("step_display", default=None)
"""What shows long steps. The command sets one on a terminal, and without one nothing is shown."""


def long_step(name: str, total: int | None) -> AbstractContextManager[Advance]:
    """A step that may take long and has no callback of its own, such as reading a table."""
    display = step_display.get()
    return display(name, total) if display else nullcontext(lambda _done: None)
