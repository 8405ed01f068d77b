"""The size of the first batch, which is chosen before any outcome is known."""

import math

from learning_to_cover.policies.policy import Situation
from learning_to_cover.policies.ranking import successes_needed

_LEAST_TO_LEARN_FROM = 15  # successes: a few large gains may meet a total, but cannot teach a model
_MOST_PER_SUCCESS = 4  # attempts for each success wanted: it bounds the waste where successes are common
_LARGE_POOL = 30_000  # candidates: a pool beyond this size is no further sign that successes are rare


def pilot_size(situation: Situation) -> int:
    """Enough rows to train a first model. Two rounds take twice as many as three, and five take half."""
    goal = situation.goal
    target = successes_needed(situation)
    candidates = len(situation.available)
    where_successes_are_common = 25 + 4 * math.sqrt(target)
    wanted = target if situation.stakes.counts_successes else max(target, _LEAST_TO_LEARN_FROM)
    most = _MOST_PER_SUCCESS * wanted
    if goal.expected_rate is None:
        # The rate lies between target / candidates and 1. Finding √target successes at the geometric middle
        # of that range takes √candidates attempts.
        where_they_are_rare = 1.8 * math.sqrt(min(candidates, _LARGE_POOL))
        size = min(max(where_successes_are_common, where_they_are_rare), most)
    else:
        successes_to_learn_from = min(target / 4, 1.8 * math.sqrt(target))
        at_that_rate = min(successes_to_learn_from / goal.expected_rate, candidates / 4)
        size = max(min(where_successes_are_common, most), at_that_rate)
    later_rounds = max(situation.periods_left - 1, 1)
    size = max(size * 2 / later_rounds, _beyond_later_rounds(situation, target))
    return min(math.ceil(size), situation.room)


def _beyond_later_rounds(situation: Situation, successes: int) -> float:
    """The attempts that the later rounds have no capacity for, at the expected rate or else the middle one."""
    candidates = len(situation.available)
    rate = situation.goal.expected_rate or math.sqrt(successes / candidates)
    attempts = min(successes / rate, candidates)
    return attempts - (situation.periods_left - 1) * situation.room
