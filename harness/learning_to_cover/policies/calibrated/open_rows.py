"""What pending rows may still bring."""

from learning_to_cover.policies.calibrated.outlook import Outlook
from learning_to_cover.policies.policy import Situation


def chance_from_pending(situation: Situation) -> float:
    """The estimated probability that the pending rows alone complete the target."""
    return Outlook(situation).forecast.probability(0, situation.needed)
