"""The one ask/tell loop, under live campaigns and simulations alike. Rows are positions in the pool."""

from dataclasses import dataclass, field, replace

import numpy as np

from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.answers import answer_of, checked_batch, read_only
from learning_to_cover.policies.changes import (
    OUTSIDE,
    Addition,
    Amendment,
    Change,
    Correction,
    OutsideAttempts,
    Replan,
)
from learning_to_cover.policies.policy import Batch, Goal, Policy, Situation, part_of
from learning_to_cover.policies.rounds import PENDING, SKIPPED, Round
from learning_to_cover.policies.stakes.stakes import PLAIN, Stakes, least_for

_OUT_OF_DATE = " This batch and its forecast date from before an outcome was corrected."


@dataclass(eq=False)
class Loop:
    """One campaign on `size` rows. Its methods trust their arguments, which the caller has checked.

    `may_repeat` lets a batch hold a row twice, as the paper's sampling does. `outside` holds the attempts that
    were made outside any batch.
    """

    size: int
    goal: Goal
    policy: Policy
    rounds: list[Round] = field(default_factory=list)
    waiting: Batch | None = None
    policy_name: str = ""
    may_repeat: bool = False
    changes: list[Change] = field(default_factory=list)
    outside: Round = field(default_factory=Round.empty)
    stakes: Stakes = PLAIN

    @property
    def period_out(self) -> int:
        """The latest round whose batch has been handed out, or 0 if none has."""
        return len(self.rounds) if self.waiting is None else len(self.rounds) + 1

    @property
    def told(self) -> list[Round]:
        """All that has marks, by period: the outside attempts come first, as period 0."""
        return [self.outside, *self.rounds]

    @property
    def attempted(self) -> Rows:
        """Every row that was attempted, whether settled or pending."""
        return np.concatenate([each.attempted for each in self.told])

    @property
    def tried(self) -> Rows:
        """The rows whose outcomes are known."""
        return np.concatenate([each.settled for each in self.told])

    @property
    def outcomes(self) -> Outcomes:
        return np.concatenate([each.outcomes for each in self.told])

    @property
    def pending(self) -> Rows:
        return np.concatenate([each.pending for each in self.told])

    @property
    def available(self) -> Rows:
        free = np.ones(self.size, dtype=bool)
        for each in self.told:
            free[each.batch.rows[each.marks != SKIPPED]] = False
        return np.flatnonzero(free)

    @property
    def gained(self) -> float:
        """The progress toward the target: successes, their value, or the customers that they cover."""
        return self.stakes.gain.total(self.tried[self.outcomes])

    @property
    def spent(self) -> float:
        """The cost so far, which is the number of attempts if rows have no costs."""
        return self.stakes.spent(self.attempted)

    @property
    def reached(self) -> bool:
        return self.gained >= least_for(self.goal.target)

    @property
    def done(self) -> bool:
        """Whether no batch waits and none will follow. Rows may still be pending."""
        over = self.reached or len(self.rounds) >= self.goal.periods or not len(self.available)
        return over and self.waiting is None

    def situation(self, trainer: Trainer) -> Situation:
        """What a policy may know now."""
        return Situation(
            self.goal,
            earlier=tuple(each.batch for each in self.rounds),
            tried=read_only(self.tried),
            outcomes=read_only(self.outcomes),
            available=read_only(self.available),
            trainer=trainer,
            pending=read_only(self.pending),
            outside=read_only(self.outside.attempted),
            delays=self._delays(),
            stakes=self.stakes.simplest,
        )

    def _delays(self) -> dict[int, int]:
        """For each late row of a batch, the batches chosen without its outcome, the next one included."""
        delays = {}
        for change in self.changes:
            if isinstance(change, Correction) and change.old_mark == PENDING and change.period != OUTSIDE:
                delays[change.row] = change.period_out - change.period
        for period, recorded in enumerate(self.rounds, start=1):
            delays.update(dict.fromkeys(recorded.pending.tolist(), len(self.rounds) + 1 - period))
        return delays

    def ask(self, trainer: Trainer) -> Batch:
        """The batch to open now. It stays the same until `tell`."""
        if self.waiting is None:
            situation = self.situation(trainer)
            name = self.policy_name or type(self.policy).__name__
            answer = answer_of(self.policy, situation, name)
            self.waiting = checked_batch(answer, situation, name, may_repeat=self.may_repeat)
        return self.waiting

    def tell(self, marks: Rows | Outcomes) -> None:
        """One mark for each row of the waiting batch, in its order."""
        assert self.waiting is not None and len(marks) == len(self.waiting.rows)
        self.rounds.append(Round(self.waiting, np.array(marks, dtype=np.intp)))
        self.waiting = None

    def round_of(self, row: int) -> Round | None:
        """The round that took the row out of the pool, or else the latest one that skipped it."""
        holding = [each for each in reversed(self.told) if row in each.batch.rows]
        took_it = [each for each in holding if each.mark_of(row) != SKIPPED]
        return next(iter(took_it + holding), None)

    def correct(self, row: int, mark: int) -> None:
        """Change a told row's mark, or settle a pending row. A waiting batch stands."""
        told = self.round_of(row)
        assert told is not None
        old_mark = told.mark_of(row)
        if old_mark == mark:
            return
        self.changes.append(Correction(self.period_out, self.told.index(told), row, old_mark, mark))
        told.marks[told.batch.rows == row] = mark
        if self.waiting and old_mark != PENDING:
            self.waiting = _after_correction(self.waiting, row, mark)

    def give_up_waiting(self) -> None:
        """Forget the waiting batch, if there is one, so that the next `ask` chooses afresh."""
        if self.waiting:
            self.changes.append(Replan(self.period_out))
            self.waiting = None

    def amend(self, goal: Goal) -> None:
        """Go on toward another goal, which has at least the rounds that are out. A waiting batch stands."""
        assert goal.periods >= self.period_out
        if goal != self.goal:
            self.changes.append(Amendment(self.period_out, self.goal, goal))
            self.goal = goal

    def add(self, count: int, stakes: Stakes = PLAIN) -> None:
        """Add candidates at the end of the pool. They had no chance of being in the batches so far.

        `stakes` are those of the whole larger pool.
        """
        self.stakes = stakes
        self.changes.append(Addition(self.period_out, count))
        for recorded in self.rounds:
            recorded.batch = _in_larger_pool(recorded.batch, self.size, count)
        if self.waiting:
            self.waiting = _in_larger_pool(self.waiting, self.size, count)
        self.size += count

    def record(self, rows: Rows, marks: Rows) -> None:
        """Mark rows outside any batch. They are available, and not in the waiting batch."""
        self.changes.append(OutsideAttempts(self.period_out, tuple(rows.tolist())))
        kept = ~np.isin(self.outside.batch.rows, rows)  # A record that was taken back may be made again.
        all_rows = np.concatenate([self.outside.batch.rows[kept], rows])
        self.outside = Round(Batch(all_rows), np.concatenate([self.outside.marks[kept], marks]))


def _after_correction(waiting: Batch, row: int, mark: int) -> Batch | None:
    """A skipped row that was offered again leaves the batch if it proves to have been attempted or dropped."""
    if mark != SKIPPED:
        waiting = part_of(waiting, waiting.rows != row)
    if len(waiting.rows) == 0:
        return None
    return replace(waiting, reason=waiting.reason.removesuffix(_OUT_OF_DATE) + _OUT_OF_DATE)


def _in_larger_pool(batch: Batch, size: int, added: int) -> Batch:
    chances = np.full(size, len(batch.rows) / size) if batch.chances is None else batch.chances
    return replace(batch, chances=read_only(np.pad(chances, (0, added))))
