"""Where a campaign stands: as data, in words and as a table."""

import html
from dataclasses import dataclass

import pandas as pd

from learning_to_cover.campaign.promise import middle_round_outlook, theorem_standing
from learning_to_cover.common.text import counted, percent, printable
from learning_to_cover.policies.certified.standing import why_unproved
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Batch
from learning_to_cover.policies.registry import entry_for
from learning_to_cover.policies.rounds import Round

ROUND_COLUMNS = ("Round", "Batch", "Attempts", "Successes", "Expected")


@dataclass(frozen=True)
class RoundStatus:
    """One round of a campaign: its batch, its forecast and its outcomes.

    Attributes:
        period: The round's number, counting from 1.
        size: The rows asked for.
        attempts: The rows attempted, or None until the outcomes are told. Skipped and dropped rows do not count.
        successes: The attempts that succeeded, or None until the outcomes are told.
        expected_successes: What the policy expected when it chose the batch. None for the pilot, and for a
            last batch that a certificate chose.
        hit_probability: The probability of reaching the target, as judged then. None for the pilot. Before
            the last round it is the confidence asked for, or the chance that the pool holds enough if less.
        reason: Why the batch has this size.
    """

    period: int
    size: int
    attempts: int | None
    successes: int | None
    expected_successes: float | None
    hit_probability: float | None
    reason: str


@dataclass(frozen=True)
class CampaignStatus:
    """A campaign's goal and its rounds so far. `str()` gives it in words, and a notebook shows a table.

    Attributes:
        target: The successes needed.
        periods: The rounds allowed.
        risk: The accepted probability of missing the target.
        attempts: The attempts so far.
        successes: The successes so far.
        untried: The candidates that are neither attempted nor dropped, with those of a waiting batch.
        done: Whether no batch waits and none will follow.
        reached: Whether the target is met.
        waiting: Whether the last of `rounds` has been asked for and not yet told.
        hit_probability: 1 once the target is met, and 0 if the campaign ended short. Otherwise it is the
            waiting batch's probability of reaching the target, or None if there is no such figure.
        rounds: Every round asked for, in order.
        policy: "calibrated" or "certified".
        expected_rate: The user's guess of the share of candidates that succeed, if they gave one.
        theorem_applies: Whether the theorem covers a certified campaign. None for a calibrated one.
        why_unproved: What put a certified campaign outside its theorem, or None if nothing has.
    """

    target: int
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

    def __str__(self) -> str:
        lines = self._progress()
        if self.theorem_applies is not None:
            lines.append(theorem_standing(self.risk, self.why_unproved))
        return "\n".join(lines)

    def _progress(self) -> list[str]:
        so_far = f"{self.successes:,} of {self.target:,} successes from {counted(self.attempts, 'attempt')}"
        if self.done:
            verdict = "The target is met" if self.reached else "The campaign ended short of its target"
            return [f"{verdict}: {so_far}, in {counted(len(self.rounds), 'round')}."]
        lines = [f"So far: {so_far}."]
        if self.waiting:
            batch = self.rounds[-1]
            lines.append(
                f"Round {batch.period} of {self.periods}: {counted(batch.size, 'row')} to attempt. {batch.reason}"
            )
            lines.extend(self._outlook(batch))
        return lines

    def _outlook(self, batch: RoundStatus) -> list[str]:
        """What to expect of the waiting batch, a sentence a line."""
        if self.reached:
            return ["A correction has met the target, so the rest of this batch may be marked skip."]
        if batch.hit_probability is None:
            return ["The expected yield and the probability of reaching the target await its outcomes."]
        lines = []
        if batch.expected_successes is not None:
            share = batch.expected_successes / batch.size
            expected = counted(round(batch.expected_successes), "success", "successes")
            lines.append(f"Expected yield: {expected} ({share:.0%} of the batch).")
        if batch.period < self.periods:
            return [*lines, middle_round_outlook(batch.hit_probability, self.risk)]
        probability = percent(batch.hit_probability)
        if not rests_on_theorem(batch):
            lines.append(f"Probability of reaching the target: {probability}.")
        elif self.theorem_applies:
            lines.append(f"Probability of reaching the target: at least {probability}, proved.")
        return [*lines, "Work from the top. Once the target is met, you may mark the rest skip."]

    def _repr_html_(self) -> str:
        return status_html(self)


def status_of(loop: Loop) -> CampaignStatus:
    """The status of the campaign that runs in this loop."""
    rounds = []
    for period, recorded in enumerate(loop.rounds, start=1):
        rounds.append(_round_status(period, recorded.batch, recorded))
    if loop.waiting:
        rounds.append(_round_status(len(rounds) + 1, loop.waiting, recorded=None))
    has_theorem = entry_for(loop.policy_name).proved
    cause = why_unproved(loop) if has_theorem else None
    proof_is_lost = cause is not None and any(rests_on_theorem(each) for each in rounds)
    return CampaignStatus(
        target=loop.goal.target,
        periods=loop.goal.periods,
        risk=loop.goal.risk,
        attempts=len(loop.tried),
        successes=int(loop.outcomes.sum()),
        untried=len(loop.available),
        done=loop.done,
        reached=loop.reached,
        waiting=loop.waiting is not None,
        hit_probability=_hit_probability(loop, proof_is_lost=proof_is_lost),
        rounds=tuple(rounds),
        policy=loop.policy_name,
        expected_rate=loop.goal.expected_rate,
        theorem_applies=cause is None if has_theorem else None,
        why_unproved=cause,
    )


def rests_on_theorem(status: RoundStatus) -> bool:
    """Whether a round's probability is the theorem's bound. An estimate comes with an expected yield."""
    return status.hit_probability is not None and status.expected_successes is None


def round_cells(status: RoundStatus) -> list[str]:
    """A round's counts as text, in the order of `ROUND_COLUMNS`. A dash stands for one that is not known."""
    counts = (status.period, status.size, status.attempts, status.successes, status.expected_successes)
    return ["-" if count is None else f"{count:,.0f}" for count in counts]


def status_html(status: CampaignStatus) -> str:
    """The status for a notebook: its sentences, and a table of the rounds."""
    parts = [html_paragraph(line) for line in str(status).splitlines()]
    rows = [[*round_cells(each), printable(each.reason)] for each in status.rounds]
    table = pd.DataFrame(rows, columns=[*ROUND_COLUMNS, "Why this size"])
    parts.append(table.to_html(index=False, border=0, escape=True))
    return "\n".join(parts)


def html_paragraph(text: str) -> str:
    """A paragraph of HTML in which the text stays text."""
    return f"<p>{html.escape(printable(text))}</p>"


def _hit_probability(loop: Loop, *, proof_is_lost: bool) -> float | None:
    if loop.reached:
        return 1.0
    if loop.done:
        return 0.0
    if loop.waiting and not proof_is_lost:
        return loop.waiting.hit_probability
    return None


def _round_status(period: int, batch: Batch, recorded: Round | None) -> RoundStatus:
    return RoundStatus(
        period=period,
        size=len(batch.rows),
        attempts=None if recorded is None else len(recorded.attempted),
        successes=None if recorded is None else int(recorded.outcomes.sum()),
        expected_successes=batch.expected,
        hit_probability=batch.hit_probability,
        reason=batch.reason,
    )
