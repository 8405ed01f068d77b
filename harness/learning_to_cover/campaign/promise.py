"""What a campaign may say of its chance of reaching the target, in words."""

import math

from learning_to_cover.common.text import percent

_IN_DOUBT = 0.5  # The target is in doubt once the pool more likely lacks it than holds it.


def is_on_course(hit_probability: float, risk: float) -> bool:
    """Whether the figure of a round before the last is just the confidence asked for."""
    return hit_probability > 1 - risk or math.isclose(hit_probability, 1 - risk, rel_tol=1e-12)


def middle_round_outlook(hit_probability: float, risk: float) -> str:
    """Before the last round, a figure below the confidence is the chance that the pool holds enough."""
    if is_on_course(hit_probability, risk):
        return f"On course for the {percent(1 - risk)} asked."
    estimate = f"The estimated chance that the pool holds enough successes is {percent(hit_probability)}."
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
