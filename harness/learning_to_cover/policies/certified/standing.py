"""Whether the theorem still covers a live campaign.

The proof in certificate.py needs four things of the user, and each has its check here:

- Every row of the draw and of the last batch is attempted, so the capacity holds both.
- The rows that took part in the draw are those that the certificate reads.
- The successes that the last batch counted on are real.
- Nothing is chosen with the draw in view: neither a second try at one of the two batches, nor the model,
  the goal or the candidates.

Whatever happens before the draw is out is harmless, since the theorem allows any earlier rounds.
"""

from learning_to_cover.policies.changes import (
    OUTSIDE,
    Addition,
    Amendment,
    Correction,
    NewModel,
    OutsideAttempts,
    Replan,
)
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.rounds import NOT_ATTEMPTED, SKIPPED, SUCCESS

# The events that mark the two batches that the theorem speaks of.
INDEPENDENT_DRAW = "independent_draw"
CERTIFIED = "certified"


def why_unproved(loop: Loop) -> str | None:
    """What has put a certified campaign outside its theorem, as a clause, or None if nothing has."""
    checks = (
        _chosen_with_draw_in_view,
        _cut_by_capacity,
        _unattempted_rows,
        _changed_who_took_part,
        _lost_a_success,
    )
    for check in checks:
        cause = check(loop)
        if cause:
            return cause
    return None


def draw_period(loop: Loop) -> int:
    """The round of the independent draw."""
    return loop.goal.periods - 1


def _chosen_with_draw_in_view(loop: Loop) -> str | None:
    draw = draw_period(loop)
    for change in loop.changes:
        if isinstance(change, Replan) and change.period_out >= draw:
            return f"round {change.period_out} was planned again after its batch was out"
        # The model reads the certificate. Once the last batch is out, it has nothing left to choose.
        if isinstance(change, NewModel) and change.period_out == draw:
            return f"the model was changed after the draw of round {draw} was out"
        if isinstance(change, Amendment) and change.period_out >= draw:
            return f"the goal was amended after round {change.period_out} was out, and no new draw can follow"
        if isinstance(change, Addition | OutsideAttempts) and change.period_out == draw:
            return f"the candidates were changed after the draw of round {draw} was out"
    return None


def _cut_by_capacity(loop: Loop) -> str | None:
    batches = [recorded.batch for recorded in loop.rounds]
    if loop.waiting:
        batches.append(loop.waiting)
    draw = draw_period(loop)
    for period, event in ((draw, INDEPENDENT_DRAW), (draw + 1, CERTIFIED)):
        if period <= len(batches) and event not in batches[period - 1].events:
            return f"the capacity could not hold the batch that the proof asked for in round {period}"
    return None


def _unattempted_rows(loop: Loop) -> str | None:
    for period in range(draw_period(loop), len(loop.rounds) + 1):
        recorded = loop.rounds[period - 1]
        stopped_at_target = loop.reached and period == loop.period_out
        if len(recorded.attempted) < len(recorded.batch.rows) and not stopped_at_target:
            return f"rows of round {period} were skipped or dropped"
    return None


def _changed_who_took_part(loop: Loop) -> str | None:
    draw = draw_period(loop)
    for correction in _corrections_since(loop, draw):
        marks = (correction.old_mark, correction.new_mark)
        # Of the rows of earlier rounds, the skipped ones took part in the draw, and no others did.
        if correction.period < draw and SKIPPED in marks:
            return (
                f"a row {_made_in(correction.period)} was corrected to or from skip after the draw of "
                f"round {draw} was out, which changes the candidates that took part in it"
            )
    for correction in _first_corrections_under_last_batch(loop):
        if correction.period == draw and correction.old_mark in NOT_ATTEMPTED:
            return f"rows of round {draw} stood as skipped or dropped when the last batch was chosen"
    return None


def _lost_a_success(loop: Loop) -> str | None:
    """A failure that proves a success is harmless: the last batch was then chosen for a poorer pool."""
    for correction in _first_corrections_under_last_batch(loop):
        mark_now = loop.told[correction.period].mark_of(correction.row)
        if correction.old_mark == SUCCESS and mark_now != SUCCESS:
            return f"a success {_made_in(correction.period)} was taken back after the last batch was out"
    return None


def _first_corrections_under_last_batch(loop: Loop) -> list[Correction]:
    """Each earlier row's first correction since the last batch was out, which was chosen on its old mark."""
    last = loop.goal.periods
    first: dict[tuple[int, int], Correction] = {}
    for correction in _corrections_since(loop, last):
        if correction.period < last:
            first.setdefault((correction.period, correction.row), correction)
    return list(first.values())


def _corrections_since(loop: Loop, period: int) -> list[Correction]:
    """The corrections made once the batch of this round was out."""
    return [each for each in loop.changes if isinstance(each, Correction) and each.period_out >= period]


def _made_in(period: int) -> str:
    return "recorded outside any batch" if period == OUTSIDE else f"of round {period}"
