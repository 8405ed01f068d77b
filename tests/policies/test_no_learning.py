"""No-learning with replacement."""

import numpy as np
import pytest
from scipy.stats import binom

from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.named import policy_for
from learning_to_cover.policies.no_learning import simulated_size_with_replacement, size_with_replacement
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.study.simulation import simulate
from learning_to_cover.study.tasks import Arm, Hindsight
from tables import candidates, sites

POOL, LABELS = candidates(sites())


def campaign(goal, seed):
    loop = Arm(policy_for("no-learning"), goal).new_loop(Hindsight(Whitelist(replacement=True)), LABELS)
    return simulate(loop, Trainer(POOL, learner_for("logistic"), seed), LABELS)


@pytest.mark.parametrize("rate", [0.003, 521 / 4521, 0.99, 1.0])
@pytest.mark.parametrize("risk", [1e-9, 0.05, 0.9])
@pytest.mark.parametrize("target", [1, 452])
def test_the_size_is_the_least_that_keeps_the_promise(rate, risk, target):
    size = size_with_replacement(rate, target, risk)
    assert binom.cdf(target - 1, size, rate) <= risk < binom.cdf(target - 1, size - 1, rate)


def test_the_draws_are_independent_even_past_the_size_of_the_pool():
    target, rate = int(LABELS.sum()), LABELS.mean()
    runs = [campaign(Goal(target, 3, 0.3), seed) for seed in range(600)]
    costs = [run["attempts_to_target"] for run in runs]
    assert runs[0]["attempts"][0] > len(LABELS)
    assert np.mean(costs) == pytest.approx(target / rate, rel=0.01)
    assert np.std(costs) == pytest.approx(np.sqrt(target * (1 - rate)) / rate, rel=0.1)
    assert np.mean([run["hit"] for run in runs]) == pytest.approx(0.7, abs=0.05)


def test_a_capacity_spreads_the_draws_over_the_rounds():
    assert campaign(Goal(90, 3, 0.05, capacity=50), seed=0)["attempts"] == [50, 50, 50]


def test_the_size_for_a_total_of_equal_values_is_that_for_a_count():
    size = simulated_size_with_replacement(Values(np.full(len(LABELS), 2.0)), LABELS, 180, 0.05)
    assert size == pytest.approx(size_with_replacement(LABELS.mean(), 90, 0.05), rel=0.02)
