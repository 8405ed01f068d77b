"""Ranking a situation's rows by their expected gain for the cost."""

import math

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.policies.policy import Situation, held_in
from learning_to_cover.policies.stakes.gain import Ranking


def rank_by_merit(situation: Situation, rows: Rows, chances: Scores, surcharge: float = 0.0) -> Ranking:
    """Rank these rows, given every row's chance of success. Ties keep their order.

    `surcharge` is added to each price, in mean costs. It favours fewer and dearer rows.
    """
    held = held_in(situation)
    held[situation.pending] = chances[situation.pending]
    prices = situation.stakes.prices(rows) + surcharge
    return situation.stakes.gain.rank(rows, chances[rows], prices, held, situation.needed)


def successes_needed(situation: Situation) -> int:
    """About how many successes the target still takes, before anything is known of the success rate.

    The rate lies between 1 and the share of all gains that is needed. This takes the geometric middle.
    """
    if situation.stakes.counts_successes:
        return math.ceil(situation.needed)
    all_gains = situation.stakes.gain.total(situation.available)
    rate = math.sqrt(situation.needed / max(all_gains, situation.needed))
    ranking = rank_by_merit(situation, situation.available, np.full(situation.pool_size, rate))
    falls_short = rate * ranking.gains.cumsum() < situation.needed
    return max(math.ceil(rate * falls_short.sum()), 1)
