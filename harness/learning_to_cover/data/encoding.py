"""Typed features as a matrix for a classifier. No label is used."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learning_to_cover.data.columns.text import is_text

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

# A category with more values than this gets a column for each of its commonest values only.
_MOST_ONE_HOT = 32
_COMMONEST = 16
# Even among the commonest, a value gets no column unless one row in this many has it.
_ROWS_PER_OCCURRENCE = 200
# A block of rows stays in the processor's cache while its columns are written.
_BLOCK_ROWS = 8192
# Larger numbers are compressed, so that they and their squares are finite in float32.
_HUGE = 1e15
# A column that varies less than this, outright or against its size, is moved to where its values differ:
# float32 keeps seven digits, and scikit-learn's trees take values within 1e-7 as equal.
_NARROW = 1e-3
_DAYS_IN_LEAP_YEAR = 366

_Column = tuple[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Encoded:
    """Features ready for a classifier.

    Attributes:
        matrix: Finite float32 values, C-contiguous, one row a candidate.
        names: The name of each column of the matrix.
        categories: Codes from 0, one column a categorical feature. Blank is a category of its own.
        words: The weight of each word in each row, as a sparse matrix. None if no feature is text.
        topics: How many columns, at the end of `matrix`, sum up those words.
    """

    matrix: NDArray[np.float32]
    names: tuple[str, ...]
    categories: NDArray[np.int32]
    words: "csr_matrix | None" = None
    topics: int = 0


def encode(features: pd.DataFrame) -> Encoded:
    """Encode the `features` of a pool. A row's encoding does not depend on the order of the rows.

    A blank number becomes its column's median, beside a column that marks the blanks. A category is
    one-hot up to 32 values; a larger one gives its 16 commonest values, each value's share of the rows
    and its alphabetical rank. A date gives elapsed days, month, weekday and hour, where they vary.
    The text columns together give up to 16 topics.
    """
    columns: list[_Column] = []
    categories = []
    text_labels = text_columns(features)
    for label, values in features.items():
        if label in text_labels:
            continue
        name = str(label)
        if pd.api.types.is_datetime64_any_dtype(values):
            columns += _date(name, values)
        elif pd.api.types.is_numeric_dtype(values):
            columns += _number(name, values.to_numpy(dtype=float, na_value=np.nan))
        else:
            codes, levels = _codes(values)
            categories.append(codes)
            columns += _category(name, codes, levels)
    words, topics = _text(features[text_labels]) if text_labels else (None, [])
    columns += topics
    rows = len(features)
    return Encoded(
        matrix=_side_by_side([values for _, values in columns], rows, np.float32),
        names=tuple(name for name, _ in columns),
        categories=_side_by_side(categories, rows, np.int32),
        words=words,
        topics=len(topics),
    )


def text_columns(features: pd.DataFrame) -> list[str]:
    """The names of the features that are text."""
    return [name for name, values in features.items() if is_text(values)]


def _text(columns: pd.DataFrame) -> tuple["csr_matrix", list[_Column]]:
    # scikit-learn is slow to import, and reading a table does not need it.
    from learning_to_cover.data.text_encoding import encode_texts, joined_texts

    words, topics = encode_texts(joined_texts(columns))
    return words, [(topic_name(index), values) for index, values in enumerate(topics.T)]


def topic_name(index: int) -> str:
    return f"text: topic {index + 1}"


def _side_by_side(columns: list[np.ndarray], rows: int, dtype: type) -> np.ndarray:
    matrix: np.ndarray = np.empty((rows, len(columns)), dtype=dtype)
    if not columns:
        return matrix
    for start in range(0, rows, _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        matrix[block] = np.array([column[block] for column in columns]).T
    return matrix


def _number(name: str, values: np.ndarray) -> Iterator[_Column]:
    blank = ~np.isfinite(values)
    yield name, _filled(values, blank)
    if blank.any():
        yield f"{name} is blank", blank


def _filled(values: np.ndarray, blank: np.ndarray) -> NDArray[np.float32]:
    """Fill the blanks, and keep the order of the values where float32 or a tree would lose it."""
    if blank.all():
        return np.zeros(len(values), dtype=np.float32)
    if blank.any():
        median = np.quantile(values[~blank], 0.5, method="lower")
        values = np.where(blank, median, values)
    if np.abs(values).max() > _HUGE:
        values = np.arcsinh(values)
    low, spread = values.min(), np.ptp(values)
    if 0 < spread < _NARROW:
        values = (values - low) / spread
    elif spread < _NARROW * abs(low):
        values = values - low
    return values.astype(np.float32)


def _date(name: str, values: pd.Series) -> Iterator[_Column]:
    blank = values.isna().to_numpy()
    days = (values - values.min()) / np.timedelta64(1, "D")
    parts = {"days": days, "weekday": values.dt.day_of_week, "hour": values.dt.hour + values.dt.minute / 60}
    if days.max() > _DAYS_IN_LEAP_YEAR:  # Within a year, the elapsed days already tell the month.
        parts["month"] = values.dt.month
    for part, numbers in parts.items():
        if part == "days" or numbers.nunique() > 1:
            yield f"{name}: {part}", _filled(numbers.to_numpy(dtype=float, na_value=np.nan), blank)
    if blank.any():
        yield f"{name} is blank", blank


def _codes(values: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each row's position among the column's values, and those values: in alphabetical order, blank last."""
    codes, found = pd.factorize(values)
    names = [str(level) for level in found]
    alphabetical = sorted(range(len(names)), key=lambda code: names[code])
    levels = [names[code] for code in alphabetical]
    blank_rank = len(levels)
    if (codes < 0).any():
        levels.append("blank")
    # pandas gives a blank the code -1, which picks the last rank.
    rank_of_code = np.append(np.argsort(alphabetical), blank_rank)
    return rank_of_code[codes], levels


def _category(name: str, codes: np.ndarray, levels: list[str]) -> Iterator[_Column]:
    if len(levels) == 2:
        shown = [1]  # One column tells two values apart.
    elif len(levels) <= _MOST_ONE_HOT:
        shown = list(range(len(levels)))
    else:
        counts = np.bincount(codes, minlength=len(levels))
        commonest = np.argsort(-counts, kind="stable")[:_COMMONEST]
        frequent = counts[commonest] >= len(codes) / _ROWS_PER_OCCURRENCE
        shown = sorted(commonest[frequent])
        yield f"{name}: share", (counts / len(codes)).astype(np.float32)[codes]
        yield f"{name}: rank", codes.astype(np.float32)
    for code in shown:
        yield f"{name} = {levels[code]}", codes == code
