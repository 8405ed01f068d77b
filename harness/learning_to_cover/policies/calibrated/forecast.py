"""What the first k rows of a ranking will bring, for every k."""

from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc

from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.policies.calibrated.calibration import Calibration

_DEPTHS = 60  # on an even scale, and as many on a log scale: sums are exact there, and interpolated between


@dataclass(frozen=True, eq=False)
class Forecast:
    """The posterior of the successes among the first rows of a ranking. A depth is a number of rows.

    Attributes:
        depths: The depths at which the sums are kept, from 0 to the whole ranking.
        means: The sum of the chances, with a row for each depth and a column for each posterior draw.
        squares: The sum of their squares, likewise.
        weights: The weight of each draw.
        banked: The successes among the pending rows, in each draw.
    """

    depths: Rows
    means: Scores
    squares: Scores
    weights: Scores
    banked: Scores

    @classmethod
    def of(cls, calibration: Calibration, ranking: Rows) -> "Forecast":
        """For untried rows, in the order that they would be attempted."""
        size = len(ranking)
        cells = len(calibration.chances)
        marks = np.concatenate([np.geomspace(1, size, _DEPTHS), np.linspace(0, size, _DEPTHS)])
        depths = np.unique(marks.round().astype(np.intp))
        block = np.repeat(np.arange(1, len(depths)), np.diff(depths))
        in_block = np.bincount(block * cells + calibration.cell[ranking], minlength=len(depths) * cells)
        taken = in_block.reshape(len(depths), cells).cumsum(axis=0).astype(np.float64)
        banked = calibration.banked()
        chances = calibration.chances
        return cls(depths, taken @ chances, taken @ chances**2, calibration.weights, banked)

    @property
    def size(self) -> int:
        return int(self.depths[-1])

    def expected(self, depth: int) -> float:
        return float(self._at(self.means, depth) @ self.weights)

    def yields(self) -> Scores:
        """The expected success rate at each place in the ranking."""
        lengths = np.diff(self.depths)
        return np.repeat(np.diff(self.means @ self.weights) / lengths, lengths)

    def probability(self, depth: int, needed: int) -> float:
        """The probability of `needed` successes or more, with those of the pending rows.

        It takes the binomial with each draw's mean and variance.
        """
        if needed <= 0:
            return 1.0
        short = needed - self.banked
        mean = np.maximum(self._at(self.means, depth), 1e-100)
        chance = np.clip(self._at(self.squares, depth) / mean, 1e-100, 1)
        spare_trials = mean / chance - short + 1
        tails = betainc(np.maximum(short, 1), np.maximum(spare_trials, 1e-9), chance)
        tails[(spare_trials <= 0) | (short > depth)] = 0
        tails[short <= 0] = 1
        return min(1.0, float(tails @ self.weights))

    def depth_for(self, needed: int, confidence: float) -> int:
        """The fewest rows that bring `needed` with this probability, or else the whole ranking."""
        return bisect_left(
            range(self.size), True, key=lambda depth: self.probability(depth, needed) >= confidence
        )

    def hopeful(self, share: float) -> "Forecast":
        """The forecast if the pending rows turn out well: from the best `share` of their possible outcomes."""
        best_first = np.argsort(-self.banked, kind="stable")
        place = np.searchsorted(self.weights[best_first].cumsum(), share)
        is_kept = self.banked >= self.banked[best_first[place]]
        if is_kept.all():
            return self
        return replace(self, weights=is_kept * self.weights / self.weights[is_kept].sum())

    def _at(self, table: Scores, depth: int) -> Scores:
        upper = max(1, int(np.searchsorted(self.depths, depth)))
        share = (depth - self.depths[upper - 1]) / (self.depths[upper] - self.depths[upper - 1])
        return table[upper - 1] + share * (table[upper] - table[upper - 1])
