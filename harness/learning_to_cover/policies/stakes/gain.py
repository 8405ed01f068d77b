"""Progress toward a target: the one interface of counting successes, adding values and covering customers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import sparse

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores

# It follows several possible futures at once. Given further rows, and their outcomes with a column for each
# future, it returns what each row adds in each future, and remembers that for the next call.
Tally = Callable[[Rows, Outcomes], Scores]


@dataclass(frozen=True, eq=False)
class Ranking:
    """Rows by falling merit, which is the expected gain for each unit of cost.

    Attributes:
        rows: The rows, best first.
        gains: What each is expected to add after those above it, if it succeeds.
        merits: Each one's chance of success, times its gain, over its cost.
    """

    rows: Rows
    gains: Scores
    merits: Scores


class Gain(ABC):
    """What successes bring. `held` is always each row's chance of being a success already, for the whole pool."""

    name: ClassVar[str]

    @abstractmethod
    def total(self, successes: Rows) -> float:
        """What these successes bring together."""

    @abstractmethod
    def each(self, rows: Rows, held: Scores) -> Scores:
        """What each of these rows would add if it alone succeeded next."""

    @abstractmethod
    def tally(self, successes: Rows, futures: int) -> Tally:
        """A tally that starts from these successes."""

    def each_but_for_itself(self, successes: Rows, size: int) -> Scores:
        """What each of a pool's rows adds to the other successes. It does not depend on the row's own outcome."""
        return self.each(np.arange(size), held=np.zeros(size))

    def profiles(self) -> sparse.csr_array | None:
        """A unit vector for each row, such that two rows' product is their overlap. None if no rows overlap."""
        return None

    def simplest(self) -> "Gain":
        """The simplest kind of gain that gives the same totals."""
        return self

    def rank(self, rows: Rows, chances: Scores, costs: Scores, held: Scores, needed: float) -> Ranking:
        """Rank rows, given each one's chance and positive cost. Ties keep their order.

        A gain counts only up to what is needed.
        """
        gains = np.minimum(self.each(rows, held), needed)
        merits = chances * gains / costs
        order = np.argsort(-merits, kind="stable")
        return Ranking(rows[order], gains[order], merits[order])

    def running(self, rows: Rows, outcomes: Outcomes, successes: Rows) -> Scores:
        """What has been added to these successes after each of the rows, whose outcomes are known."""
        return self.tally(successes, 1)(rows, outcomes[:, None])[:, 0].cumsum()


@dataclass(frozen=True)
class Count(Gain):
    """Every success counts as one."""

    name = "successes"

    def total(self, successes: Rows) -> int:
        return len(successes)

    def each(self, rows: Rows, held: Scores) -> Scores:
        return np.ones(len(rows))

    def tally(self, successes: Rows, futures: int) -> Tally:
        return lambda _, outcomes: outcomes.astype(np.float64)


@dataclass(frozen=True, eq=False)
class Values(Gain):
    """A success brings its row's value, which is 0 or more."""

    name = "values"
    values: Scores

    def total(self, successes: Rows) -> float:
        return float(self.values[successes].sum())

    def each(self, rows: Rows, held: Scores) -> Scores:
        return self.values[rows]

    def tally(self, successes: Rows, futures: int) -> Tally:
        return lambda rows, outcomes: self.values[rows, None] * outcomes

    def simplest(self) -> Gain:
        return Count() if (self.values == 1).all() else self
