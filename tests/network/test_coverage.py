"""Expected coverage, simulation, proved bounds and the degree assumption."""

import numpy as np
import pytest
from scipy import stats

from learning_to_cover.network import bounds, coverage, promise
from learning_to_cover.network.degrees import check_degrees, paper_buffer
from learning_to_cover.network.graph import Graph
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.simulation import coverages
from learning_to_cover.theory import ErrorModel
from network import oracles

MODEL = ErrorModel(0.4, 0.5)


def small_case(seed):
    rng = np.random.default_rng(seed)
    graph, model = oracles.random_graph(rng, 9, 14), oracles.random_model(rng)
    plan = np.append(rng.integers(-1, 3, 8), 1)
    return graph, model, plan, *oracles.outcomes(graph, oracles.failures(model, plan))


@pytest.mark.parametrize("seed", range(10))
def test_expected_coverage_equals_enumeration(seed):
    graph, model, plan, chances, covered = small_case(seed)
    failure = coverage.failure_rates(model, plan)
    assert coverage.expected_coverage(graph, failure) == pytest.approx(chances @ covered)


@pytest.mark.parametrize("seed", range(5))
def test_simulation_follows_the_enumerated_law(seed):
    graph, model, plan, chances, covered = small_case(seed)
    drawn = np.concatenate(
        list(coverages(graph, oracles.failures(model, plan), 200_001, np.random.default_rng(0)))
    )
    assert len(drawn) == 200_001
    for target in range(graph.customers + 1):
        assert (drawn >= target).mean() == pytest.approx(chances[covered >= target].sum(), abs=0.004)


@pytest.mark.parametrize("rate", [0.0005, 0.0123, 0.25, 0.4, 0.777, 0.999])
def test_simulation_of_many_facilities_is_binomial(rate):
    graph = oracles.star_graph([1] * 1001)
    drawn = np.concatenate(list(coverages(graph, np.full(1001, rate), 20_000, np.random.default_rng(0))))
    law = stats.binom(1001, 1 - rate)
    assert drawn.mean() == pytest.approx(law.mean(), abs=4 * law.std() / 20_000**0.5)
    assert drawn.var() == pytest.approx(law.var(), rel=0.06)


@pytest.mark.parametrize("seed", range(6))
def test_bound_is_exact_for_few_facilities_and_never_too_low_for_many(seed, monkeypatch):
    graph, model, plan, chances, covered = small_case(seed)
    failure, targets = oracles.failures(model, plan), range(1, graph.customers + 1)
    truth = np.array([chances[covered < target].sum() for target in targets])
    assert [bounds.miss_bound(graph, failure, target) for target in targets] == pytest.approx(truth)
    monkeypatch.setattr(bounds, "MOST_LISTED", 0)
    assert np.all([bounds.miss_bound(graph, failure, target) for target in targets] >= truth * (1 - 1e-9))


@pytest.mark.parametrize("target", [60, 150, 200, 240])
def test_bound_is_exact_on_a_star_graph_far_into_the_tail(target):
    degrees, failure = [1] * 40 + [3] * 50 + [30] * 2, np.repeat([0.4, 0.1, 0.03], [30, 40, 22])
    law = np.ones(1)
    for degree, rate in zip(degrees, failure, strict=True):
        law = np.convolve(law, [rate, *[0] * (degree - 1), 1 - rate])
    found = bounds.miss_bound(oracles.star_graph(degrees), failure, target)
    assert found == pytest.approx(law[:target].sum(), rel=1e-9, abs=1e-24)


def test_bound_credits_facilities_that_back_each_other_up():
    graph = Graph.from_edges(np.repeat(np.arange(30), 5), np.tile(np.arange(5), 30))
    assert bounds.miss_bound(graph, np.full(30, 0.4), 1) == pytest.approx(0.4**30, rel=1e-3, abs=0)


def test_reported_chance_uses_other_draws_than_search_and_confirmation(monkeypatch):
    graph = oracles.random_graph(np.random.default_rng(0), 60, 40)
    problem, failure, seen = Problem(graph, MODEL, 33, 1, 0.2), np.full(60, 0.4), []

    def recording(*arguments):
        seen.append(np.concatenate(list(coverages(*arguments))))
        yield seen[-1]

    monkeypatch.setattr(promise, "coverages", recording)
    promise.sure_coverage(problem, failure)
    promise.confirmed(problem, failure, 0)
    promise.confirmed(problem, failure, 1)
    found = promise.estimate(problem, failure)
    assert len({draws.tobytes() for draws in seen}) == 4
    test = stats.binomtest(int((seen[-1] >= 33).sum()), found.draws)
    assert (found.probability, *found.interval) == pytest.approx((test.statistic, *test.proportion_ci()))


@pytest.mark.parametrize("facilities", [10, 100])
def test_an_exact_chance_just_short_of_the_promise_never_passes(facilities, monkeypatch):
    problem = Problem(oracles.star_graph([1] * facilities), MODEL, facilities, 1, 0.1)
    failure = np.full(facilities, 1 - 0.8995 ** (1 / facilities))
    monkeypatch.setattr(promise, "coverages", lambda graph, failure, draws, rng: [np.full(draws, facilities)])
    assert not promise.confirmed(problem, failure)
    assert promise.sure_coverage(problem, failure) == facilities - 1
    found = promise.estimate(problem, failure)
    assert (found.probability, *found.interval, found.draws) == pytest.approx((0.8995, 0.8995, 0.8995, 0))


def test_buffer_follows_the_printed_formulas():
    graph, r, z = oracles.star_graph([1, 2, 3] * 400), 0.5, stats.norm.isf(0.005)
    alpha = 1 / (1 - r**3)
    zeta = (r**-3 - 1) / (1 - r) * (1 / r) ** (r / (1 - r) - 3 * alpha)
    perfect = z * 9 * (0.4 * zeta * 1000 ** (alpha * (1 - r))) ** 0.5
    assert paper_buffer(Problem(graph, MODEL, 1000, 3, 0.01)) == pytest.approx(perfect)
    imperfect = z * 9 * (2 * 0.4 / 0.8 * 1000) ** 0.5
    assert paper_buffer(Problem(graph, ErrorModel(0.4, r, 0.5), 1000, 3, 0.01)) == pytest.approx(imperfect)


@pytest.mark.parametrize(("hub", "holds"), [(20, True), (200, False)])
def test_degree_check_names_central_facilities(hub, holds):
    check = check_degrees(Problem(oracles.star_graph([1, 2, 3] * 400 + [hub]), MODEL, 1000, 3, 0.01))
    assert (check.bound, check.central_facilities, check.central_customers) == (3, (1200,), hub)
    assert check.holds is holds


def test_a_customer_above_a_given_bound_breaks_the_assumption():
    graph = Graph.from_edges(range(5), [0] * 5)
    assert check_degrees(Problem(graph, MODEL, 1, 3, 0.01)).bound == 5
    assert not check_degrees(Problem(graph, MODEL, 1, 3, 0.01, degree_bound=2)).holds
