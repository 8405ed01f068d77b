"""What earlier releases stored still opens. The samples in tests/stored are never rewritten."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from learning_to_cover import load_pool, run_study
from learning_to_cover.study.results import StudyResults
from tables import pdf_text

STORED = Path(__file__).parents[1] / "stored"


# What the first page says of each sample.
ANSWERS = {
    "study-v1": [
        "Learning saves nothing in 2 rounds",
        "picking at random takes 73 attempts",
        "51 attempts in 3 rounds",
    ],
    "study-v2": ["1,755.75 people in 3 rounds", "a total price of 2,006", "a total price of 1,420"],
}


@pytest.fixture(params=sorted(path.name for path in STORED.glob("study-v*")))
def sample(request, tmp_path):
    return shutil.copytree(STORED / request.param, tmp_path / request.param)


def test_a_results_folder_is_drawn_again(ltc, sample):
    assert ltc("report", sample / "results").code == 0
    page = pdf_text(sample / "results" / "report.pdf", page=0)
    for words in ANSWERS[sample.name]:
        assert words in page


def test_format_1_reads_as_a_study_in_which_every_attempt_costs_one():
    folder = STORED / "study-v1" / "results"
    results = StudyResults.read(folder)
    assert results.units.is_plain
    for name in ("summary", "replications", "periods"):
        stored, read = pd.read_csv(folder / f"{name}.csv"), getattr(results, name)
        pd.testing.assert_frame_equal(read[stored.columns], stored)
        assert read["cost"].equals(stored["attempts"])
    assert results.summary["cost_to_target_high"].equals(results.summary["attempts_to_target_high"])
    assert results.periods["gain"].equals(results.periods["successes"])


def test_a_card_gives_the_pool_that_was_studied(sample):
    studied = json.loads((sample / "results" / "manifest.json").read_text())["datasets"]["sites"]
    assert load_pool(sample / "sites.toml").fingerprint == studied["fingerprint"]


def test_a_spec_extends_its_results_folder(sample, no_pdf):
    goals = ["policy", "target", "periods"]
    before = pd.read_csv(sample / "results" / "summary.csv")
    study = run_study(sample / "spec.toml", reps=3, jobs=1, out=sample / "results")
    assert study.summary[goals].to_numpy().tolist() == before[goals].to_numpy().tolist()
    assert set(study.summary["reps"]) == {3}
    assert json.loads((study.folder / "manifest.json").read_text())["format_version"] == 2
