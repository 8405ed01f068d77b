import numpy as np
import pytest
from scipy import stats
from sklearn.ensemble import RandomForestClassifier

from learning_to_cover.learning import forest
from learning_to_cover.learning.forest import Forest
from learning_to_cover.learning.models import learner_for
from tables import candidates, sites

POOL, LABELS = candidates(sites(900))


@pytest.mark.parametrize("size", [60, 400], ids=["repeated rows", "weighted rows"])
def test_scores_have_the_distribution_of_a_random_forest(size):
    rows, rest, fits = np.arange(size), np.arange(500, 900), 8
    ours = [
        Forest().fit(POOL, rows, LABELS[rows], np.random.default_rng(i)).scores(rest) for i in range(fits)
    ]
    theirs = [
        RandomForestClassifier(100, random_state=i)
        .fit(POOL.matrix[rows], LABELS[rows])
        .predict_proba(POOL.matrix[rest])[:, 1]
        for i in range(fits)
    ]
    noise = (np.var(ours, axis=0, ddof=1) + np.var(theirs, axis=0, ddof=1)).mean() / fits
    gap = ((np.mean(ours, axis=0) - np.mean(theirs, axis=0)) ** 2).mean()
    assert gap < 1.6 * noise
    assert np.var(ours, axis=0).mean() == pytest.approx(np.var(theirs, axis=0).mean(), rel=0.3)


@pytest.mark.parametrize("threshold", [0.001, 0.2, 0.5, 0.57, 0.999])
def test_ending_a_vote_early_never_changes_it(threshold):
    rows, rest = np.arange(80), np.arange(80, 900)
    lazy, full = (Forest().fit(POOL, rows, LABELS[rows], np.random.default_rng(0)) for _ in range(2))
    assert np.array_equal(lazy.above(rest, threshold), full.scores(rest) > threshold)


def test_a_clear_vote_leaves_trees_ungrown():
    rows = np.arange(200)
    model = Forest().fit(POOL, rows, LABELS[rows], np.random.default_rng(0))
    assert not model.above(np.argsort(POOL.matrix[:, 0])[:3], 0.5).any()
    assert len(model._trees) < forest.TREES


@pytest.mark.parametrize("model", ["forest", "logistic", "sklearn.tree:DecisionTreeClassifier"])
def test_held_out_scores_have_not_seen_their_own_outcome(model):
    noise = np.random.default_rng(1).random(400) < 0.4
    scores = learner_for(model).cross_fit(POOL, np.arange(400), noise, np.random.default_rng(0))
    assert abs(stats.pearsonr(scores[:400], noise).statistic) < 0.15
    scores = learner_for(model).cross_fit(POOL, np.arange(400), LABELS[:400], np.random.default_rng(0))
    assert stats.pearsonr(scores[400:], LABELS[400:]).statistic > 0.45


def test_scores_do_not_depend_on_what_was_asked_before():
    rows, rest = np.arange(80), np.arange(80, 900)
    used, fresh = (Forest().fit(POOL, rows, LABELS[rows], np.random.default_rng(0)) for _ in range(2))
    used.above(rest[::2], 0.5)
    scores = fresh.scores(rest)
    assert np.array_equal(used.above(rest, 0.2), scores > 0.2)
    assert np.array_equal(used.scores(np.tile(rest, 2)), np.tile(scores, 2))


def test_a_screen_leaves_rough_scores_only_outside_its_shortlist():
    rows = np.arange(200)
    full = Forest().cross_fit(POOL, rows, LABELS[rows], np.random.default_rng(0))
    screened = Forest().cross_fit_best(POOL, rows, LABELS[rows], np.random.default_rng(0), shortlist=300)
    is_same = np.isclose(full, screened, rtol=0, atol=1e-12)
    best_untried = 200 + np.argsort(-full[200:])[:30]
    assert is_same[rows].all()
    assert is_same[best_untried].all()
    assert 300 <= is_same[200:].sum() < 400
