"""A campaign's costs and its kind of gain, together."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.policies.stakes.gain import Count, Gain

_LEAST_PRICE = 1e-3  # of the mean cost: a free row is ranked as a very cheap one
_ROUNDING = 1e-12  # A sum of decimals may miss a total that it equals by this share of it.


def least_for(needed: float) -> float:
    """The least amount that counts as reaching the one needed."""
    return needed * (1 - _ROUNDING)


@dataclass(frozen=True, eq=False)
class Stakes:
    """`costs` has each row's cost, which is 0 or more. It is None if the cost is the number of attempts."""

    gain: Gain = field(default_factory=Count)
    costs: Scores | None = None

    @property
    def counts_successes(self) -> bool:
        return isinstance(self.gain, Count)

    @property
    def is_plain(self) -> bool:
        """Whether every attempt costs the same and every success counts as one."""
        return self.counts_successes and self.costs is None

    @cached_property
    def simplest(self) -> "Stakes":
        """The simplest stakes that call for the same choices. Policies are handed these."""
        costs_differ = self.costs is not None and np.ptp(self.costs) > 0
        return Stakes(self.gain.simplest(), self.costs if costs_differ else None)

    @property
    def parts(self) -> list[str]:
        """Which of "costs", "values" and "customers" a policy must handle."""
        simplest = self.simplest
        parts = [] if simplest.costs is None else ["costs"]
        return parts if simplest.counts_successes else [*parts, simplest.gain.name]

    def spent(self, attempted: Rows) -> float:
        return len(attempted) if self.costs is None else float(self.costs[attempted].sum())

    def prices(self, rows: Rows) -> Scores:
        """The costs to rank these rows by: above 0, and 1 on average over the pool."""
        if self.costs is None or not self.costs.any():
            return np.ones(len(rows))
        return np.maximum(self.costs[rows] / self.costs.mean(), _LEAST_PRICE)


PLAIN = Stakes()
