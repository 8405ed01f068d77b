"""Costs, values and customers in the loop. benchmarks/stakes.py measures them in earnest."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse

from learning_to_cover import InputError
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.calibrated.calibration import Calibration
from learning_to_cover.policies.calibrated.futures import PlayedForecast
from learning_to_cover.policies.calibrated.neighbours import Neighbours, SharedLuck
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.named import require_handled
from learning_to_cover.policies.no_learning import fixed_size, simulated_size
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.study.simulation import play
from tables import candidates, sites

POOL, LABELS = candidates(sites())
SIZE = len(LABELS)
UNEVEN = np.random.default_rng(0).lognormal(size=SIZE)
LEARNERS = ("calibrated", "certified", "greedy")


def cover_of(serves, weights=None):
    serves = sparse.csr_array(np.array(serves, dtype=float))
    return Cover(serves, np.ones(serves.shape[1]) if weights is None else np.array(weights, dtype=float))


def random_cover(facilities, customers, seed=0):
    rng = np.random.default_rng(seed)
    return cover_of(rng.random((facilities, customers)) < 0.3, rng.integers(0, 5, customers))


def towns(size=SIZE, facilities_each=10):
    """Each town is one customer, whom all its facilities serve."""
    return cover_of(np.repeat(np.eye(size // facilities_each), facilities_each, axis=0))


def played(name, target, stakes, seed=0, labels=LABELS):
    trainer = Trainer(POOL, learner_for("logistic"), seed)
    return play(POLICIES[name].build(), Goal(target, 3, 0.05), trainer, labels, stakes=stakes)


def test_a_tally_agrees_with_unions_of_sets():
    cover = random_cover(12, 20)
    outcomes = np.random.default_rng(1).random((10, 11)) < 0.5
    tally = cover.tally(np.array([0, 1]), 11)
    added = np.vstack([tally(np.arange(2, 6), outcomes[:4]), tally(np.arange(6, 12), outcomes[4:])])
    for future in range(11):
        successes = [0, 1, *(np.flatnonzero(outcomes[:, future]) + 2)]
        covered = set().union(*(cover.customers_of(row).tolist() for row in successes))
        assert cover.total(np.array(successes)) == cover.weights[list(covered)].sum()
        assert cover.total(np.array([0, 1])) + added[:, future].sum() == cover.weights[list(covered)].sum()


def test_the_ranking_is_the_plain_greedy_choice_by_expected_new_coverage_for_the_cost():
    cover = random_cover(9, 30)
    rng = np.random.default_rng(2)
    chances, costs = rng.uniform(0.1, 0.9, 9), rng.uniform(0.5, 2, 9)

    def expected_coverage(rows):
        missed = np.prod(1 - cover.serves.toarray()[rows] * chances[rows, None], axis=0)
        return cover.weights @ (1 - missed)

    order = []
    while len(order) < 9:
        left = [row for row in range(9) if row not in order]
        gains = [expected_coverage([*order, row]) - expected_coverage(order) for row in left]
        order.append(left[np.argmax(gains / costs[left])])
    assert cover.rank(np.arange(9), chances, costs, np.zeros(9), needed=1e9).rows.tolist() == order


@pytest.mark.parametrize("gain", [random_cover(8, 12), Values(np.arange(8.0))], ids=["customers", "values"])
def test_played_futures_match_an_enumeration_over_the_doubt_and_the_luck(gain):
    chances = np.column_stack([np.linspace(0.9, 0.4, 8), np.linspace(0.5, 0.1, 8)])
    target = 0.4 * gain.total(np.arange(8))
    loop = Loop(8, Goal(target, 2, 0.01), policy=None, stakes=Stakes(gain))
    situation = loop.situation(Trainer(POOL, learner_for("logistic"), 0))
    calibration = Calibration(np.arange(8), np.tile(chances, 500), np.full(1000, 0.001))
    forecast = PlayedForecast.of(calibration, np.arange(8), situation, neighbours=None)
    for depth in (3, 6, 8):
        exact = 0.0
        for outcomes in map(np.array, product([False, True], repeat=depth)):
            likelihoods = np.where(outcomes[:, None], chances[:depth], 1 - chances[:depth]).prod(axis=0)
            exact += likelihoods.mean() * (gain.total(np.flatnonzero(outcomes)) >= target)
        assert forecast.probability(depth) == pytest.approx(exact, abs=0.025)


@pytest.mark.parametrize("name", LEARNERS)
def test_unit_costs_unit_values_and_one_customer_each_give_the_plain_campaign(name):
    ones = np.ones(SIZE)
    plain = played(name, 90, Stakes())
    for stakes in (Stakes(costs=ones), Stakes(Values(ones), ones), Stakes(cover_of(np.eye(SIZE)))):
        loop = played(name, 90, stakes)
        assert loop.tried.tolist() == plain.tried.tolist()
        assert (loop.spent, loop.gained) == (plain.spent, plain.gained)


@pytest.mark.parametrize("name", LEARNERS)
def test_knowing_the_costs_spends_less(name):
    aware = played(name, 60, Stakes(costs=UNEVEN))
    blind = played(name, 60, Stakes())
    assert aware.spent < 0.7 * UNEVEN[blind.attempted].sum()


def test_the_pilot_leans_to_cheap_rows_with_known_chances():
    pilot = played("calibrated", 60, Stakes(costs=UNEVEN)).rounds[0].batch
    assert UNEVEN[pilot.rows].mean() < 0.5 * UNEVEN.mean()
    assert pilot.chances.min() > 0 and pilot.chances.sum() == pytest.approx(len(pilot.rows), abs=0.01)


@pytest.mark.parametrize("name", [*LEARNERS, "no-model"])
@pytest.mark.parametrize("free", [slice(0, None, 2), slice(None)], ids=["half", "all"])
def test_zero_costs_and_values_work(name, free):
    costs, values = UNEVEN.copy(), UNEVEN[::-1].copy()
    costs[free] = 0
    values[::3] = 0
    loop = played(name, 60, Stakes(Values(values), costs))
    assert loop.gained == pytest.approx(values[loop.tried[loop.outcomes]].sum())
    assert loop.gained > 50


@pytest.mark.parametrize("name", ["calibrated", "greedy", "no-model"])
def test_with_customers_labels_not_paid_for_change_nothing(name):
    stakes = Stakes(towns(), UNEVEN)
    loop = played(name, 35, stakes)
    flipped = LABELS.copy()
    flipped[loop.available] ^= True
    assert played(name, 35, stakes, labels=flipped).tried.tolist() == loop.tried.tolist()


@pytest.mark.parametrize(("is_shared", "low", "high"), [(True, 0.85, 1.15), (False, -0.15, 0.15)])
def test_the_outcomes_say_whether_neighbours_share_them(is_shared, low, high):
    rng = np.random.default_rng(0)
    labels = np.repeat(rng.random(60) < 0.4, 10) if is_shared else rng.random(SIZE) < 0.4
    tried = np.arange(0, SIZE, 2)
    neighbours = Neighbours.of(towns().profiles(), np.full(SIZE, 0.5), tried, labels[tried])
    assert low < neighbours.correlation[0] < high
    assert (np.abs(neighbours.scores - labels)[1::2].mean() < 0.1) == is_shared


def test_shared_luck_keeps_each_rows_chance_and_ties_only_neighbours():
    profiles = cover_of([[1, 1, 0], [1, 1, 0], [0, 0, 1], [0, 0, 0]]).profiles()
    luck = SharedLuck(Neighbours(profiles, np.zeros(4), (0.6, 0)), 4000, np.random.default_rng(0))
    outcomes = luck.toss(np.arange(4), np.tile([[0.5], [0.5], [0.2], [0.2]], 4000))
    assert outcomes.mean(axis=1) == pytest.approx([0.5, 0.5, 0.2, 0.2], abs=0.025)
    assert np.corrcoef(outcomes)[0, 1:] == pytest.approx([0.6, 0, 0], abs=0.05)


def test_the_target_is_met_where_whole_towns_succeed_or_fail_and_no_feature_tells_which():
    labels = np.repeat(np.arange(200) % 5 < 2, 3)
    loops = [played("calibrated", 50, Stakes(towns(SIZE, 3)), seed, labels) for seed in range(6)]
    assert all(loop.reached for loop in loops)


def test_the_random_batch_for_a_total_agrees_with_the_formula_for_a_count():
    size = simulated_size(Values(np.full(SIZE, 2.5)), LABELS, 2.5 * 90, 0.05)
    assert size == pytest.approx(fixed_size(SIZE, int(LABELS.sum()), 90, 0.05), rel=0.015)


def test_a_policy_that_only_counts_refuses_and_names_those_that_do_not():
    with pytest.raises(InputError, match=r"algorithm1 cannot work with costs\. These can: .*calibrated"):
        require_handled("algorithm1", Stakes(costs=UNEVEN))
    with pytest.raises(InputError, match="certified cannot work with customers"):
        require_handled("certified", Stakes(towns()))
