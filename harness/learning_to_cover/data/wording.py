"""Short lists of rows and values, for messages."""

from collections.abc import Iterable, Sized
from itertools import islice
from typing import Protocol


class _Items(Sized, Iterable[object], Protocol):
    pass


def quoted(value: object) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def some(items: _Items, most: int = 8) -> str:
    """'a, b, c and 12 more'."""
    shown = ", ".join(map(str, islice(items, most)))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def rows_named(numbers: _Items) -> str:
    """'row 7', 'rows 7, 9'."""
    return f"{'row' if len(numbers) == 1 else 'rows'} {some(numbers, 10)}"
