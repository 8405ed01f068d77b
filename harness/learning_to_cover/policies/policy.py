"""What a policy is told, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from learning_to_cover.common.checks import MAX_PERIODS, finite, whole
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.stakes.stakes import PLAIN, Stakes

MIN_RISK = 1e-9


def checked_rate(given: object) -> float | None:
    """An expected rate, given as 0.05, "0.05" or "5%". None stays None."""
    if given is None:
        return None
    refusal = InputError(f"The expected rate must be above 0 and at most 1, not {given}. Give 0.05 or 5%.")
    try:
        rate = share_in(given) if isinstance(given, str) else finite("expected rate", given)
    except (ValueError, ArithmeticError):
        raise refusal from None
    if not 0 < rate <= 1:
        raise refusal
    return rate


def share_in(text: str) -> float:
    """A share written as "0.05" or "5%". It divides in decimal, so that "0.7%" is the very same number as 0.007."""
    text = text.strip()
    if text.endswith("%"):
        return float(Decimal(text.removesuffix("%")) / 100)
    return float(text)


def _checked_total(given: object) -> float:
    total = finite("target", given)
    if total <= 0:
        raise InputError(f"The target must be above 0, not {given}.")
    return int(total) if total == int(total) else total


@dataclass(frozen=True)
class Goal:
    """`target` successes within `periods` rounds, missed with probability at most `risk`.

    With values or customers, the target is their total, and need not be whole. `expected_rate` is the user's
    rough guess of the share of candidates that succeed, if they gave one. `capacity` is the most attempts in one
    round, if there is a limit.
    """

    target: float
    periods: int
    risk: float
    expected_rate: float | None = None
    capacity: int | None = None

    @classmethod
    def checked(
        cls,
        target: object,
        periods: object,
        risk: object,
        expected_rate: object = None,
        capacity: object = None,
        *,
        is_total: bool = False,
    ) -> "Goal":
        """The goal of a live campaign, which needs one round to learn and one to finish.

        `is_total` says that the target is a total of values or weights.
        """
        goal = cls(
            target=_checked_total(target) if is_total else whole("target", target, 1),
            periods=whole("periods", periods, 2, MAX_PERIODS),
            risk=finite("risk", risk),
            expected_rate=checked_rate(expected_rate),
            capacity=None if capacity is None else whole("capacity", capacity, 1),
        )
        if not MIN_RISK <= goal.risk < 1:
            raise InputError(
                f"risk must be from {MIN_RISK:g} to below 1, not {risk}. Give 0.05 for 95% confidence."
            )
        return goal


@dataclass(frozen=True, eq=False)
class Batch:
    """The candidates to attempt in one round, with the policy's account of them. Only `rows` is needed.

    Attributes:
        rows: Their positions in the table, counting from 0, in the order to attempt them.
        events: What was out of the ordinary: "one_class", "short_whitelist", "exhausted" or
            "over_capacity".
        reason: Why the batch has this size, in a sentence or two.
        expected: The successes that the policy expects from the batch.
        hit_probability: The probability of reaching the target by the last round, as the policy sees it.
        chances: For every row of the table, its chance of being in this batch had it been available.
        estimates: For each of `rows`, its estimated chance of success.
    """

    rows: Rows
    events: tuple[str, ...] = ()
    reason: str = ""
    expected: float | None = None
    hit_probability: float | None = None
    chances: Scores | None = None
    estimates: Scores | None = None


def part_of(batch: Batch, kept: Outcomes | slice) -> Batch:
    """The batch with only some of its rows."""
    estimates = None if batch.estimates is None else batch.estimates[kept]
    return replace(batch, rows=batch.rows[kept], estimates=estimates)


def no_rows() -> Rows:
    return np.zeros(0, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Situation:
    """All that a policy may know. It holds no label but the outcomes paid for.

    A row is a position in the table, counting from 0. The arrays are read-only.

    Attributes:
        goal: Its `target`, `periods`, `risk`, `expected_rate` and `capacity` are those of the campaign.
        earlier: The batches of earlier rounds.
        tried: The rows attempted so far whose outcomes are known, in order.
        outcomes: Whether each of `tried` succeeded.
        available: The rows that may be attempted now.
        trainer: How the built-in policies fit models. It is no part of the public interface.
        pending: The rows that were attempted and have no outcome yet.
        outside: The rows of `tried` and `pending` that were attempted outside any batch, so not at random.
        delays: For each row that is or was pending, the batches chosen without its outcome. A pending row's
            count includes the batch that is being chosen now.
        stakes: How the built-in policies see costs and gains. It is no part of the public interface.
    """

    goal: Goal
    earlier: tuple[Batch, ...]
    tried: Rows
    outcomes: Outcomes
    available: Rows
    trainer: Trainer = field(repr=False)
    pending: Rows = field(default_factory=no_rows)
    outside: Rows = field(default_factory=no_rows)
    delays: Mapping[int, int] = field(default_factory=dict, repr=False)
    stakes: Stakes = field(default=PLAIN, repr=False)

    @property
    def period(self) -> int:
        """The number of this round, counting from 1."""
        return len(self.earlier) + 1

    @property
    def periods_left(self) -> int:
        """The rounds left, this one included."""
        return self.goal.periods - len(self.earlier)

    @property
    def successes(self) -> Rows:
        """The rows that have succeeded."""
        return self.tried[self.outcomes]

    @cached_property
    def needed(self) -> float:
        """The successes, value or customers still needed, were every pending row to fail."""
        return self.goal.target - self.stakes.gain.total(self.successes)

    @property
    def costs(self) -> Scores:
        """Each row's cost. They are all 1 if every attempt costs the same."""
        return np.ones(self.pool_size) if self.stakes.costs is None else self.stakes.costs.copy()

    def gains(self) -> Scores:
        """Work out what a success would add now.

        Returns:
            For each row: 1, its value, or the weight of its customers that are not covered yet.
        """
        return self.stakes.gain.each(np.arange(self.pool_size), held=held_in(self))

    @property
    def room(self) -> int:
        """The most rows that this round's batch can hold."""
        return min(len(self.available), self.goal.capacity or self.pool_size)

    @property
    def pool_size(self) -> int:
        """The number of rows in the table, tried or not."""
        return self.trainer.pool.size

    @cached_property
    def features(self) -> pd.DataFrame:
        """A copy of the table's features, with a row for each candidate."""
        return self.trainer.pool.named(np.arange(self.pool_size)).copy()

    def scores(self) -> Scores | None:
        """Train the study's model on the outcomes so far, and score every row.

        Returns:
            Each row's predicted probability of success, or None until there is a model. That takes both a
            success and a failure, and for some models several of each.
        """
        classifier = self.trainer.classifier(self.tried, self.outcomes)
        if classifier is None:
            return None
        return classifier.scores(np.arange(self.pool_size))

    def random(self, purpose: str) -> np.random.Generator:
        """Start a random stream that depends only on the seed, the round and the purpose.

        Args:
            purpose: Any word. Policies that use the same word get the same stream, which pairs their results.

        Returns:
            A new generator, at the start of that stream.
        """
        return stream(self.trainer.seed, purpose, self.period)


def held_in(situation: Situation) -> Scores:
    """For each row, 1 if it has succeeded and 0 if not."""
    held = np.zeros(situation.pool_size)
    held[situation.successes] = 1
    return held


class Policy(Protocol):
    """A way to choose each round's batch. Any object with this method is one; it need not inherit."""

    def choose(self, situation: Situation) -> Batch | ArrayLike:
        """Choose the batch of one round.

        Args:
            situation: What is known so far.

        Returns:
            Distinct rows from `situation.available`, or a `Batch` of them. It may be empty. The loop cuts
            one that is larger than the capacity, and keeps its first rows.
        """
