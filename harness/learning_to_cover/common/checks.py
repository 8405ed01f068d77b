"""The valid range of each planning parameter."""

import math
from collections.abc import Sequence
from contextlib import suppress
from numbers import Integral, Real

from learning_to_cover.common.errors import InputError, unknown

MAX_PERIODS = 100
MAX_COUNT = 10**15  # Floats hold every whole number up to about nine times this.
MIN_RISK = 1e-12


def whole(name: str, value: object, least: int, most: int = MAX_COUNT) -> int:
    """The value as an int, or an InputError unless it is a whole number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}.")
    return int(value)


def finite(name: str, value: object) -> float:
    """The value as a float, or an InputError unless it is a finite number."""
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            if math.isfinite(value):
                return float(value)
    raise InputError(f"{name} must be a finite number, not {value!r}.")


def check_risk(risk: object) -> float:
    """The risk as a float, or an InputError unless it is at least MIN_RISK and below 1."""
    value = finite("risk", risk)
    if not MIN_RISK <= value < 1:
        raise InputError(
            f"risk must be at least {MIN_RISK:g} and below 1, not {risk!r}. "
            "It is the accepted chance of missing the target: give 0.05 for 5%."
        )
    return value


def check_method(method: str, methods: Sequence[str]) -> None:
    """Refuse a method that is not one of `methods`."""
    if method not in methods:
        raise unknown("method", method, methods)


def check_attempts(attempts: float) -> None:
    """Refuse a number of attempts that is too large to count."""
    if attempts > MAX_COUNT:
        raise too_many_attempts()


def too_many_attempts() -> InputError:
    """The error for a plan that is too large to count."""
    return InputError(
        f"The plan would need more than {MAX_COUNT:.0e} attempts. "
        "Lower the target or epsilon, or raise p or the rate."
    )
