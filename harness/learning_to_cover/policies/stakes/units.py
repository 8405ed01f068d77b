"""Costs and gains in the user's own units, as words for messages and reports.

The text holds the user's column names, so a figure passes it through `literal`.
"""

import math
from dataclasses import dataclass

from learning_to_cover.common.text import printable
from learning_to_cover.data.wording import quoted
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Count

_DIGITS = 4  # The fewest significant digits that an amount keeps.
_TARGET_DECIMALS = 3
_WRITTEN_OUT = (1e-6, 1e18)  # Beyond these, an amount has an exponent.
_LONGEST_LABEL = 30
_SHORTEST_NOUN = 4
_SINGULAR_ENDINGS = ("ss", "us", "is")
_PLURALS_WITHOUT_S = {"people", "children", "women", "men", "staff"}
# "5,000 sales" would read as a count, and these are sums of money.
_SUMS = {
    *("amounts", "assets", "benefits", "charges", "costs", "deposits", "donations", "earnings", "expenses"),
    *("fees", "funds", "gains", "gifts", "losses", "margins", "payments", "prices", "proceeds", "profits"),
    *("returns", "revenues", "sales", "savings", "values", "wages", "weights"),
}


@dataclass(frozen=True)
class Units:
    """The user's units. The defaults are those of a campaign that counts attempts and successes.

    Attributes:
        counts: What the target counts: "successes", "values" or "customers".
        gain_name: The name of the value or weight column, or '' if there is none.
        cost_name: The name of the cost column, or '' if the cost is the number of attempts.
    """

    counts: str = Count.name
    gain_name: str = ""
    cost_name: str = ""

    @property
    def is_total(self) -> bool:
        """Whether the target is a total of values or customers, and no number of successes."""
        return self.counts != Count.name

    @property
    def has_costs(self) -> bool:
        return bool(self.cost_name)

    @property
    def gain_label(self) -> str:
        """What the target counts, for an axis or a heading: 'successes', 'patients' or 'population covered'."""
        if self.counts == Cover.name:
            return f"{_label(self.gain_name or 'customers')} covered"
        return _label(self.gain_name or "value") if self.is_total else "successes"

    @property
    def cost_label(self) -> str:
        """What is spent, for an axis or a heading: 'attempts', or the name of the cost column."""
        return _label(self.cost_name) if self.has_costs else "attempts"

    def gain_text(self, amount: float, least_decimals: int = 0) -> str:
        """An amount of progress: '3 successes', '40 customers', '5,000 patients', 'a total population of 900'."""
        number = amount_text(amount, least_decimals)
        if self.gain_name:
            return _total_text(self.gain_name, number)
        if self.counts == Cover.name:
            return _count_text(number, "customer", "customers")
        if self.is_total:
            return _total_text("value", number)
        return _count_text(number, "success", "successes")

    def target_text(self, target: float) -> str:
        """A target in the same words. It keeps its fraction, however large it is."""
        return self.gain_text(target, _TARGET_DECIMALS)

    def cost_text(self, amount: float) -> str:
        """An amount spent: '120 attempts', '36 hours' or 'a total cost of 4,500'."""
        if self.has_costs:
            return _total_text(self.cost_name, amount_text(amount))
        return _count_text(amount_text(amount), "attempt", "attempts")


PLAIN_UNITS = Units()


def amount_text(amount: float, least_decimals: int = 0) -> str:
    """An amount with commas, and decimals only while it is small: 6,000,000, 152.4 or 0.0125."""
    size = abs(amount)
    if size == 0:
        return "0"
    if not _WRITTEN_OUT[0] <= size < _WRITTEN_OUT[1]:
        return f"{amount:.{_DIGITS}g}"
    decimals = max(least_decimals, _DIGITS - 1 - math.floor(math.log10(size)))
    text = f"{amount:,.{decimals}f}"
    return text.rstrip("0").removesuffix(".") if decimals else text


def target_number(target: float) -> str:
    """A target with commas. It keeps its fraction, however large it is: 1,500.5."""
    return amount_text(target, _TARGET_DECIMALS)


def _count_text(number: str, one: str, several: str) -> str:
    return f"{number} {one if number == '1' else several}"


def _total_text(name: str, number: str) -> str:
    """A total of a column. A name that is not one plain noun is quoted."""
    word = name.lower()
    is_plain = name.isascii() and name.isalpha() and name[1:].islower()
    is_noun = is_plain and _SHORTEST_NOUN <= len(name) <= _LONGEST_LABEL and not word.endswith("ed")
    is_plural = word in _PLURALS_WITHOUT_S or (word.endswith("s") and not word.endswith(_SINGULAR_ENDINGS))
    if is_noun and not is_plural:
        return f"a total {word} of {number}"
    if is_noun and word in _SUMS:
        return f"total {word} of {number}"
    if is_noun and number != "1":
        return f"{number} {word}"
    return f"a total of {number} in {printable(quoted(name))}"


def _label(name: str) -> str:
    if name.isdigit():
        return f"column {name}"
    if len(name) > _LONGEST_LABEL:
        name = name[: _LONGEST_LABEL - len("...")] + "..."
    return printable(name)
