"""How the built-in models and users' own learn from text."""

import numpy as np
import pytest
from sklearn.compose import make_column_transformer
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

from learning_to_cover import InputError, TableOptions, load_pool, run_study
from learning_to_cover.learning.candidates import Candidates
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.topics import without_idle_topics
from papers import LANGUAGES, papers

OPTIONS = TableOptions(label="included", id="paper")
TRIED, UNTRIED = np.arange(100), np.arange(100, 200)
BY_NAME = make_pipeline(make_column_transformer((TfidfVectorizer(), "title")), LogisticRegression())
ON_TEXT_ALONE = make_pipeline(TfidfVectorizer(), LogisticRegression())
UNAWARE_OF_TEXT = make_pipeline(
    make_column_transformer((StandardScaler(), ["pages"]), remainder="passthrough"), LogisticRegression()
)


def ranking_quality(model, table):
    """The lower of two areas under the ROC curve on untried rows: from a fit, and from a cross-fit."""
    pool = load_pool(table, OPTIONS)
    sample = Candidates.from_features(pool.features), TRIED, pool.labels[TRIED], np.random.default_rng(0)
    learner = learner_for(model)
    scores = learner.fit(*sample).scores(UNTRIED), learner.cross_fit(*sample)[UNTRIED]
    return min(roc_auc_score(pool.labels[UNTRIED], each) for each in scores)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("model", ["forest", "logistic"])
def test_a_built_in_model_finds_the_telling_word(model, language):
    assert ranking_quality(model, papers(language=language)) > 0.9


@pytest.mark.parametrize("model", [LogisticRegression(), BY_NAME, ON_TEXT_ALONE, UNAWARE_OF_TEXT, "forest"])
def test_any_model_learns_from_a_text_with_blanks(model):
    table = papers()
    table.loc[[3, 150], "title"] = None
    assert ranking_quality(model, table) > 0.85


def test_a_pipeline_that_takes_every_column_as_a_category_sees_no_text():
    table = papers()
    table["pages"] = np.where(table["included"], "many", "few")
    assert ranking_quality(make_pipeline(OneHotEncoder(), LogisticRegression()), table) == 1


def test_a_model_of_text_needs_a_text_column():
    with pytest.raises(InputError, match="--text"):
        ranking_quality(ON_TEXT_ALONE, papers().drop(columns="title"))


def test_only_topics_that_bear_on_the_outcomes_are_kept():
    outcomes = np.arange(40) < 20
    idle = np.arange(40) % 2
    features = np.column_stack([idle, idle, outcomes]).astype(np.float32)
    kept = without_idle_topics(features, outcomes, topics=2)
    assert np.array_equal(kept, features * [1, 0, 1])


def test_a_study_of_text_alone_beats_random_picks(tmp_path, no_pdf):
    table = papers(400).drop(columns="pages")
    settings = {"target": 50, "policies": ["calibrated", "no-learning"], "models": "logistic", "reps": 3}
    study = run_study(table, OPTIONS, **settings, curve_reps=1, max_samples=40, jobs=1, out=tmp_path)
    attempts = study.summary.set_index("policy")["attempts"]
    assert attempts["calibrated"] < 0.7 * attempts["no-learning"]
