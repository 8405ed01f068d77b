"""Rows are drawn with the chances that are recorded."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq

from learning_to_cover.policies.sampling import chances_for, draw_evenly, taper


@pytest.mark.parametrize("size", [1, 15, 40])
def test_chances_follow_the_weights_up_to_certainty(size):
    weights = np.random.default_rng(0).permutation(0.85 ** np.arange(50))
    scale = brentq(lambda scale: np.minimum(1, scale * weights).sum() - size, 0, 1e6)
    assert chances_for(weights, size) == pytest.approx(np.minimum(1, scale * weights), abs=1e-5)


def test_a_row_with_no_weight_keeps_a_chance():
    weights = np.array([1.0, 0, 0])
    assert chances_for(weights, 1).min() > 0
    assert chances_for(weights, 3) == pytest.approx(1)


def test_over_all_starts_each_place_is_drawn_with_its_chance():
    chances = chances_for(0.85 ** np.arange(50), 15)
    counts = np.zeros(50)
    for start in (np.arange(1000) + 0.5) / 1000:
        places = draw_evenly(chances, SimpleNamespace(random=lambda start=start: start))
        assert len(set(places)) == 15
        counts[places] += 1
    assert counts / 1000 == pytest.approx(chances, abs=0.0011)


def test_a_taper_falls_from_one_and_is_a_half_at_its_zone():
    weights = taper(100, 20, 4)
    assert (weights[0], weights[20]) == (1, 0.5)
    assert (np.diff(weights) < 0).all()
