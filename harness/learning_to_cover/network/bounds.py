"""Proved limits on the chance of missing the target, for risks too small for simulation to see."""

import math

import numpy as np
from scipy import optimize, special

from learning_to_cover.network.coverage import uncovered
from learning_to_cover.network.graph import Graph
from learning_to_cover.network.small import MOST_LISTED, exact_miss
from learning_to_cover.theory.model import Counts, Floats

# Chances below this are dropped. All of them together are far below the least risk that can be asked for.
_NEGLIGIBLE = 1e-28


def miss_bound(graph: Graph, failure: Floats, target: int) -> float:
    """No less than the chance of covering fewer than `target`. Exact for few open facilities, or no overlap."""
    live = np.flatnonzero(failure < 1)
    live = live[np.lexsort((-graph.degrees[live], failure[live]))]
    positions, customers, starts = graph.edges_by_customer(live)
    fatal = len(starts) - target + 1  # Losing this many of the customers within reach is a miss.
    if fatal <= 0:
        return 1.0
    if len(live) <= MOST_LISTED:
        return exact_miss(graph, failure, target)
    # Count each customer only through its safest facility. Losses are then independent, and no smaller.
    bound = _tail(np.bincount(positions[starts], minlength=len(live)), failure[live], fatal)
    if len(starts) < len(positions):
        chances = uncovered(graph, failure)[customers[starts]]
        sharing = np.maximum.reduceat(graph.degrees[live][positions], starts)
        bound = min(bound, chances.sum() / fatal, _chernoff(chances, sharing, fatal))
    return min(float(bound), 1.0)


def _tail(weights: Counts, rates: Floats, fatal: int) -> float:
    """The chance of losing `fatal` or more, when each weight is lost independently at its rate."""
    # Complex numbers let `unique` group by two keys at once.
    groups, sizes = np.unique((weights + 1j * rates)[weights > 0], return_counts=True)
    law, least, tail = np.ones(1), 0, 0.0  # law[k] is the chance of having lost least + k so far.
    for weight, rate, size in zip(groups.real.astype(int), groups.imag, sizes, strict=True):
        first, mass = _trimmed(_binomial(size, rate))
        grown = np.zeros(len(law) + weight * (len(mass) - 1))
        if weight < len(mass):
            for offset in range(min(weight, len(law))):
                grown[offset::weight] = np.convolve(law[offset::weight], mass)
        else:
            for count, chance in enumerate(mass):
                grown[count * weight : count * weight + len(law)] += chance * law
        least += first * weight
        safe = max(fatal - least, 0)
        tail += grown[safe:].sum()
        first, law = _trimmed(grown[:safe])
        least += first
        if not len(law):
            break
    return tail


def _binomial(size: int, rate: float) -> Floats:
    """The law of the failures among `size`. Importing scipy.stats for it would slow every command."""
    failed = np.arange(size + 1)
    ways = -math.log(size + 1) - special.betaln(failed + 1, size - failed + 1)
    return np.exp(ways + special.xlogy(failed, rate) + special.xlog1py(size - failed, -rate))


def _trimmed(chances: Floats) -> tuple[int, Floats]:
    kept = np.flatnonzero(chances > _NEGLIGIBLE)
    return (int(kept[0]), chances[kept[0] : kept[-1] + 1]) if len(kept) else (0, chances[:0])


def _chernoff(chances: Floats, sharing: Counts, fatal: int) -> float:
    """Chernoff's bound with Finner's inequality: E exp(t·ΣY) ≤ Π (E exp(t·k·Y))^(1/k).

    Y is 1 if a customer is lost, and k is the degree of the largest open facility that serves it.
    """
    groups, sizes = np.unique(sharing + 1j * np.clip(chances, 1e-300, 1 - 1e-16), return_counts=True)
    shared, lost, kept = groups.real, np.log(groups.imag), np.log1p(-groups.imag)

    def exponent(log_tilt: float) -> float:
        tilt = math.exp(log_tilt)
        return float((sizes / shared * np.logaddexp(kept, lost + tilt * shared)).sum() - tilt * fatal)

    search = optimize.minimize_scalar(exponent, bounds=(-14, 4), method="bounded", options={"xatol": 0.01})
    return math.exp(min(search.fun, 0.0))
