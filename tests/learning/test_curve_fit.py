import numpy as np
import pytest
from scipy.optimize import least_squares

from learning_to_cover import InputError, fit_curve

N = np.geomspace(10, 500, 16)


def noisy(gamma, r, beta, seed, noise=0.004, reps=10):
    return gamma / N**r + beta + np.random.default_rng(seed).normal(0, noise, (reps, len(N)))


@pytest.mark.parametrize("truth", [(0.7, 0.6, 0.08), (1.0, 0.584, 0.12), (0.5, 0.3, 0.2), (1.5, 1.0, 0.02)])
def test_known_parameters_are_recovered(truth):
    fit = fit_curve(N, noisy(*truth, seed=0, noise=0.002))
    assert (fit.gamma, fit.r, fit.beta) == pytest.approx(truth, rel=0.08, abs=0.01)
    assert not fit.poor_fit and not fit.at_bound and fit.r_squared > 0.99


def test_intervals_cover_the_truth_and_are_narrow():
    fits = [fit_curve(N, noisy(0.7, 0.6, 0.08, seed)) for seed in range(20)]
    assert sum(fit.r_interval[0] <= 0.6 <= fit.r_interval[1] for fit in fits) >= 16
    assert max(np.ptp(fit.r_interval) for fit in fits) < 0.15


@pytest.mark.parametrize("truth", [(0.7, 0.6, 0.08), (0.6, 0.2, -0.1), (5, 1.2, 0.1), (-0.3, 0.5, 0.4)])
def test_the_fit_is_as_good_as_scipys(truth):
    mean = noisy(*truth, seed=1).mean(axis=0)
    best = min(
        least_squares(
            lambda x: x[0] / N ** x[1] + x[2] - mean, [0.5, r, 0.1], bounds=([0, 0.01, 0], [2, 3, 1])
        ).cost
        for r in (0.1, 0.5, 2)
    )
    assert fit_curve(N, mean).rmse <= 1.01 * np.sqrt(2 * best / len(N))


def test_bounds_and_a_wrong_form_are_flagged():
    assert "beta" in fit_curve(N, noisy(0.6, 0.2, -0.1, 0)).at_bound
    assert fit_curve(N, noisy(0, 1, 0.3, 0) + 0.1 * np.sin(np.log(N) * 2)).poor_fit
    assert fit_curve(N, noisy(0.7, 0.6, 0.08, 0) + 0.02 * (N > 200)).poor_fit


def test_an_anchored_fit_starts_at_the_anchor_and_converts():
    model = fit_curve(N, noisy(0.6, 0.5, 0.2, 0), anchor=0.8).error_model()
    assert model.epsilon == pytest.approx(0.8)
    assert (model.p, model.rate) == pytest.approx((0.75, 0.5), abs=0.02)
    assert fit_curve(N, noisy(1.0, 0.584, 0.12, 0)).error_model().epsilon == 1


def test_gaps_are_skipped_and_bad_shapes_refused():
    errors = noisy(0.7, 0.6, 0.08, 0)
    errors[:4, :3] = errors[:, 5] = np.nan
    assert fit_curve(N, errors).r == pytest.approx(0.6, abs=0.06)
    with pytest.raises(InputError, match="one for each column"):
        fit_curve(N[:3], errors)
