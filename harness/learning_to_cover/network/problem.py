"""One covering problem, checked once and handed to each method."""

from dataclasses import dataclass

import numpy as np

from learning_to_cover.common.checks import MAX_PERIODS, check_risk, whole
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.seeds import stream
from learning_to_cover.common.text import counted
from learning_to_cover.network.graph import Graph
from learning_to_cover.theory.model import ErrorModel

MIN_DRAWS = 100
MAX_DRAWS = 10**8


class OutOfReach(InputError):
    """A method has no plan for a valid problem. Another method may have one."""


@dataclass(frozen=True)
class Problem:
    """A target of customers on a graph, to be covered in `periods` within `risk`.

    `draws` and `degree_bound` are chosen to suit the graph when they are None.
    """

    graph: Graph
    model: ErrorModel
    target: int
    periods: int
    risk: float
    seed: int = 0
    draws: int | None = None
    degree_bound: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "target", whole("target", self.target, 1))
        object.__setattr__(self, "periods", whole("periods", self.periods, 1, MAX_PERIODS))
        object.__setattr__(self, "risk", check_risk(self.risk))
        if self.draws is not None:
            object.__setattr__(self, "draws", whole("draws", self.draws, MIN_DRAWS, MAX_DRAWS))
        if self.degree_bound is not None:
            object.__setattr__(self, "degree_bound", whole("degree_bound", self.degree_bound, 1))
        self.stream("check")  # This refuses a bad seed now, before any work.
        if self.target > self.graph.customers:
            raise InputError(
                f"The target of {self.target:,} is too high: at most {counted(self.graph.customers, 'customer')} "
                "can be covered, if every facility opens and none fails. Lower the target, or add facilities."
            )

    def stream(self, *names: str | int) -> np.random.Generator:
        """The random numbers for the purpose that `names` spell out."""
        return stream(self.seed, "network", *names)
