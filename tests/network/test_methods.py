"""Each method against enumeration or a plain simulation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from learning_to_cover.network import cover, promise, star, tight
from learning_to_cover.network.coverage import total
from learning_to_cover.network.degrees import paper_buffer
from learning_to_cover.network.graph import Graph
from learning_to_cover.network.heuristic import paper_plan
from learning_to_cover.network.planning import solve
from learning_to_cover.network.problem import OutOfReach, Problem
from learning_to_cover.network.selection import Selector
from learning_to_cover.paper.network.graphs import bounded_graph
from learning_to_cover.theory import ErrorModel
from network import oracles

MODEL = ErrorModel(0.4, 0.5)


@pytest.mark.parametrize("seed", range(20))
def test_star_algorithm_equals_enumeration(seed):
    rng = np.random.default_rng(seed)
    weights, model, periods = rng.integers(1, 9, 6).astype(float), oracles.random_model(rng), seed % 4 + 1
    plans = oracles.every_plan(6, periods)
    means, totals = (1 - oracles.failures(model, plans)) @ weights, (plans >= 0).sum(axis=1)
    assert star.best_coverage(np.sort(weights), model, periods) == pytest.approx(means.max())
    for goal in rng.uniform(0, 1.1 * means.max(), 6):
        assert star.fewest_openings(weights, model, periods, goal) == min(totals[means >= goal], default=None)


@pytest.mark.parametrize("count", [31, 32, 33, 300])
def test_shortest_path_equals_the_dense_one(count):
    weights = np.sort(np.random.default_rng(count).exponential(size=count).round(1))
    below, nodes = np.append(0, weights.cumsum()), np.arange(count + 1)
    arcs = np.where(nodes >= nodes[:, None], MODEL.failure(nodes)[:, None] * (below - below[:, None]), np.inf)
    onward = arcs[:, -1]
    for periods in range(2, 7):
        onward = (arcs + onward).min(axis=1)
        assert star.best_coverage(weights, MODEL, periods) == pytest.approx(below[-1] - onward[0])


def mean_coverage(graph, model, plans):
    lost = np.where(graph.serves.toarray(), oracles.failures(model, plans)[..., None], 1).prod(axis=-2)
    return (1 - lost).sum(axis=-1)


@pytest.mark.parametrize("seed", range(12))
def test_paper_plan_is_feasible_and_its_bound_is_below_the_optimum(seed):
    rng = np.random.default_rng(seed)
    overlapping = seed % 2 == 1
    graph = oracles.random_graph(rng, 7, 20, 6) if overlapping else oracles.star_graph(rng.integers(1, 6, 7))
    problem = Problem(graph, oracles.random_model(rng), graph.customers // 3, 2, 0.6, degree_bound=1)
    goal, plans = problem.target + paper_buffer(problem), oracles.every_plan(7, 2)
    optimum = (plans >= 0).sum(axis=1)[mean_coverage(graph, problem.model, plans) >= goal].min()
    plan, bound = paper_plan(problem)
    assert mean_coverage(graph, problem.model, plan) >= goal
    assert bound <= optimum <= total(plan)
    if not overlapping:
        assert bound == total(plan)


def test_pruning_leaves_nothing_to_spare():
    graph = bounded_graph(300, 450, 3, np.random.default_rng(0))
    problem = Problem(graph, MODEL, 180, 3, 0.01)
    goal, (plan, _) = problem.target + paper_buffer(problem), paper_plan(problem)
    without_one = np.where(np.eye(300, dtype=bool), -1, plan)[plan >= 0]
    assert mean_coverage(graph, MODEL, plan) >= goal > mean_coverage(graph, MODEL, without_one).max()


def test_tight_opens_a_tenth_fewer_than_the_paper_on_the_star_example():
    problem = Problem(oracles.star_graph([1, 2, 3] * 400), MODEL, 1000, 3, 0.01)
    paper, ours = solve(problem, "paper"), solve(problem, "tight")
    assert paper.total == paper.lower_bound
    assert ours.total <= 0.9 * paper.total
    failure = oracles.failures(MODEL, oracles.plan_array(problem.graph, ours))
    assert oracles.simulated_hits(problem.graph, failure, 1000, 5_000) >= 0.99


@pytest.mark.parametrize("seed", range(16))
def test_tight_keeps_the_promise_and_matches_enumeration(seed):
    rng = np.random.default_rng(seed)
    graph, model, periods = oracles.random_graph(rng, 6, 14, 5), oracles.random_model(rng), seed % 2 + 1
    problem = Problem(graph, model, int(rng.integers(2, 0.7 * graph.customers)), periods, 0.1)
    plans = oracles.every_plan(6, periods)
    chances, covered = oracles.outcomes(graph, oracles.failures(model, plans))
    kept = plans[chances @ (covered >= problem.target) >= 0.9]
    if not len(kept):
        with pytest.raises(OutOfReach, match="most that can be promised"):
            solve(problem, "tight")
        return
    found = solve(problem, "tight")
    assert oracles.plan_array(graph, found).tolist() in kept.tolist()
    assert found.lower_bound <= (kept >= 0).sum(axis=1).min() == found.total


def with_hub(graph, size):
    facilities, customers = graph.serves.nonzero()
    return Graph.from_edges([*facilities, *[graph.facilities] * size], [*customers, *range(size)])


@pytest.mark.parametrize(("p", "periods", "hub"), [(1, 3, 0), (0.5, 2, 0), (1, 1, 0), (1, 3, 70)])
def test_tight_keeps_the_promise_with_little_to_spare(p, periods, hub):
    graph = with_hub(oracles.random_graph(np.random.default_rng(1), 90, 200), hub)
    model = ErrorModel(0.4, 0.5, p)
    found = solve(Problem(graph, model, 80, periods, 0.05), "tight")
    hits = oracles.simulated_hits(graph, oracles.failures(model, oracles.plan_array(graph, found)), 80)
    assert 0.947 <= hits < 0.985
    assert found.hit_probability == pytest.approx(hits, abs=0.007)


def test_a_tiny_risk_is_met_by_proof():
    problem = Problem(oracles.star_graph([2] * 300), MODEL, 100, 1, 1e-10, draws=1_000)
    found = solve(problem, "tight")
    assert stats.binom.cdf(49, found.total, 0.6) <= 1e-10 < stats.binom.cdf(49, found.total - 1, 0.6)
    assert found.hit_interval[0] >= 1 - 1e-10


def test_a_plan_that_fresh_draws_reject_is_enlarged(monkeypatch):
    problem = Problem(oracles.star_graph([2] * 300), MODEL, 100, 1, 0.05)
    honest_test = promise.keeps_promise
    sizes_passed = []

    def lucky_search(problem, failure, *purpose, **options):
        if purpose != ("search",):
            return honest_test(problem, failure, *purpose, **options)
        passed = honest_test(replace(problem, risk=0.5), failure, *purpose, **options)
        if passed:
            sizes_passed.append(np.count_nonzero(failure < 1))
        return passed

    monkeypatch.setattr(promise, "keeps_promise", lucky_search)
    found = solve(problem, "tight")
    fewest_that_work = 50 + stats.nbinom.ppf(0.95, 50, 0.6)
    assert min(sizes_passed) < fewest_that_work <= found.total


def test_tight_falls_back_on_a_smaller_paper_plan(monkeypatch):
    problem = Problem(oracles.star_graph([1] * 300), MODEL, 100, 2, 0.05)
    monkeypatch.setattr(tight, "_confirm", lambda ladder, size: ladder.plan(300))
    assert solve(problem, "tight").schedule == solve(problem, "paper").schedule


def test_the_most_that_can_be_promised_can_be():
    problem = Problem(oracles.star_graph([1] * 50), MODEL, 45, 1, 0.05)
    most = int(stats.binom.ppf(0.05, 50, 0.6))
    with pytest.raises(OutOfReach, match=f"about {most} of the 50"):
        solve(problem, "tight")
    assert solve(replace(problem, target=most), "tight").meets_risk


def test_annealing_beats_greed():
    graph = Graph.from_edges(np.repeat(np.arange(100), 3), np.random.default_rng(0).integers(150, size=300))
    selector = Selector(graph, np.full(100, 1e-6), np.random.default_rng(0))
    greedy = selector.resized(np.zeros(100, dtype=bool), 40)
    annealed = selector.annealed(greedy)
    assert annealed.sum() == 40
    assert np.count_nonzero(annealed @ graph.serves) > np.count_nonzero(greedy @ graph.serves)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("disabled", ["_by_annealing", "_fitted"])
def test_fully_learned_equals_enumeration_by_the_solvers_alone(seed, disabled, monkeypatch):
    monkeypatch.setattr(cover, disabled, lambda *arguments: np.ones(10, dtype=bool))
    graph = oracles.random_graph(np.random.default_rng(seed), 10, 16)
    target, chosen = graph.customers - seed, oracles.every_plan(10, 1) + 1
    optimum = chosen[(chosen @ graph.serves > 0).sum(axis=1) >= target].sum(axis=1).min()
    found = solve(Problem(graph, MODEL, target, 2, 0.05), "fully-learned")
    assert (found.total, found.gap, found.hit_probability) == (optimum, 0, 1)


@pytest.mark.parametrize("seed", range(6))
def test_no_set_of_facilities_goes_below_the_cover_floor(seed):
    graph = oracles.random_graph(np.random.default_rng(seed), 10, 16)
    chosen = oracles.every_plan(10, 1) + 1
    covered = (chosen @ graph.serves > 0).sum(axis=1)
    target = graph.customers - 2
    floor = cover.cover_floor(graph, target)
    assert np.all(chosen.sum(axis=1) >= floor.at(covered))
    assert floor.at(target) > chosen[covered >= target].sum(axis=1).min() - 1.01


def test_fully_learned_reports_a_gap_when_time_runs_out():
    graph = oracles.random_graph(np.random.default_rng(0), 100, 120, 8)
    found = solve(Problem(graph, MODEL, graph.customers, 2, 0.05), "fully-learned", time_limit=1e-9)
    assert found.expected_coverage == graph.customers
    assert found.gap == 1 - found.lower_bound / found.total > 0


@pytest.mark.parametrize(("method", "success"), [("no-learning", 0.6), ("fully-learned", 0.8)])
def test_benchmarks_are_binomial_on_the_core_model(method, success):
    found = solve(Problem(oracles.star_graph([1] * 300), ErrorModel(0.4, 0.5, 0.5), 100, 3, 0.01), method)
    assert found.total == 100 + stats.nbinom.ppf(0.99, 100, success)
