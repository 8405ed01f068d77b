import numpy as np
import pytest
from scipy import stats

from learning_to_cover.learning.curve import measured_steps, trace_curve
from learning_to_cover.learning.learner import Fitted
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.whitelist import Whitelist
from tables import candidates, sites


def draw(scores, size, seed=0, **rule):
    classifier, rows = Fitted(lambda rows: rows, lambda rows: scores[rows]), np.arange(len(scores))
    return Whitelist(**rule).draw(
        classifier, rows, np.zeros(len(rows), bool), size, np.random.default_rng(seed)
    )


def test_scoring_until_the_batch_is_full_draws_uniformly_from_the_whitelist():
    scores = np.where(np.arange(3000) % 60 == 0, np.linspace(0.51, 1, 3000), 0.5)
    counts = np.bincount(np.concatenate([draw(scores, 10, seed)[0] for seed in range(400)]), minlength=3000)
    assert counts[scores <= 0.5].sum() == 0
    assert stats.chisquare(counts[scores > 0.5]).pvalue > 0.01


def test_a_short_whitelist_is_topped_up_with_the_next_highest_scores():
    rows, events = draw(np.array([0.1, 0.9, 0.4, 0.2, 0.6, 0.3]), 4)
    assert (set(rows[:2]), list(rows[2:]), events) == ({1, 4}, [2, 5], ("short_whitelist",))


def test_ties_break_at_random():
    assert len({int(draw(np.zeros(50), 1, seed)[0][0]) for seed in range(20)}) > 10


def test_an_exhausted_pool_gives_what_is_left():
    rows, events = draw(np.full(5, 0.9), 8)
    assert (sorted(rows), events) == ([0, 1, 2, 3, 4], ("exhausted",))


def test_the_threshold_and_replacement_are_honoured():
    scores = np.linspace(0, 1, 101)
    assert scores[draw(scores, 10, threshold=0.8)[0]].min() > 0.8
    rows, _ = draw(scores, 45, replacement=True)
    assert scores[rows].min() > 0.5 and len(set(rows)) < 45 == len(rows)


def test_the_exploration_set_covers_every_category_and_vanishes():
    frame = sites(2000)
    frame.loc[[7, 8], "region"] = "west"
    pool, _ = candidates(frame)
    masks = [
        Whitelist(exploration=1).explored(pool, np.arange(2000), n, np.random.default_rng(0))
        for n in (99, 10**8)
    ]
    assert [mask.sum() for mask in masks] == [200, 4]
    assert set(frame["region"][masks[1]]) == {"north", "south", "east", "west"}


def test_sixteen_log_spaced_steps_are_measured():
    assert measured_steps(50) == [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 14, 18, 23, 30, 39, 50]
    assert measured_steps(3) == [1, 2, 3]


def trace(frame, **sizes):
    return trace_curve(*candidates(frame), learner_for("logistic"), Whitelist(), seed=0, **sizes)


def test_a_curve_approaches_the_errors_of_the_true_model():
    frame = sites(8000)
    best = -1.2 + 2 * (frame["size"] + 0.5 * frame["reach"] + 0.5 * (frame["region"] == "east")) > 0
    curve = trace(frame, batch=50, max_samples=400)
    assert curve["classification_error"][-1] == pytest.approx((best != frame["enrolled"]).mean(), abs=0.03)
    assert curve["whitelist_failure"][-1] == pytest.approx(1 - frame["enrolled"][best].mean(), abs=0.08)


def test_a_one_class_sample_is_counted():
    curve = trace(sites(400).assign(enrolled=False), batch=10, max_samples=30)
    assert (curve["events"], curve["whitelist_failure"]) == ({"one_class": 3}, [1, 1, 1])
