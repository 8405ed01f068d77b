"""Hit probabilities and the best fixed schedule, against plain enumeration."""

from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st
from scipy import stats

from learning_to_cover.paper.theory.printed import TABLE_1
from learning_to_cover.theory import ErrorModel, exact, hit_probability, plan
from learning_to_cover.theory.bounds import Box, LoadBound
from learning_to_cover.theory.convolution import schedule_miss
from learning_to_cover.theory.paths import cheapest_through
from learning_to_cover.theory.problem import Problem

PAPER = ErrorModel(0.4, 0.5)
models = st.builds(
    ErrorModel,
    st.sampled_from([0.05, 0.3, 0.5, 0.8, 1.0]),
    st.sampled_from([0.3, 0.5, 1.0, 3.0]),
    st.sampled_from([0.6, 0.9, 1.0]),
)


def plain_miss(model, schedule, target, offline=0):
    """One attempt at a time."""
    mass = np.zeros(target)
    mass[0] = 1
    for size in schedule:
        failure = model.failure(offline)
        for _ in range(size):
            mass = np.convolve(mass, [failure, 1 - failure])[:target]
        offline += size
    return mass.sum()


@given(models, st.lists(st.integers(0, 60), max_size=5), st.integers(1, 90), st.sampled_from([0, 7]))
def test_miss_probability_equals_the_plain_sum(model, schedule, target, offline):
    expected = plain_miss(model, schedule, target, offline)
    assert schedule_miss(model, schedule, target, offline) == pytest.approx(expected, rel=1e-9, abs=1e-20)


@pytest.mark.parametrize("deviations", [0, 3, 6])
def test_huge_batches_without_learning_add_up_to_one_binomial(deviations):
    target = int(6e8 - deviations * (1e9 * 0.24) ** 0.5)
    found = schedule_miss(ErrorModel(0.4, 1, 0), [10**8, 4 * 10**8, 5 * 10**8], target, 0)
    assert found == pytest.approx(stats.binom.cdf(target - 1, 10**9, 0.6), rel=1e-5)


@pytest.mark.parametrize("poor_start", [False, True])
@given(
    models, st.integers(1, 14), st.integers(2, 4), st.sampled_from([1e-4, 0.01, 0.2, 0.7]), st.integers(0, 2)
)
def test_exact_equals_enumeration(poor_start, model, target, periods, risk, offline):
    problem = Problem(model, target, periods, risk, offline)
    start = exact.buffered_schedule(problem)
    assume(sum(start) ** (periods - 1) < 2500)
    with pytest.MonkeyPatch.context() as patch:
        if poor_start:  # The search must then find the optimum, as well as prove it.
            patch.setattr(exact, "buffered_schedule", lambda _: (start[0] + 6, *start[1:]))
        schedule, lower_bound = exact.exact_schedule(problem)
    assert len(schedule) == periods and lower_bound == sum(schedule)
    assert problem.accepts(plain_miss(model, schedule, target, offline))
    fewer = sum(schedule) - 1
    for cuts in combinations_with_replacement(range(fewer + 1), periods - 1):
        assert plain_miss(model, np.diff([0, *cuts, fewer]), target, offline) > risk


@settings(max_examples=12)
@given(models, st.integers(15, 30), st.integers(1, 10))
def test_exact_finds_a_schedule_that_only_just_works(model, target, spare):
    """With the risk set to the best split's own miss, a bound that is at all too high loses that split."""
    total = target + spare
    splits = (np.diff([0, *cuts, total]) for cuts in combinations(range(1, total), 2))
    least = min(schedule_miss(model, split, target, 0) for split in splits)
    assume(1e-10 < least < 0.99)
    for risk, expected in ((least * (1 + 1e-7), total), (least * (1 - 1e-7), total + 1)):
        schedule, lower_bound = exact.exact_schedule(Problem(model, target, 3, risk))
        assert sum(schedule) == lower_bound == expected


@given(models, st.integers(5, 30), st.integers(1, 12), st.integers(1, 4), st.integers(0, 8), st.booleans())
def test_no_schedule_in_a_box_beats_its_bound(model, target, spare, first, width, hazard):
    total = target + spare
    box = Box(np.array([0, first, first + 2, total]), np.array([0, first + width, total - 1, total]))
    box = box.tightened()
    assume(box is not None)
    bound = LoadBound(Problem(model, target, 3, 0.01), box, hazard=hazard)
    schedules = [np.array([0, *inner, total]) for inner in combinations(range(1, total), 2)]
    in_box = [cuts for cuts in schedules if np.all((box.low <= cuts) & (cuts <= box.high))]
    assert in_box
    for cuts in in_box[::5]:
        load = min(np.diff(cuts) @ bound.load(cuts[:-1]), bound.limit)
        assert bound.least_miss(load) <= plain_miss(model, np.diff(cuts), target) * (1 + 1e-9)


@pytest.mark.parametrize("hazard", [False, True])
def test_the_bound_of_a_single_schedule_is_its_chance_of_a_miss(hazard):
    """A bound of 0 is never too high, so the test above needs this one beside it."""
    cuts = np.array([0, 3, 11, 30])
    bound = LoadBound(Problem(PAPER, 22, 3, 0.01), Box(cuts, cuts), hazard=hazard)
    load = np.diff(cuts) @ bound.load(cuts[:-1])
    assert bound.least_miss(load) == pytest.approx(plain_miss(PAPER, np.diff(cuts), 22))


def test_cheapest_cuts_in_wide_ranges_equal_the_full_table():
    first, second = np.arange(1, 300), np.arange(100, 613)
    cuts = [np.array([0]), first, second, np.array([700])]
    a, b = first[:, None], second[None, :]
    table = a * PAPER.failure(0) + (b - a) * PAPER.failure(a) + (700 - b) * PAPER.failure(b)
    table[a >= b] = np.inf
    through = cheapest_through(cuts, [PAPER.failure(cut) for cut in cuts])
    assert through[1] == pytest.approx(table.min(axis=1))
    assert through[2] == pytest.approx(table.min(axis=0))


@pytest.mark.parametrize(
    ("column", "best_known"), list(zip(TABLE_1, [26, 20, 18, 17, 17, 96, 64, 54, 49, 47], strict=True))
)
def test_table_1_is_solved_and_proved(column, best_known):
    found = plan(column.target, column.periods, 0.01, 0.4, 0.5, method="exact")
    assert found.optimal and found.regret <= best_known
    assert plain_miss(PAPER, found.schedule, column.target) <= 0.01


def test_a_search_cut_short_gives_a_schedule_that_works_and_a_true_bound():
    problem = Problem(PAPER, 1000, 6, 0.01)
    schedule, lower_bound = exact.exact_schedule(problem, effort=1)
    assert hit_probability(PAPER, schedule, 1000) >= 0.99
    assert 1000 < lower_bound < sum(exact.exact_schedule(problem).schedule) <= sum(schedule)


def test_the_purchase_is_the_best_of_all_small_ones():
    def total(**data):
        return plan(30, 2, 0.05, 0.6, 0.7, method="exact", **data)

    best = min(total(offline=2 + bought).total + 0.2 * bought for bought in range(40))
    found = total(offline=2, offline_cost=0.2)
    assert found.offline_bought > 0
    assert found.cost == pytest.approx(best) == found.total + 0.2 * found.offline_bought
