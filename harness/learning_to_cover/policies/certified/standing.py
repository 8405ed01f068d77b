"""Whether the theorem still covers a live campaign."""

from learning_to_cover.policies.loop import Loop, Round

# The events that mark the two batches that the theorem speaks of.
INDEPENDENT_DRAW = "independent_draw"
CERTIFIED = "certified"


def why_unproved(loop: Loop) -> str | None:
    """What has put a certified campaign outside its theorem, or None if nothing has."""
    batches = [each.batch for each in loop.rounds]
    if loop.waiting:
        batches.append(loop.waiting)
    draw_period = loop.goal.periods - 1
    if len(batches) < draw_period:
        return None
    if INDEPENDENT_DRAW not in batches[draw_period - 1].events:
        return f"round {draw_period} was not an independent draw"
    for period in range(draw_period, len(batches) + 1):
        if batches[period - 1].upsets:
            return batches[period - 1].upsets[0]
    for period, recorded in enumerate(loop.rounds[draw_period - 1 :], start=draw_period):
        if _has_unattempted(recorded) and not loop.reached:
            return f"rows of round {period} were skipped or dropped"
    return None


def _has_unattempted(recorded: Round) -> bool:
    return len(recorded.attempted) < len(recorded.batch.rows)
