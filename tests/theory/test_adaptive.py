"""The policies that react to outcomes, against recursion over every path and against simulation."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from learning_to_cover.theory import (
    ErrorModel,
    adaptive_batch,
    algorithm1,
    dynamic,
    evaluation,
    last_batch,
    plan,
)
from learning_to_cover.theory.problem import Problem

PAPER = ErrorModel(0.4, 0.5)
TINY = [
    Problem(PAPER, 6, 3, 0.05),
    Problem(ErrorModel(1, 1), 4, 3, 0.1),
    Problem(ErrorModel(0.6, 0.8, 0.5), 5, 4, 0.2, offline=2),
    Problem(ErrorModel(0.3, 2), 9, 2, 1e-6),
    Problem(ErrorModel(0.5, 1, 0), 3, 3, 0.6),
    Problem(ErrorModel(0.2, 0.5, 0.9), 20, 3, 0.01),
]


def least_expected_total(problem, choices):
    """The Bellman equation with no table. `choices(periods left, remaining, tried)` lists the batches."""
    model = problem.model

    @cache
    def value(left, remaining, tried):
        if remaining <= 0:
            return 0
        failure = model.failure(tried)
        if left == 1:
            return last_batch(model, remaining, tried, problem.risk) if failure < 1 else 1e9

        def expected_total(size):
            later = 0
            for won in range(size + 1):
                chance = math.comb(size, won) * (1 - failure) ** won * failure ** (size - won)
                later += chance * value(left - 1, remaining - won, tried + size)
            return size + later

        return min(expected_total(size) for size in choices(left, remaining, tried))

    return value(problem.periods, problem.target, problem.offline)


def solve(problem, method):
    model = problem.model
    numbers = problem.target, problem.periods, problem.risk, model.epsilon, model.rate, model.p
    return plan(*numbers, method=method, offline=problem.offline)


@pytest.mark.parametrize("problem", TINY)
def test_dp_equals_brute_force(problem):
    best = least_expected_total(problem, lambda left, remaining, tried: range(remaining + 12))
    found = solve(problem, "dp")
    assert found.optimal and found.meets_risk
    assert found.total == pytest.approx(best, abs=1e-5)
    assert found.lower_bound <= best + 1e-9


@pytest.mark.parametrize("problem", TINY)
def test_expected_totals_equal_recursion_over_every_path(problem):
    model, risk = problem.model, problem.risk
    schedule = algorithm1(model, problem.target, problem.periods, risk, offline=problem.offline)
    best_fixed = solve(problem, "exact").schedule
    policies = {
        "exact-adaptive": lambda left, remaining, tried: [best_fixed[-left]],
        "semi-adaptive": lambda left, remaining, tried: [schedule[-left]],
        "adaptive": lambda left, remaining, tried: [adaptive_batch(model, remaining, left, tried, risk)],
    }
    for method, choices in policies.items():
        assert solve(problem, method).total == pytest.approx(least_expected_total(problem, choices))


@pytest.mark.parametrize(
    "problem", [Problem(PAPER, 100, 4, 0.05), Problem(ErrorModel(0.6, 1, 0.7), 90, 3, 0.2)]
)
def test_dp_policy_performs_as_stated_in_simulation(problem):
    model, runs, random = problem.model, 40_000, np.random.default_rng(0)
    solution = dynamic.optimal_policy(problem)
    remaining, tried = np.full(runs, problem.target), np.zeros(runs, int)
    for period in range(problem.periods):
        success, needed = 1 - model.failure(tried), np.maximum(remaining, 1)
        if period < problem.periods - 1:
            sizes = solution.rule(period, needed, tried)
        else:
            states, which = np.unique([needed, success], axis=1, return_inverse=True)
            sizes = (states[0] + stats.nbinom.ppf(1 - problem.risk, *states)).astype(int)[which.ravel()]
        sizes = np.where(remaining > 0, sizes, 0)
        remaining, tried = remaining - random.binomial(sizes, success), tried + sizes
    miss = solution.outcome.miss
    assert tried.mean() == pytest.approx(solution.lower_bound, abs=4 * stats.sem(tried))
    assert (remaining > 0).mean() == pytest.approx(miss, abs=4 * math.sqrt(miss / runs))


def test_sampled_paths_agree_with_enumerated_ones():
    problem = Problem(ErrorModel(0.7, 0.6, 0.8), 200, 4, 0.05)
    rule = evaluation.resolving(problem)
    summed, sampled = evaluation.enumerate_paths(problem, rule), evaluation.simulate_paths(problem, rule)
    assert summed.standard_error == 0 < sampled.standard_error < 0.1
    assert sum(sampled.batches) == pytest.approx(sum(summed.batches), abs=4 * sampled.standard_error)
    assert sampled.miss == pytest.approx(summed.miss, rel=0.02)


def test_the_paper_s_example():
    regrets = {
        method: plan(100, 4, 0.01, 0.4, 0.5, method=method).regret
        for method in ("dp", "adaptive", "semi-adaptive", "exact", "algorithm1")
    }
    assert all(smaller < larger for smaller, larger in pairwise(regrets.values()))
    assert round(regrets["semi-adaptive"]) == 17


BANK = Problem(ErrorModel(0.88, 0.116), 200, 3, 0.05)


@pytest.mark.parametrize("problem", [BANK, Problem(ErrorModel(0.6, 1, 0.7), 40, 4, 0.2, offline=5)])
def test_exact_adaptive_performs_as_stated_in_simulation(problem):
    model, runs, random = problem.model, 200_000, np.random.default_rng(1)
    early = solve(problem, "exact").schedule[:-1]
    remaining, known = np.full(runs, problem.target), problem.offline
    attempts = np.zeros(runs, int)
    for size in early:
        attempts += np.where(remaining > 0, size, 0)
        remaining = remaining - random.binomial(size, 1 - model.failure(known), runs)
        known += size
    success = 1 - model.failure(known)
    needs = np.arange(1, problem.target + 1)
    size_for_need = np.array([0, *(needs + stats.nbinom.ppf(1 - problem.risk, needs, success))], int)
    last = size_for_need[np.maximum(remaining, 0)]
    attempts += last
    hits = random.binomial(last, success) >= remaining

    found = solve(problem, "exact-adaptive")
    assert found.schedule[:-1] == pytest.approx(early)
    assert found.total == pytest.approx(attempts.mean(), abs=4 * stats.sem(attempts))
    assert found.hit_probability == pytest.approx(hits.mean(), abs=4 * stats.sem(hits))


def test_on_a_slow_curve_exact_s_early_batches_matter_more_than_reacting():
    totals = [solve(BANK, method).total for method in ("semi-adaptive", "exact", "exact-adaptive")]
    assert totals == pytest.approx([538.5, 473, 467.2], abs=0.05)


@pytest.mark.parametrize("method", ["dp", "adaptive"])
def test_planning_again_in_each_round_follows_the_method(method):
    problem = TINY[0]

    def first_batch(left, remaining, tried):
        rest = Problem(problem.model, remaining, left, problem.risk, offline=tried)
        return [round(solve(rest, method).schedule[0])]

    assert solve(problem, method).total == pytest.approx(least_expected_total(problem, first_batch))
