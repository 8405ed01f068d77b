"""What every policy owes the loop."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from learning_to_cover import Batch, RunError
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.named import policy_for
from learning_to_cover.policies.no_learning import NoLearning, fixed_size, mean_to_target
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import POLICIES, Told
from learning_to_cover.study.simulation import play, simulate as simulate_loop
from learning_to_cover.study.tasks import Arm, Hindsight
from learning_to_cover.theory import ErrorModel, algorithm1, last_batch
from tables import candidates, sites

POOL, LABELS = candidates(sites())
CURVE, GOAL = ErrorModel(0.7, 0.5, 0.8), Goal(90, 3, 0.05)


def policy(name, labels=LABELS):
    """Built as a study builds it, from these labels."""
    hindsight = Hindsight(Whitelist(), CURVE, CURVE, POOL.matrix[:, 0].astype(float))
    return Arm(policy_for(name), GOAL).new_loop(hindsight, labels).policy


def simulate(policy, goal, trainer, labels):
    return simulate_loop(Loop(len(labels), goal, policy), trainer, labels)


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


def peeks(build):
    """Whether a policy's batches depend on labels that it never paid for.

    `build` makes the policy from a table's labels. The unpaid labels are shuffled, which keeps their count.
    """
    loop = play(build(LABELS), GOAL, trainer(), LABELS)
    unpaid = loop.available
    shuffled = LABELS.copy()
    shuffled[unpaid] = np.random.default_rng(0).permutation(LABELS[unpaid])
    assert (shuffled != LABELS).any()
    return batches(play(build(shuffled), GOAL, trainer(), shuffled)) != batches(loop)


@pytest.mark.parametrize("name", [name for name, entry in POLICIES.items() if Told.LABELS not in entry.told])
def test_labels_not_paid_for_change_nothing(name):
    assert not peeks(lambda labels: policy(name, labels))


def test_that_check_catches_a_policy_that_cheats():
    class Cheat:
        def __init__(self, labels):
            self.labels = labels

        def choose(self, situation):
            return situation.available[self.labels[situation.available]][:30]

    assert peeks(Cheat)


@pytest.mark.parametrize("name", [name for name in POLICIES if name != "fully-learned"])
def test_another_seed_gives_other_batches(name):
    first, second = (batches(play(policy(name), GOAL, trainer(seed), LABELS)) for seed in (0, 1))
    assert first != second


class Scripted:
    """Takes rows 0 and 1, and then does what it is given."""

    def __init__(self, second_round):
        self.second_round = second_round

    def choose(self, situation):
        return [0, 1] if situation.period == 1 else self.second_round(situation)


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        ([5, 6, 5], "repeated rows: 5"),
        (Batch([1, 7]), "not available: 1"),
        ([600], "out of range: 600"),
        ([-1], "out of range: -1"),
        ([2.5], "type float64"),
        (np.ones(600, bool), "type bool"),
        (None, "NoneType"),
        ([[2, 3]], "2 dimensions"),
        ([[2, 3], [4]], "nested lists"),
    ],
)
def test_a_bad_answer_names_the_policy_and_the_round(answer, fault):
    with pytest.raises(RunError, match=f"In round 2, the policy Scripted .*{fault}"):
        play(Scripted(lambda _: answer), GOAL, trainer(), LABELS)


@pytest.mark.parametrize(
    "array",
    [lambda s: s.tried, lambda s: s.outcomes, lambda s: s.available, lambda s: s.earlier[0].rows],
)
def test_a_policy_cannot_write_to_the_loops_arrays(array):
    with pytest.raises(RunError, match=r"round 2, the policy Scripted failed at line .*read-only"):
        play(Scripted(lambda situation: array(situation).fill(1)), GOAL, trainer(), LABELS)


def test_what_a_policy_does_to_its_copies_stays_with_it():
    class Vandal:
        def choose(self, situation):
            situation.features.iloc[:, 0] = 0.0
            if situation.period > 1:
                situation.scores().fill(0)
                assert situation.scores().any()
                self.rows.fill(0)
            self.rows = np.array(situation.available[:20])
            return self.rows

    loop = play(Vandal(), GOAL, trainer(), LABELS)
    assert list(loop.tried) == list(range(60))
    assert POOL.frame.iloc[:, 0].any()


def test_greedy_takes_the_top_of_the_ranking_until_the_model_says_enough():
    shared = trainer()
    pilot, last = play(policy("greedy"), Goal(90, 2, 0.05), shared, LABELS).rounds
    scores = shared.classifier(pilot.attempted, pilot.outcomes).scores(np.arange(600))
    left = np.setdiff1d(np.arange(600), [*pilot.attempted, *last.attempted])
    assert scores[last.attempted].min() >= scores[left].max()
    drawn = np.random.default_rng(0).random((4000, len(last.attempted))) < scores[last.attempted]
    assert np.mean(drawn.sum(axis=1) >= 90 - pilot.outcomes.sum()) == pytest.approx(0.96, abs=0.03)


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
    runs = [simulate(NoLearning(LABELS), GOAL, trainer(seed), LABELS) for seed in range(600)]
    mean = np.mean([run["attempts_to_target"] for run in runs])
    assert mean == pytest.approx(mean_to_target(600, positives, 90), rel=0.01)
    assert np.mean([sum(run["successes"]) >= 90 for run in runs]) == pytest.approx(0.955, abs=0.025)
    assert (fixed_size(4521, 521, 452, 0.05), fixed_size(12330, 1908, 1233, 0.05)) == (4016, 8168)


def test_fully_learned_stops_at_the_target():
    result = simulate(policy("fully-learned"), GOAL, trainer(), LABELS)
    assert result["successes"] == [90] and result["attempts"] == [result["attempts_to_target"]]
