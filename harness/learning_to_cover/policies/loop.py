"""The one ask/tell loop, under live campaigns and simulations alike. Rows are positions in the pool."""

from dataclasses import dataclass, field, replace

import numpy as np

from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.answers import answer_of, checked_batch, read_only
from learning_to_cover.policies.changes import Change, Correction, Replan
from learning_to_cover.policies.policy import Batch, Goal, Policy, Situation

# What became of a row in a batch. A skipped row goes back to the pool; a dropped row leaves it.
FAILURE, SUCCESS, SKIPPED, DROPPED = range(4)
_OUT_OF_DATE = " This batch and its forecast date from before an outcome was corrected."


@dataclass(eq=False)
class Round:
    """A batch and a mark for each of its rows."""

    batch: Batch
    marks: Rows

    @property
    def attempted(self) -> Rows:
        return self.batch.rows[self.marks <= SUCCESS]

    @property
    def outcomes(self) -> Outcomes:
        return self.marks[self.marks <= SUCCESS] == SUCCESS


@dataclass(eq=False)
class Loop:
    """One campaign on `size` rows. `may_repeat` lets a batch hold a row twice, as the paper's sampling does."""

    size: int
    goal: Goal
    policy: Policy
    rounds: list[Round] = field(default_factory=list)
    waiting: Batch | None = None
    policy_name: str = ""
    may_repeat: bool = False
    changes: list[Change] = field(default_factory=list)

    @property
    def period_out(self) -> int:
        """The latest round whose batch has been handed out, or 0 if none has."""
        return len(self.rounds) if self.waiting is None else len(self.rounds) + 1

    @property
    def tried(self) -> Rows:
        return np.concatenate([np.zeros(0, dtype=np.intp), *(each.attempted for each in self.rounds)])

    @property
    def outcomes(self) -> Outcomes:
        return np.concatenate([np.zeros(0, dtype=bool), *(each.outcomes for each in self.rounds)])

    @property
    def available(self) -> Rows:
        free = np.ones(self.size, dtype=bool)
        for each in self.rounds:
            free[each.batch.rows[each.marks != SKIPPED]] = False
        return np.flatnonzero(free)

    @property
    def reached(self) -> bool:
        return int(self.outcomes.sum()) >= self.goal.target

    @property
    def done(self) -> bool:
        over = self.reached or len(self.rounds) >= self.goal.periods or not len(self.available)
        return over and self.waiting is None

    def ask(self, trainer: Trainer) -> Batch:
        """The batch to open now. It stays the same until `tell`."""
        if self.waiting is None:
            situation = Situation(
                self.goal,
                earlier=tuple(each.batch for each in self.rounds),
                tried=read_only(self.tried),
                outcomes=read_only(self.outcomes),
                available=read_only(self.available),
                trainer=trainer,
            )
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
        """The latest round that holds the row. A skipped row may be in several."""
        return next((each for each in reversed(self.rounds) if row in each.batch.rows), None)

    def correct(self, row: int, mark: int) -> None:
        """Change a told row's mark. A waiting batch stands, and its reason says that it is out of date."""
        told = self.round_of(row)
        assert told is not None
        place = told.batch.rows == row
        old_mark = told.marks[place].item()
        if old_mark == mark:
            return
        period = self.rounds.index(told) + 1
        self.changes.append(Correction(self.period_out, period, row, old_mark, mark))
        if self.waiting:
            rows = self.waiting.rows if mark == SKIPPED else self.waiting.rows[self.waiting.rows != row]
            reason = self.waiting.reason.removesuffix(_OUT_OF_DATE) + _OUT_OF_DATE
            self.waiting = replace(self.waiting, rows=rows, reason=reason) if len(rows) else None
        told.marks[place] = mark

    def give_up_waiting(self) -> None:
        """Forget the waiting batch, if there is one, so that the next `ask` chooses afresh."""
        if self.waiting:
            self.changes.append(Replan(self.period_out))
            self.waiting = None
