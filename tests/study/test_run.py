import json
import sys

import pandas as pd
import pytest

from learning_to_cover import run_study
from learning_to_cover.policies.no_learning import fixed_size
from learning_to_cover.study import tasks
from tables import SMALL, sites, stored_tables

pytestmark = pytest.mark.usefixtures("no_pdf")


@pytest.fixture
def played(monkeypatch):
    """The class of each policy that is simulated."""
    seen, simulate = [], tasks.simulate
    monkeypatch.setattr(
        tasks,
        "simulate",
        lambda loop, *rest: seen.append(type(loop.policy).__name__) or simulate(loop, *rest),
    )
    return seen


def test_the_tables_agree_with_each_other(ltc, sites_csv, tmp_path):
    out = tmp_path / "out"
    result = ltc(
        "run", sites_csv, *SMALL, "--reps", 4, "--target", 40, "10%", "--periods", "2,3", "--out", out
    )
    assert result.code == 0 and "Replications" in result.err and "Learning saves" in result.out
    summary, periods = pd.read_csv(out / "summary.csv"), pd.read_csv(out / "periods.csv")
    arm = ["policy", "target", "periods"]
    assert len(summary) == 4 * 2 * 2 and set(summary["target"]) == {40, 60}
    totals = periods.groupby([*arm, "rep"])[["attempts", "successes"]].sum().reset_index()
    means = totals.assign(hit=totals["successes"] >= totals["target"]).groupby(arm).mean()
    summary = summary.set_index(arm).sort_index()
    assert summary["attempts"].tolist() == means["attempts"].tolist()
    assert summary["hit_rate"].tolist() == means["hit"].tolist()
    assert (summary["attempts_low"] <= summary["attempts"]).all() and (summary["hit_rate_low"] < 1).all()
    assert summary.loc[("no-learning", 60, 3), "attempts"] == fixed_size(
        600, sites()["enrolled"].sum(), 60, 0.05
    )
    manifest = json.loads((out / "manifest.json").read_text())
    assert (
        manifest["format_version"] == 2
        and manifest["datasets"]["sites"]["fingerprint"]
        and manifest["versions"]
    )

    command = manifest["command"].split()[1:]
    assert ltc(*command, "--jobs", 1, "--out", tmp_path / "again").code == 0
    assert stored_tables(tmp_path / "again") == stored_tables(out)


def test_only_what_is_new_is_computed(ltc, sites_csv, tmp_path, played):
    run = ("run", sites_csv, *SMALL, "--policy", "algorithm1")
    ltc(*run, "--reps", 2, "--out", tmp_path / "grown")
    played.clear()
    ltc(*run, "--reps", 3, "--policy", "calibrated", "--out", tmp_path / "grown")
    assert sorted(played) == ["Algorithm1"] + ["Calibrated"] * 3
    ltc(*run, "--reps", 3, "--policy", "calibrated", "--out", tmp_path / "whole")
    assert stored_tables(tmp_path / "grown") == stored_tables(tmp_path / "whole")


def test_changed_algorithms_or_curves_reuse_nothing_stale(ltc, sites_csv, tmp_path, played, monkeypatch):
    run = (
        "run",
        sites_csv,
        *SMALL,
        "--policy",
        "algorithm1",
        "--policy",
        "no-learning",
        "--reps",
        1,
        "--out",
        tmp_path / "o",
    )
    ltc(*run)
    played.clear()
    ltc(*[3 if word == 2 else word for word in run])
    assert played == ["Algorithm1"]
    monkeypatch.setattr(tasks, "algorithms_digest", lambda: "edited")
    ltc(*run)
    assert played == ["Algorithm1", "NoLearning", "Algorithm1"]


def test_another_study_or_a_users_folder_is_left_alone(ltc, sites_csv, tmp_path):
    run = ("run", sites_csv, *SMALL, "--policy", "no-learning", "--reps", 2, "--out")
    ltc(*run, out := tmp_path / "out")
    before = stored_tables(out)
    for change in (("--seed", 1), ("--target", 20), ("--risk", 0.1)):
        result = ltc(*run, out, *change)
        assert result.code == 2 and f"differs in its {change[0][2:]}" in result.err
    sites(seed=1).to_csv(sites_csv, index=False)
    assert "differs in its data" in ltc(*run, out).err
    assert stored_tables(out) == before
    assert "already holds other files" in ltc(*run, tmp_path).err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "sites.csv"]


def test_each_study_gets_its_own_default_folder(ltc, sites_csv, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for extra in (("--reps", 2), ("--reps", 3), ("--reps", 2, "--seed", 1)):
        assert ltc("run", sites_csv, *SMALL, "--policy", "no-learning", *extra).code == 0
    assert len(list((tmp_path / "results").iterdir())) == 2


def test_one_failed_replication_is_reported_and_the_rest_are_kept(
    ltc, sites_csv, tmp_path, played, monkeypatch
):
    run = ("run", sites_csv, *SMALL, "--policy", "no-learning", "--reps", 4, "--out", tmp_path / "o")
    simulate, seeds = tasks.simulate, []

    def flaky(loop, trainer, *rest):
        seeds.append(trainer.seed)
        return 1 / 0 if len(seeds) == 2 else simulate(loop, trainer, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(tasks, "simulate", flaky)
        result = ltc(*run)
    assert result.code == 1 and f"replication 2 (seed {seeds[1]}): ZeroDivisionError" in result.err
    assert not (tmp_path / "o" / "summary.csv").exists()
    assert "not finished" in ltc("report", tmp_path / "o").err
    assert ltc(*run).code == 0 and len(played) == 4


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--target", 500), "Give a --target from 1 to"),
        (("--target", "0.1"), "whole number"),
        (("--target", "100,200"), "thousands. Write 100200 for one number"),
        (("--target", "6,000,000"), "means 6,000,000 successes"),
        (("--periods", 2.5), "Bad periods"),
        (("--risk", 5), "Bad risk"),
        (("--periods", 1), "2 periods or more"),
        (("--periods", "x"), "Bad periods"),
        (("--reps", 0), "Bad reps"),
        (("--jobs", 0), "jobs"),
        (("--policy", "calibrate"), "Did you mean 'calibrated'"),
        (("--policy", "algorithm1-printed"), "prints no fit"),
        (("--model", "sklearn.svm:LinearSVC"), "no probabilities"),
    ],
)
def test_bad_settings_are_refused_before_any_work(ltc, sites_csv, tmp_path, flags, message):
    result = ltc("run", sites_csv, "--label", "enrolled", *flags, "--out", tmp_path / "out")
    assert result.code == 2 and message in result.err and not (tmp_path / "out").exists()


def test_the_default_target_gives_way_to_a_poor_pool(tmp_path):
    frame = sites(level=-4.5)
    study = run_study(frame, label="enrolled", policies="no-learning", reps=1, jobs=1, out=tmp_path)
    assert study.summary["target"].tolist() == [frame["enrolled"].sum() // 2]


def test_a_spec_finds_its_files_and_runs_no_code(ltc, sites_csv, tmp_path, monkeypatch):
    (tmp_path / "card.toml").write_text('file = "sites.csv"\nlabel = "enrolled"\n')
    (tmp_path / "trap_model.py").write_text("from sklearn.naive_bayes import GaussianNB as Model\n")
    spec = tmp_path / "spec.toml"
    spec.write_text(
        'data = "card.toml"\nmodels = "trap_model:Model"\npolicies = ["calibrated"]\nreps = 9\ntarget = 30\n'
    )
    monkeypatch.syspath_prepend(tmp_path)
    run = ("run", spec, "--reps", 2, "--jobs", 1, "--out", tmp_path / "o")
    assert "never runs code" in ltc(*run).err and "trap_model" not in sys.modules
    assert ltc(*run, "--model", "trap_model:Model").code == 0
    assert pd.read_csv(tmp_path / "o" / "summary.csv")[["target", "reps"]].to_numpy().tolist() == [[30, 2]]
    spec.write_text('data = "card.toml"\nperiod = 3\n')
    assert "Did you mean 'periods'" in ltc(*run).err


@pytest.mark.parametrize(
    ("file", "flags"),
    [
        ("other/hmeq.csv", ("--label", "BAD")),
        ("other/HTRU_2.csv", ("--label", "9", "--no-header")),
        ("other/in-vehicle-coupon-recommendation.csv", ("--label", "Y")),
        ("uci/bank.csv", ("--label", "y")),
        ("uci/datatest2.txt", ("--label", "Occupancy")),
        ("uci/default of credit card clients.xls", ("--label", "default payment next month")),
        ("uci/online_shoppers_intention.csv", ("--label", "Revenue")),
    ],
)
def test_real_files_run_with_only_a_label(ltc, shared_data, tmp_path, file, flags):
    quick = (
        "--model",
        "logistic",
        "--policy",
        "calibrated",
        "--policy",
        "no-learning",
        "--reps",
        2,
        "--jobs",
        1,
    )
    assert ltc("run", shared_data / file, *flags, *quick, "--out", tmp_path).code == 0
    costs = pd.read_csv(tmp_path / "summary.csv").set_index("policy")["attempts_to_target"]
    assert costs["calibrated"] < 0.9 * costs["no-learning"]
