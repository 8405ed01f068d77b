"""What a campaign's target and its cost are counted in, as plain data that a status can hold."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from learning_to_cover.policies.stakes import units
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Count, Gain, Values
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.policies.stakes.terms import Terms

_NOTHING = np.zeros(0)
_EMPTY_GAINS: dict[str, Gain] = {
    Count.name: Count(),
    Values.name: Values(_NOTHING),
    Cover.name: Cover(sparse.csr_array((0, 0)), _NOTHING),
}


@dataclass(frozen=True)
class Units:
    """The user's units.

    Attributes:
        counts: What the target counts: "successes", "values" or "customers".
        gain_name: The name of the value or weight column, or '' if there is none.
        cost_name: The name of the cost column, or '' if the cost is the number of attempts.
    """

    counts: str = Count.name
    gain_name: str = ""
    cost_name: str = ""

    @classmethod
    def of(cls, terms: Terms) -> Self:
        return cls(terms.stakes.gain.name, terms.gain_name, terms.cost_name)

    @property
    def is_total(self) -> bool:
        """Whether the target is a total of values or customers, and no number of successes."""
        return self.counts != Count.name

    @property
    def has_costs(self) -> bool:
        return bool(self.cost_name)

    @property
    def gain_label(self) -> str:
        return units.gain_label(self._empty_terms)

    @property
    def cost_label(self) -> str:
        return units.cost_label(self._empty_terms)

    def gain_text(self, amount: float) -> str:
        return units.gain_text(self._empty_terms, amount)

    def cost_text(self, amount: float) -> str:
        return units.cost_text(self._empty_terms, amount)

    @property
    def _empty_terms(self) -> Terms:
        """Terms of the same kind and names, with no candidates. The wording needs no more."""
        stakes = Stakes(_EMPTY_GAINS[self.counts], _NOTHING if self.has_costs else None)
        return Terms(stakes, self.cost_name, self.gain_name)


PLAIN_UNITS = Units()
