"""The advice follows from the figures, and a plan that falls short does not pass in silence."""

from dataclasses import replace

import pytest

from learning_to_cover import Comparison, ShortfallWarning, compare_plans, plan
from learning_to_cover.theory.advice import cheapest_plans

BANK = {"target": 200, "periods": 3, "risk": 0.05, "epsilon": 0.88, "rate": 0.116}
pytestmark = pytest.mark.filterwarnings("error::learning_to_cover.ShortfallWarning")


def advice(comparison):
    return {freedom: found.method for freedom, found in cheapest_plans(comparison).items()}


def with_costs(costs, **changes):
    template = plan(5, 2, 0.1, 0.4, 0.5, method="exact")
    plans = {name: replace(template, method=name, cost=cost, **changes) for name, cost in costs.items()}
    return Comparison(plans, {})


def test_a_cheaper_plan_that_misses_is_not_advised():
    comparison = compare_plans(**BANK)
    assert comparison.plans["algorithm1"].cost < comparison.plans["exact"].cost
    assert advice(comparison).items() >= {"fixed": "exact", "last_reacts": "exact-adaptive"}.items()


def test_the_advice_changes_with_the_costs():
    costs = {"exact": 100, "exact-adaptive": 99, "semi-adaptive": 98, "adaptive": 97}
    assert list(advice(with_costs(costs)).values()) == ["exact", "semi-adaptive", "adaptive"]


def test_reacting_is_advised_only_where_it_saves():
    assert advice(with_costs({"exact": 100, "exact-adaptive": 101, "dp": 99.99})) == {"fixed": "exact"}
    noisy = with_costs({"semi-adaptive": 100, "adaptive": 99}, standard_error=1)
    assert advice(noisy) == {"last_reacts": "semi-adaptive"}


def test_a_method_that_was_left_out_is_not_advised():
    comparison = compare_plans(**BANK | {"periods": 13})
    assert "exact-adaptive" in comparison.skipped
    assert advice(comparison).items() >= {"fixed": "no-learning", "last_reacts": "semi-adaptive"}.items()


def test_plan_warns_its_caller_of_a_shortfall():
    with pytest.warns(ShortfallWarning, match="algorithm1 .* under 0.01%, below the 95% asked for") as caught:
        found = plan(**BANK)
    assert [warning.filename for warning in caught] == [__file__]
    assert found.method == "algorithm1" and found.hit_probability < 1e-7


def test_plan_is_silent_when_the_risk_is_met():
    assert plan(**BANK, method="exact-adaptive").meets_risk
