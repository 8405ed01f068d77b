"""Drawing rows at random with known chances."""

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores

_LEAST_WEIGHT = 1e-9  # of the largest: every row keeps some chance


def taper(length: int, zone: float, power: float) -> Scores:
    """A weight for each place in a ranking: near 1 above the place `zone`, and falling as a power below it."""
    return 1 / (1 + (np.arange(length) / max(zone, 1)) ** power)


def chances_for(weights: Scores, size: int) -> Scores:
    """Chances that add up to `size`, in proportion to the weights but for those that would pass 1."""
    weights = weights / weights.max() + _LEAST_WEIGHT
    falling = np.sort(weights)[::-1]
    weight_from = np.cumsum(falling[::-1])[::-1]
    # With the first k rows certain, the others share the remaining size - k draws at this scale.
    scales = (size - np.arange(size)) / weight_from[:size]
    fits = scales * falling[:size] <= 1 + 1e-12
    return np.minimum(1, scales[np.argmax(fits)] * weights)


def draw_evenly(chances: Scores, rng: np.random.Generator) -> Rows:
    """Places drawn with these chances, by even steps through their running sum from one random start.

    The number drawn is always the sum of the chances, and they are spread over the whole ranking.
    """
    running = np.cumsum(chances)
    steps = rng.random() + np.arange(round(running[-1]))
    places = np.searchsorted(running, steps)
    return np.unique(np.minimum(places, len(chances) - 1))
