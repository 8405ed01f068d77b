"""A user's policy in a study."""

import sys

import pytest
from matplotlib.figure import Figure

from learning_to_cover import InputError, run_study
from learning_to_cover.study.digest import source_files
from tables import SMALL, pdf_text, sites, stored_tables

SOURCE = """
class First:
    def choose(self, situation):
        return situation.available[:{size}]
"""


class Counting:
    """Its batches grow with each call, so a shared object would show in the results."""

    def __init__(self, step=10):
        self.step = step
        self.calls = 0

    def choose(self, situation):
        self.calls += 1
        assert list(situation.features) == ["size", "reach", "region"]
        return situation.available[: self.step * self.calls]


def study_of(policies, out):
    return run_study(sites(), label="enrolled", target=150, policies=policies, reps=2, jobs=1, out=out)


@pytest.fixture
def write_module(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(size):
        (tmp_path / "own_policy.py").write_text(SOURCE.format(size=size))
        sys.modules.pop("own_policy", None)

    yield write
    sys.modules.pop("own_policy", None)


def test_each_campaign_gets_a_fresh_copy_and_different_objects_stay_apart(tmp_path, no_pdf):
    mine = Counting()
    study = study_of([mine, Counting(20), Counting(), "no-learning"], tmp_path)
    attempts = study.summary.set_index("policy")["attempts"]
    assert list(attempts.index) == ["no-learning", "Counting", "Counting-2"]
    assert (attempts["Counting"], attempts["Counting-2"], mine.calls) == (60, 120, 0)


def test_it_resumes_and_is_computed_again_when_its_code_changes(ltc, sites_csv, write_module, no_pdf):
    command = ("run", sites_csv, *SMALL, "--policy", "own_policy:First", "--reps", 2, "--out", "out")
    write_module(7)
    assert " 21 " in ltc(*command).out
    assert "2 of 2 are already saved" in ltc(*command).err
    write_module(11)
    again = ltc(*command)
    assert "Replications: 0/2" in again.err and " 33 " in again.out


def test_workers_give_the_same_tables_and_the_report_names_it(ltc, sites_csv, write_module, tmp_path):
    write_module(7)
    policies = ["own_policy:First", "greedy"]
    for jobs in (1, 2):
        study = run_study(sites_csv, label="enrolled", policies=policies, reps=2, jobs=jobs, out=f"{jobs}")
    assert stored_tables(tmp_path / "1") == stored_tables(tmp_path / "2")
    assert "own_policy:First" in pdf_text(study.report, page=0)
    assert isinstance(study.plot(), Figure)
    assert "<td>own_policy:First</td>" in study._repr_html_()
    del sys.modules["own_policy"]
    assert ltc("report", "2").code == 0
    assert "own_policy" not in sys.modules


def test_a_spec_never_imports_a_policy(ltc, sites_csv, write_module, tmp_path):
    write_module(7)
    (tmp_path / "spec.toml").write_text('data = ["sites.csv"]\npolicies = ["own_policy:First"]\n')
    result = ltc("run", "spec.toml", *SMALL)
    assert result.code == 2 and "add --policy own_policy:First" in result.err
    assert "own_policy" not in sys.modules


@pytest.mark.parametrize(
    ("policy", "message"),
    [("calibrate", "Did you mean 'calibrated'"), ("no_such:Name", "Cannot import"), (3, "no method choose")],
)
def test_what_is_no_policy_is_refused(tmp_path, policy, message):
    with pytest.raises(InputError, match=message):
        study_of([policy], tmp_path)


def test_a_source_pattern_that_matches_nothing_is_an_error():
    with pytest.raises(FileNotFoundError, match="moved"):
        source_files(["policies/*.py", "moved/*.py"])
