"""A user's model that draws at random, needs several rows of each class, or prints."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.calibration import CalibratedClassifierCV
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, KFold, RepeatedKFold
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.tree import ExtraTreeClassifier

from learning_to_cover import Campaign, RunError, run_study
from learning_to_cover.cli import main
from learning_to_cover.learning.curve import trace_curve
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.seeding import fill_seeds
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from tables import candidates, sites

pytestmark = pytest.mark.filterwarnings("ignore:The least populated class")

POOL, LABELS = candidates(sites())

NOISY = """
import ctypes, os
from sklearn.naive_bayes import GaussianNB

print("noise on import")

class Model(GaussianNB):
    def fit(self, X, y):
        print("noise from Python")
        if os.name == "posix":
            ctypes.CDLL(None).puts(b"noise from C")
        return super().fit(X, y)

    def predict_proba(self, X):
        os.write(1, b"noise on the descriptor")
        return super().predict_proba(X)

class Policy:
    def choose(self, situation):
        print("noise from a policy")
        situation.scores()
        return situation.available[:30]
"""


def sample(successes, failures):
    rows = np.concatenate([np.flatnonzero(LABELS)[:successes], np.flatnonzero(~LABELS)[:failures]])
    return rows, LABELS[rows]


def trainer(model, seed=0):
    return Trainer(POOL, learner_for(model), seed)


def calibrated():
    return CalibratedClassifierCV(GaussianNB(), cv=5)


def with_noise(features):
    return features + np.random.normal(size=features.shape)  # noqa: NPY002


def test_seeds_reach_splitters_and_grids_but_not_what_is_set_or_frozen():
    splitter, repeated, tree = KFold(2, shuffle=True), RepeatedKFold(), ExtraTreeClassifier()
    frozen = ExtraTreeClassifier().fit([[0], [1]], [0, 1])
    steps = [tree, CalibratedClassifierCV(cv=repeated), FrozenEstimator(frozen)]
    grid = {"last": steps, "last__random_state": [None, 7]}
    fill_seeds(
        GridSearchCV(Pipeline([("last", GaussianNB())]), [grid], cv=splitter), np.random.default_rng(0)
    )
    filled = [splitter.random_state, repeated.random_state, tree.random_state, grid["last__random_state"][0]]
    assert None not in filled and len(set(filled)) == 4
    assert grid["last__random_state"][1] == 7 and frozen.random_state is None


@pytest.mark.parametrize(
    "model",
    [
        CalibratedClassifierCV(GaussianNB(), cv=KFold(3, shuffle=True)),
        GridSearchCV(Pipeline([("last", GaussianNB())]), {"last": [ExtraTreeClassifier()]}, cv=2),
        make_pipeline(FunctionTransformer(with_noise), GaussianNB()),
    ],
)
def test_scores_depend_on_the_seed_alone_and_the_model_is_untouched(model):
    before = repr(model)
    found = []
    for seed in (0, 0, 1):
        np.random.random()  # noqa: NPY002
        found.append(trainer(model, seed).classifier(*sample(40, 40)).scores(np.arange(600)))
    assert np.array_equal(found[0], found[1]) and not np.array_equal(found[0], found[2])
    assert repr(model) == before


@pytest.mark.parametrize(
    ("model", "successes", "failures"),
    [
        (calibrated(), 2, 30),
        (CalibratedClassifierCV(GaussianNB()), 150, 1),
        (KNeighborsClassifier(), 2, 2),
        (QuadraticDiscriminantAnalysis(reg_param=0.1), 1, 30),
    ],
)
def test_too_small_a_class_is_no_model_yet(model, successes, failures):
    assert trainer(model).classifier(*sample(successes, failures)) is None
    assert trainer(model).held_out_scores(*sample(successes, failures)) is None
    assert trainer(model).classifier(*sample(10, 30)) is not None


def test_a_class_that_is_too_small_only_in_a_fold_gives_no_held_out_scores():
    assert trainer(calibrated()).classifier(*sample(5, 30)) is not None
    assert trainer(calibrated()).held_out_scores(*sample(5, 30)) is None


@pytest.mark.parametrize(
    "model", [LogisticRegression(C=-1), CalibratedClassifierCV(LogisticRegression(C=-1))]
)
def test_a_broken_model_stops_on_a_small_class_too(model):
    with pytest.raises(RunError, match=r"(?s)32 rows with 2 successes.*'C' parameter"):
        trainer(model).classifier(*sample(2, 30))


def test_a_curve_counts_the_steps_without_a_model():
    few = np.arange(600) % 300 == 0
    curve = trace_curve(POOL, few, learner_for(calibrated()), Whitelist(), batch=150, max_samples=450, seed=0)
    assert curve["events"]["one_class"] == 3 and max(curve["classification_error"]) < 0.02


def test_a_study_of_rare_successes_ends_and_counts(tmp_path, no_pdf, caplog):
    table = sites(200).assign(enrolled=np.arange(200) % 40 == 0)
    policies = ["calibrated", "certified", "greedy", "algorithm1", "fully-learned"]
    settings = {"target": 4, "periods": 3, "reps": 1, "curve_reps": 1, "jobs": 1, "out": tmp_path}
    study = run_study(table, label="enrolled", models=calibrated(), policies=policies, **settings)
    assert study.summary.set_index("policy")["one_class"][["calibrated", "greedy", "algorithm1"]].all()
    assert "too few successes or failures for the model" in caplog.text


def test_a_campaign_goes_on_after_two_successes(caplog):
    campaign = Campaign(sites().drop(columns="enrolled"), target=40, periods=3, model=calibrated())
    first = campaign.ask()
    campaign.tell(pd.Series(np.arange(len(first)) < 2, index=first))
    assert len(campaign.ask()) > 0
    assert "This batch was chosen without it" in caplog.text


def test_what_a_users_code_prints_stays_off_standard_output(sites_csv, tmp_path, monkeypatch, capfd, no_pdf):
    (tmp_path / "noisy.py").write_text(NOISY)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    own = ["--model", "noisy:Model", "--policy", "noisy:Policy"]
    assert main(["run", str(sites_csv), "--label", "enrolled", *own, "--reps", "2", "--jobs", "1"]) == 0
    del sys.modules["noisy"]
    out, err = capfd.readouterr()
    assert "noisy:Policy" in out and "noise" not in out
    for source in ("on import", "from Python", "on the descriptor", "from a policy"):
        assert f"noise {source}" in err
    assert "noise from C" in err or os.name != "posix"


def test_a_worker_prints_nothing_on_standard_output():
    script = """
import os
from dataclasses import replace
from learning_to_cover.study.workers import _follow, _Surroundings

_follow(replace(_Surroundings.now(), parent=os.getppid()))
print("noise")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout == "" and "noise" in result.stderr
