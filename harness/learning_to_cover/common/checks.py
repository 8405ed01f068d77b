"""The valid range of each planning parameter, and how a count is read from text."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import percent

MAX_PERIODS = 100
MAX_COUNT = 10**15  # Floats hold every whole number up to about nine times this.
MIN_RISK = 1e-12
_GROUPED = re.compile(r"[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d*)?")  # 6,000,000


def ungrouped(text: str) -> str:
    """A number such as 6,000,000 without the marks between its thousands. Other text is left as it is."""
    grouped = _GROUPED.fullmatch(text)
    return text.replace(grouped[1], "") if grouped else text


def count_in(name: str, text: str) -> int | None:
    """The whole number in text such as 300, 1e6 or 6,000,000, or None if the text is no finite number.

    A fraction is rounded to the nearest whole number, or a half to the even one, with a warning.
    """
    digits = ungrouped(text.strip())
    with suppress(ValueError):
        return int(digits, base=0)  # This also reads a seed such as 0xff.
    try:
        if not math.isfinite(float(digits)):
            return None
        number = Decimal(digits)
    except (ValueError, ArithmeticError):
        return None
    count = round(number)
    if count != number:
        warn_of_rounding(name, text, count)
    return count


def warn_of_rounding(name: str, given: object, used: int) -> None:
    """Say which whole number is used in the place of a fraction."""
    log.warning(f"Warning: {name} must be a whole number, so {used:,} is used in the place of {given}.")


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


def warn_of_high_risk(risk: float) -> None:
    """Warn of a valid risk above a half, which is likely to be a confidence given by mistake.

    Call it once, where the user gives the risk.
    """
    if risk <= 0.5:
        return
    rest = 1 - Decimal(str(float(risk)))
    log.warning(
        f"Warning: a risk of {risk} asks for only {percent(1 - risk)} confidence, since the risk is the accepted "
        f"chance of missing the target. For {percent(risk)} confidence, give a risk of {rest:f}."
    )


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
