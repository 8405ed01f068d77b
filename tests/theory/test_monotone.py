"""The divide and conquer for row minima, against the whole table."""

import numpy as np
import pytest

from learning_to_cover.theory.monotone import row_minima


@pytest.mark.parametrize("height", [1, 2, 7, 8, 9, 100])
def test_minima_and_their_first_columns_equal_the_whole_table(height):
    rng = np.random.default_rng(height)
    points = np.sort(rng.integers(30, size=height))
    sites = np.sort(rng.integers(30, size=40))  # Repeated sites make ties.
    first = np.sort(rng.integers(0, 20, height))
    last = np.sort(rng.integers(20, 40, height))
    distances = (points[:, None] - sites) ** 2.0
    columns = np.arange(40)
    table = np.where((first[:, None] <= columns) & (columns <= last[:, None]), distances, np.inf)

    minima, best = row_minima(lambda row, column: distances[row, column], first, last)

    assert minima.tolist() == table.min(axis=1).tolist()
    assert best.tolist() == table.argmin(axis=1).tolist()
