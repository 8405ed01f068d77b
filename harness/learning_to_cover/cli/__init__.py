"""The `ltc` command: it parses, calls and prints.

Each command imports its work when it runs, so that help answers at once.
"""

import io
import os
import sys
from collections.abc import Sequence

from learning_to_cover.cli.output import note, say, showing_long_steps, showing_notes
from learning_to_cover.cli.overview import OVERVIEW
from learning_to_cover.common.errors import InputError, RunError


def _answer(arguments: list[str]) -> None:
    if arguments in ([], ["--help"], ["-h"]):
        say(OVERVIEW)
        return
    from learning_to_cover.cli.parser import dispatch

    with showing_notes(), showing_long_steps():
        dispatch(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 2 for bad input, 1 for work that failed."""
    for channel in (sys.stdout, sys.stderr):
        if isinstance(channel, io.TextIOWrapper):
            channel.reconfigure(errors="backslashreplace")
    try:
        _answer(list(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        note(f"Error: {error}")
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (RunError, OSError) as error:
        note(f"Error: {error}")
        return 1
    except MemoryError:
        note("Error: The memory ran out. Take a sample of the rows, keep fewer columns, or use fewer --jobs.")
        return 1
    except KeyboardInterrupt:
        note("Interrupted. What had finished is saved; run the same command to go on.")
        return 130
    return 0
