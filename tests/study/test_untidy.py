"""Studies with a capacity, and with outcomes that come late."""

import numpy as np
import pandas as pd
import pytest

from learning_to_cover import InputError, run_study
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.fully_learned import FullyLearned
from learning_to_cover.policies.no_learning import NoLearning, fixed_size
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.study.journal import Journal
from learning_to_cover.study.simulation import Lateness, play
from tables import SMALL, candidates, pdf_text, sites

POOL, LABELS = candidates(sites())
QUICK = {"label": "enrolled", "models": "logistic", "curve_reps": 2, "max_samples": 60, "jobs": 1, "reps": 1}


class InOrder:
    """Attempts the next 40 rows, and remembers what it was told."""

    def __init__(self):
        self.seen = []

    def choose(self, situation):
        self.seen.append(situation)
        return situation.available[:40]


def trainer(seed=0):
    return Trainer(POOL, learner_for("logistic"), seed)


def sizes(loop):
    return [len(each.attempted) for each in loop.rounds]


def test_late_rows_follow_the_shares_and_the_seed():
    labels = np.arange(20_000) % 2 == 0
    late = Lateness(failures=0.5, successes=0.1).late_rows(labels, 1)
    assert late[~labels].mean() == pytest.approx(0.5, abs=0.02)
    assert late[labels].mean() == pytest.approx(0.1, abs=0.02)
    assert (late != Lateness(0.5, 0.1).late_rows(labels, 2)).any()
    assert not Lateness().late_rows(labels, 1).any()


def test_a_late_outcome_is_hidden_from_one_batch_and_then_settles():
    policy, lateness = InOrder(), Lateness(0.5, 0.5)
    loop = play(policy, Goal(100, 3, 0.05), trainer(), LABELS, lateness)
    late = np.flatnonzero(lateness.late_rows(LABELS, 0))
    for period, situation in enumerate(policy.seen):
        latest_batch = range(40 * (period - 1), 40 * period)
        assert set(situation.pending) == set(late) & set(latest_batch)
        assert set(situation.tried) == set(range(40 * period)) - set(situation.pending)
        assert (situation.outcomes == LABELS[situation.tried]).all()
    assert len(policy.seen[-1].pending) > 0
    assert loop.outcomes.tolist() == LABELS[:120].tolist()


def test_late_successes_count_and_so_does_the_batch_that_went_out_meanwhile():
    goal = Goal(int(LABELS[:40].sum()), 3, 0.05)
    assert sizes(play(InOrder(), goal, trainer(), LABELS)) == [40]
    loop = play(InOrder(), goal, trainer(), LABELS, Lateness(successes=1))
    assert sizes(loop) == [40, 40] and loop.reached


def test_no_learning_fills_one_round_after_another():
    positives = int(LABELS.sum())
    size = fixed_size(len(LABELS), positives, 40, 0.05)
    capacity = size // 2 - 5
    goal = Goal(40, 4, 0.05, capacity=capacity)
    # With every label a failure it never stops early.
    loop = play(NoLearning(LABELS), goal, trainer(), np.zeros_like(LABELS))
    assert sizes(loop) == [capacity, capacity, size - 2 * capacity, 0]
    assert not any(each.batch.events for each in loop.rounds)


@pytest.mark.parametrize("lateness", [Lateness(), Lateness(0.5, 0.5), Lateness(1, 1)])
def test_fully_learned_makes_the_same_attempts_whatever_the_capacity_and_the_delay(lateness):
    policy = FullyLearned(LABELS, POOL.matrix[:, 0].astype(float))
    plain = play(policy, Goal(60, 5, 0.05), trainer(), LABELS)
    limited = play(policy, Goal(60, 5, 0.05, capacity=25), trainer(), LABELS, lateness)
    assert limited.reached and max(sizes(limited)) == 25
    assert set(limited.attempted) == set(plain.attempted)


@pytest.mark.parametrize(
    "settings",
    [
        {"late_failures": "50%", "late_successes": 0.3, "capacity": 45},
        {"late_failures": 1, "late_successes": 1},
        {"late_failures": 0.5, "late_successes": 0.5, "replacement": True},
    ],
)
def test_every_policy_runs(settings, sites_csv, tmp_path, no_pdf):
    policies = [*(name for name in POLICIES if name != "algorithm1-printed"), InOrder()]
    study = run_study(sites_csv, target=50, policies=policies, out=tmp_path / "out", **QUICK, **settings)
    assert len(study.summary) == len(policies)
    assert pd.read_csv(study.folder / "periods.csv")["attempts"].max() <= settings.get("capacity", 600)


def test_the_output_and_the_report_say_when_the_capacity_was_too_small(ltc, sites_csv, tmp_path):
    flags = ("--target", 50, "--capacity", 35, "--late-failures", "50%", "--reps", 3, "--out", tmp_path / "o")
    policies = ("--policy", "no-learning", "--policy", "algorithm1")
    result = ltc("run", sites_csv, *SMALL, *flags, *policies)
    assert result.code == 0
    for text in (" ".join(result.out.split()), pdf_text(tmp_path / "o" / "report.pdf")):
        assert "at most 35 attempts" in text and "3 of 3 replications of no-learning" in text
        assert "(algorithm1) do not plan for a capacity" in text
        assert "50% of the failures and 0% of the successes" in text
        assert "Learning saves" not in text


def test_no_saving_is_stated_against_random_picks_that_were_cut_short(sites_csv, tmp_path, no_pdf):
    settings = QUICK | {"reps": 3, "policies": ["no-learning", "calibrated"], "risk": 0.2}
    study = run_study(sites_csv, target=70, periods=5, capacity=28, out=tmp_path / "out", **settings)
    assert study.findings[0].startswith("Use calibrated.")
    assert "too small for picking at random, which took 140 attempts" in study.findings[0]
    assert "(exact), which misses the promise" in study.findings[0]


def test_a_target_that_cannot_fit_is_refused_before_any_work(ltc, sites_csv, tmp_path):
    result = ltc("run", sites_csv, *SMALL, "--target", 61, "--capacity", 20, "--out", tmp_path / "o")
    assert result.code == 2 and "at least 4 rounds, or a capacity of 21" in " ".join(result.err.split())
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(
    ("flag", "value"),
    [("capacity", "0"), ("late-failures", "30"), ("late-successes", "some%"), ("late-failures", "nan")],
)
def test_a_bad_setting_is_named(ltc, sites_csv, flag, value):
    result = ltc("run", sites_csv, *SMALL, f"--{flag}", value)
    assert result.code == 2 and f"Bad {flag} ({value})" in result.err


@pytest.mark.parametrize("setting", ["capacity = 70", 'late_failures = "30%"', "late_successes = 0.3"])
def test_results_of_another_setting_are_never_reused(setting, sites_csv, tmp_path, monkeypatch, no_pdf):
    monkeypatch.chdir(tmp_path)
    settings = QUICK | {"policies": "no-learning"}
    (tmp_path / "spec.toml").write_text(f'data = "sites.csv"\n{setting}\n')
    plain = run_study(sites_csv, **settings).folder
    assert run_study(sites_csv, late_failures=0, late_successes="0%", **settings).folder == plain
    other = run_study("spec.toml", **settings).folder
    assert other != plain
    # Only the columns that go with success are shared, since no setting bears on them.
    (shared,) = Journal(other).keys() & Journal(plain).keys()
    assert "feature" in Journal(plain)[shared][0]
    with pytest.raises(InputError, match=f"differs in its {setting.split()[0].replace('_', '-')}"):
        run_study("spec.toml", out=plain, **settings)
