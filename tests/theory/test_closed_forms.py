"""The model, Theorem 1 and Algorithm 1, against the paper's own formulas and figures."""

import doctest
import math

import numpy as np
import pytest
from scipy import optimize, stats

from learning_to_cover import theory
from learning_to_cover.paper.theory.printed import GROWTH, TABLE_1
from learning_to_cover.theory import ErrorModel, adaptive_batch, algorithm1, last_batch, plan
from learning_to_cover.theory.asymptotic import learning_failures, real_batches
from learning_to_cover.theory.deterministic import deterministic_batches
from learning_to_cover.theory.purchase import asymptotic_data

PAPER = ErrorModel(0.4, 0.5)


@pytest.mark.parametrize("module", ["model", "binomial", "asymptotic", "convolution", "planning"])
def test_docstring_examples_run(module):
    failed, attempted = doctest.testmod(getattr(theory, module))
    assert attempted and not failed


def test_a_fit_becomes_a_model():
    n = np.array([0, 9, 99])
    assert ErrorModel.from_fit(0.5, 0.7, 0.2).failure(n) == pytest.approx(0.5 / (n + 1) ** 0.7 + 0.2)
    assert ErrorModel.from_fit(1, 0.584, 0.12) == ErrorModel(1, 0.584, 1 / 1.12)


@pytest.mark.parametrize("column", TABLE_1, ids=lambda column: f"{column.target}-{column.periods}")
def test_table_1(column):
    schedule = algorithm1(PAPER, column.target, column.periods, 0.01)
    assert np.abs(np.subtract(schedule, column.algorithm1_schedule)).max() <= 2
    assert abs(sum(schedule) - column.target - column.algorithm1_regret) <= 1
    baseline = plan(column.target, column.periods, 0.01, 0.4, 0.5, method="no-learning")
    assert baseline.regret == column.no_learning_regret
    coefficient, exponent = GROWTH[column.periods]
    assert theory.regret_coefficient(PAPER, column.periods) == pytest.approx(coefficient, abs=0.05)
    assert theory.regret_exponent(PAPER, column.periods) == pytest.approx(exponent, abs=0.005)


@pytest.mark.parametrize(("r", "p", "periods"), [(0.5, 1, 3), (0.3, 0.6, 4), (1.7, 0.8, 3), (2.5, 1, 2)])
def test_algorithm1_equals_the_formulas_as_printed(r, p, periods):
    epsilon, m, risk = 0.6, 5000, 0.02
    alpha, c0, t = 1 / (1 - r**periods), 1 / (1 - (1 - p) * epsilon), np.arange(1, periods + 1)
    zeta = (r**-periods - 1) / (1 - r) * r ** (periods * alpha - r / (1 - r)) * c0 ** (alpha * (1 - r))
    growth = m ** (alpha * (1 - r))
    if p == 1:
        buffer = stats.norm.isf(risk) * math.sqrt(2 * epsilon * zeta * growth)
    else:
        buffer = math.sqrt(c0 / 2 * math.log(2 / risk) * m)
    total = c0 * (m + epsilon * p * zeta * growth + buffer)

    def batches(level):
        return r ** (-(t - periods * alpha * (1 - r**t)) / (1 - r)) * (c0 * level) ** (alpha * (1 - r**t))

    expected = batches(optimize.brentq(lambda level: batches(level).sum() - total, 1, 10 * m))
    model = ErrorModel(epsilon, r, p)
    assert theory.zeta(model, periods) == pytest.approx(zeta)
    assert real_batches(model, m, periods, risk)[0] == pytest.approx(expected)
    assert sum(algorithm1(model, m, periods, risk)) == math.ceil(total)


@pytest.mark.parametrize("rate", [1 - 1e-12, 1, 1 + 1e-12])
def test_rate_1_is_the_limit(rate):
    batches, _ = real_batches(ErrorModel(0.4, rate), 1000, 3, 0.01)
    assert batches == pytest.approx(batches[-1] ** (np.arange(1, 4) / 3))
    assert batches == pytest.approx([9.72, 94.53, 919.14], abs=0.005)


def test_imperfect_learning_floors_the_exponent():
    assert theory.regret_exponent(ErrorModel(0.4, 2), 2) == pytest.approx(1 / 3)
    assert theory.regret_exponent(ErrorModel(0.4, 2, 0.9), 2) == 0.5


@pytest.mark.parametrize("model", [PAPER, ErrorModel(1, 0.01, 0.01), ErrorModel(0.01, 3, 0.5)])
@pytest.mark.parametrize("remaining", [1, 17, 10**6])
@pytest.mark.parametrize("risk", [1e-9, 0.05, 0.9])
def test_last_batch_is_the_smallest_that_is_sure_enough(model, remaining, risk):
    size = last_batch(model, remaining, 3, risk)
    enough, short = stats.binom.cdf(remaining - 1, [size, size - 1], 1 - model.failure(3))
    assert enough <= risk < short


def test_a_risk_met_exactly_is_met():
    assert last_batch(ErrorModel(0.1, 1), 1, 0, 0.01) == 2


def test_adaptive_batch_starts_as_algorithm1_and_ends_as_last_batch():
    assert adaptive_batch(PAPER, 1000, 4, 0, 0.01) == algorithm1(PAPER, 1000, 4, 0.01)[0]
    assert adaptive_batch(PAPER, 800, 1, 250, 0.01) == last_batch(PAPER, 800, 250, 0.01)
    assert adaptive_batch(PAPER, 0, 3, 250, 0.01) == adaptive_batch(PAPER, -4, 1, 250, 0.01) == 0


def known_before(batches, offline):
    return offline + np.concatenate(([0], np.cumsum(batches[:-1])))


@pytest.mark.parametrize(("model", "offline"), [(PAPER, 0), (ErrorModel(0.9, 1.5, 0.7), 20)])
def test_deterministic_optimum_equals_a_general_solver(model, offline):
    def surplus(batches):
        return batches @ (1 - model.failure(known_before(batches, offline))) - 300

    general = optimize.minimize(
        np.sum, [50.0] * 4, bounds=[(0, None)] * 4, constraints={"type": "eq", "fun": surplus}, tol=1e-12
    )
    batches = deterministic_batches(model, 300, 4, offline)
    assert surplus(batches) == pytest.approx(0, abs=1e-9) and batches.sum() <= general.fun + 1e-6
    assert batches == pytest.approx(general.x, rel=0.01)


def numerical_regret(model, target, offline):
    batches = deterministic_batches(model, target, 3, offline)
    return model.c0 * batches @ (model.failure(known_before(batches, offline)) - model.floor)


@pytest.mark.parametrize("model", [PAPER, ErrorModel(0.7, 0.3, 0.6), ErrorModel(0.4, 1)])
def test_offline_formulas_match_a_numerical_optimum(model):
    target, held, cost = 1e30, 4e6, 0.1
    formula = model.c0 * learning_failures(model, target, 3, held)
    assert formula == pytest.approx(numerical_regret(model, target, held), rel=0.02)
    # Slow learning nears the limit slowly. The printed batches would be off by a factor of 41.
    batches, _ = real_batches(model, 1e14, 3, 0.5, 40)
    assert batches == pytest.approx(deterministic_batches(model, 1e14, 3, 40), rel=0.2)

    best = optimize.minimize_scalar(
        lambda x: cost * math.exp(x) + numerical_regret(model, target, math.exp(x)), bounds=(0, 69)
    )
    assert asymptotic_data(model, target, 3, cost) == pytest.approx(math.exp(best.x), rel=0.25)
