"""The baseline that uses costs, values and overlap, and no model."""

from dataclasses import replace

from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import ONE_CLASS
from learning_to_cover.policies.calibrated.policy import Calibrated
from learning_to_cover.policies.policy import Batch, Situation


class _NeverTrains(Trainer):
    def __init__(self, trainer: Trainer) -> None:
        self.pool = trainer.pool
        self.seed = trainer.seed

    def held_out_scores(self, rows: Rows, outcomes: Outcomes) -> None:
        return None


class NoModel:
    """The calibrated policy, blind to the features. It learns only how often its own attempts succeed."""

    def choose(self, situation: Situation) -> Batch:
        batch = Calibrated().choose(replace(situation, trainer=_NeverTrains(situation.trainer)))
        return replace(batch, events=tuple(event for event in batch.events if event != ONE_CLASS))
