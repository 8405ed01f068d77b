"""A target that is a total of values or of customers, as the user gives it."""

import math
from fractions import Fraction
from numbers import Real

import numpy as np

from learning_to_cover.common.checks import ungrouped, warn_of_rounding
from learning_to_cover.common.errors import InputError
from learning_to_cover.learning.candidates import Outcomes, Scores
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.policies.stakes.stakes import least_for
from learning_to_cover.policies.stakes.terms import Terms
from learning_to_cover.policies.stakes.units import amount_text


def target_total(given: float | str, terms: Terms, labels: Outcomes | None = None) -> float:
    """The total that a target such as 5000, "6,000,000" or "10%" stands for.

    Args:
        given: A number, or a percentage of all the values or of all the customers' weight. Where each
            counts as one, a percentage is rounded down, as it is for successes.
        terms: Terms with values or customers.
        labels: Whether each candidate is a success, if that is known.

    Returns:
        The total, which is above 0.

    Raises:
        InputError: The target is not such a number, or is more than the candidates can bring.
    """
    gain = terms.stakes.gain
    if isinstance(gain, Cover):
        amounts, size, verb = gain.weights, gain.serves.shape[0], "cover"
    elif isinstance(gain, Values):
        amounts, size, verb = gain.values, len(gain.values), "bring"
    else:
        raise TypeError("A target is a total only with values or customers.")
    rows = np.arange(size) if labels is None else np.flatnonzero(labels)
    most = gain.total(rows)
    who = "the candidates" if labels is None else "the successes"
    if most == 0:
        raise InputError(f"No target can be reached: all {who} together {verb} {terms.units.gain_text(0)}.")
    target = _total_meant(given, amounts)
    if most < least_for(target):
        share = f" ({given})" if str(given).strip().endswith("%") else ""
        raise InputError(
            f"The target is {terms.units.target_text(target)}{share}, but all {who} together {verb} only "
            f"{terms.units.gain_text(most)}, out of {amount_text(amounts.sum())}. Lower --target."
        )
    return min(target, most)


def _total_meant(given: float | str, amounts: Scores) -> float:
    is_share = isinstance(given, str) and given.strip().endswith("%")
    number = _number(given)
    if not 0 < number < math.inf:
        raise InputError(
            f"The target must be a number above 0 or a share of the total, as 5000 or 10%, not '{given}'."
        )
    each_is_one = bool((amounts == 1).all())
    if not is_share:
        if each_is_one and not number.is_integer():
            warn_of_rounding("a target that counts each as one", given, math.ceil(number))
            return float(math.ceil(number))
        return number
    total = Fraction(str(number)) / 100 * Fraction(amounts.sum())
    if number > 100:
        raise InputError(f"The target cannot be {given} of the total. Give at most 100%.")
    if each_is_one and total < 1:
        raise InputError(f"The target {given} of {len(amounts):,} is less than one. Raise --target.")
    return float(math.floor(total) if each_is_one else total)


def _number(given: object) -> float:
    """The number in a target, or NaN if there is none."""
    if isinstance(given, bool) or not isinstance(given, str | Real):
        return math.nan
    text = str(given).strip().removesuffix("%").strip()
    try:
        return float(ungrouped(text))
    except ValueError:
        return math.nan
