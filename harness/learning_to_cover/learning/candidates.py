"""The rows that a model scores. They carry no labels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from learning_to_cover.data import encode

Rows = NDArray[np.intp]
Outcomes = NDArray[np.bool_]
Scores = NDArray[np.float64]

_CLIP = 5.0  # standard deviations: one wild cell must not decide a linear model
_MOMENT_ROWS = 100_000
_RANK_ROWS = 20_000
_RANK_STEPS = 64


@dataclass(frozen=True, eq=False)
class Candidates:
    """The pool's `size` rows, followed by any offline rows, which train a model but cannot be opened.

    A table with text also has `words`, and the last `topics` columns of `matrix` sum them up.
    """

    matrix: NDArray[np.float32]
    categories: NDArray[np.integer]
    size: int
    frame: pd.DataFrame | None = None
    words: csr_matrix | None = None
    topics: int = 0

    @classmethod
    def from_features(
        cls, features: pd.DataFrame, *, size: int | None = None, keep_frame: bool = True
    ) -> "Candidates":
        encoded = encode(features)
        size = len(features) if size is None else size
        frame = features if keep_frame else None
        return cls(encoded.matrix, encoded.categories[:size], size, frame, encoded.words, encoded.topics)

    @cached_property
    def _moments(self) -> tuple[Scores, Scores]:
        sample = self.matrix[:: max(1, len(self.matrix) // _MOMENT_ROWS)].astype(np.float64)
        spread = sample.std(axis=0)
        return sample.mean(axis=0), np.where(spread > 0, spread, 1.0)

    def plain(self, rows: Rows) -> NDArray[np.float32]:
        return self.matrix.take(rows, axis=0)

    def scaled(self, rows: Rows) -> Scores:
        """Features standardised over all rows, which takes no label."""
        mean, spread = self._moments
        values = self.plain(rows) - mean
        values /= spread
        return np.clip(values, -_CLIP, _CLIP, out=values)

    @cached_property
    def _ranks(self) -> NDArray[np.float32]:
        ranks = np.empty_like(self.matrix)
        for index, column in enumerate(self.matrix.T):
            ranks[:, index] = _standardised_ranks(column)
        return ranks

    def ranked(self, rows: Rows) -> NDArray[np.float32]:
        """Each feature's standardised rank among all rows, so that a skewed column counts like any other."""
        return self._ranks.take(rows, axis=0)

    def named(self, rows: Rows) -> pd.DataFrame:
        """The typed columns, for a pipeline that does its own encoding."""
        assert self.frame is not None
        return self.frame.iloc[rows]


def _standardised_ranks(column: NDArray[np.float32]) -> Scores:
    """Ranks are read off a sample of the rows, at a few of its quantiles, so a large pool needs no sort."""
    sample = column[:: max(1, len(column) // _RANK_ROWS)]
    values, counts = np.unique(sample, return_counts=True)
    mid_ranks = np.cumsum(counts) - counts / 2
    if len(values) > _RANK_STEPS:
        steps = np.linspace(mid_ranks[0], mid_ranks[-1], _RANK_STEPS)
        kept = np.unique(np.searchsorted(mid_ranks, steps))
        values, mid_ranks = values[kept], mid_ranks[kept]
    is_binary = len(values) <= 2
    ranks = column.astype(np.float64) if is_binary else np.interp(column, values, mid_ranks)
    return np.clip((ranks - ranks.mean()) / (ranks.std() or 1), -_CLIP, _CLIP)
