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
    rows = np.concatenate([_thinned(each) for each in classes])
    success = labels[rows]
    warnings = []
    for name, column in features.items():
        codes, levels = pd.factorize(column.iloc[rows], sort=True)
        blanks_first = codes + 1  # pandas gives a blank the code -1.
        accuracy = _accuracy_by_value(blanks_first, success)
        if not isinstance(column.dtype, pd.CategoricalDtype) and not is_text(column):
            blanks_last = np.where(codes < 0, len(levels), codes)
            accuracy = max(
                accuracy, _accuracy_by_cut(blanks_first, success), _accuracy_by_cut(blanks_last, success)
            )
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


def _lean(codes: np.ndarray, success: np.ndarray, size: int) -> np.ndarray:
    """Each value's share of the successes, less its share of the failures."""
    of_successes = np.bincount(codes[success], minlength=size) / success.sum()
    of_failures = np.bincount(codes[~success], minlength=size) / (~success).sum()
    return of_successes - of_failures


def _accuracy_by_cut(codes: np.ndarray, success: np.ndarray) -> float:
    """The balanced accuracy of the best threshold."""
    lean_below_cut = _lean(codes, success, codes.max() + 1).cumsum()
    return 0.5 + float(np.abs(lean_below_cut).max()) / 2


def _accuracy_by_value(codes: np.ndarray, success: np.ndarray) -> float:
    """The balanced accuracy of giving each value the class that it leans to.

    The leanings of the even rows are judged on the odd rows, and the reverse. Otherwise any column of
    rare values would pass.
    """
    size = codes.max() + 1
    even = _lean(codes[0::2], success[0::2], size)
    odd = _lean(codes[1::2], success[1::2], size)
    return 0.5 + float(odd[even > 0].sum() + even[odd > 0].sum()) / 4
