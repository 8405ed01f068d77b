import numpy as np
import pytest
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import LinearSVC
from sklearn.tree import ExtraTreeClassifier

from learning_to_cover import InputError, RunError
from learning_to_cover.learning.models import learner_for
from tables import candidates, sites

POOL, LABELS = candidates(sites())


def scores(model):
    rows = np.arange(200)
    return (
        learner_for(model).fit(POOL, rows, LABELS[rows], np.random.default_rng(0)).scores(np.arange(200, 600))
    )


def by_name():
    columns = make_column_transformer((StandardScaler(), ["size", "reach"]), (OneHotEncoder(), ["region"]))
    return make_pipeline(columns, LogisticRegression())


@pytest.mark.parametrize(
    "model",
    [
        "logistic",
        "sklearn.naive_bayes:GaussianNB",
        LogisticRegression,
        make_pipeline(StandardScaler(), LogisticRegression()),
        by_name(),
    ],
)
def test_any_classifier_learns(model):
    assert roc_auc_score(LABELS[200:], scores(model)) > 0.75


def test_an_unseeded_model_is_repeatable_and_left_untouched():
    model = ExtraTreeClassifier()
    assert np.array_equal(scores(model), scores(model))
    assert model.random_state is None and not hasattr(model, "tree_")


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (LinearSVC(), "no probabilities"),
        ("sklearn.svm:SVC", "no probabilities"),
        ("forrest", "Did you mean 'forest'"),
        ("sklearn.svm:SVCC", "Did you mean 'SVC'"),
        ("no_such_module:Model", "Cannot import"),
        ("sklearn.pipeline:Pipeline", "without arguments"),
        (42, "not a scikit-learn classifier"),
    ],
)
def test_an_unusable_model_is_refused(model, message):
    with pytest.raises(InputError, match=message):
        learner_for(model)


def test_a_failed_fit_is_reported():
    with pytest.raises(RunError, match="LogisticRegression failed to fit on 200 rows"):
        scores(LogisticRegression(C=-1))


def test_identity_follows_every_setting():
    first, same, other = by_name(), by_name(), by_name().set_params(logisticregression__C=2)
    assert learner_for(first).identity == learner_for(same).identity != learner_for(other).identity
