"""A target as the user gives it: a count, a total, or a share of either."""

from contextlib import suppress
from fractions import Fraction

from learning_to_cover.common.checks import count_in
from learning_to_cover.common.errors import InputError
from learning_to_cover.policies.stakes.target import target_total
from learning_to_cover.policies.stakes.terms import Terms


def target_meant(target: float | str, terms: Terms, candidates: int) -> float:
    """The successes that a target stands for, or with values or customers, their total."""
    if terms.stakes.counts_successes:
        return _successes_meant(target, candidates)
    return target_total(target, terms)


def _successes_meant(target: float | str, candidates: int) -> float:
    """The successes that 60, "60" or "10%" stands for. A share is rounded down, as in a study."""
    if not isinstance(target, str):
        return target
    text = target.strip()
    if text.endswith("%"):
        with suppress(ValueError, ZeroDivisionError):
            return int(candidates * Fraction(text.removesuffix("%")) / 100)
    count = count_in("the target", text)
    if count is None:
        raise InputError(
            f"The target must be a whole number or a share of the candidates, as 60 or 10%, not '{target}'."
        )
    return count
