"""Quick checks. benchmarks/guarantee.py measures the promise in earnest."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, softmax

from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.calibrated.calibration import Calibration, Cells, calibrate
from learning_to_cover.policies.calibrated.forecast import CountForecast
from learning_to_cover.policies.calibrated.policy import Calibrated
from learning_to_cover.policies.calibrated.posterior import Regression
from learning_to_cover.policies.no_learning import fixed_size
from learning_to_cover.policies.policy import Goal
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


@pytest.mark.parametrize("successes", [[0, 1, 2], [4, 12, 25]])
def test_the_posterior_matches_a_sum_over_a_grid(successes):
    design = np.array([[1, -1.0], [1, 0], [1, 1]])
    attempts = np.array([40.0, 30, 35])
    means, spreads = np.array([-1.5, 0.5]), np.array([3.0, 1.0])
    regression = Regression(design, attempts, np.array(successes, dtype=float), means, spreads)

    axes = np.meshgrid(np.linspace(-10, 3, 261), np.linspace(-4, 6, 201))
    grid = np.column_stack([axis.ravel() for axis in axes])
    log_likelihood = stats.binom.logpmf(successes, attempts, expit(grid @ design.T)).sum(axis=1)
    exact = softmax(log_likelihood + stats.norm.logpdf(grid, means, spreads).sum(axis=1))

    draws, weights = regression.draws(20_000, np.random.default_rng(0))
    assert regression.mode()[0] == pytest.approx(grid[exact.argmax()], abs=0.05)
    assert weights @ draws == pytest.approx(exact @ grid, abs=0.02)
    low_level = regression.mode()[0][0] - 0.4
    assert weights @ (draws[:, 0] < low_level) == pytest.approx(exact @ (grid[:, 0] < low_level), abs=0.02)


@pytest.mark.parametrize("successes", [4, 40])
def test_with_no_signal_the_forecast_is_a_somewhat_wider_beta_binomial(successes):
    cells = Cells.of(np.zeros(20_000), np.full(20_000, 0.01))
    calibration = calibrate(cells, np.arange(200), np.arange(200) < successes, np.random.default_rng(0))
    forecast = CountForecast.of(calibration, np.arange(200, 20_000), 50)

    def depth_with(evidence):
        depths = np.arange(50, 19_800, 10)
        tails = stats.betabinom.sf(49, depths, evidence * successes, evidence * (200 - successes))
        return depths[np.argmax(tails >= 0.95)]

    assert 0.95 * depth_with(1) < forecast.depth_for(0.95) < 1.1 * depth_with(0.4)
    assert forecast.yields()[:1000].sum() == pytest.approx(5 * successes, rel=0.2)


def test_the_calibration_mends_scores_that_are_too_hopeful():
    rng = np.random.default_rng(0)
    log_odds = rng.normal(size=8000)
    truth = expit(log_odds - 1.5)
    cells = Cells.of(expit(1.5 * log_odds), np.full(8000, 0.5))
    calibration = calibrate(cells, np.arange(4000), rng.random(4000) < truth[:4000], rng)
    assert np.abs(calibration.mean_chances() - truth).mean() < 0.025


def exact_counts(chances):
    """The probability of each number of successes."""
    counts = np.array([1.0])
    for chance in chances:
        counts = np.convolve(counts, [1 - chance, chance])
    return counts


@pytest.mark.parametrize("depth", [37, 80, 120])
def test_the_forecast_matches_the_exact_sum_of_uneven_chances(depth):
    chances = np.column_stack([np.linspace(0.98, 0.1, 120), np.linspace(0.8, 0.2, 120)])
    weights = np.array([0.7, 0.3])
    ranking = np.random.default_rng(0).permutation(120)
    calibration = Calibration(np.argsort(ranking), chances, weights)
    counts = weights @ [exact_counts(column[:depth]) for column in chances.T]

    yields = CountForecast.of(calibration, ranking, 1).yields()
    assert yields[:depth].sum() == pytest.approx(counts @ np.arange(depth + 1), rel=0.001)
    for needed in range(depth + 2):
        forecast = CountForecast.of(calibration, ranking, needed)
        assert forecast.probability(depth) == pytest.approx(counts[needed:].sum(), abs=0.015)


def test_the_depth_is_the_fewest_rows_that_give_the_confidence():
    calibration = Calibration(np.zeros(500, dtype=np.intp), np.array([[0.3]]), np.ones(1))
    ranking = np.arange(500)
    assert CountForecast.of(calibration, ranking, 40).depth_for(0.95) == 40 + stats.nbinom.ppf(0.95, 40, 0.3)
    assert CountForecast.of(calibration, ranking, 400).depth_for(0.95) == 500


@pytest.mark.parametrize("factor", [0.2, 1, 5])
def test_a_wrong_expected_rate_leaves_the_promise_whole(factor):
    frame = sites(1500, level=-3.0)
    goal = Goal(100, 3, 0.05, min(1, factor * frame["enrolled"].mean()))
    assert sum(loop.reached for loop in campaigns(frame, goal, 12)) >= 10
