"""What the rounds that are left can hold, when each has a capacity."""

import math

from learning_to_cover.common.text import counted, percent
from learning_to_cover.policies.calibrated.forecast import Forecast
from learning_to_cover.policies.policy import Situation


def rows_in_reach(situation: Situation, rounds: int) -> int:
    """The most rows that this many rounds can attempt."""
    return min(rounds * situation.room, len(situation.available))


def capacity_falls_short(situation: Situation, forecast: Forecast) -> bool:
    """Whether the pool could give the confidence asked for, and the rounds left cannot hold the rows it takes."""
    confidence = 1 - situation.goal.risk
    in_reach = rows_in_reach(situation, situation.periods_left)
    if in_reach == forecast.size or forecast.probability(in_reach, situation.needed) >= confidence:
        return False
    pool_is_enough = forecast.probability(forecast.size, situation.needed) >= confidence
    # A doubt about the pool is normal early on. It hides no shortfall of capacity that is likelier than not.
    return pool_is_enough or forecast.depth_for(situation.needed, 0.5) > in_reach


def capacity_warning(situation: Situation, forecast: Forecast) -> str:
    """What the capacity and the rounds left can give, and how many rounds would give the confidence."""
    confidence = 1 - situation.goal.risk
    probability = forecast.probability(rows_in_reach(situation, situation.periods_left), situation.needed)
    rounds = (
        situation.period - 1 + math.ceil(forecast.depth_for(situation.needed, confidence) / situation.room)
    )
    shortfall = (
        f"At {counted(situation.room, 'attempt')} a round, {counted(situation.goal.periods, 'round')} reach the "
        f"target with probability {percent(probability)} by today's ranking."
    )
    if forecast.probability(forecast.size, situation.needed) < confidence:
        return (
            f"{shortfall} Attempting every candidate takes {rounds} rounds in all, and may still fall short."
        )
    return (
        f"{shortfall} The {percent(confidence)} asked for takes {rounds} rounds in all, or a larger capacity."
    )
