"""`ltc plan --from`: the curve comes from a results folder."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from first_hour import skip_drawing

STORED = Path(__file__).parents[1] / "stored"
GOAL = ["plan", "--target=20", "--periods=3", "--risk=0.1", "--method=exact"]


@pytest.fixture
def study(tmp_path):
    """A study of format 1, whose whitelist fit is poor."""
    return shutil.copytree(STORED / "study-v1" / "results", tmp_path / "study")


def change_table(path, change):
    change(pd.read_csv(path)).to_csv(path, index=False)


def test_a_study_gives_the_plan_of_its_whitelist_fit(ltc, study):
    flags = "--epsilon 0.6625 --rate 0.236054 --p 1.0"
    typed = json.loads(ltc(*GOAL, *flags.split(), "--json").out)
    taken = json.loads(ltc(*GOAL, "--from", study, "--json").out)
    assert taken.pop("curve").items() >= {"dataset": "sites", "epsilon": 0.6625, "poor_fit": True}.items()
    assert taken == typed
    printed = ltc(*GOAL, "--from", study).out
    assert f"logistic on sites, fitted as {flags}" in printed and "real pools often break" in printed


def test_a_folder_of_several_curves_asks_which(ltc, sites_csv, tmp_path, monkeypatch):
    skip_drawing(monkeypatch)
    folder, other = tmp_path / "curves", shutil.copy(sites_csv, tmp_path / "007.csv")
    effort = ["--model=logistic", "--model=forest", "--reps=2", "--max-samples=40", "--jobs=1"]
    assert ltc("curve", sites_csv, other, "--label=enrolled", *effort, "--out", folder).code == 0

    asked = ltc(*GOAL, "--from", folder)
    assert asked.code == 2 and "--dataset (sites, 007) and --model (logistic, forest)" in asked.err
    assert "with --model (" in ltc(*GOAL, "--from", folder, "--dataset=007").err
    assert "Did you mean 'forest'" in ltc(*GOAL, "--from", folder, "--dataset=007", "--model=forst").err

    chosen = ltc(*GOAL, "--from", folder, "--dataset=007", "--model=forest", "--json")
    curve = json.loads(chosen.out)["curve"]
    fits = pd.read_csv(folder / "fits.csv", dtype={"dataset": str}).set_index(["dataset", "model", "metric"])
    fit = fits.loc["007", "forest", "whitelist_failure"]
    assert [curve["epsilon"], curve["rate"], curve["p"]] == pytest.approx(list(fit[["epsilon", "r", "p"]]))


def test_only_a_poor_fit_is_called_poor(ltc, study):
    assert "poor fit to the measured failure rates (R² is 0.26)" in ltc(*GOAL, "--from", study).err
    change_table(study / "fits.csv", lambda fits: fits.assign(poor_fit=0))
    assert ltc(*GOAL, "--from", study).err == ""


def test_a_plan_beyond_what_was_measured_says_so(ltc, study):
    result = ltc("plan", "--target=5000", *GOAL[2:], "--from", study)
    assert result.code == 0 and "planning extends it to" in result.err and "never run out" in result.err


def test_a_curve_that_was_never_measured_says_so(ltc, study):
    change_table(study / "curves.csv", lambda curves: curves.assign(whitelist_failure=None))
    assert "never predicted a success" in ltc(*GOAL, "--from", study).err


@pytest.mark.parametrize("flag", ["--epsilon", "--rate", "--p"])
def test_a_typed_parameter_clashes_with_the_folder(ltc, study, flag):
    result = ltc(*GOAL, "--from", study, flag, 1)
    assert result.code == 2 and f"cannot go with {flag}." in result.err and "--rate 0.236054" in result.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "needs a learning curve"),
        (["--epsilon=0.4"], "both --epsilon and --rate"),
        (["--epsilon=0.4", "--rate=0.5", "--model=forest"], "Name it with --from"),
        (["--from", STORED / "study-v2" / "results"], "holds no learning curve"),
        (["--from", STORED / "campaign-v1"], "holds no manifest.json"),
        (["--from", STORED / "study-v1" / "results" / "fits.csv"], "Name a folder"),
    ],
)
def test_no_curve_is_a_clear_error(ltc, flags, cause):
    result = ltc(*GOAL, *flags)
    assert (result.code, result.out) == (2, "") and cause in result.err


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda fits: fits.drop(columns="r"), "'r' is missing"),
        (lambda fits: fits.assign(epsilon=None), "cannot give a plan"),
        (lambda fits: fits.assign(p="high"), "missing or damaged"),
    ],
)
def test_a_damaged_fit_is_a_clear_error(ltc, study, damage, cause):
    change_table(study / "fits.csv", damage)
    result = ltc(*GOAL, "--from", study)
    assert result.code == 2 and cause in result.err
