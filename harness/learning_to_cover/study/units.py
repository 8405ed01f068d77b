"""The units of a study's costs and gains, as its manifest keeps them and its output writes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from learning_to_cover.policies.stakes import units as words
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Count, Values
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.policies.stakes.terms import Terms


@dataclass(frozen=True)
class Units:
    """The defaults are those of a study that counts attempts and successes.

    Attributes:
        has_costs: Whether rows have costs of their own.
        cost_name: The name of the cost column, or ''.
        gain_kind: "successes", "values" or "customers".
        gain_name: The name of the value or weight column, or ''.
    """

    has_costs: bool = False
    cost_name: str = ""
    gain_kind: str = Count.name
    gain_name: str = ""

    @classmethod
    def of(cls, terms: Terms) -> "Units":
        return cls(terms.stakes.costs is not None, terms.cost_name, terms.stakes.gain.name, terms.gain_name)

    @classmethod
    def stored_in(cls, manifest: Mapping[str, Any]) -> "Units":
        """A manifest of format 1 names no units, and has the default ones."""
        return cls(**manifest.get("units", {}))

    @cached_property
    def _terms(self) -> Terms:
        """Terms of these kinds and names for a pool of no rows, which is all that words need."""
        empty = np.zeros(0)
        gains = {gain.name: gain for gain in (Count(), Values(empty), Cover(sparse.csr_array((0, 0)), empty))}
        stakes = Stakes(gains[self.gain_kind], empty if self.has_costs else None)
        return Terms(stakes, self.cost_name, self.gain_name)

    @property
    def counts_successes(self) -> bool:
        return self.gain_kind == Count.name

    @property
    def is_plain(self) -> bool:
        return self.counts_successes and not self.has_costs

    @property
    def cost_noun(self) -> str:
        return "cost" if self.has_costs else "attempts"

    @property
    def to_target_label(self) -> str:
        return f"{self.cost_noun.capitalize()} to target"

    @property
    def cost_axis(self) -> str:
        """What a figure's axis of cost measures: 'attempts', 'cost' or 'cost (price)'."""
        label = words.cost_label(self._terms)
        return self.cost_noun if label.lower() == self.cost_noun else f"cost ({label})"

    @property
    def note(self) -> str:
        """Sentences that give the units of a table's numbers, each after a space. It is '' for plain counts."""
        note = ""
        if self.has_costs:
            note += f" Cost is the total of {words.cost_label(self._terms)} over the rows tried."
        if not self.counts_successes:
            note += f" Target and gain are totals of {words.gain_label(self._terms)}."
        return note

    def cost_number(self, cost: float) -> str:
        return words.amount_text(cost) if self.has_costs else f"{cost:,.0f}"

    def cost_text(self, cost: float) -> str:
        return words.cost_text(self._terms, cost if self.has_costs else round(cost))

    def gain_number(self, gain: float) -> str:
        return words.amount_text(gain)

    def gain_text(self, gain: float) -> str:
        return words.gain_text(self._terms, gain)
