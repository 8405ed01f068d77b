"""The parser, with every command on it."""

from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

from learning_to_cover.cli import campaign, data, studies
from learning_to_cover.cli.network import network
from learning_to_cover.cli.overview import PURPOSE
from learning_to_cover.cli.plan import plan
from learning_to_cover.common.errors import InputError


def _version() -> str:
    from importlib.metadata import version

    return version("learning-to-cover")


def build_app() -> App:
    app = App(
        name="ltc",
        help=PURPOSE,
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


def dispatch(arguments: Sequence[str]) -> None:
    try:
        build_app()(arguments, exit_on_error=False, print_error=False)
    except CycloptsError as error:
        raise InputError(str(error)) from None
