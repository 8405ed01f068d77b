"""The control: Algorithm 1 in the studies' own loop, with outcomes that follow Assumption 3 exactly."""

import numpy as np
import pandas as pd

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.paper.empirical.results import MODEL
from learning_to_cover.policies.algorithm1 import Algorithm1
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Goal
from learning_to_cover.theory import ErrorModel, algorithm1, hit_probability


class _Blind(Trainer):
    """A pool of like rows and no model: under Assumption 3, only the number of attempts matters."""

    def __init__(self, size: int, seed: int) -> None:
        pool = Candidates.from_features(pd.DataFrame({"row": np.arange(size, dtype=float)}))
        super().__init__(pool, learner_for(MODEL), seed)

    def classifier(self, rows: Rows, outcomes: Outcomes) -> None:
        return None


def run_control(curve: ErrorModel, goal: Goal, campaigns: int, seed: int) -> dict[str, float]:
    """Play the schedule where every attempt fails at the planned rate.

    Returns:
        The number of `campaigns`, their `hits`, and the `computed_chance` of a hit.
    """
    schedule = algorithm1(curve, int(goal.target), goal.periods, goal.risk)
    trainer = _Blind(sum(schedule), seed)
    rng = stream(seed, "outcomes")
    hits = 0
    for _ in range(campaigns):
        loop = Loop(trainer.pool.size, goal, Algorithm1(curve))
        while not loop.done:
            batch = loop.ask(trainer)
            loop.tell(rng.random(len(batch.rows)) >= curve.failure(len(loop.tried)))
        hits += loop.reached
    chance = hit_probability(curve, schedule, int(goal.target))
    return {"campaigns": campaigns, "hits": hits, "computed_chance": chance}
