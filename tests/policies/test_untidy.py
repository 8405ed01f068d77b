"""Pending rows, a capacity, added rows and outside attempts. benchmarks/untidy.py measures them in earnest."""

from dataclasses import replace

import numpy as np
import pytest

from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.calibrated.lateness import final_delay_chances
from learning_to_cover.policies.calibrated.open_rows import chance_from_pending
from learning_to_cover.policies.calibrated.outlook import Outlook, exposure, sample_of
from learning_to_cover.policies.certified.policy import _before_draw
from learning_to_cover.policies.certified.standing import why_unproved
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.policies.rounds import PENDING, SUCCESS
from tables import candidates, sites

POOL, LABELS = candidates(sites(3000))
HALF = np.random.default_rng(1).random(3000) < 0.5
NONE = np.zeros(3000, dtype=bool)
GOAL = Goal(300, 3, 0.05)


def begin(goal=GOAL, policy="calibrated", size=3000):
    return Loop(size, goal, POLICIES[policy].build()), Trainer(POOL, learner_for("logistic"), 0)


def play_round(loop, trainer, late=NONE, never=NONE):
    """Late rows settle once the next batch is out."""
    batch = loop.ask(trainer)
    for row in loop.pending[~never[loop.pending]].tolist():
        loop.correct(row, int(LABELS[row]))
    loop.tell(np.where((late | never)[batch.rows], PENDING, LABELS[batch.rows]))
    return batch


def foretold_share(loop, trainer, level):
    """A quantile of the forecast share of successes among the pending rows."""
    calibration = Outlook(loop.situation(trainer)).calibration
    shares = calibration.banked() / len(loop.pending)
    return np.quantile(shares, level, weights=calibration.weights, method="inverted_cdf")


def test_final_delays_match_a_count_by_hand():
    # Of four rows that could have settled with delay 1, two did. Of the one that could with delay 2, it did.
    chances = final_delay_chances(settled_delays=np.array([0, 0, 1, 1, 2]), waited=np.array([1, 1, 2]))
    assert chances[1] == pytest.approx([0, 0.5, 0.5, 0])
    assert chances.sum(axis=1) == pytest.approx(1)


def test_a_last_batch_with_no_outcome_yet_keeps_the_chance_that_it_was_given():
    loop, trainer = begin()
    play_round(loop, trainer)
    play_round(loop, trainer)
    last = play_round(loop, trainer, never=~NONE)
    assert chance_from_pending(loop.situation(trainer)) == pytest.approx(last.hit_probability, abs=0.04)


def test_a_small_batch_with_no_outcome_yet_may_be_all_slow_failures():
    loop, trainer = begin(Goal(300, 9, 0.05, capacity=8))
    while loop.situation(trainer).scores() is None:
        play_round(loop, trainer)
    batch = play_round(loop, trainer, never=~NONE)
    assert batch.estimates is not None
    assert set(sample_of(loop.situation(trainer)).pending) == set(batch.rows)


@pytest.mark.parametrize("late", [HALF & ~LABELS, HALF & LABELS, HALF], ids=["failures", "successes", "both"])
def test_settled_late_rows_teach_what_pending_rows_hold(late):
    loop, trainer = begin()
    play_round(loop, trainer, late)
    assert foretold_share(loop, trainer, 0.05) < 0.1 and foretold_share(loop, trainer, 0.95) > 0.85
    play_round(loop, trainer, late)
    assert foretold_share(loop, trainer, 0.5) == pytest.approx(LABELS[loop.pending].mean(), abs=0.15)


def test_rows_that_never_answer_are_not_taken_for_the_slow_successes():
    loop, trainer = begin()
    for _ in range(2):
        play_round(loop, trainer, late=HALF & LABELS, never=HALF & ~LABELS)
    assert foretold_share(loop, trainer, 0.05) <= LABELS[loop.pending].mean() + 0.05


@pytest.mark.parametrize("policy", ["calibrated", "certified"])
@pytest.mark.parametrize("late", [HALF & ~LABELS, HALF & LABELS, ~NONE], ids=["failures", "successes", "all"])
def test_late_outcomes_still_reach_the_target(policy, late):
    loop, trainer = begin(policy=policy)
    while not loop.done:
        play_round(loop, trainer, late)
    assert LABELS[loop.attempted].sum() >= GOAL.target
    assert len(set(loop.attempted)) == len(loop.attempted)


def test_the_chance_from_pending_rows_follows_what_slowness_has_meant():
    chances = []
    for late in (HALF & ~LABELS, HALF & LABELS):
        loop, trainer = begin()
        play_round(loop, trainer, late)
        play_round(loop, trainer, late)
        loop.amend(replace(GOAL, target=int(loop.outcomes.sum()) + len(loop.pending) // 2))
        chances.append(chance_from_pending(loop.situation(trainer)))
    assert chances[0] < 0.25 and chances[1] > 0.75


def test_the_reader_sees_no_trace_of_the_pending_rows_of_the_draw():
    loop, trainer = begin(policy="certified")
    play_round(loop, trainer, HALF)
    draw = play_round(loop, trainer, HALF)
    before = _before_draw(loop.situation(trainer), took_part=np.union1d(draw.rows, loop.available))
    assert not set(draw.rows) & {*before.tried, *before.pending, *before.delays}


def test_earlier_rounds_grow_when_the_last_could_not_hold_the_rest():
    free, trainer = begin(Goal(300, 4, 0.05))
    assert len(free.ask(trainer).rows) < 100
    loop, trainer = begin(Goal(300, 4, 0.05, capacity=130))
    while not loop.done:
        play_round(loop, trainer)
    assert loop.reached
    assert len(loop.rounds[0].marks) == max(len(each.marks) for each in loop.rounds) == 130


@pytest.mark.parametrize("policy", ["calibrated", "certified"])
def test_too_small_a_capacity_is_said_after_the_pilot_with_rounds_that_are_enough(policy):
    loop, trainer = begin(Goal(300, 3, 0.05, capacity=100), policy)
    play_round(loop, trainer)
    batch = loop.ask(trainer)
    assert OVER_CAPACITY in batch.events and batch.hit_probability < 0.05
    rounds = int(batch.reason.split(" rounds in all")[0].split()[-1])
    loop.amend(replace(loop.goal, periods=rounds))
    while not loop.done:
        assert len(play_round(loop, trainer).rows) <= 100
    assert loop.reached


def test_a_certified_batch_that_the_capacity_cuts_is_not_called_proved():
    loop, trainer = begin(Goal(300, 3, 0.05, capacity=120), "certified")
    for _ in range(2):
        play_round(loop, trainer)
    assert why_unproved(loop) is None
    assert len(loop.ask(trainer).rows) == 120
    assert "capacity" in why_unproved(loop)


@pytest.mark.parametrize(("periods", "is_proved"), [(4, False), (5, True)])
def test_more_rounds_are_proved_only_with_a_new_draw(periods, is_proved):
    loop, trainer = begin(policy="certified")
    while not loop.done:
        play_round(loop, trainer)
    loop.amend(Goal(600, periods, 0.05))
    while not loop.done:
        play_round(loop, trainer)
    assert (why_unproved(loop) is None) == is_proved


def test_hand_picked_successes_count_and_do_not_pass_for_a_random_draw():
    loop, trainer = begin()
    pilot = play_round(loop, trainer)
    outlook = Outlook(loop.situation(trainer))
    poorest = outlook.ranking[::-1]
    picked = poorest[LABELS[poorest]][:100]
    loop.record(picked, np.full(100, SUCCESS))
    situation = loop.situation(trainer)
    assert situation.needed == 200 - LABELS[pilot.rows].sum()
    assert set(sample_of(situation).tried) == set(pilot.rows)
    left = Outlook(situation).expected(situation.available)
    if_fooled = Outlook(replace(situation, outside=situation.outside[:0])).expected(situation.available)
    assert left < outlook.expected(outlook.ranking)
    assert left < 0.75 * if_fooled


def test_added_rows_had_no_chance_in_earlier_batches():
    smaller, _ = candidates(sites(3000).iloc[:2000])
    loop, trainer = begin(size=2000)
    pilot = play_round(loop, Trainer(smaller, learner_for("logistic"), 0))
    loop.add(1000)
    exposures = exposure(loop.situation(trainer))
    assert exposures[:2000] == pytest.approx(len(pilot.rows) / 2000)
    assert not exposures[2000:].any()
    assert (loop.ask(trainer).rows >= 2000).any()
