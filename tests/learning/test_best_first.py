import numpy as np
import pytest

from learning_to_cover.learning.whitelist import best_first


@pytest.mark.parametrize("size", [0, 1, 500])
@pytest.mark.parametrize("digits", [0, 2, 12])
def test_it_sorts_by_score_and_then_by_luck(size, digits):
    scores = np.random.default_rng(0).random(size).round(digits)
    luck = np.random.default_rng(1).random(size)
    expected = sorted(range(size), key=lambda row: (-scores[row], luck[row]))
    assert best_first(np.arange(size), scores, np.random.default_rng(1)).tolist() == expected
