"""Quick checks. benchmarks/guarantee.py measures the promise in earnest."""

import numpy as np
import pytest
from learning_to_cover.policies.calibration import Calibration, Forecast
from scipy import stats

from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.calibrated.policy import Calibrated, _draw
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.no_learning import fixed_size
from learning_to_cover.policies.policy import Goal, Situation
from learning_to_cover.study.simulation import play
from tables import candidates, sites


def campaigns(frame, goal, reps):
    pool, labels = candidates(frame)
    return [
        play(Calibrated(), goal, Trainer(pool, learner_for("logistic"), seed), labels) for seed in range(reps)
    ]


@pytest.mark.parametrize(("signal", "most"), [(2.0, 0.55), (0.0, 1.2)])
def test_it_keeps_the_promise_at_a_fair_cost(signal, most):
    frame = sites(2500, signal)
    loops = campaigns(frame, Goal(250, 3, 0.05), 30)
    assert sum(loop.reached for loop in loops) >= 27
    assert np.mean([len(loop.tried) for loop in loops]) < most * fixed_size(
        2500, frame["enrolled"].sum(), 250, 0.05
    )


def test_a_smaller_risk_buys_a_longer_last_batch():
    sizes = [len(campaigns(sites(2500), Goal(250, 3, risk), 1)[0].tried) for risk in (0.5, 0.2, 0.01)]
    assert sizes[0] < sizes[1] < sizes[2]


def test_a_pool_that_is_too_poor_is_owned_up_to():
    frame = sites(800, level=-3.5)
    last = campaigns(frame, Goal(int(1.5 * frame["enrolled"].sum()), 3, 0.05), 1)[0].rounds[-1].batch
    assert last.hit_probability < 0.5
    assert "cannot give" in last.reason and last.events == ("exhausted",)


def test_rows_are_drawn_with_the_chances_recorded():
    pool, _ = candidates(sites(60))
    order, available = np.random.default_rng(0).permutation(60), np.arange(10, 60)
    counts = np.zeros(60)
    for seed in range(1500):
        situation = Situation(
            Goal(9, 3, 0.1), (), np.arange(10), np.zeros(10, bool), available, Trainer(pool, None, seed)
        )
        rows, chances, _ = _draw(situation, order, 0.85 ** np.arange(50), 15)
        assert len(set(rows)) == 15
        counts[rows] += 1
    assert counts[:10].sum() == 0 and chances.max() == 1
    assert counts[10:] / 1500 == pytest.approx(chances[10:], abs=0.04)


@pytest.mark.parametrize("successes", [4, 40])
def test_with_no_signal_the_forecast_is_a_slightly_wider_beta_binomial(successes):
    outcomes = np.arange(200) < successes
    calibration = Calibration(
        np.zeros(20_000), np.full(20_000, 0.01), np.arange(200), outcomes, np.random.default_rng(0)
    )
    forecast = calibration.forecast(np.arange(200, 20_000))
    depths = np.arange(50, 19_800, 5)
    exact, half = (
        depths[
            np.argmax(stats.betabinom.sf(49, depths, share * successes, share * (200 - successes)) >= 0.95)
        ]
        for share in (1, 0.5)
    )
    assert exact < forecast.depth_for(50, 0.95) < 1.1 * half
    assert forecast.expected(1000) == pytest.approx(5 * successes, rel=0.12)


def test_the_tail_of_uneven_chances_is_close_and_errs_on_the_safe_side():
    chances = np.linspace(0.98, 0.1, 120)
    exact = np.array([1.0])
    for chance in chances:
        exact = np.convolve(exact, [1 - chance, chance])
    sums = [np.array([[0], [values.sum()]]) for values in (chances, chances**2)]
    forecast = Forecast(np.array([0, 120]), *sums, np.ones(1))
    for needed in (52, 57, 65):
        assert 0.97 < (1 - forecast.probability(120, needed)) / exact[:needed].sum() < 1.25


def test_the_pilot_fits_a_tiny_pool():
    pool, _ = candidates(sites(12))
    assert len(Loop(12, Goal(5, 3, 0.05), Calibrated()).ask(Trainer(pool, None, 0)).rows) == 12
