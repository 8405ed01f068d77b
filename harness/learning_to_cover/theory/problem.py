"""One planning problem, checked once and handed to each method."""

from dataclasses import dataclass

from learning_to_cover.common.checks import MAX_PERIODS, check_risk, whole
from learning_to_cover.common.errors import InputError
from learning_to_cover.theory.binomial import TIE
from learning_to_cover.theory.model import ErrorModel

MAX_TARGET = 10**10
# The methods exact and dp search for the optimum, and their work grows quickly with the rounds.
MAX_SEARCHED_PERIODS = 12


@dataclass(frozen=True)
class Problem:
    """A target of successes, to be reached in `periods` within `risk`, with `offline` examples at hand."""

    model: ErrorModel
    target: int
    periods: int
    risk: float
    offline: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "target", whole("target", self.target, 1, MAX_TARGET))
        object.__setattr__(self, "periods", whole("periods", self.periods, 1, MAX_PERIODS))
        object.__setattr__(self, "risk", check_risk(self.risk))
        object.__setattr__(self, "offline", whole("offline", self.offline, 0))

    def accepts(self, miss: float) -> bool:
        """Whether this chance of missing the target is within the risk."""
        return bool(miss <= self.risk * TIE)


def too_large(method: str, limit: str) -> InputError:
    """The refusal of a method whose size the problem exceeds."""
    return InputError(f"The method {method} {limit}. The methods semi-adaptive and adaptive plan any size.")


def check_searched_periods(method: str, periods: int) -> None:
    """Refuse more rounds than a method that searches for the optimum can plan."""
    if periods > MAX_SEARCHED_PERIODS:
        raise too_large(method, f"plans up to {MAX_SEARCHED_PERIODS} rounds, not {periods}")
