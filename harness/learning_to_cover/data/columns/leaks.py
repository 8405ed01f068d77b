"""Columns that give the label away. This only warns: it never changes what a model sees."""

import math

import numpy as np
import pandas as pd

from learning_to_cover.data.columns.text import is_text
from learning_to_cover.data.wording import quoted

_ALMOST_PERFECT = 0.97
_FEWEST_A_CLASS = 8
_MOST_A_CLASS = 5000


def leak_warnings(features: pd.DataFrame, labels: np.ndarray) -> list[str]:
    """Warn of each column that alone sorts the rows almost perfectly, both classes weighing the same."""
    classes = [np.flatnonzero(labels), np.flatnonzero(~labels)]
    if min(map(len, classes)) < _FEWEST_A_CLASS:
        return []
    successes, failures = map(_thinned, classes)
    rows = np.concatenate([successes, failures])
    warnings = []
    for name, column in features.items():
        accuracy = _accuracy(column, rows, len(successes))
        if accuracy >= _ALMOST_PERFECT:
            warnings.append(
                f"Warning: {quoted(name)} alone predicts the label almost perfectly ({accuracy:.1%} balanced "
                "accuracy). If it is known only after the outcome, it is a leak: leave it out with --drop."
            )
    return warnings


def _thinned(rows: np.ndarray) -> np.ndarray:
    """An evenly spaced sample of the rows of one class."""
    step = math.ceil(len(rows) / _MOST_A_CLASS)
    return rows[::step]


def _accuracy(column: pd.Series, rows: np.ndarray, successes: int) -> float:
    """The best balanced accuracy of one column on these rows, of which the first `successes` succeeded."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return _accuracy_by_value(pd.Categorical(column).codes[rows].astype(int) + 1, successes)
    if is_text(column):
        codes, _ = pd.factorize(column.iloc[rows], sort=True)
        return _accuracy_by_value(codes + 1, successes)  # pandas gives a blank the code -1.
    blanks_first = _ranks(column.to_numpy()[rows])
    accuracies = [_accuracy_by_value(blanks_first, successes), _accuracy_by_cut(blanks_first, successes)]
    if not blanks_first.all():
        blanks_last = np.where(blanks_first == 0, blanks_first.max() + 1, blanks_first)
        accuracies.append(_accuracy_by_cut(blanks_last, successes))
    return max(accuracies)


def _ranks(values: np.ndarray) -> np.ndarray:
    """Each value's rank among the distinct values, from 1 up. A blank has the rank 0."""
    known = np.flatnonzero(~np.isnan(values))
    ranks = np.zeros(len(values), dtype=int)
    _, positions = np.unique(values[known], return_inverse=True)
    ranks[known] = positions + 1
    return ranks


def _lean(codes: np.ndarray, successes: int, size: int) -> np.ndarray:
    """Each value's share of the successes, which come first, less its share of the failures."""
    of_successes = np.bincount(codes[:successes], minlength=size) / successes
    of_failures = np.bincount(codes[successes:], minlength=size) / (len(codes) - successes)
    return of_successes - of_failures


def _accuracy_by_cut(codes: np.ndarray, successes: int) -> float:
    """The balanced accuracy of the best threshold."""
    lean_below_cut = _lean(codes, successes, codes.max() + 1).cumsum()
    return 0.5 + float(np.abs(lean_below_cut).max()) / 2


def _accuracy_by_value(codes: np.ndarray, successes: int) -> float:
    """The balanced accuracy of giving each value the class that it leans to.

    The leanings of the even rows are judged on the odd rows, and the reverse. Otherwise any column of
    rare values would pass.
    """
    size = codes.max() + 1
    even = _lean(codes[0::2], (successes + 1) // 2, size)
    odd = _lean(codes[1::2], successes // 2, size)
    return 0.5 + float(odd.compress(even > 0).sum() + even.compress(odd > 0).sum()) / 4
