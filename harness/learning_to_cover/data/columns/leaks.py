"""Columns that give the label away. This only warns: it never changes what a model sees."""

import math

import numpy as np
import pandas as pd

from learning_to_cover.data.wording import quoted

_ALMOST_PERFECT = 0.97
_FEWEST_A_CLASS = 8
_MOST_A_CLASS = 5000
_BLANK = -1  # as in the codes of a pandas category


def leak_warnings(features: pd.DataFrame, labels: np.ndarray) -> list[str]:
    """Warn of each column that alone sorts the rows almost perfectly, both classes weighing the same."""
    classes = [np.flatnonzero(labels), np.flatnonzero(~labels)]
    if min(map(len, classes)) < _FEWEST_A_CLASS:
        return []
    rows = np.concatenate([_thinned(each) for each in classes])
    success = labels[rows]
    warnings = []
    for name, column in features.items():
        codes = _ranks(column, rows)
        blanks_first = codes + 1
        accuracy = _accuracy_by_value(blanks_first, success)
        if not isinstance(column.dtype, pd.CategoricalDtype):
            accuracy = max(accuracy, _accuracy_by_cut(blanks_first, success))
            if (codes == _BLANK).any():
                blanks_last = np.where(codes == _BLANK, codes.max() + 1, codes)
                accuracy = max(accuracy, _accuracy_by_cut(blanks_last, success))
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


def _ranks(column: pd.Series, rows: np.ndarray) -> np.ndarray:
    """For each of the rows, a code that rises with its value and is the same for equal values."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return np.asarray(pd.Categorical(column).codes[rows], dtype=int)
    values = column.to_numpy()[rows]
    is_known = ~pd.isna(values)
    codes = np.full(len(rows), _BLANK)
    _, codes[is_known] = np.unique(values[is_known], return_inverse=True)
    return codes


def _lean(codes: np.ndarray, success: np.ndarray, size: int) -> np.ndarray:
    """Each value's share of the successes, less its share of the failures."""
    of_successes = np.bincount(codes[success], minlength=size) / np.count_nonzero(success)
    of_failures = np.bincount(codes[~success], minlength=size) / np.count_nonzero(~success)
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
