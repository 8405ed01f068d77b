"""A column's values sorted into a few named groups: ranges of numbers or dates, values of a category, or words.

Outcomes help to choose the groups, and only those of the training rows, which come first, are passed in.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse, special

from learning_to_cover.data.columns.text import is_text, words_of
from learning_to_cover.learning.candidates import Outcomes

_BLANK = "(blank)"
_MOST_GROUPS = 6  # as many as a small panel can name
_MOST_INPUTS = 24  # values or words of one column that the model sees
_FEWEST_ROWS = 5  # training rows with a value or a word, for it to be a group
_ROWS_PER_RANGE = 25  # training rows: a small sample gets fewer ranges
_FEWEST_RANGES = 3  # enough to show a peak in the middle
_MOST_RANGES = 5
_MOST_CHARACTERS = 1_000  # of a text: it bounds the time
_WORD_EVIDENCE = 3.0  # standard errors: among thousands of words, many pass a lower bar by chance
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True, eq=False)
class Groups:
    """One column's groups.

    Attributes:
        names: The name of each group, in the user's own values.
        members: Whether each row is in each group, with a column for each group.
        inputs: The column as numbers for a model, with a row for each row.
    """

    names: list[str]
    members: NDArray[np.bool_]
    inputs: NDArray[np.float32]


def groups_of(values: pd.Series, training: Outcomes) -> Groups:
    """Group a column whose first rows have the outcomes `training`."""
    if is_text(values):
        return _words(values, training)
    if pd.api.types.is_datetime64_any_dtype(values):
        return _dates(values, training)
    if pd.api.types.is_numeric_dtype(values):
        return _ranges(values.to_numpy(dtype=float, na_value=np.nan), _number_text, len(training))
    return _categories(values, training)


def chance_of_gap(members: NDArray[np.bool_], outcomes: Outcomes) -> float:
    """A p-value for the group whose success rate is furthest from the other rows', by Bonferroni's bound."""
    gaps = np.abs(_gaps(members, outcomes))
    if not len(gaps):
        return 1.0
    return min(1.0, 2 * len(gaps) * float(special.ndtr(-gaps.max())))


def _gaps(members: NDArray[np.bool_] | sparse.csr_matrix, outcomes: Outcomes) -> NDArray[np.float64]:
    """How far each group's success rate lies above that of the other rows, in standard errors."""
    sizes = np.ones(len(outcomes)) @ members
    excess = (outcomes - outcomes.mean()) @ members
    spread = np.sqrt(outcomes.var() * sizes * (1 - sizes / len(outcomes)))
    return np.divide(excess, spread, out=np.zeros(len(sizes)), where=spread > 0)


def _ranges(numbers: NDArray[np.float64], text_of: Callable[[float], str], training_rows: int) -> Groups:
    """Ranges that hold about as many rows each, from low to high, and then the blanks."""
    is_blank = ~np.isfinite(numbers)
    distinct, ranks = np.unique(np.where(is_blank, -np.inf, numbers), return_inverse=True)
    count = int(np.clip(training_rows // _ROWS_PER_RANGE, _FEWEST_RANGES, _MOST_RANGES))
    names = []
    members = []
    for first, last in _spans(ranks[~is_blank], count):
        low, high = text_of(distinct[first]), text_of(distinct[last])
        names.append(low if low == high else f"{low} to {high}")
        members.append((ranks >= first) & (ranks <= last))
    if is_blank.any():
        names.append(_BLANK)
        members.append(is_blank)
    inputs = ranks.astype(np.float32).reshape(-1, 1)
    if len(set(names)) < len(names) and text_of is _number_text:
        return _ranges(numbers, "{:.15g}".format, training_rows)  # They differ only in later digits.
    return Groups(names, np.column_stack(members), inputs)


def _spans(ranks: NDArray[np.intp], count: int) -> list[tuple[int, int]]:
    """The first and last rank of about `count` ranges. Equal values stay together."""
    if not len(ranks):
        return []
    lowest, highest = int(ranks.min()), int(ranks.max())
    if highest - lowest < _MOST_RANGES:
        return [(rank, rank) for rank in range(lowest, highest + 1)]
    cuts = np.sort(ranks)[len(ranks) * np.arange(1, count) // count]
    lasts = [*np.unique(np.minimum(cuts, highest - 1)).tolist(), highest]
    firsts = [lowest, *(last + 1 for last in lasts[:-1])]
    return list(zip(firsts, lasts, strict=True))


def _number_text(number: float) -> str:
    """Three digits, or every digit of the whole part. A year gets no comma."""
    if not 100 <= abs(number) < 1e15:
        return f"{number:.3g}"
    return f"{number:,.0f}" if abs(number) >= 10_000 else f"{number:.0f}"


def _dates(values: pd.Series, training: Outcomes) -> Groups:
    """Ranges of time, or else the weekdays, months or hours if those tell the outcomes apart better."""
    first = values.min()
    days = ((values - first) / pd.Timedelta(days=1)).to_numpy(dtype=float, na_value=np.nan)

    def day_text(elapsed: float) -> str:
        return str((first + pd.Timedelta(days=elapsed)).date())

    hours = values.dt.hour.to_numpy(dtype=float, na_value=np.nan)
    weekdays = values.dt.day_of_week.map(dict(enumerate(_WEEKDAYS)))
    ways = [
        _ranges(days, day_text, len(training)),
        _categories(weekdays, training),
        _ranges(hours, "{:02.0f}h".format, len(training)),
        _categories(values.dt.month_name(), training),
    ]
    chances = [chance_of_gap(way.members[: len(training)], training) for way in ways]
    # A trend also shows in the months, so the ranges of time stand unless they explain far less.
    best = 0 if chances[0] <= np.sqrt(min(chances)) else int(np.argmin(chances))
    return Groups(ways[best].names, ways[best].members, np.hstack([way.inputs for way in ways]))


def _categories(values: pd.Series, training: Outcomes) -> Groups:
    codes, levels = pd.factorize(values, use_na_sentinel=False)
    names = [_BLANK if pd.isna(level) else str(level) for level in levels]
    has_level = sparse.csr_matrix((np.ones(len(codes)), (np.arange(len(codes)), codes)))
    return _most_telling(names, has_level, training, least_gap=0)


def _words(values: pd.Series, training: Outcomes) -> Groups:
    # Drawing a stored study imports this file, and must not wait for scikit-learn.
    from sklearn.feature_extraction.text import CountVectorizer

    texts = [text[:_MOST_CHARACTERS] for text in values.fillna("")]
    vectorizer = CountVectorizer(analyzer=words_of, binary=True)
    try:
        has_word = vectorizer.fit_transform(texts)
    except ValueError:  # The texts hold no word.
        return _most_telling([], sparse.csr_matrix((len(texts), 0)), training, _WORD_EVIDENCE)
    names = [f"has “{word}”" for word in vectorizer.get_feature_names_out()]
    return _most_telling(names, has_word, training, _WORD_EVIDENCE)


def _most_telling(
    names: list[str], members: sparse.csr_matrix, training: Outcomes, least_gap: float
) -> Groups:
    """The groups that stand out most in the training rows, from the lowest success rate there to the highest."""
    trained = members[: len(training)]
    sizes = np.ones(len(training)) @ trained
    gaps = np.abs(_gaps(trained, training))
    eligible = np.flatnonzero((sizes >= _FEWEST_ROWS) & (gaps >= least_gap))
    by_gap = eligible[np.argsort(-gaps[eligible], kind="stable")]
    shown = by_gap[:_MOST_GROUPS]
    successes = training.astype(float) @ trained
    shown = shown[np.argsort(successes[shown] / sizes[shown], kind="stable")]
    inputs = members[:, by_gap[:_MOST_INPUTS]].toarray().astype(np.float32)
    return Groups([names[group] for group in shown], members[:, shown].toarray() > 0, inputs)
