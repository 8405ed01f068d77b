"""What the targets of a spec mean on one pool: numbers of successes, or totals of values or customers."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted
from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.policies.stakes.stakes import least_for
from learning_to_cover.policies.stakes.target import target_total
from learning_to_cover.policies.stakes.terms import Terms

_MOST_OF_REACHABLE = 0.9  # A default target above this share of what the successes bring leaves no choice.


def targets_meant(words: Sequence[str], name: str, labels: Outcomes, terms: Terms) -> list[float]:
    """The distinct targets in rising order, or the default one. Whole ones are ints."""
    if not words:
        targets = [_default_target(name, labels, terms)]
    elif terms.stakes.counts_successes:
        targets = [_successes_meant(word, name, labels) for word in words]
    else:
        targets = [target_total(word, terms, labels) for word in words]
    return sorted({int(each) if each == int(each) else each for each in targets})


def _default_target(name: str, labels: Outcomes, terms: Terms) -> float:
    """A tenth of what all rows would bring, or half of what the successes bring if a tenth is too near that."""
    gain = terms.stakes.gain
    tenth = _rounded_down(gain.total(np.arange(len(labels))) / 10)
    reachable = gain.total(np.flatnonzero(labels))
    if not reachable:
        raise InputError(
            f"The successes in {name} bring {terms.units.gain_text(0)}, so no target can be met."
        )
    target = tenth if tenth <= _MOST_OF_REACHABLE * reachable else _rounded_down(reachable / 2)
    return max(target, 1) if terms.stakes.simplest.counts_successes else target


def _rounded_down(amount: float) -> float:
    return math.floor(amount) if amount >= 1 else amount


def _successes_meant(word: str, name: str, labels: Outcomes) -> int:
    rows, positives = len(labels), int(labels.sum())
    if word.endswith("%"):
        target = int(rows * Fraction(word[:-1]) / 100)
    elif word.isdigit():
        target = int(word)
    else:
        raise InputError(
            f"Bad target ({word}): give a whole number of successes such as 300, or a share of rows such as 10%."
        )
    if not 1 <= target <= positives:
        raise InputError(
            f"The target {word} means {target:,} successes, and {name} holds {positives:,} in its "
            f"{rows:,} rows. Give a --target from 1 to {positives:,}."
        )
    return target


def require_room(name: str, target: float, terms: Terms, size: int, capacity: int, periods: int) -> None:
    """Refuse a target that the rounds could not hold even if every attempt succeeded."""
    gains = terms.stakes.gain.each(np.arange(size), held=np.zeros(size))
    most_gained = np.sort(gains)[::-1].cumsum()
    fewest = int(np.searchsorted(most_gained, least_for(target))) + 1
    if capacity * periods >= fewest:
        return
    raise InputError(
        f"A capacity of {capacity:,} allows {counted(capacity * periods, 'attempt')} in "
        f"{counted(periods, 'round')}, and the target on {name} is {terms.units.target_text(target)}. Even if every "
        f"attempt succeeded, that would take at least {math.ceil(fewest / capacity):,} rounds, or a "
        f"capacity of {math.ceil(fewest / periods):,}. Raise --periods or --capacity, or lower --target."
    )
