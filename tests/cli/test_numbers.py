"""Counts, risks and targets as users type them, and as they are shown."""

import json
from typing import get_args

import pandas as pd
import pytest

import learning_to_cover as package
from interface import commands
from learning_to_cover.cli.chances import rounded_down
from learning_to_cover.cli.parser import build_app
from learning_to_cover.common.checks import count_in
from learning_to_cover.study.request import design_study
from learning_to_cover.study.spec import Spec
from learning_to_cover.study.units import StudyUnits

CURVE = ("--epsilon", 0.4, "--rate", 0.5)
EDGES = pd.DataFrame({"facility": list("aabbcd"), "customer": [1, 2, 2, 3, 4, 4]})
CANDIDATES = pd.DataFrame({"size": range(300), "worth": [100.25, 200.5, 300] * 100})
RISK_HINT = "For 95% confidence, give a risk of 0.05."


@pytest.fixture
def start(ltc, tmp_path):
    """Start a campaign in tmp_path/trial."""
    CANDIDATES.to_csv(tmp_path / "candidates.csv", index=False)
    command = ("campaign", "start", tmp_path / "candidates.csv", "--out", tmp_path / "trial")
    return lambda *flags: ltc(*command, "--model", "logistic", *flags)


def test_no_flag_is_left_to_the_parsers_own_rounding():
    arguments = [argument for _, arguments in commands(build_app()) for argument in arguments]
    counts = [each for each in arguments if int in (each.hint, *get_args(each.hint))]
    assert len(counts) > 20
    assert [each.name for each in counts if not each.parameter.converter] == []


@pytest.mark.parametrize(
    ("text", "count"),
    [("300", 300), ("007", 7), ("3.0", 3), ("1e6", 10**6), ("6,000,000", 6 * 10**6), ("0xff", 255)]
    + [(text, None) for text in ("", "1,5", "nan", "inf", "1e999999999", "10%")],
)
def test_a_whole_number_is_read_without_a_warning(caplog, text, count):
    assert count_in("--reps", text) == count and not caplog.text


def test_a_plan_names_the_counts_that_it_uses(ltc):
    def plan(target, periods):
        return ltc("plan", "--target", target, "--periods", periods, "--risk", 0.05, *CURVE, "--method=exact")

    rounded, whole = plan(99.6, 2.5), plan(100, 2)
    assert rounded.out == whole.out and not whole.err
    assert rounded.err.splitlines() == [
        "Warning: --target must be a whole number, so 100 is used in the place of 99.6.",
        "Warning: --periods must be a whole number, so 2 is used in the place of 2.5.",
    ]
    assert "Give a whole number" in plan("many", 2).err


def test_a_campaign_warns_when_a_doubtful_number_is_given_and_not_later(ltc, start, tmp_path):
    begun = start("--target", 19.6, "--periods", 3, "--capacity", 50.2, "--risk", 0.95)
    assert "20 is used" in begun.err and "50 is used" in begun.err and begun.err.count(RISK_HINT) == 1
    amend = ("campaign", "amend", tmp_path / "trial")
    amended = ltc(*amend, "--periods", 3.7)
    assert "4 is used" in amended.err and "risk" not in amended.err
    assert ltc(*amend, "--risk", 0.95).err.count(RISK_HINT) == 1
    status = ltc("campaign", "status", tmp_path / "trial", "--json")
    assert json.loads(status.out)["target"] == 20 and not status.err


def test_a_value_target_keeps_its_fraction(start):
    begun = start("--target", "1,500.5", "--periods", 3, "--value", "worth")
    assert "target of 1,500.5" in begun.out and "whole number" not in begun.err
    units = StudyUnits("values", "worth")
    assert units.target_text(1500.5) == "a total worth of 1,500.5"
    assert units.target_number(6_000_000.25) == "6,000,000.25"


def test_a_fraction_of_a_customer_is_rounded_up_with_a_warning(caplog):
    features = pd.DataFrame({"size": range(4)}, index=list("abcd"))
    assert package.Campaign(features, target=2.2, periods=2, covers=EDGES).status().target == 3
    assert "3 is used in the place of 2.2" in caplog.text


@pytest.mark.parametrize(
    "name", ["periods", "capacity", "reps", "seed", "batch", "max_samples", "curve_reps"]
)
def test_a_spec_refuses_a_fraction(name):
    with pytest.raises(package.InputError, match=r"\(2\.5\)"):
        Spec().changed(**{name: 2.5})


def test_a_spec_tells_thousands_from_a_list():
    assert Spec().changed(target=["6,000,000", "25,000.5", "40,80"]).target == (
        "6000000",
        "25000.5",
        "40",
        "80",
    )


@pytest.mark.filterwarnings("ignore::learning_to_cover.ShortfallWarning")
@pytest.mark.parametrize(
    "call",
    [
        lambda risk: package.plan(10, 2, risk, 0.4, 0.5),
        lambda risk: package.compare_plans(10, 2, risk, 0.4, 0.5),
        lambda risk: package.plan_network(EDGES, 2, 1, risk, 0.1, 0.5),
        lambda risk: package.compare_network_plans(EDGES, 2, 1, risk, 0.1, 0.5),
        lambda risk: package.Campaign(CANDIDATES, target=10, periods=2, risk=risk),
        lambda risk: design_study("run", "digits", package.TableOptions(), "logistic", {"risk": risk}),
    ],
    ids=["plan", "compare_plans", "plan_network", "compare_network_plans", "Campaign", "study"],
)
def test_only_a_risk_above_a_half_gets_one_warning(caplog, call):
    call(0.5)
    assert "a risk of" not in caplog.text
    call(0.95)
    assert caplog.text.count(RISK_HINT) == 1


def test_the_plan_command_warns_of_a_high_risk_on_standard_error(ltc):
    result = ltc("plan", "--target", 10, "--periods", 2, "--risk", 0.95, *CURVE, "--json")
    assert result.err.count(RISK_HINT) == 1 and json.loads(result.out)


def test_only_a_certain_hit_reads_as_100_percent(ltc, tmp_path):
    pd.DataFrame({"facility": range(12), "customer": 1}).to_csv(tmp_path / "edges.csv", index=False)
    pd.DataFrame({"period": 1, "facility": range(12)}).to_csv(tmp_path / "plan.csv", index=False)
    command = (
        "network",
        tmp_path / "edges.csv",
        "--target",
        1,
        "--risk",
        0.05,
        "--epsilon",
        0.01,
        "--rate",
        1,
    )
    # A miss has the chance 0.01 ** 12, and 1 less that is 1 as a float.
    assert "99.99% for 95% asked (exact)" in ltc(*command, "--evaluate", tmp_path / "plan.csv").out
    assert "100.00% for 95% asked (exact)" in ltc(*command, "--periods", 1, "--method", "fully-learned").out
    assert rounded_down(1 - 1e-16, 0.05) == "99.99%"
