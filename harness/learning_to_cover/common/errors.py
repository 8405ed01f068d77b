"""The errors that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy, and the command exits 2."""


class RunError(RuntimeError):
    """Work that began and could not finish. The command exits 1."""


class ShortfallWarning(UserWarning):
    """The pool cannot give the target with the confidence asked for. The message says what it can offer."""


def unknown(kind: str, name: object, choices: Iterable[object]) -> InputError:
    """The error for a misspelt name, with the nearest valid one as a hint."""
    valid = [str(choice) for choice in choices]
    folded = {choice.casefold(): choice for choice in valid}
    nearest = get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.5)
    hint = f" Did you mean '{folded[nearest[0]]}'?" if nearest else ""
    listed = ", ".join(valid[:30]) + (f", and {len(valid) - 30:,} more" if len(valid) > 30 else "")
    return InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {listed}.")
