"""Finding the least size that passes a costly test."""

from collections.abc import Callable

from learning_to_cover.common.checks import MAX_COUNT


def least(passes: Callable[[int], bool], low: int, high: int, guess: int | None = None) -> int | None:
    """The least size from `low` to `high` that passes, or None if `high` fails.

    It bisects, or strides outward from `guess`. If a larger size can fail where a smaller one passes,
    the answer still passes and the size below it does not.
    """
    short = low - 1
    enough = high + 1
    if guess is None:
        size, stride = high, high
    else:
        size = min(max(guess, low), high)
        stride = 1
    while enough - short > 1:
        if passes(size):
            enough = size
            size = max(size - stride, (short + enough) // 2)
        else:
            short = size
            size = min(size + stride, (short + enough + 1) // 2)
        stride *= 2
    return enough if enough <= high else None


def first_true(holds: Callable[[int], bool], low: int, guess: int) -> int:
    """The first whole number from `low` on at which a rising condition holds, or MAX_COUNT + 1."""
    found = least(holds, low, MAX_COUNT, guess)
    return MAX_COUNT + 1 if found is None else found
