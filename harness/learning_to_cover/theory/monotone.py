"""The minimum of every row of a table whose best column never moves left, by divide and conquer."""

from collections.abc import Callable

import numpy as np

from learning_to_cover.theory.model import Counts, Floats


def row_minima(
    value: Callable[[Counts, Counts], Floats], first: Counts, last: Counts
) -> tuple[Floats, Counts]:
    """Each row's minimum, and the first column that holds it.

    `value(rows, columns)` gives the table's entries, and row i has the columns `first[i]` to `last[i]`.
    Solving a middle row splits the columns between the rows above it and those below. All the rows at one
    depth of that recursion are solved together.
    """
    size = first.size
    width = int(last[-1]) + 1
    minima = np.empty(size)
    # The best column of row i is at i + 1. The entries around them stand for the table's two edges.
    best = np.full(2 ** size.bit_length() + 1, width - 1)
    best[0] = 0
    for depth in reversed(range(size.bit_length())):
        stride = 2**depth
        rows = np.arange(stride - 1, size, 2 * stride)
        left = np.maximum(best[rows + 1 - stride], first[rows])
        right = np.minimum(best[rows + 1 + stride], last[rows])

        # Lay the rows' ranges of columns end to end, and take the minimum of each stretch.
        lengths = right - left + 1
        offsets = np.cumsum(lengths) - lengths
        columns = np.arange(lengths.sum()) + np.repeat(left - offsets, lengths)
        values = value(np.repeat(rows, lengths), columns)
        minima[rows] = np.minimum.reduceat(values, offsets)
        is_minimum = values == np.repeat(minima[rows], lengths)
        best[rows + 1] = np.minimum.reduceat(np.where(is_minimum, columns, width), offsets)
    return minima, best[1 : size + 1]
