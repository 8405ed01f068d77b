"""The map of attempts and customers."""

import numpy as np
import pytest

from learning_to_cover.policies.rounds import FAILURE, PENDING, SKIPPED, SUCCESS
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.reach import within_reach
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.policies.stakes.terms import Geography, Terms
from learning_to_cover.typeset.coverage_map import draw_map


def terms_at(places, radius):
    """A facility and a customer at each place."""
    geography = Geography(np.array(places, dtype=float), np.array(places, dtype=float), radius)
    return Terms(Stakes(Cover(within_reach(geography), np.ones(len(places)))), geography=geography)


def drawn(axes):
    return {line.get_label(): line.get_xdata().tolist() for line in axes.lines if len(line.get_xdata())}


def test_attempts_and_customers_stand_together_across_the_date_line():
    terms = terms_at([[60, 179], [60, 179.5], [60, -179.5], [60, -179]], radius=10)
    (axes,) = draw_map(terms, range(4), [1, 1, 2, 2], [FAILURE, SKIPPED, SUCCESS, PENDING]).axes
    assert drawn(axes) == {
        "failure, round 1": [179],
        "success, round 2": [180.5],
        "pending, round 2": [181],
        "customers covered (1)": [180.5],
        "customers not covered (3)": [179, 179.5, 181],
    }
    assert axes.get_aspect() == pytest.approx(2)
    assert axes.xaxis.get_major_formatter()(181) == "179°W"


def test_a_small_radius_gets_a_close_up_and_many_customers_are_rasterised():
    terms = terms_at(np.random.default_rng(0).uniform(0, 10, (4000, 2)), radius=2)
    whole, close_up = draw_map(terms, range(30), range(30), [SUCCESS] * 30).axes
    assert np.ptp(close_up.get_xlim()) < 1
    assert any(label.startswith("customers covered") for label in drawn(close_up))
    assert [line.get_rasterized() for line in whole.lines if "customers" in line.get_label()] == [True, True]


def test_a_map_before_any_attempt_and_of_one_place():
    (axes,) = draw_map(terms_at([[90, 0]], radius=1), [], [], []).axes
    assert drawn(axes) == {"customers not covered (1)": [0]}
