"""A campaign's goal over time: amending it, and whether its capacity and its rounds can give it."""

import math

from scipy.stats import nbinom

from learning_to_cover.campaign.gains import fewest_successes, gained_with, typical_successes
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted, percent
from learning_to_cover.policies.changes import Amendment, Replan
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.stakes.stakes import least_for
from learning_to_cover.policies.stakes.terms import Terms
from learning_to_cover.policies.stakes.units import amount_text

NO_CAPACITY = "none"  # the word that lifts a capacity


def amended_goal(
    loop: Loop, terms: Terms, *, target: object, periods: object, risk: object, capacity: object
) -> Goal:
    """The loop's goal with each setting that is not None replaced, checked against what has happened."""
    if all(setting is None for setting in (target, periods, risk, capacity)):
        raise InputError("There is nothing to amend. Give a target, periods, a risk or a capacity.")
    old = loop.goal
    if capacity is None:
        capacity = old.capacity
    elif isinstance(capacity, str) and capacity.strip().casefold() == NO_CAPACITY:
        capacity = None
    goal = Goal.checked(
        old.target if target is None else target,
        old.periods if periods is None else periods,
        old.risk if risk is None else risk,
        old.expected_rate,
        capacity,
        is_total=not loop.stakes.counts_successes,
    )
    if goal.periods < loop.period_out:
        raise InputError(
            f"The batch of round {loop.period_out} is already out, so periods must be at least "
            f"{loop.period_out}, not {goal.periods}."
        )
    most = gained_with(loop, loop.pending, loop.available)
    if goal.target > old.target and least_for(goal.target) > most:
        raise InputError(
            f"The target is {terms.units.target_text(goal.target)}, and the candidates can give at most "
            f"{amount_text(most)}. Lower it, or add candidates first."
        )
    require_room(loop, goal, terms)
    return goal


def require_room(loop: Loop, goal: Goal, terms: Terms) -> None:
    """Refuse a goal that its capacity and its rounds could not give even if every attempt succeeded."""
    if goal.capacity is None:
        return
    fewest = _rounds_to_hold(fewest_successes(loop, goal.target), loop, goal.capacity)
    if fewest > goal.periods:
        raise InputError(
            f"With a capacity of {counted(goal.capacity, 'attempt')} a round, {goal.periods} rounds cannot give "
            f"{terms.units.target_text(goal.target)}. That takes at least {fewest:,} rounds, even if every attempt "
            "succeeds. Allow more rounds, raise the capacity or lower the target."
        )


def capacity_warning(loop: Loop) -> str | None:
    """Say so if random picks at the expected rate would need more rounds than there are."""
    goal = loop.goal
    if goal.capacity is None or goal.expected_rate is None:
        return None
    needed = typical_successes(loop)
    if needed == 0:
        return None
    failures = int(nbinom.ppf(1 - goal.risk, needed, goal.expected_rate))
    attempts = needed + failures
    enough = _rounds_to_hold(attempts, loop, goal.capacity)
    if enough <= goal.periods:
        return None
    count = f"{attempts:,}" if loop.stakes.counts_successes else f"roughly {attempts:,} or more"
    return (
        f"At the expected rate of {percent(goal.expected_rate)}, random picks need {count} attempts to reach "
        f"the target with {percent(1 - goal.risk)} confidence. With a capacity of {goal.capacity:,} that takes "
        f"{enough:,} rounds, and the campaign has {goal.periods}. It rests on a model that beats random picks."
    )


def _rounds_to_hold(attempts: int, loop: Loop, capacity: int) -> int:
    """The rounds in all that give this many more outcomes, counting pending rows and the waiting batch."""
    under_way = len(loop.pending)
    if loop.waiting:
        under_way += len(loop.waiting.rows)
    return loop.period_out + math.ceil(max(attempts - under_way, 0) / capacity)


def first_goal(loop: Loop) -> Goal:
    """The goal that the campaign began with."""
    amendments = [change for change in loop.changes if isinstance(change, Amendment)]
    return amendments[0].old if amendments else loop.goal


def goal_when_chosen(loop: Loop, period: int) -> Goal:
    """The goal that the batch of this round was chosen for."""
    goal = loop.goal
    for change in reversed(loop.changes):
        if isinstance(change, Replan) and change.period_out == period:
            break  # Whatever came before it was about the batch that was given up.
        if isinstance(change, Amendment) and change.period_out >= period:
            goal = change.old
    return goal
