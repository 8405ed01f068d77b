"""Columns that give the label away. This only warns: it never changes what a model sees."""

import numpy as np
import pandas as pd

from learning_to_cover.data.wording import quoted

_ALMOST_PERFECT = 0.97
_FEWEST_A_CLASS = 8
_MOST_A_CLASS = 5000


def leak_warnings(features: pd.DataFrame, labels: np.ndarray) -> list[str]:
    """Warn of each column that alone sorts the rows almost perfectly, both classes weighing the same."""
    classes = [np.flatnonzero(labels), np.flatnonzero(~labels)]
    if min(map(len, classes)) < _FEWEST_A_CLASS:
        return []
    rows = np.concatenate([each[:: -(-len(each) // _MOST_A_CLASS)] for each in classes])
    success = labels[rows]
    warnings = []
    for name, column in features.items():
        codes, levels = pd.factorize(column.iloc[rows], sort=True)
        accuracy = _by_value(codes + 1, success)
        if not isinstance(column.dtype, pd.CategoricalDtype):
            # Blanks may side with the lowest values or with the highest.
            accuracy = max(accuracy, _by_cut(codes + 1, success), _by_cut(codes % (len(levels) + 1), success))
        if accuracy >= _ALMOST_PERFECT:
            warnings.append(
                f"Warning: {quoted(name)} alone predicts the label almost perfectly ({accuracy:.1%} balanced "
                "accuracy). If it is known only after the outcome, it is a leak: leave it out with --drop."
            )
    return warnings


def _lean(codes: np.ndarray, success: np.ndarray, size: int) -> np.ndarray:
    """Each value's share of the successes, less its share of the failures."""
    good, bad = (np.bincount(codes[side], minlength=size) / side.sum() for side in (success, ~success))
    return good - bad


def _by_cut(codes: np.ndarray, success: np.ndarray) -> float:
    return 0.5 + float(np.abs(_lean(codes, success, codes.max() + 1).cumsum()).max()) / 2


def _by_value(codes: np.ndarray, success: np.ndarray) -> float:
    """Judged on the other half of the rows, or else any column of rare values would pass."""
    even, odd = (_lean(codes[half::2], success[half::2], codes.max() + 1) for half in (0, 1))
    return 0.5 + float(odd[even > 0].sum() + even[odd > 0].sum()) / 4
