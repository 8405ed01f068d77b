"""The size of the first batch, which is chosen before any outcome is known."""

import math

from learning_to_cover.policies.policy import Situation

_MOST_PER_SUCCESS = 4  # attempts for each success wanted: it bounds the waste where successes are common


def pilot_size(situation: Situation) -> int:
    """Enough rows to train a first model. Two rounds take twice as many as three, and five take half."""
    goal = situation.goal
    target = situation.needed
    candidates = len(situation.available)
    where_successes_are_common = 25 + 4 * math.sqrt(target)
    if goal.expected_rate is None:
        # The rate lies between target / candidates and 1. Finding √target successes at the geometric middle
        # of that range takes √candidates attempts.
        where_they_are_rare = 1.8 * math.sqrt(candidates)
        size = min(max(where_successes_are_common, where_they_are_rare), _MOST_PER_SUCCESS * target)
    else:
        successes_to_learn_from = min(target / 4, 1.8 * math.sqrt(target))
        at_that_rate = min(successes_to_learn_from / goal.expected_rate, candidates / 4)
        size = max(min(where_successes_are_common, _MOST_PER_SUCCESS * target), at_that_rate)
    later_rounds = max(situation.periods_left - 1, 1)
    size = max(size * 2 / later_rounds, _beyond_later_rounds(situation))
    return min(math.ceil(size), situation.room)


def _beyond_later_rounds(situation: Situation) -> float:
    """The attempts that the later rounds have no capacity for, at the expected rate or else the middle one."""
    candidates = len(situation.available)
    rate = situation.goal.expected_rate or math.sqrt(situation.needed / candidates)
    attempts = min(situation.needed / rate, candidates)
    return attempts - (situation.periods_left - 1) * situation.room
