"""The parser, with every command on it."""

from collections.abc import Sequence

from cyclopts import App, CycloptsError, MissingArgumentError, Parameter, UnknownCommandError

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
    except MissingArgumentError as error:
        raise InputError(_missing(error, arguments)) from None
    except UnknownCommandError as error:
        raise InputError(_misplaced(arguments) or str(error)) from None
    except CycloptsError as error:
        raise InputError(str(error)) from None


def _missing(error: MissingArgumentError, arguments: Sequence[str]) -> str:
    """Say what a command lacks. The parser's own message reads as if the flag had been typed."""
    assert error.argument is not None
    name = error.argument.name
    command = " ".join(["ltc", *(error.command_chain or ())])
    lack = f"{name} needs a value." if name in arguments else f"`{command}` needs {name}."
    sentences = [lack, f"See `{command} --help`."]
    unknown = [token for token in error.unused_tokens or () if token.startswith("--")]
    if unknown:
        sentences.insert(1, f"It has no option {unknown[0]}.")
    return " ".join(sentences)


def _misplaced(arguments: Sequence[str]) -> str | None:
    """Say where a command belongs, if it exists but was typed under the wrong one."""
    if list(arguments[:2]) == ["campaign", "report"]:
        return "A campaign's report is drawn by `ltc report FOLDER`."
    for group, app in (("campaign", campaign.app), ("data", data.app)):
        if arguments[0] in app:
            return f"There is no command `ltc {arguments[0]}`. Did you mean `ltc {group} {arguments[0]}`?"
    return None
