"""scikit-learn's regression trees, without the checks that it makes in every fit and predict.

On a few hundred rows those checks cost more than the tree. Avoiding them takes private names, so the direct way is
used only if it gives the very tree of the public way on a small sample.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.tree import DecisionTreeRegressor

from learning_to_cover.learning.candidates import Scores

Features = NDArray[np.float32]
Tree = Any  # the `tree_` of a fitted DecisionTreeRegressor

_NO_DEPTH_LIMIT = np.iinfo(np.int32).max


@dataclass(frozen=True)
class TreeKind:
    """The settings of a tree.

    Attributes:
        splitter: "best" or "random".
        columns: How many columns each split looks at.
        leaf: The fewest rows in a leaf.
    """

    splitter: str
    columns: int
    leaf: int = 1


Grower = Callable[[TreeKind, Features, Scores, Scores | None, np.random.RandomState], Tree]


def grow(
    kind: TreeKind, features: Features, targets: Scores, weights: Scores | None, random: np.random.RandomState
) -> Tree:
    """A tree for these rows. One of weight 0 is left out."""
    return _grower()(kind, features, targets, weights, random)


def predict(tree: Tree, features: Features) -> Scores:
    """The mean target in each row's leaf."""
    return tree.value.ravel().take(tree.apply(features))


def _grow_publicly(
    kind: TreeKind, features: Features, targets: Scores, weights: Scores | None, random: np.random.RandomState
) -> Tree:
    model = DecisionTreeRegressor(
        splitter=kind.splitter, max_features=kind.columns, min_samples_leaf=kind.leaf, random_state=random
    )
    return model.fit(features, targets, weights, check_input=False).tree_


def _direct_grower() -> Grower:
    from sklearn.tree import _criterion, _splitter, _tree

    splitters = {"best": _splitter.BestSplitter, "random": _splitter.RandomSplitter}
    one_output = np.ones(1, dtype=np.intp)

    def grow_directly(
        kind: TreeKind,
        features: Features,
        targets: Scores,
        weights: Scores | None,
        random: np.random.RandomState,
    ) -> Tree:
        rows, columns = features.shape
        criterion = _criterion.MSE(1, rows)
        splitter = splitters[kind.splitter](criterion, kind.columns, kind.leaf, 0.0, random, None)
        builder = _tree.DepthFirstTreeBuilder(splitter, 2 * kind.leaf, kind.leaf, 0.0, _NO_DEPTH_LIMIT, 0.0)
        tree = _tree.Tree(columns, one_output, 1)
        builder.build(tree, features, targets[:, None], weights, None)
        return tree

    return grow_directly


@cache
def _grower() -> Grower:
    """The direct way if it works with the installed scikit-learn, and otherwise the public one."""
    try:
        direct = _direct_grower()
        agrees = np.array_equal(_trial(direct), _trial(_grow_publicly))
    except (ImportError, AttributeError, TypeError, ValueError):
        return _grow_publicly
    return direct if agrees else _grow_publicly


def _trial(grower: Grower) -> Scores:
    """What two trees grown this way predict for a fixed sample."""
    random = np.random.RandomState(0)
    features = random.normal(size=(60, 4)).astype(np.float32)
    targets = random.randint(2, size=60).astype(np.float64)
    weights = random.randint(3, size=60).astype(np.float64)
    weighted = grower(TreeKind("best", 2), features, targets, weights, random)
    leafy = grower(TreeKind("random", 2, leaf=3), features, targets, None, random)
    return np.concatenate([predict(weighted, features), predict(leafy, features)])
