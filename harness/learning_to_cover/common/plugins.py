"""A user's own model or policy, named as `package.module:Name`."""

import importlib
import re
from collections.abc import Iterable
from typing import Any

from learning_to_cover.common.commands import command_line
from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.common.printing import stdout_to_stderr

IMPORT_FORM = "package.module:Name"


def is_import_name(name: str) -> bool:
    return re.fullmatch(r"\w+(\.\w+)*:\w+", name) is not None


def refuse_import_names(kind: str, names: Iterable[str]) -> None:
    """Raise if a spec names code to import. `kind` is 'model' or 'policy', and is also the flag."""
    for name in names:
        if ":" in name:
            raise InputError(
                f"The spec names the {kind} {name}, and opening a spec never runs code. "
                f"If you trust it, add --{kind} {command_line(name)}."
            )


def imported(kind: str, name: str) -> Any:
    """Import `package.module:Name`. Pass only what the user typed, never a name read from a file."""
    module_name, attribute = name.split(":")
    try:
        with stdout_to_stderr():
            module = importlib.import_module(module_name)
    except Exception as error:
        raise InputError(f"Cannot import the {kind} {name}: {type(error).__name__}: {error}") from error
    if not hasattr(module, attribute):
        public = (each for each in dir(module) if not each.startswith("_"))
        raise unknown(f"name in {module_name}", attribute, public)
    return getattr(module, attribute)


def instance_of(found: Any, *, kind: str, name: str, method: str) -> Any:
    """The object itself if it has `method`. A class or a function is called with no arguments to make one."""
    is_factory = isinstance(found, type) or (callable(found) and not hasattr(found, method))
    if not is_factory:
        return found
    try:
        with stdout_to_stderr():
            return found()
    except TypeError as error:
        raise InputError(
            f"The {kind} {name} cannot be made without arguments ({error}). "
            "Build it in a module of your own and name that object."
        ) from None
