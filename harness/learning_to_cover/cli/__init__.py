"""The `ltc` command: it parses, calls and prints.

Each command imports its work when it runs, so that `ltc --help` answers at once.
"""

import io
import os
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

from learning_to_cover.cli import campaign, data, studies
from learning_to_cover.cli.network import network
from learning_to_cover.cli.output import note, showing_notes
from learning_to_cover.cli.plan import plan
from learning_to_cover.errors import InputError, RunError


def _version() -> str:
    from importlib.metadata import version

    return version("learning-to-cover")


def _build_app() -> App:
    app = App(
        name="ltc",
        help="Reach a target number of successes in a few rounds, by learning between them.",
        help_format="plaintext",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for command in (studies.run, studies.curve, studies.reproduce, studies.report, plan, network):
        app.command(command)
    app.command(data.app)
    app.command(campaign.app)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 2 for bad input, 1 for work that failed."""
    for channel in (sys.stdout, sys.stderr):
        if isinstance(channel, io.TextIOWrapper):
            channel.reconfigure(errors="backslashreplace")
    try:
        with showing_notes():
            _build_app()(arguments, exit_on_error=False, print_error=False)
    except (InputError, CycloptsError) as error:
        note(f"Error: {error}")
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (RunError, OSError) as error:
        note(f"Error: {error}")
        return 1
    except KeyboardInterrupt:
        note("Interrupted. What had finished is saved; run the same command to go on.")
        return 130
    return 0
