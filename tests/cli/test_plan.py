import json
import subprocess
import sys

import pytest

from learning_to_cover.theory import METHODS

pytestmark = pytest.mark.filterwarnings("error::learning_to_cover.ShortfallWarning")


def options(**changes):
    values = {"target": 100, "periods": 4, "risk": 0.01, "epsilon": 0.4, "rate": 0.5} | changes
    return ["plan", *(f"--{name.replace('_', '-')}={value}" for name, value in values.items())]


def test_the_table_shows_every_method(ltc):
    result = ltc(*options())
    rows = {line.split()[0]: line.split()[1:4] for line in result.out.splitlines() if line}
    assert result.code == 0 and set(METHODS) <= set(rows)
    assert rows["exact"] == ["118", "18", "99.05%"]
    assert "exact: proved optimal" in result.out


def test_the_advice_quotes_the_table(ltc):
    bank = options(target=200, periods=3, risk=0.05, epsilon=0.88, rate=0.116)
    printed = ltc(*bank).out
    assert (
        "fixed in advance: exact, 473" in printed and "results: exact-adaptive, 467.2 on average" in printed
    )
    assert "real pools often break" in printed and "period" not in printed
    assert json.loads(ltc(*options(periods=1), "--json").out)["cheapest"] == {"fixed": "exact"}


def test_json_holds_one_plan_or_all(ltc):
    one = json.loads(ltc(*options(method="exact"), "--json").out)
    assert sum(one["schedule"]) == one["total"] == one["regret"] + 100 == one["lower_bound"]
    every = json.loads(ltc(*options(), "--json").out)
    assert tuple(every["plans"]) == METHODS and every["skipped"] == {}
    assert every["plans"]["exact"].items() <= one.items()
    assert every["plans"]["algorithm1"].items() <= every.items()


def test_a_plan_below_the_risk_says_so(ltc):
    slow = options(epsilon=0.9, rate=0.1, method="algorithm1")
    assert "algorithm1 is below the 99% asked for" in ltc(*slow).out
    result = ltc(*slow, "--json")
    assert json.loads(result.out)["meets_risk"] is False and "below the 99%" in result.err


def test_methods_that_cannot_answer_are_left_out_with_a_reason(ltc):
    result = ltc(*options(target=10**7, epsilon=1, periods=2))
    assert result.code == 0
    assert all(f"{method}: left out" in result.out for method in ("no-learning", "exact", "dp"))


def test_offline_data_saves_attempts(ltc):
    plain, held, bought = (
        json.loads(ltc(*options(method="exact", **extra), "--json").out)
        for extra in ({}, {"offline": 50}, {"offline_cost": 0.01})
    )
    assert held["total"] < plain["total"] and bought["total"] < bought["cost"] < plain["cost"]
    assert "buy" in ltc(*options(method="algorithm1", offline_cost=0.01)).out


def test_bad_input_exits_2(ltc):
    for arguments, cause in (
        (options(risk=5), "risk must"),
        (options(method="exat"), "Did you mean 'exact'"),
    ):
        result = ltc(*arguments)
        assert (result.code, result.out) == (2, "") and cause in result.err


def test_it_imports_nothing_heavy():
    script = (
        f"import sys; from learning_to_cover.cli import main; assert main({options()}) == 0; "
        "sys.exit(str(found) if (found := {'sklearn', 'matplotlib', 'pandas'} & set(sys.modules)) else 0)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
