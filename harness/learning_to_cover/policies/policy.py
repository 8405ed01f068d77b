"""What a policy is told, and what it answers."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from learning_to_cover.common.checks import finite, whole
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.learning.trainer import Trainer

MAX_PERIODS = 50
MIN_RISK = 1e-9


@dataclass(frozen=True)
class Goal:
    """`target` successes within `periods` rounds, missed with probability at most `risk`."""

    target: int
    periods: int
    risk: float

    @classmethod
    def checked(cls, target: object, periods: object, risk: object) -> "Goal":
        """The goal of a live campaign, which needs one round to learn and one to finish."""
        goal = cls(
            whole("target", target, 1), whole("periods", periods, 2, MAX_PERIODS), finite("risk", risk)
        )
        if not MIN_RISK <= goal.risk < 1:
            raise InputError(
                f"risk must be from {MIN_RISK:g} to below 1, not {risk}. Give 0.05 for 95% confidence."
            )
        return goal


@dataclass(frozen=True, eq=False)
class Batch:
    """Rows to open, with the policy's account of them.

    Attributes:
        chances: for every row of the pool, its chance of being in this batch had it been available.
        expected: the successes that the policy expects from the batch.
        hit_probability: the probability of reaching the target by the last period, as the policy sees it.
    """

    rows: Rows
    events: tuple[str, ...] = ()
    reason: str = ""
    expected: float | None = None
    hit_probability: float | None = None
    chances: Scores | None = None


@dataclass(frozen=True, eq=False)
class Situation:
    """All that a policy may know. It holds no label but the outcomes paid for."""

    goal: Goal
    earlier: tuple[Batch, ...]
    tried: Rows
    outcomes: Outcomes
    available: Rows
    trainer: Trainer

    @property
    def period(self) -> int:
        return len(self.earlier) + 1

    @property
    def periods_left(self) -> int:
        """This one included."""
        return self.goal.periods - len(self.earlier)

    @property
    def needed(self) -> int:
        return self.goal.target - int(self.outcomes.sum())

    def random(self, purpose: str) -> np.random.Generator:
        """The same stream for every policy, which pairs their comparison."""
        return stream(self.trainer.seed, purpose, self.period)


class Policy(Protocol):
    def choose(self, situation: Situation) -> Batch: ...
