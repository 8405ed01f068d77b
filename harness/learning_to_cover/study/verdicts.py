"""Whether a policy meets its target as often as promised: confirmed, consistent or missed."""

import math
from enum import StrEnum
from typing import NamedTuple

from scipy import stats

_TAIL = 0.025  # on each side of a 95% interval
_ROUNDING = 1e-9  # So that a chance exactly on the promise counts as reaching it.

VERDICT_RULE = (
    "The promise is confirmed if the whole 95% interval of the hit rate is at or above the confidence asked "
    "for, and missed if all of it is below. Otherwise the hit rate is consistent with the promise: the "
    "replications neither show it nor rule it out. An exact chance needs no interval."
)


class Verdict(StrEnum):
    """What the evidence says of a promise. `VERDICT_RULE` defines the three for a reader."""

    CONFIRMED = "confirmed"
    CONSISTENT = "consistent"
    MISSED = "missed"


class HitRate(NamedTuple):
    """A chance of meeting the target, with its 95% interval. An exact chance is both ends of its own."""

    value: float
    low: float
    high: float

    @classmethod
    def sampled(cls, hits: int, trials: int) -> "HitRate":
        """The share of hits, with its Clopper-Pearson interval."""
        interval = stats.binomtest(hits, trials).proportion_ci()
        return cls(hits / trials, interval.low, interval.high)

    @classmethod
    def exact(cls, chance: float) -> "HitRate":
        """A chance that was computed."""
        return cls(chance, chance, chance)

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    def verdict(self, risk: float) -> Verdict:
        """The verdict on the promise to meet the target with probability 1 - risk."""
        promised = 1 - risk - _ROUNDING
        if self.low >= promised:
            return Verdict.CONFIRMED
        if self.high < promised:
            return Verdict.MISSED
        return Verdict.CONSISTENT

    def text(self, risk: float) -> str:
        """The rate as '96% (90–99%)', or as '95.1% (exact)'."""
        value, interval = self.parts(risk)
        return f"{value} ({interval})"

    def parts(self, risk: float) -> tuple[str, str]:
        """The rate and its interval in words. They have more decimals where rounding would change the verdict."""
        decimals = self._decimals(risk)
        value, low, high = (f"{100 * share:.{decimals}f}" for share in self)
        return f"{value}%", "exact" if self.is_exact else f"{low}–{high}%"

    def _decimals(self, risk: float) -> int:
        """The fewest decimals of a percentage with which the printed interval has the true one's verdict."""
        decimals = 1 if self.is_exact else 0
        while self._rounded(decimals).verdict(risk) != self.verdict(risk):
            decimals += 1
        return decimals

    def _rounded(self, decimals: int) -> "HitRate":
        return HitRate(*(round(100 * share, decimals) / 100 for share in self))


def trials_to_confirm(risk: float) -> int:
    """The fewest replications that can confirm a promise, which they do only if none of them misses."""
    return math.ceil(math.log(_TAIL) / math.log1p(-risk))


def random_picks_chance(rows: int, positives: int, target: int, size: int, *, replacement: bool) -> float:
    """The exact chance that `size` random picks from a pool hold at least `target` successes."""
    if replacement:
        return float(stats.binom.sf(target - 1, size, positives / rows))
    return float(stats.hypergeom.sf(target - 1, rows, positives, min(size, rows)))
