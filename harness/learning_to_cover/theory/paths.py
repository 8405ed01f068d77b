"""The cheapest ways to cut a run of attempts into periods, when each cut is confined to a range.

A period that starts after a attempts and ends after b costs (b − a) · cost(a), and cost falls as a grows.
"""

from collections.abc import Callable, Sequence

import numpy as np

from learning_to_cover.theory.model import Counts, Floats

_LARGEST_DENSE = 40_000


def cheapest_through(cuts: Sequence[Counts], costs: Sequence[Floats]) -> list[Floats]:
    """For each position of each cut, the least cost of a schedule that cuts there.

    `cuts[t]` holds consecutive positions and `costs[t]` the cost of an attempt in a period that starts at
    each. The first and last cut have one position each, and both ends of the ranges rise strictly.
    """
    before, after = [np.zeros(1)], [np.zeros(1)]
    for t in range(len(cuts) - 1):
        before.append(_arrive(cuts[t], costs[t], cuts[t + 1], before[-1]))
    for t in reversed(range(len(cuts) - 1)):
        after.append(_depart(cuts[t], costs[t], cuts[t + 1], after[-1]))
    return [head + tail for head, tail in zip(before, reversed(after), strict=True)]


def _arrive(starts: Counts, cost: Floats, ends: Counts, so_far: Floats) -> Floats:
    def value(end: Counts, start: Counts) -> Floats:
        return so_far[start] + (ends[end] - starts[start]) * cost[start]

    return _row_minima(value, np.zeros_like(ends), np.minimum(ends - starts[0], starts.size) - 1)


def _depart(starts: Counts, cost: Floats, ends: Counts, to_come: Floats) -> Floats:
    def value(start: Counts, end: Counts) -> Floats:
        return to_come[end] + (ends[end] - starts[start]) * cost[start]

    return _row_minima(value, np.maximum(starts + 1 - ends[0], 0), np.full_like(starts, ends.size - 1))


def _row_minima(value: Callable[[Counts, Counts], Floats], first: Counts, last: Counts) -> Floats:
    """Each row's minimum over its columns `first` to `last`, given that the best column never moves left.

    Solving the middle row halves the columns of the rows on each side. All rows of one depth go together.
    """
    size, width = first.size, int(last[-1]) + 1
    if size * width <= _LARGEST_DENSE:
        columns = np.arange(width)
        allowed = (columns >= first[:, None]) & (columns <= last[:, None])
        return value(np.arange(size)[:, None], columns).min(axis=1, where=allowed, initial=np.inf)

    minima = np.empty(size)
    stride = 1 << size.bit_length()
    best = np.full(stride + 1, width - 1)  # Row i is at i + 1, between two sentinels.
    best[0] = 0
    while stride := stride // 2:
        rows = np.arange(stride - 1, size, 2 * stride)
        left = np.maximum(best[rows + 1 - stride], first[rows])
        lengths = np.minimum(best[rows + 1 + stride], last[rows]) - left + 1
        offsets = np.cumsum(lengths) - lengths
        columns = np.arange(lengths.sum()) + np.repeat(left - offsets, lengths)
        values = value(np.repeat(rows, lengths), columns)
        minima[rows] = np.minimum.reduceat(values, offsets)
        winners = np.where(values == np.repeat(minima[rows], lengths), columns, width)
        best[rows + 1] = np.minimum.reduceat(winners, offsets)
    return minima
