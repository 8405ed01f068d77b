"""Cells such as -12.5 as floats, many at a time, and rounded exactly as Python's `float` rounds them.

Such a cell is a whole number, its digits, over a power of ten. While a float holds both exactly, their quotient
is correctly rounded (Clinger, 1990).
"""

from typing import NamedTuple

import numpy as np

from learning_to_cover.data.packed import is_packed, packed

_EXACT_IN_A_FLOAT = 2**53
_MOST_DIGITS = 19  # as many as always fit in 64 bits
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_MOST_DIGITS + 1)])
# Whether a long double is one of the IEEE formats that hold 64 bits exactly. On some machines it is a float.
_HAS_LONG_FLOATS = np.finfo(np.longdouble).nmant in (63, 112)
# This many rows keep the working arrays in the processor's cache.
_ROWS_AT_ONCE = 32_768


class Decimals(NamedTuple):
    """What was found in a column. A cell that is not settled is for slower code to read.

    Attributes:
        values: Each cell's number, or NaN if it is empty or not settled.
        is_settled: Whether the cell is empty or was read.
        point_at: Where the point stands in a settled cell, or -1 if it has none.
        lengths: How many characters a settled cell has.
    """

    values: np.ndarray
    is_settled: np.ndarray
    point_at: np.ndarray
    lengths: np.ndarray


def simple_decimals(text: np.ndarray) -> Decimals:
    """Read the cells that are nothing but digits, with at most a minus sign in front and one point."""
    count = len(text)
    found = Decimals(
        values=np.full(count, np.nan),
        is_settled=np.zeros(count, dtype=bool),
        point_at=np.full(count, -1, dtype=np.int32),
        lengths=np.zeros(count, dtype=np.int32),
    )
    for start in range(0, len(text), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        cells = packed(text[rows])
        if is_packed(cells):
            _read(np.ascontiguousarray(cells), Decimals(*(each[rows] for each in found)))
    return found


def _read(cells: np.ndarray, found: Decimals) -> None:
    """Fill in `found` from packed cells."""
    # These arrays have a row for each place in a cell: first character, second character, and so on.
    characters = np.ascontiguousarray(cells.view(np.uint8).reshape(len(cells), -1).T)
    digits = characters - np.uint8(ord("0"))
    is_digit = (digits < 10).view(np.uint8)
    is_point = (characters == ord(".")).view(np.uint8)
    places = np.arange(len(characters), dtype=np.uint8)[:, np.newaxis]

    lengths = ((characters != 0).view(np.uint8) * (places + 1)).max(axis=0)
    is_negative = characters[0] == ord("-")
    digit_count = is_digit.sum(axis=0, dtype=np.uint8)
    point_count = is_point.sum(axis=0, dtype=np.uint8)
    is_simple = (digit_count + point_count + is_negative == lengths) & (point_count <= 1)
    is_simple &= (digit_count > 0) & (digit_count <= _MOST_DIGITS)
    has_point = is_simple & (point_count == 1)
    point_at = (is_point * places).sum(axis=0, dtype=np.uint8)
    decimals = (lengths - point_at - 1) * has_point

    whole = _whole_numbers(digits * is_digit, is_digit)
    divisors = _POWERS_OF_TEN.take(decimals)
    values = whole / divisors
    is_long = is_simple & (whole > _EXACT_IN_A_FLOAT)
    if is_long.any():
        values[is_long], is_simple[is_long] = _long_quotients(whole[is_long], divisors[is_long])
    if is_negative.any():
        values *= 1 - 2 * is_negative.view(np.int8)
    np.copyto(found.values, values, where=is_simple)
    np.copyto(found.point_at, point_at, where=has_point)
    found.is_settled[:] = is_simple | (lengths == 0)
    found.lengths[:] = lengths


def _whole_numbers(digits: np.ndarray, is_digit: np.ndarray) -> np.ndarray:
    """The number that each cell's digits make without its sign and its point.

    A place multiplies what stands before it by its factor: 10 for a digit, and 1 for anything else.
    """
    factors = is_digit * np.uint8(9) + np.uint8(1)
    # Joining neighbours into runs of 2, 4 and 8 places does most of the work in small integers, which is faster.
    for integer in (np.uint8, np.uint16, np.uint32):
        later_factors = factors[1::2].astype(integer)
        digits = digits[0::2] * later_factors + digits[1::2]
        factors = factors[0::2] * later_factors
    whole = digits[0].astype(np.uint64)
    for factor, digit in zip(factors[1:], digits[1:], strict=True):
        whole *= factor
        whole += digit
    return whole


def _long_quotients(whole: np.ndarray, divisors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Quotients of numbers that are too long for a float, and whether each is sure to be rounded correctly.

    They are rounded twice: to a long double, then to a float. That can go wrong only if the first rounding
    lands halfway between two floats, so that its mirror image of one of them is the other.
    """
    precise = whole.astype(np.longdouble) / divisors
    rounded = precise.astype(float)
    mirrored = precise + (precise - rounded)
    is_halfway = (precise != rounded) & (mirrored == mirrored.astype(float))
    return rounded, ~is_halfway & _HAS_LONG_FLOATS
