"""Which columns go with success, and in which direction.

Half of a sample trains a small forest, and chooses the columns and their groups. The other half is held out,
and every figure and test comes from it. The forest is the same whatever model picks the attempts, so that the
work is bounded and a stored campaign needs no code of the user's.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes, Scores
from learning_to_cover.learning.groups import Groups, chance_of_gap, groups_of
from learning_to_cover.learning.learner import stratified_folds

COLUMNS = [
    *("feature", "importance", "group", "rows", "rate", "rate_low", "rate_high"),
    *("held_out", "overall_rate", "auc"),
]
# These keep the work near a second.
_MOST_ROWS = 6_000
_MOST_CELLS = 2_000_000
_ROWS_OF_WIDE_TABLE = 1_000  # However many columns there are, this many rows are taken.
_MOST_COLUMNS = 20
_TREES = 50
_SHUFFLED_ROWS = 3_000  # for each column: a small sample is shuffled several times

_FEWEST_OF_EACH_OUTCOME = 10
_LEAF = 0.5  # times the cube root of the training rows: the fewest rows in a leaf
_MODEL_LEVEL = 0.01  # the chance that a model which knows nothing passes for one that does
_COLUMN_LEVEL = 0.05  # of each of the two further tests that a column must pass


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows with known outcomes, of which the first `training_rows` train the model.

    Attributes:
        odds_factor: What turns the odds of success in the sample into those of the rows that it came from.
    """

    features: pd.DataFrame
    outcomes: Outcomes
    training_rows: int
    odds_factor: float


def draw_sample(features: pd.DataFrame, outcomes: Outcomes, seed: int) -> Sample | None:
    """A bounded sample that keeps as many of the rarer outcome as it can, or None if those are too few."""
    rng = stream(seed, "associations", "sample")
    rarer, commoner = sorted([np.flatnonzero(outcomes), np.flatnonzero(~outcomes)], key=len)
    if len(rarer) < _FEWEST_OF_EACH_OUTCOME:
        return None
    size = int(np.clip(_MOST_CELLS // features.shape[1], _ROWS_OF_WIDE_TABLE, _MOST_ROWS))
    rarer = rng.permutation(rarer)[: size // 2]
    commoner = rng.permutation(commoner)[: size - len(rarer)]
    rows = np.concatenate([rarer, commoner])
    is_training = stratified_folds(outcomes[rows], 2, rng) == 0
    rows = np.concatenate([rows[is_training], rows[~is_training]])
    odds_factor = _odds(outcomes) / _odds(outcomes[rows])
    return Sample(features.iloc[rows], outcomes[rows], int(is_training.sum()), odds_factor)


def _odds(outcomes: Outcomes) -> float:
    return float(outcomes.sum() / (~outcomes).sum())


def associations(sample: Sample, seed: int) -> list[dict[str, Any]]:
    """A row of `COLUMNS` for each group of each column that matters, the most important column first.

    There is none unless the model ranks the held-out rows better than chance. A column matters if shuffling it
    worsens the model's predictions there, and its groups differ there in their success rates.
    """
    rng = stream(seed, "associations", "model")
    split = sample.training_rows
    training, held_out = sample.outcomes[:split], sample.outcomes[split:]
    columns = _promising_columns(sample.features, training)
    if not columns:
        return []
    model = _Model(columns, training, rng)
    ranking = stats.mannwhitneyu(model.scores[held_out], model.scores[~held_out], alternative="greater")
    if not ranking.pvalue < _MODEL_LEVEL:
        return []
    overall = {
        "held_out": len(held_out),
        "overall_rate": _true_rate(float(held_out.mean()), sample.odds_factor),
        "auc": float(ranking.statistic / (held_out.sum() * (~held_out).sum())),
    }
    rows = []
    for name, groups in columns.items():
        if chance_of_gap(groups.members[split:], held_out) >= _COLUMN_LEVEL:
            continue
        rises = model.rise_in_error(name, held_out, rng)
        if rises.mean() <= stats.norm.isf(_COLUMN_LEVEL) * stats.sem(rises):
            continue
        column = {"feature": name, "importance": float(rises.mean() / held_out.var())}
        rows += [column | rate | overall for rate in _held_out_rates(groups, sample)]
    return sorted(rows, key=lambda row: -row["importance"])


def _promising_columns(features: pd.DataFrame, training: Outcomes) -> dict[str, Groups]:
    """The columns whose groups differ most in the training rows."""
    columns = {}
    chances = {}
    for name, values in features.items():
        groups = groups_of(values, training)
        if groups.names:
            columns[str(name)] = groups
            chances[str(name)] = chance_of_gap(groups.members[: len(training)], training)
    kept = sorted(chances, key=lambda name: chances[name])[:_MOST_COLUMNS]
    return {name: columns[name] for name in kept}


class _Model:
    """A forest fitted to the training rows, with its `scores` for the held-out rows."""

    def __init__(self, columns: dict[str, Groups], training: Outcomes, rng: np.random.Generator) -> None:
        from sklearn.ensemble import RandomForestRegressor  # It is slow to import, and seldom needed.

        inputs = np.hstack([groups.inputs for groups in columns.values()])
        self._owners = np.repeat(list(columns), [groups.inputs.shape[1] for groups in columns.values()])
        self._held_out = inputs[len(training) :]
        self._forest = RandomForestRegressor(
            _TREES,
            max_features="sqrt",
            min_samples_leaf=round(_LEAF * len(training) ** (1 / 3)),
            random_state=int(rng.integers(2**32)),
        )
        self._forest.fit(inputs[: len(training)], training)
        self.scores: Scores = self._forest.predict(self._held_out)

    def rise_in_error(self, name: str, outcomes: Outcomes, rng: np.random.Generator) -> NDArray[np.float64]:
        """What shuffling a column adds to each held-out row's squared error.

        scikit-learn's `permutation_importance` neither moves several inputs together nor keeps rows apart.
        """
        repeats = max(1, _SHUFFLED_ROWS // len(outcomes))
        donors = np.concatenate([rng.permutation(len(outcomes)) for _ in range(repeats)])
        is_moved = self._owners == name
        shuffled = np.tile(self._held_out, (repeats, 1))
        shuffled[:, is_moved] = self._held_out[:, is_moved][donors]
        scores = self._forest.predict(shuffled).reshape(repeats, -1)
        return ((scores - outcomes) ** 2).mean(axis=0) - (self.scores - outcomes) ** 2


def _held_out_rates(groups: Groups, sample: Sample) -> list[dict[str, Any]]:
    """Each group's success rate among the held-out rows, with Wilson's 95% interval."""
    split = sample.training_rows
    rows = []
    for name, is_member in zip(groups.names, groups.members[split:].T, strict=True):
        outcomes = sample.outcomes[split:][is_member]
        if not len(outcomes):
            continue
        low, high = stats.binomtest(int(outcomes.sum()), len(outcomes)).proportion_ci(method="wilson")
        row: dict[str, Any] = {"group": name, "rows": len(outcomes)}
        for key, rate in {"rate": outcomes.mean(), "rate_low": low, "rate_high": high}.items():
            row[key] = _true_rate(float(rate), sample.odds_factor)
        rows.append(row)
    return rows


def _true_rate(sampled_rate: float, odds_factor: float) -> float:
    """A success rate in the sample, as it would be had both outcomes been sampled alike."""
    successes = sampled_rate * odds_factor
    return successes / (successes + 1 - sampled_rate)
