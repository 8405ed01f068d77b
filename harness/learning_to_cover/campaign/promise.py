"""What a campaign may say of its chance of reaching the target, in words."""

import math

from learning_to_cover.campaign.goals import goal_when_chosen
from learning_to_cover.common.text import percent
from learning_to_cover.policies.loop import Loop

_IN_DOUBT = 0.5  # The target is in doubt once the pool more likely lacks it than holds it.
# A few rows that cannot be attempted are part of any campaign. These make "many".
_MANY_ROWS = 5
_MANY_SHARE = 0.2


def is_on_course(hit_probability: float, risk: float) -> bool:
    """Whether the figure of a round before the last is just the confidence asked for."""
    return hit_probability > 1 - risk or math.isclose(hit_probability, 1 - risk, rel_tol=1e-12)


def middle_round_outlook(hit_probability: float, risk: float, *, over_capacity: bool = False) -> str:
    """Before the last round, a figure below the confidence is the chance that the pool holds enough.

    If the capacity is what limits the campaign, it is the chance of reaching the target within the capacity.
    """
    if is_on_course(hit_probability, risk):
        return f"On course for the {percent(1 - risk)} asked."
    event = (
        "of reaching the target within the capacity"
        if over_capacity
        else "that the pool holds enough successes"
    )
    estimate = f"The estimated chance {event} is {percent(hit_probability)}."
    if hit_probability < _IN_DOUBT:
        return f"The target is in doubt. {estimate}"
    return estimate


def theorem_standing(risk: float, why_unproved: str | None) -> str:
    """Whether the theorem of the certified policy covers a campaign."""
    if why_unproved:
        return f"The theorem no longer applies, so the {percent(1 - risk)} is not proved: {why_unproved}."
    return (
        f"The theorem applies: on a pool that holds the target, at least {percent(1 - risk)} of campaigns "
        "run this way reach it."
    )


def skipping_warning(loop: Loop, period: int) -> str | None:
    """What it does to the promise that many rows of this recorded round were not attempted, or None.

    Only a batch that was drawn at random matters, which is any but the last. Nothing does once the target is met.
    """
    recorded = loop.rounds[period - 1]
    size = len(recorded.batch.rows)
    left_out = size - len(recorded.attempted)
    was_drawn = period < goal_when_chosen(loop, period).periods
    if loop.reached or not was_drawn or left_out < max(_MANY_ROWS, _MANY_SHARE * size):
        return None
    return (
        f"{left_out:,} of the {size:,} rows of round {period} were skipped or dropped. That batch was drawn at "
        "random, so that its outcomes could speak for the untried candidates. If the rows left out differ from "
        f"the others, the chance of reaching the target may be well below the {percent(1 - loop.goal.risk)} "
        "asked. Mark an attempt that has no outcome yet as pending, and set a capacity if the batches are too large."
    )
