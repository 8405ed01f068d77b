"""Where a campaign stands."""

from dataclasses import dataclass

from learning_to_cover.common.text import counted, percent
from learning_to_cover.policies.loop import Loop, Round
from learning_to_cover.policies.policy import Batch


@dataclass(frozen=True)
class RoundStatus:
    """One batch.

    Attributes:
        size: the rows asked for.
        attempts, successes: None until the outcomes are told. Skipped and dropped rows are no attempts.
        expected_successes: what the policy expected when it chose the batch. None for the pilot.
        hit_probability: the probability of reaching the target, as judged then. None for the pilot.
        reason: why the batch has this size.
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
    """A campaign's goal and its rounds so far. `str()` gives it in words.

    Attributes:
        waiting: the last of `rounds` has been asked for and not yet told.
        hit_probability: 1 or 0 once the campaign is done, else the waiting batch's, if it has one.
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

    def __str__(self) -> str:
        so_far = f"{self.successes:,} of {self.target:,} successes from {counted(self.attempts, 'attempt')}"
        if self.done:
            verdict = "The target is met" if self.reached else "The campaign ended short of its target"
            return f"{verdict}: {so_far}, in {counted(len(self.rounds), 'round')}."
        lines = [f"So far: {so_far}."]
        if self.waiting:
            now = self.rounds[-1]
            lines.append(
                f"Round {now.period} of {self.periods}: {counted(now.size, 'row')} to attempt. {now.reason}"
            )
            if self.reached:
                lines.append("A correction has met the target, so the rest of this batch may be marked skip.")
            elif now.expected_successes is None or now.hit_probability is None:
                lines.append(
                    "The expected yield and the probability of reaching the target await its outcomes."
                )
            else:
                share = now.expected_successes / now.size
                expected = counted(round(now.expected_successes), "success", "successes")
                lines.append(f"Expected yield: {expected} ({share:.0%} of the batch).")
                lines.append(f"Probability of reaching the target: {percent(now.hit_probability)}.")
                if now.period == self.periods:
                    lines.append("Work from the top. Once the target is met, you may mark the rest skip.")
        return "\n".join(lines)


def status_of(loop: Loop) -> CampaignStatus:
    rounds = [_round(number, each.batch, each) for number, each in enumerate(loop.rounds, start=1)]
    probability = float(loop.reached) if loop.done or loop.reached else None
    if loop.pending:
        rounds.append(_round(len(rounds) + 1, loop.pending, None))
        probability = probability or loop.pending.hit_probability
    return CampaignStatus(
        target=loop.goal.target,
        periods=loop.goal.periods,
        risk=loop.goal.risk,
        attempts=len(loop.tried),
        successes=int(loop.outcomes.sum()),
        untried=len(loop.available),
        done=loop.done,
        reached=loop.reached,
        waiting=loop.pending is not None,
        hit_probability=probability,
        rounds=tuple(rounds),
    )


def _round(period: int, batch: Batch, told: Round | None) -> RoundStatus:
    attempts, successes = (len(told.attempted), int(told.outcomes.sum())) if told else (None, None)
    return RoundStatus(
        period, len(batch.rows), attempts, successes, batch.expected, batch.hit_probability, batch.reason
    )
