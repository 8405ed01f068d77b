"""How long work tells its caller what is happening: a progress callback, and notes through `logging`."""

import logging
from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with a stage's name, the tasks done and the tasks in all."""

log = logging.getLogger("learning_to_cover")
