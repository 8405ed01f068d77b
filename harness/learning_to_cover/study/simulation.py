"""The loop with a table's labels answering."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TypedDict

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import best_first
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.no_learning import NoLearning, draws_to_target
from learning_to_cover.policies.no_model import NoModel
from learning_to_cover.policies.policy import Goal, Policy, no_rows
from learning_to_cover.policies.ranking import rank_by_merit
from learning_to_cover.policies.rounds import FAILURE, PENDING, SUCCESS
from learning_to_cover.policies.stakes.stakes import PLAIN, Stakes, least_for

_LEAST_CHANCE = 1e-6  # Rows that score 0 are still ranked by their gain for the cost.


class Replication(TypedDict):
    """The lists have an entry for each period that was played. `rows` is empty unless a map needs it."""

    attempts: list[int]
    successes: list[int]
    cost: list[float]
    gain: list[float]
    events: list[list[str]]
    rows: list[list[int]]
    hit: bool
    attempts_to_target: int
    cost_to_target: float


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
    policy: Policy,
    goal: Goal,
    trainer: Trainer,
    labels: Outcomes,
    lateness: Lateness = ON_TIME,
    stakes: Stakes = PLAIN,
) -> Loop:
    """Play one campaign to its end, and return its loop."""
    return _finish(Loop(trainer.pool.size, goal, policy, stakes=stakes), trainer, labels, lateness)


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


def simulate(
    loop: Loop, trainer: Trainer, labels: Outcomes, lateness: Lateness = ON_TIME, keep_rows: bool = False
) -> Replication:
    """Play a new loop to its end, on a pool that holds its target, and sum it up."""
    _finish(loop, trainer, labels, lateness)
    up_to_target = _rows_up_to_target(loop, trainer, labels)
    return Replication(
        attempts=[len(each.attempted) for each in loop.rounds],
        successes=[int(each.outcomes.sum()) for each in loop.rounds],
        cost=[loop.stakes.spent(each.attempted) for each in loop.rounds],
        gain=_gain_by_round(loop),
        events=[list(each.batch.events) for each in loop.rounds],
        rows=[each.attempted.tolist() for each in loop.rounds] if keep_rows else [],
        hit=bool(loop.reached),
        attempts_to_target=len(up_to_target),
        cost_to_target=loop.stakes.spent(up_to_target),
    )


def _gain_by_round(loop: Loop) -> list[float]:
    """What each round's successes added to those of the rounds before it."""
    successes = no_rows()
    totals: list[float] = [0]
    for each in loop.rounds:
        successes = np.concatenate([successes, each.settled[each.outcomes]])
        totals.append(loop.stakes.gain.total(successes))
    return [after - before for before, after in pairwise(totals)]


def _rows_up_to_target(loop: Loop, trainer: Trainer, labels: Outcomes) -> Rows:
    """The attempts in their order, up to the success that meets the target. A plan that fell short goes on."""
    rows = loop.tried
    if not loop.reached:
        if isinstance(loop.policy, NoLearning) and loop.policy.rule.replacement:
            rng = stream(trainer.seed, "go on")
            return draws_to_target(loop.stakes.gain, labels, loop.goal.target, rng, rows)
        rows = np.concatenate([rows, _rest_in_order(loop, trainer)])
    totals = loop.stakes.gain.running(rows, labels[rows], no_rows())
    last = int(np.searchsorted(totals, least_for(loop.goal.target)))
    return rows[: last + 1]


def _rest_in_order(loop: Loop, trainer: Trainer) -> Rows:
    """The untried rows, ranked after one more fit. A baseline goes on without what it did without."""
    rest = loop.available
    picks_at_random = isinstance(loop.policy, NoLearning)
    learns = not picks_at_random and not isinstance(loop.policy, NoModel)
    classifier = trainer.classifier(loop.tried, loop.outcomes) if learns else None
    success_rate = loop.outcomes.sum() / max(len(loop.outcomes), 1)
    chances = np.full(loop.size, success_rate)
    if classifier:
        chances[rest] = classifier.scores(rest)
    by_chance = best_first(rest, chances[rest], stream(trainer.seed, "go on"))
    if picks_at_random or loop.stakes.simplest.is_plain:
        return by_chance
    return rank_by_merit(loop.situation(trainer), by_chance, np.clip(chances, _LEAST_CHANCE, 1)).rows
