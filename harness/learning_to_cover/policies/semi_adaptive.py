"""The paper's semi-adaptive policy: Algorithm 1, with the last batch sized for what is still needed."""

from learning_to_cover.policies.algorithm1 import Algorithm1
from learning_to_cover.policies.policy import Situation
from learning_to_cover.theory import last_batch


class SemiAdaptive(Algorithm1):
    def size(self, situation: Situation) -> int:
        if situation.periods_left > 1:
            return super().size(situation)
        known = len(situation.tried) + situation.trainer.offline_rows
        return last_batch(self.hindsight_curve, int(situation.needed), known, situation.goal.risk)
