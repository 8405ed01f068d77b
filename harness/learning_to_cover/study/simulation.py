"""The loop with a table's labels answering."""

from typing import TypedDict

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import best_first
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.no_learning import NoLearning
from learning_to_cover.policies.policy import Goal, Policy


class Replication(TypedDict):
    """The lists have an entry for each period that was played."""

    attempts: list[int]
    successes: list[int]
    events: list[list[str]]
    attempts_to_target: int


def play(policy: Policy, goal: Goal, trainer: Trainer, labels: Outcomes) -> Loop:
    """Play one campaign to its end, and return its loop."""
    return _finish(Loop(trainer.pool.size, goal, policy), trainer, labels)


def _finish(loop: Loop, trainer: Trainer, labels: Outcomes) -> Loop:
    while not loop.done:
        batch = loop.ask(trainer)
        loop.tell(labels[batch.rows])
    return loop


def simulate(loop: Loop, trainer: Trainer, labels: Outcomes) -> Replication:
    """Play a new loop to its end, on a pool that holds its target, and sum it up."""
    _finish(loop, trainer, labels)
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
