"""A column read as numbers or dates, which may be possible under more than one convention."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Reading:
    kind: str
    # The values under each convention that fits: a decimal mark or a date order. One entry if they agree.
    choices: dict[str, np.ndarray]
    # The conventions that some cell can only be read with.
    evidence: frozenset[str] = frozenset()
    # A cell on which the choices differ.
    example: str = ""
    # Which rows hold something else, and are taken as blank.
    strays: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=bool))
    unit: str = ""
    # Whether some cells need one convention and some another.
    mixed: bool = False


def are_few(strays: np.ndarray, read: np.ndarray, counts: np.ndarray) -> bool:
    """Whether the cells that could not be read are slips. Each argument has an entry a distinct cell."""
    bad, good = counts[strays].sum(), counts[read].sum()
    if bad <= good / 9 or (bad <= 3 and good >= 4 * bad):
        return bool(good)
    # Many different numbers beside a word or two, such as "unknown", however often that comes.
    return bool(strays.sum() <= 5 and read.sum() >= max(12, 6 * strays.sum()))


def sample_of(cells: Collection[str]) -> list[str]:
    """Enough distinct cells to tell that a column is not worth reading in full."""
    return list(cells)[:: max(1, len(cells) // 200)]
