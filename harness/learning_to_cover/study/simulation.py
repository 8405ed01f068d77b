"""The loop with a table's labels answering."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import best_first
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.no_learning import NoLearning
from learning_to_cover.policies.policy import Goal, Policy
from learning_to_cover.policies.rounds import FAILURE, PENDING, SUCCESS


class Replication(TypedDict):
    """The lists have an entry for each period that was played."""

    attempts: list[int]
    successes: list[int]
    events: list[list[str]]
    attempts_to_target: int


@dataclass(frozen=True)
class Lateness:
    """The shares of the failures and of the successes whose outcomes come one round late."""

    failures: float = 0.0
    successes: float = 0.0

    def late_rows(self, labels: Outcomes, seed: int) -> Outcomes:
        """Whether each row is late. It depends on the seed and the labels alone, so policies share it."""
        chances = np.where(labels, self.successes, self.failures)
        return stream(seed, "late rows").random(len(labels)) < chances


ON_TIME = Lateness()


def play(
    policy: Policy, goal: Goal, trainer: Trainer, labels: Outcomes, lateness: Lateness = ON_TIME
) -> Loop:
    """Play one campaign to its end, and return its loop."""
    return _finish(Loop(trainer.pool.size, goal, policy), trainer, labels, lateness)


def _finish(loop: Loop, trainer: Trainer, labels: Outcomes, lateness: Lateness) -> Loop:
    """A late row is told as pending, and settles once the next batch is out or the campaign is over."""
    final_marks = np.where(labels, SUCCESS, FAILURE)
    first_marks = np.where(lateness.late_rows(labels, trainer.seed), PENDING, final_marks)
    while not loop.done:
        batch = loop.ask(trainer)
        _settle(loop, final_marks)
        loop.tell(first_marks[batch.rows])
    _settle(loop, final_marks)
    return loop


def _settle(loop: Loop, final_marks: Rows) -> None:
    for row in loop.pending.tolist():
        loop.correct(row, int(final_marks[row]))


def simulate(loop: Loop, trainer: Trainer, labels: Outcomes, lateness: Lateness = ON_TIME) -> Replication:
    """Play a new loop to its end, on a pool that holds its target, and sum it up."""
    _finish(loop, trainer, labels, lateness)
    return Replication(
        attempts=[len(each.attempted) for each in loop.rounds],
        successes=[int(each.outcomes.sum()) for each in loop.rounds],
        events=[list(each.batch.events) for each in loop.rounds],
        attempts_to_target=_attempts_to_target(loop, trainer, labels),
    )


def _attempts_to_target(loop: Loop, trainer: Trainer, labels: Outcomes) -> int:
    """Count up to the target-th success. A plan that fell short refits once and goes on down the ranking."""
    outcomes = loop.outcomes
    if not loop.reached:
        rest = loop.available
        learns = not isinstance(loop.policy, NoLearning)
        classifier = trainer.classifier(loop.tried, outcomes) if learns else None
        scores = classifier.scores(rest) if classifier else np.zeros(len(rest))
        outcomes = np.concatenate([outcomes, labels[best_first(rest, scores, stream(trainer.seed, "go on"))]])
    return int(np.searchsorted(outcomes.cumsum(), loop.goal.target)) + 1
