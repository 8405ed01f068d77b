"""A target as the user gives it: a count, or a share of the candidates."""

from fractions import Fraction

from learning_to_cover.common.errors import InputError


def successes_meant(target: int | str, candidates: int) -> int:
    """The successes that 60, "60" or "10%" stands for. A share is rounded down, as in a study."""
    if not isinstance(target, str):
        return target
    text = target.strip()
    try:
        if text.endswith("%"):
            return int(candidates * Fraction(text.removesuffix("%")) / 100)
        return int(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(
            f"The target must be a whole number or a share of the candidates, as 60 or 10%, not '{target}'."
        ) from None
