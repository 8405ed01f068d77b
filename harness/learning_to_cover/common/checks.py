"""The valid range of each planning parameter."""

import math
from contextlib import suppress
from numbers import Integral, Real

from learning_to_cover.common.errors import InputError

MAX_PERIODS = 100
MAX_COUNT = 10**15  # Floats hold every whole number up to about nine times this.
MIN_RISK = 1e-12


def whole(name: str, value: object, least: int, most: int = MAX_COUNT) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}.")
    return int(value)


def finite(name: str, value: object) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            if math.isfinite(value):
                return float(value)
    raise InputError(f"{name} must be a finite number, not {value!r}.")


def check_risk(risk: object) -> float:
    value = finite("risk", risk)
    if not MIN_RISK <= value < 1:
        raise InputError(
            f"risk must be at least {MIN_RISK:g} and below 1, not {risk!r}. "
            "It is the accepted chance of missing the target: give 0.05 for 5%."
        )
    return value


def too_many_attempts() -> InputError:
    return InputError(
        f"The plan would need more than {MAX_COUNT:.0e} attempts. "
        "Lower the target or epsilon, or raise p or the rate."
    )
