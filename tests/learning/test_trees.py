import numpy as np
import pytest
from sklearn.tree import DecisionTreeRegressor

from learning_to_cover.learning import trees
from learning_to_cover.learning.trees import TreeKind, grow, predict

RNG = np.random.default_rng(0)
FEATURES = RNG.normal(size=(200, 6)).round(1).astype(np.float32)
TARGETS = (FEATURES[:, 0] + RNG.normal(size=200) > 0).astype(np.float64)
WEIGHTS = RNG.integers(3, size=200).astype(np.float64)


@pytest.fixture(autouse=True)
def choose_the_grower_afresh():
    trees._grower.cache_clear()
    yield
    trees._grower.cache_clear()


def assert_grows_the_public_tree(kind, weights):
    public = DecisionTreeRegressor(
        splitter=kind.splitter, max_features=kind.columns, min_samples_leaf=kind.leaf, random_state=3
    ).fit(FEATURES, TARGETS, weights)
    ours = grow(kind, FEATURES, TARGETS, weights, np.random.RandomState(3))
    assert np.array_equal(predict(ours, FEATURES), public.predict(FEATURES))


@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["even", "weighted"])
@pytest.mark.parametrize("kind", [TreeKind("best", 2), TreeKind("best", 2, 5), TreeKind("random", 3, 4)])
def test_a_tree_is_the_one_that_the_public_class_grows(kind, weights):
    assert_grows_the_public_tree(kind, weights)


def moved():
    raise ImportError("no such name")


def takes_other_arguments():
    return lambda: None


def ignores_weights():
    def grower(kind, features, targets, weights, random):
        return trees._grow_publicly(kind, features, targets, None, random)

    return grower


@pytest.mark.parametrize("changed", [moved, takes_other_arguments, ignores_weights])
def test_the_public_class_takes_over_if_the_private_builder_changes(monkeypatch, changed):
    monkeypatch.setattr(trees, "_direct_grower", changed)
    assert_grows_the_public_tree(TreeKind("best", 2), WEIGHTS)
