"""The cheapest ways to cut a run of attempts into rounds, when each cut is confined to a range.

A round that starts after a attempts and ends after b costs (b − a) · cost(a), and cost falls as a grows.
"""

from collections.abc import Callable, Sequence

import numpy as np

from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.monotone import row_minima

# A table with up to this many entries is quicker to compute whole than to divide.
_LARGEST_DENSE = 40_000


def cheapest_through(cuts: Sequence[Counts], costs: Sequence[Floats]) -> list[Floats]:
    """For each position of each cut, the least cost of a schedule that cuts there.

    `cuts[t]` holds consecutive positions and `costs[t]` the cost of an attempt in a round that starts at
    each. The first and last cut have one position each, and both ends of the ranges rise strictly.
    """
    before = [np.zeros(1)]
    after = [np.zeros(1)]
    for t in range(len(cuts) - 1):
        before.append(_arrive(cuts[t], costs[t], cuts[t + 1], before[-1]))
    for t in reversed(range(len(cuts) - 1)):
        after.append(_depart(cuts[t], costs[t], cuts[t + 1], after[-1]))
    return [head + tail for head, tail in zip(before, reversed(after), strict=True)]


def _arrive(starts: Counts, cost: Floats, ends: Counts, so_far: Floats) -> Floats:
    """The least cost of reaching each of `ends`, given the cost `so_far` of reaching each of `starts`."""

    def value(end: Counts, start: Counts) -> Floats:
        return so_far[start] + (ends[end] - starts[start]) * cost[start]

    return _minima(value, np.zeros_like(ends), np.minimum(ends - starts[0], starts.size) - 1)


def _depart(starts: Counts, cost: Floats, ends: Counts, to_come: Floats) -> Floats:
    """The least cost from each of `starts` on, given the cost `to_come` from each of `ends` on."""

    def value(start: Counts, end: Counts) -> Floats:
        return to_come[end] + (ends[end] - starts[start]) * cost[start]

    return _minima(value, np.maximum(starts + 1 - ends[0], 0), np.full_like(starts, ends.size - 1))


def _minima(value: Callable[[Counts, Counts], Floats], first: Counts, last: Counts) -> Floats:
    """Each row's minimum over its columns `first` to `last`, given that the best column never moves left."""
    height = first.size
    width = int(last[-1]) + 1
    if height * width > _LARGEST_DENSE:
        minima, _ = row_minima(value, first, last)
        return minima
    columns = np.arange(width)
    table = value(np.arange(height)[:, None], columns)
    allowed = (columns >= first[:, None]) & (columns <= last[:, None])
    return table.min(axis=1, where=allowed, initial=np.inf)
