"""The errors that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches

from learning_to_cover.common.text import listed

_MOST_CHOICES_LISTED = 30
_LEAST_LIKENESS = 0.5  # How alike two names must be, from 0 to 1, for one to be a hint for the other.


class InputError(ValueError):
    """An argument, a file or a folder that cannot be used. The command exits with 2.

    Args:
        *args: The message, which names the cause and the remedy.
    """


class RunError(RuntimeError):
    """Work that began and could not finish. The command exits with 1.

    Args:
        *args: The message, which says what stopped the work.
    """


class FileInUseError(RunError, PermissionError):
    """A file that cannot be replaced, as on Windows while a spreadsheet or a PDF viewer has it open."""


class ShortfallWarning(UserWarning):
    """A warning that a plan or a campaign may not reach its target with the confidence asked for.

    Args:
        *args: The message, which names the cause: the method, the pool, the capacity or skipped rows.
    """


def unknown(kind: str, name: object, choices: Iterable[object]) -> InputError:
    """The error for a misspelt name, with the nearest valid one as a hint."""
    valid = [str(choice) for choice in choices]
    folded = {choice.casefold(): choice for choice in valid}
    nearest = get_close_matches(str(name).casefold(), folded, n=1, cutoff=_LEAST_LIKENESS)
    hint = f" Did you mean '{folded[nearest[0]]}'?" if nearest else ""
    return InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {listed(valid, _MOST_CHOICES_LISTED)}.")
