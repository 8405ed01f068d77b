"""What every policy owes the loop."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.no_learning import NoLearning, fixed_size, mean_to_target
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import NEED_A_FIT, POLICIES
from learning_to_cover.study.simulation import play, simulate
from learning_to_cover.study.tasks import Arm
from learning_to_cover.theory import ErrorModel, algorithm1, last_batch
from tables import candidates, sites

POOL, LABELS = candidates(sites())
CURVE, GOAL = ErrorModel(0.7, 0.5, 0.8), Goal(90, 3, 0.05)


def policy(name, labels=LABELS, goal=GOAL):
    told = {"rule": Whitelist(), "curve": CURVE} if name in (*NEED_A_FIT, "algorithm1-printed") else {}
    return Arm(name, goal, **told).build(labels, POOL.matrix[:, 0].astype(float))


def trainer(seed=0):
    return Trainer(POOL, learner_for("logistic"), seed)


def batches(loop):
    return [each.batch.rows.tolist() for each in loop.rounds]


@pytest.mark.parametrize("name", POLICIES)
@settings(max_examples=8)
@given(
    st.floats(0, 1),
    st.integers(2, 6),
    st.sampled_from([1e-6, 0.05, 0.6]),
    st.sampled_from([0.004, 0.3, 0.995]),
)
def test_rows_are_distinct_and_the_costs_agree(name, share, periods, risk, rate):
    labels = np.random.default_rng(0).permutation(np.arange(600) < 600 * rate)
    goal = Goal(max(1, int(share * labels.sum())), periods, risk)
    shared = trainer()
    loop, result = (
        play(policy(name, labels), goal, shared, labels),
        simulate(policy(name, labels), goal, shared, labels),
    )
    assert len(set(loop.tried)) == len(loop.tried) == sum(result["attempts"])
    assert len(loop.rounds) <= periods
    assert goal.target <= result["attempts_to_target"] <= 600
    assert (result["attempts_to_target"] <= len(loop.tried)) == loop.reached


@pytest.mark.parametrize("name", [name for name in POLICIES if name != "fully-learned"])
def test_labels_not_paid_for_change_nothing(name):
    loop = play(policy(name), GOAL, trainer(), LABELS)
    flipped = ~LABELS
    flipped[loop.tried] = LABELS[loop.tried]
    assert batches(play(policy(name), GOAL, trainer(), flipped)) == batches(loop)
    assert batches(play(policy(name), GOAL, trainer(seed=1), LABELS)) != batches(loop)


def test_sharing_fits_changes_no_result_and_pairs_the_policies():
    shared = trainer()
    together = {name: batches(play(policy(name), GOAL, shared, LABELS)) for name in POLICIES}
    assert together == {name: batches(play(policy(name), GOAL, trainer(), LABELS)) for name in POLICIES}
    assert together["algorithm1"][:2] == together["semi-adaptive"][:2]


def test_the_papers_policies_follow_its_schedules():
    static, semi = (
        simulate(policy(name), GOAL, trainer(), LABELS) for name in ("algorithm1", "semi-adaptive")
    )
    assert tuple(static["attempts"]) == algorithm1(CURVE, 90, 3, 0.05)
    needed, tried = 90 - sum(semi["successes"][:2]), sum(semi["attempts"][:2])
    assert semi["attempts"][2] == last_batch(CURVE, needed, tried, 0.05)


def test_no_learning_matches_its_closed_forms():
    positives = int(LABELS.sum())
    runs = [simulate(NoLearning(positives), GOAL, trainer(seed), LABELS) for seed in range(600)]
    mean = np.mean([run["attempts_to_target"] for run in runs])
    assert mean == pytest.approx(mean_to_target(600, positives, 90), rel=0.01)
    assert np.mean([sum(run["successes"]) >= 90 for run in runs]) == pytest.approx(0.955, abs=0.025)
    assert (fixed_size(4521, 521, 452, 0.05), fixed_size(12330, 1908, 1233, 0.05)) == (4016, 8168)


def test_fully_learned_stops_at_the_target():
    result = simulate(policy("fully-learned"), GOAL, trainer(), LABELS)
    assert result["successes"] == [90] and result["attempts"] == [result["attempts_to_target"]]
