"""The paper's Algorithm 1: every batch size is fixed before the first attempt."""

from learning_to_cover.policies.policy import Situation
from learning_to_cover.policies.scheduled import Scheduled
from learning_to_cover.theory import algorithm1


class Algorithm1(Scheduled):
    def size(self, situation: Situation) -> int:
        goal = situation.goal
        offline = situation.trainer.offline_rows
        sizes = algorithm1(self.hindsight_curve, int(goal.target), goal.periods, goal.risk, offline=offline)
        return sizes[situation.period - 1]
