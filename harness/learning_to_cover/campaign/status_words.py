"""A campaign's status in words, a sentence or two a line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from learning_to_cover.campaign.promise import middle_round_outlook, theorem_standing
from learning_to_cover.common.text import counted, listed, percent, printable
from learning_to_cover.policies.stakes.stakes import least_for
from learning_to_cover.policies.stakes.units import target_number

if TYPE_CHECKING:
    from learning_to_cover.campaign.status import CampaignStatus, RoundStatus


def status_lines(status: CampaignStatus) -> list[str]:
    """All that `str(status)` says."""
    lines = [_counts(status)]
    if status.outside_attempts:
        lines.append(f"That includes {counted(status.outside_attempts, 'attempt')} made outside any batch.")
    if status.units.has_costs and status.attempts:
        lines.append(f"The attempts come to {status.units.cost_text(status.cost)}.")
    if status.pending:
        lines.append(_open_rows(status))
    if status.capacity is not None and not status.done:
        lines.append(f"The capacity is {counted(status.capacity, 'attempt')} a round.")
    if status.waiting:
        lines.extend(_waiting_batch(status, status.rounds[-1]))
    if status.done and not status.reached:
        lines.extend(_ways_on(status))
    lines.extend(status.warnings)
    if status.theorem_applies is not None:
        lines.append(theorem_standing(status.risk, status.why_unproved))
    return lines


def rests_on_theorem(status: RoundStatus) -> bool:
    """Whether a round's probability is the theorem's bound. An estimate comes with an expected yield."""
    return status.hit_probability is not None and status.expected_successes is None


def _progress(status: CampaignStatus) -> str:
    attempts = counted(status.attempts, "attempt")
    if not status.units.is_total:
        return f"{status.successes:,} of {status.target:,} successes from {attempts}"
    # Beside a target with a fraction, a rounded gain could seem to fall on the wrong side of it.
    in_words = status.units.target_text if status.target % 1 else status.units.gain_text
    gain = in_words(status.gain)
    successes = counted(status.successes, "success", "successes")
    return f"{gain} for a target of {target_number(status.target)}, from {successes} in {attempts}"


def _counts(status: CampaignStatus) -> str:
    so_far = _progress(status)
    if not status.done:
        return f"So far: {so_far}."
    if status.reached:
        verdict = "The target is met"
    elif status.rests_on_pending:
        verdict = "No batch follows, and the target rests on the pending rows"
    else:
        verdict = "The campaign ended short of its target"
    return f"{verdict}: {so_far}, in {counted(len(status.rounds), 'round')}."


def _open_rows(status: CampaignStatus) -> str:
    count = counted(status.pending, "attempt is", "attempts are")
    if not status.pending_ids:
        return f"{count} pending."
    return f"{count} pending: {printable(listed(status.pending_ids))}."


def _waiting_batch(status: CampaignStatus, batch: RoundStatus) -> list[str]:
    price = f", for {status.units.cost_text(batch.batch_cost)}" if status.units.has_costs else ""
    heading = f"Round {batch.period} of {status.periods}: {counted(batch.size, 'row')} to attempt{price}."
    if status.reached:
        return [heading, "The target is already met, so the rest of this batch may be marked skip."]
    if batch.goal_changed:
        return [
            heading,
            "This batch was chosen before the goal was amended, so its probability of reaching the target no "
            "longer holds. It stands, unless you replan it before it is begun.",
        ]
    return [f"{heading} {batch.reason}", *_outlook(status, batch)]


def _outlook(status: CampaignStatus, batch: RoundStatus) -> list[str]:
    """What to expect of the waiting batch."""
    if batch.hit_probability is None:
        return ["The expected yield and the probability of reaching the target await its outcomes."]
    lines = []
    if batch.expected_successes is not None and batch.size:
        share = batch.expected_successes / batch.size
        expected = counted(round(batch.expected_successes), "success", "successes")
        lines.append(f"Expected yield: {expected} ({share:.0%} of the batch).")
    if status.units.is_total and batch.expected_gain is not None:
        lines.append(f"Expected gain: {status.units.gain_text(batch.expected_gain)}.")
    if batch.period < status.periods:
        outlook = middle_round_outlook(batch.hit_probability, status.risk, over_capacity=batch.over_capacity)
        return [*lines, outlook]
    probability = percent(batch.hit_probability)
    if not rests_on_theorem(batch):
        lines.append(f"Probability of reaching the target: {probability}.")
    elif status.theorem_applies:
        lines.append(f"Probability of reaching the target: at least {probability}, proved.")
    return [*lines, "Work from the top. Once the target is met, you may mark the rest skip."]


def _ways_on(status: CampaignStatus) -> list[str]:
    """For a campaign that has no further batch and has not met its target."""
    steps = []
    if status.most_gain < least_for(status.target) or status.untried == 0:
        steps.append("bring in more candidates with `add`")
    if len(status.rounds) >= status.periods:
        steps.append(f"allow more rounds with `amend`, such as {status.periods + 1} periods in all")
    way_on = " and ".join(steps)
    if not status.rests_on_pending:
        return [f"To go on, {way_on}. Every outcome is kept."]
    lines = []
    if status.hit_probability is not None:
        more = status.units.target_text(status.target - status.gain)
        needed = f"what is still needed, {more}," if status.units.is_total else f"the {more} still needed"
        chance = percent(status.hit_probability)
        lines.append(f"The estimated chance that they bring {needed} is {chance}.")
    return [*lines, f"Settle them with `correct` as they come in. To go on without waiting, {way_on}."]
