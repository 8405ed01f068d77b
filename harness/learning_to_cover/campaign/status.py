"""Where a campaign stands: as data, in words and as a table."""

import html
from dataclasses import dataclass

import pandas as pd

from learning_to_cover.campaign.gains import expected_gain, gained_in, gained_with, rests_on_pending
from learning_to_cover.campaign.goals import goal_when_chosen
from learning_to_cover.campaign.promise import skipping_warning
from learning_to_cover.campaign.round_table import header_and_rows, round_columns
from learning_to_cover.campaign.status_words import rests_on_theorem as rests_on_theorem, status_lines
from learning_to_cover.common.text import printable
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.certified.standing import why_unproved
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Batch
from learning_to_cover.policies.registry import entry_for
from learning_to_cover.policies.rounds import Round
from learning_to_cover.policies.stakes.stakes import least_for
from learning_to_cover.policies.stakes.units import PLAIN_UNITS, Units


@dataclass(frozen=True)
class RoundStatus:
    """One round of a campaign: its batch, its forecast and its outcomes.

    Attributes:
        period: The round's number, counting from 1.
        size: The rows asked for.
        attempts: The rows attempted, or None until the outcomes are told. Pending rows count, and skipped and
            dropped rows do not.
        successes: The attempts that succeeded, or None until the outcomes are told.
        expected_successes: What the policy expected when it chose the batch. None for the pilot, and for a
            last batch that a certificate chose.
        hit_probability: The probability of reaching the target, as judged then. None for the pilot. Before
            the last round it is the confidence asked for, or the chance that the pool holds enough if less.
        reason: Why the batch has this size.
        pending: The attempts that have no outcome yet.
        over_capacity: Whether the capacity stood in the way of the confidence. `hit_probability` is then the
            chance of reaching the target within the capacity.
        goal_changed: Whether the goal was amended after the batch was chosen. `hit_probability` and `reason`
            are then about the old goal.
        batch_cost: The cost of all the rows asked for. Without costs, it is their number.
        cost: The cost of the rows attempted, or None until the outcomes are told.
        gain: What the round added toward the target, or None until the outcomes are told.
        expected_gain: What the batch adds on average to the successes before it, at its estimated chances.
    """

    period: int
    size: int
    attempts: int | None
    successes: int | None
    expected_successes: float | None
    hit_probability: float | None
    reason: str
    pending: int = 0
    over_capacity: bool = False
    goal_changed: bool = False
    batch_cost: float = 0
    cost: float | None = None
    gain: float | None = None
    expected_gain: float | None = None


@dataclass(frozen=True)
class CampaignStatus:
    """A campaign's goal and its rounds so far. `str()` gives it in words, and a notebook shows a table.

    Attributes:
        target: The successes needed, or with values or customers their total.
        periods: The rounds allowed.
        risk: The accepted probability of missing the target.
        attempts: The attempts so far, with those that are pending and those made outside any batch.
        successes: The successes so far.
        untried: The candidates that are neither attempted nor dropped, with those of a waiting batch.
        done: Whether no batch waits and none will follow. Attempts may still be pending.
        reached: Whether the target is met.
        waiting: Whether the last of `rounds` has been asked for and not yet told.
        hit_probability: 1 once the target is met, and 0 if the campaign ended short. Otherwise it is the
            waiting batch's probability of reaching the target; or, once no batch follows, the chance that
            the pending rows complete it; or None if there is no such figure.
        rounds: Every round asked for, in order.
        policy: "calibrated" or "certified".
        expected_rate: The user's guess of the share of candidates that succeed, if they gave one.
        theorem_applies: Whether the theorem covers a certified campaign. None for a calibrated one.
        why_unproved: What put a certified campaign outside its theorem, or None if nothing has.
        capacity: The most attempts in one round, if there is a limit.
        pending: The attempts that have no outcome yet.
        pending_ids: Their ids, as text.
        outside_attempts: The attempts that were made outside any batch.
        warnings: What weakens the promise, such as a random batch of which many rows were skipped.
        units: What the target counts (`counts`), and the user's columns (`gain_name` and `cost_name`).
        cost: The cost of the attempts so far. Without costs, it is their number.
        gain: The progress toward the target: the successes, their value or the customers that they cover.
        gain_with_pending: What `gain` would be if every pending row succeeded.
        most_gain: What it would be if every untried candidate succeeded too.
    """

    target: float
    periods: int
    risk: float
    attempts: int
    successes: int
    untried: int
    done: bool
    reached: bool
    waiting: bool
    hit_probability: float | None
    rounds: tuple[RoundStatus, ...]
    policy: str = "calibrated"
    expected_rate: float | None = None
    theorem_applies: bool | None = None
    why_unproved: str | None = None
    capacity: int | None = None
    pending: int = 0
    pending_ids: tuple[str, ...] = ()
    outside_attempts: int = 0
    warnings: tuple[str, ...] = ()
    units: Units = PLAIN_UNITS
    cost: float = 0
    gain: float = 0
    gain_with_pending: float = 0
    most_gain: float = 0

    @property
    def rests_on_pending(self) -> bool:
        """Whether no batch follows and the target is not met, but the pending rows could still meet it."""
        return self.done and not self.reached and self.gain_with_pending >= least_for(self.target)

    def __str__(self) -> str:
        return "\n".join(status_lines(self))

    def _repr_html_(self) -> str:
        return status_html(self)


def status_of(
    loop: Loop, ids: pd.Index | None = None, pending_chance: float | None = None, units: Units = PLAIN_UNITS
) -> CampaignStatus:
    """The status of the campaign that runs in this loop.

    `Engine.status` also gives the ids, the chance that the pending rows complete the target, and the units.
    """
    rounds = []
    warnings = []
    for period, recorded in enumerate(loop.rounds, start=1):
        rounds.append(_round_status(loop, period, recorded.batch, recorded))
        warnings.append(skipping_warning(loop, period))
    if loop.waiting:
        rounds.append(_round_status(loop, len(rounds) + 1, loop.waiting, recorded=None))
    has_theorem = entry_for(loop.policy_name).proved
    cause = why_unproved(loop) if has_theorem else None
    proof_is_lost = cause is not None and any(rests_on_theorem(each) for each in rounds)
    return CampaignStatus(
        target=loop.goal.target,
        periods=loop.goal.periods,
        risk=loop.goal.risk,
        attempts=len(loop.attempted),
        successes=int(loop.outcomes.sum()),
        untried=len(loop.available),
        done=loop.done,
        reached=loop.reached,
        waiting=loop.waiting is not None,
        hit_probability=_hit_probability(loop, pending_chance, proof_is_lost=proof_is_lost),
        rounds=tuple(rounds),
        policy=loop.policy_name,
        expected_rate=loop.goal.expected_rate,
        theorem_applies=cause is None if has_theorem else None,
        why_unproved=cause,
        capacity=loop.goal.capacity,
        pending=len(loop.pending),
        pending_ids=() if ids is None else tuple(str(label) for label in ids[loop.pending]),
        outside_attempts=len(loop.outside.attempted),
        warnings=tuple(warning for warning in warnings if warning),
        units=units,
        cost=loop.spent,
        gain=loop.gained,
        gain_with_pending=gained_with(loop, loop.pending),
        most_gain=gained_with(loop, loop.pending, loop.available),
    )


def status_html(status: CampaignStatus) -> str:
    """The status for a notebook: its sentences, and a table of the rounds."""
    parts = [html_paragraph(line) for line in str(status).splitlines()]
    reasons = ("Why this size", [printable(_reason(each)) for each in status.rounds])
    header, rows = header_and_rows([*round_columns(status), reasons])
    table = pd.DataFrame(rows, columns=header)
    parts.append(table.to_html(index=False, border=0, escape=True))
    return "\n".join(parts)


def html_paragraph(text: str) -> str:
    """A paragraph of HTML in which the text stays text."""
    return f"<p>{html.escape(printable(text))}</p>"


def _reason(status: RoundStatus) -> str:
    return f"For the goal as it was then: {status.reason}" if status.goal_changed else status.reason


def _hit_probability(loop: Loop, pending_chance: float | None, *, proof_is_lost: bool) -> float | None:
    if loop.reached:
        return 1.0
    if loop.done:
        return pending_chance if rests_on_pending(loop) else 0.0
    if loop.waiting and not proof_is_lost and goal_when_chosen(loop, loop.period_out) == loop.goal:
        return loop.waiting.hit_probability
    return None


def _round_status(loop: Loop, period: int, batch: Batch, recorded: Round | None) -> RoundStatus:
    return RoundStatus(
        period=period,
        size=len(batch.rows),
        attempts=None if recorded is None else len(recorded.attempted),
        successes=None if recorded is None else int(recorded.outcomes.sum()),
        expected_successes=batch.expected,
        hit_probability=batch.hit_probability,
        reason=batch.reason,
        pending=0 if recorded is None else len(recorded.pending),
        over_capacity=OVER_CAPACITY in batch.events,
        goal_changed=goal_when_chosen(loop, period) != loop.goal,
        batch_cost=loop.stakes.spent(batch.rows),
        cost=None if recorded is None else loop.stakes.spent(recorded.attempted),
        gain=None if recorded is None else gained_in(loop, period),
        expected_gain=expected_gain(loop, period, batch),
    )
