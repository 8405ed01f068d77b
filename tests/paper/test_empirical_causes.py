"""The diagnosis of Algorithm 1's misses, on cases whose answer is known."""

import numpy as np
import pandas as pd
import pytest

from learning_to_cover.learning.candidates import Candidates
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.paper.empirical.causes import CausesTask
from learning_to_cover.paper.empirical.control import run_control
from learning_to_cover.paper.empirical.results import STEPS, successes_lost
from learning_to_cover.policies.policy import Goal
from learning_to_cover.study.tasks import DatasetModel, SharedData
from learning_to_cover.study.verdicts import HitRate
from learning_to_cover.theory import ErrorModel


def test_the_control_hits_as_computed_even_where_that_breaks_the_promise():
    control = run_control(ErrorModel(0.88, 0.116), Goal(12, 3, 0.3), campaigns=600, seed=0)
    sampled = HitRate.sampled(control["hits"], control["campaigns"])
    assert sampled.low < control["computed_chance"] < sampled.high < 0.7


def last_round(successes):
    """The last round on a pool of 1,000 rows, whose one feature marks 150 of which `successes` succeed."""
    marked = np.arange(1_000) < 150
    data = SharedData(
        Candidates.from_features(pd.DataFrame({"x": marked * 1.0})), np.arange(1_000) < successes
    )
    subject = DatasetModel("marked", "", learner_for("forest"))
    task = CausesTask(subject, 1, 0, Goal(150, 3, 0.05), ErrorModel(0.85, 0.3), Whitelist(), 10)
    return task.run(data)[0][-1]


def test_a_model_that_never_errs_loses_only_to_a_short_whitelist():
    played = last_round(successes=150)
    assert played["small_batches"] == played["large_batches"] == played["depleted"] == 0
    assert played["filled"] == pytest.approx(1 - played["whitelist"] / played["attempts"])
    assert played["filled"] > 0


def test_putting_the_tried_rows_back_restores_the_whole_whitelist():
    played = last_round(successes=135)
    assert played["large_batches"] == played["small_batches"] == pytest.approx(15 / 150)
    assert played["whitelist"] < 150


def campaigns(*rates):
    rows = [
        {"rep": rep, "period": 1, "attempts": 100} | dict(zip(STEPS, each, strict=True))
        for rep, each in enumerate(rates)
    ]
    return pd.DataFrame(rows)


def test_each_cause_is_its_step_times_the_batch():
    lost = successes_lost(campaigns(*[(0.3, 0.4, 0.35, 0.37, 0.6)] * 5))
    for column in ("mean", "low", "high"):
        assert list(lost[column]) == pytest.approx([10, -5, 2, 23])


def test_an_empty_whitelist_counts_as_a_short_one():
    lost = successes_lost(campaigns((0.3, 0.3, np.nan, np.nan, 0.9), (0.3, 0.3, 0.3, 0.3, 0.3)))
    assert list(lost["mean"]) == pytest.approx([0, 0, 0, 30])
    assert lost["low"].isna().all()
    always_empty = successes_lost(campaigns((0.3, np.nan, np.nan, np.nan, 0.9)))
    assert list(always_empty["mean"]) == pytest.approx([0, 0, 0, 60])
