"""The exact algorithm for star graphs, in which no two facilities share a customer.

The best plan opens the heaviest facilities, lightest first. Where to cut that list into periods is a
shortest path, whose arc from a to b costs failure(a) × (the weight from a to b). Those costs are Monge,
so the best b never falls as a rises, and a period takes O(n log n) time and O(n) memory.
"""

import numpy as np

from learning_to_cover.theory.model import Counts, ErrorModel, Floats
from learning_to_cover.theory.monotone import row_minima
from learning_to_cover.theory.search import least

# A sum that equals its goal on paper must not fall short by a rounding error.
ROUNDING = 1e-9


def best_sizes(weights: Floats, model: ErrorModel, periods: int, cuts: Counts | None = None) -> Counts:
    """The sizes of the periods that lose the least weight, for weights in rising order. No size is 0.

    `cuts` limits where a period may end. It must rise from 0 to the number of weights.
    """
    if periods == 1 or model.p == 0:
        return np.array([len(weights)])
    if cuts is None:
        cuts = np.arange(len(weights) + 1)
    rates = (cuts + 1.0) ** -model.rate  # The rest of the failure rate is the same on every path.
    below = np.concatenate(([0.0], np.cumsum(weights)))[cuts]  # The weight before each cut.
    # The least loss from each cut to the end: first in one period, then in one more at each step.
    onward = rates * (below[-1] - below)
    choices = []
    for _ in range(min(periods, len(weights)) - 2):
        choice = _best_arcs(rates, below, onward)
        onward = rates * (below[choice] - below) + onward[choice]
        choices.append(choice)
    path = [0, int(np.argmin(rates[0] * below + onward))]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    sizes = np.diff(cuts[[*path, -1]])
    return sizes[sizes > 0]


def _best_arcs(rates: Floats, below: Floats, onward: Floats) -> Counts:
    """For each cut a, the next cut b ≥ a with the least rates[a]·below[b] + onward[b]."""

    def cost(start: Counts, end: Counts) -> Floats:
        return rates[start] * below[end] + onward[end]

    cuts = np.arange(len(rates))
    _, best_ends = row_minima(cost, first=cuts, last=np.full_like(cuts, cuts[-1]))
    return best_ends


def best_coverage(weights: Floats, model: ErrorModel, periods: int) -> float:
    """The most weight that works in expectation when all of these open. They are in rising order."""
    sizes = best_sizes(weights, model, periods)
    return float(weights @ np.repeat(model.success(np.cumsum(sizes) - sizes), sizes))


def fewest_openings(weights: Floats, model: ErrorModel, periods: int, goal: float) -> int | None:
    """The fewest facilities of a star graph that cover `goal` in expectation, or None if all fall short."""
    rising = np.sort(weights)
    if_none_fails = int(np.searchsorted(np.cumsum(rising[::-1]), goal - ROUNDING)) + 1

    def covers(count: int) -> bool:
        return best_coverage(rising[-count:], model, periods) >= goal - ROUNDING

    return least(covers, if_none_fails, len(rising), guess=if_none_fails)
