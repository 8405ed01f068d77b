"""The paper's adaptive policy: plan afresh in every period, with the attempts so far as offline data."""

from learning_to_cover.policies.policy import Situation
from learning_to_cover.policies.scheduled import Scheduled
from learning_to_cover.theory import adaptive_batch


class Adaptive(Scheduled):
    def size(self, situation: Situation) -> int:
        known = len(situation.tried) + situation.trainer.offline_rows
        return adaptive_batch(
            self.hindsight_curve, int(situation.needed), situation.periods_left, known, situation.goal.risk
        )
