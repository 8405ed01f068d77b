"""Every method over the whole range of its parameters, and what each says outside it."""

import math

import pytest
from hypothesis import example, given, settings, strategies as st
from scipy import stats

from learning_to_cover.common.errors import InputError
from learning_to_cover.theory import METHODS, ErrorModel, compare_plans, plan


def magnitudes(low, high):
    return st.floats(math.log10(low), math.log10(high)).map(lambda power: min(10**power, high))


def problems(largest_target, epsilon=None):
    return st.fixed_dictionaries(
        {
            "target": magnitudes(1, largest_target).map(round),
            "periods": st.integers(1, 12),
            "risk": magnitudes(1e-9, 0.4),
            "epsilon": st.floats(0, 1, exclude_min=True) if epsilon is None else epsilon,
            "rate": st.just(1.0) | st.floats(0.01, 3),
            "p": st.just(1.0) | st.floats(0, 1),
            "offline": st.just(0) | magnitudes(1, 1e9).map(round),
        }
    )


def check(problem, method, **options):
    try:
        found = plan(**problem, method=method, **options)
    except InputError as error:
        # The only excuse is that nearly every attempt fails.
        assert problem["epsilon"] > 0.999 and "epsilon" in str(error)
        return
    assert len(found.schedule) == problem["periods"]
    assert all(math.isfinite(size) and size >= 0 for size in found.schedule)
    assert found.total == pytest.approx(sum(found.schedule)) and math.isfinite(found.regret)
    assert found.total >= problem["target"] * (1 - 1e-9)
    assert 0 <= found.hit_probability <= 1
    if method not in ("algorithm1", "deterministic"):
        assert found.meets_risk and found.hit_probability >= 1 - problem["risk"] * (1 + 1e-6)
    if found.lower_bound is not None:
        assert found.lower_bound <= found.total
        assert found.optimal or (method == "exact" and problem["periods"] > 6)


CORNER = {"target": 10**9, "periods": 12, "risk": 1e-9, "epsilon": 1, "rate": 0.01, "p": 1}
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::learning_to_cover.ShortfallWarning")


@pytest.mark.parametrize(
    "method", [method for method in METHODS if method not in ("exact", "exact-adaptive", "dp", "adaptive")]
)
@given(problems(1e9), st.none() | magnitudes(1e-6, 1))
@example(CORNER, None)
@example(CORNER | {"rate": 3, "epsilon": 5e-324}, 1)
@example(CORNER | {"target": 1, "rate": 3, "risk": 0.999}, None)
def test_methods_for_any_size(method, problem, offline_cost):
    check(problem, method, offline_cost=offline_cost)


@settings(max_examples=15)
@given(problems(1e9))
def test_adaptive(problem):
    check(problem, "adaptive")


@settings(max_examples=25)
@given(problems(3000, st.floats(0, 0.95, exclude_min=True)))
@example(CORNER | {"target": 20, "periods": 3})
@example(CORNER | {"target": 10**5, "periods": 3, "rate": 0.5})
def test_exact(problem):
    check(problem, "exact")
    check(problem, "exact-adaptive")


@settings(max_examples=25)
@given(problems(30, st.floats(0, 0.7, exclude_min=True)))
@example(CORNER | {"target": 2, "periods": 3})
def test_dp(problem):
    check(problem, "dp")


GOOD = {"target": 100, "periods": 3, "risk": 0.05, "epsilon": 0.4, "rate": 0.5}
BAD = {
    "target": [0, -1, 2.5, True, 10**400, "9"],
    "periods": [0, 101],
    "risk": [0, 1, 5, math.nan],
    "epsilon": [0, 1.1, math.inf, 10**400],
    "rate": [0, -1, math.nan],
    "p": [-0.1, 2],
    "offline": [-1],
    "offline_cost": [0, 1.5, math.nan],
}


@pytest.mark.parametrize(
    ("name", "value"),
    [(name, value) for name in BAD for value in BAD[name]],
    ids=lambda value: str(value)[:12],
)
def test_a_value_out_of_range_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name} must"):
        plan(**GOOD | {name: value})


@pytest.mark.parametrize(
    "method", ["algorithm1", "exact", "semi-adaptive", "exact-adaptive", "adaptive", "dp"]
)
@pytest.mark.parametrize("change", [{"p": 0}, {"periods": 1}, {"p": 1e-20}])
def test_a_target_out_of_reach_names_epsilon(method, change):
    with pytest.raises(InputError, match="epsilon"):
        plan(**GOOD | {"epsilon": 1} | change, method=method)


@pytest.mark.parametrize("method", ["algorithm1", "exact", "dp"])
def test_bought_data_brings_a_target_within_reach(method):
    found = plan(10, 1, 0.05, 1, 0.5, method=method, offline_cost=1)
    assert found.offline_bought > 0
    success = 1 - (found.offline_bought + 1) ** -0.5
    assert found.hit_probability == pytest.approx(stats.binom.sf(9, found.total, success))


@pytest.mark.parametrize("rate", [1e-300, 1e-9, 50, 1e300])
def test_extreme_rates(rate):
    assert compare_plans(20, 3, 0.05, 0.4, rate, offline_cost=0.5).skipped == {}
    assert ErrorModel(0.4, rate).failure(0) == 0.4


@pytest.mark.parametrize(
    ("method", "change"),
    [
        ("exact", {"target": 10**9}),
        ("exact", {"periods": 13}),
        ("exact-adaptive", {"target": 10**9}),
        ("exact-adaptive", {"periods": 13}),
        ("dp", {"target": 10**5}),
        ("dp", {"periods": 13}),
        ("dp", {"target": 2500, "periods": 12, "p": 0.2}),
    ],
)
def test_past_its_size_a_method_names_one_that_works(method, change):
    with pytest.raises(InputError, match=f"method {method} .* The methods semi-adaptive and adaptive"):
        plan(**GOOD | change, method=method)
    assert plan(**GOOD | change, method="semi-adaptive").meets_risk
