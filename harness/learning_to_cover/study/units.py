"""The units of a study's costs and gains, as its manifest keeps them and its output writes them."""

from collections.abc import Mapping
from typing import Any, Self

from learning_to_cover.policies.stakes.units import Units, amount_text, target_number


class StudyUnits(Units):
    """A study's costs are means, so it rounds attempts before it writes them."""

    @classmethod
    def stored_in(cls, manifest: Mapping[str, Any]) -> Self:
        """A manifest of format 1 names no units, and has the default ones."""
        return cls(**manifest.get("units", {}))

    @property
    def is_plain(self) -> bool:
        return not self.is_total and not self.has_costs

    @property
    def cost_noun(self) -> str:
        return "cost" if self.has_costs else "attempts"

    @property
    def to_target_label(self) -> str:
        return f"{self.cost_noun.capitalize()} to target"

    @property
    def cost_axis(self) -> str:
        """What a figure's axis of cost measures: 'attempts', 'cost' or 'cost (price)'."""
        return self.cost_noun if self.cost_label.lower() == self.cost_noun else f"cost ({self.cost_label})"

    @property
    def note(self) -> str:
        """Sentences that give the units of a table's numbers, each after a space. It is '' for plain counts."""
        note = ""
        if self.has_costs:
            note += f" Cost is the total of {self.cost_label} over the rows tried."
        if self.is_total:
            note += f" Target and gain are totals of {self.gain_label}."
        return note

    def cost_number(self, cost: float) -> str:
        return amount_text(cost) if self.has_costs else f"{cost:,.0f}"

    def cost_text(self, cost: float) -> str:
        return super().cost_text(cost if self.has_costs else round(cost))

    def gain_number(self, gain: float) -> str:
        return amount_text(gain)

    def target_number(self, target: float) -> str:
        return target_number(target)
