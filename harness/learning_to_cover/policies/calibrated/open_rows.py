"""What pending rows may still bring."""

from dataclasses import replace

from learning_to_cover.policies.calibrated.futures import PlayedForecast
from learning_to_cover.policies.calibrated.outlook import Outlook
from learning_to_cover.policies.policy import Situation, no_rows


def chance_from_pending(situation: Situation) -> float:
    """The estimated probability that the pending rows alone complete the target.

    No batch is sized by it, so rows attempted outside any batch count here like the others.
    """
    delays = dict.fromkeys(situation.pending.tolist(), 1) | dict(situation.delays)
    as_sample = replace(situation, outside=no_rows(), delays=delays)
    calibration = Outlook(as_sample).calibration
    return PlayedForecast.of(calibration, no_rows(), as_sample, neighbours=None).probability(0)
