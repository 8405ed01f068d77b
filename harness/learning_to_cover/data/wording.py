"""Values and row numbers, as messages show them."""

from collections.abc import Sequence

import numpy as np

from learning_to_cover.common.text import listed

_LONGEST_QUOTE = 60
_MOST_ROWS_NAMED = 10


def quoted(value: object) -> str:
    """A value in quotes, cut short if it is long."""
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return f"'{text}'"


def rows_named(numbers: Sequence[int] | np.ndarray) -> str:
    """Row numbers with their noun: 'row 7', 'rows 7, 9'."""
    noun = "row" if len(numbers) == 1 else "rows"
    return f"{noun} {listed(numbers, _MOST_ROWS_NAMED)}"
