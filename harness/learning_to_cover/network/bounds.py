"""Proved limits on the chance of missing the target, for risks too small for simulation to see."""

import math

import numpy as np
from scipy import optimize, special

from learning_to_cover.network.coverage import uncovered
from learning_to_cover.network.graph import Graph
from learning_to_cover.network.small import MOST_LISTED, exact_miss
from learning_to_cover.theory.convolution import ALWAYS_ZERO, Distribution
from learning_to_cover.theory.model import Counts, Floats

# Chances below this are dropped. All of them together are far below the least risk that can be asked for.
_NEGLIGIBLE = 1e-28
# Chernoff's bound holds at any tilt. The best one is sought between these logarithms.
_LOG_TILT_RANGE = (-14, 4)


def bound_is_exact(graph: Graph, failure: Floats, target: int) -> bool:
    """Whether `miss_bound` is the chance of a miss itself.

    It is when few facilities open, when no two of them share a customer, or when the result is certain.
    """
    is_open = failure < 1
    suppliers = graph.served_by @ is_open  # For each customer, its open facilities.
    if np.count_nonzero(is_open) <= MOST_LISTED or suppliers.max() <= 1:
        return True
    within_reach = np.count_nonzero(suppliers)
    never_lost = np.count_nonzero(graph.served_by @ (failure == 0))
    return bool(within_reach < target or never_lost >= target)


def miss_bound(graph: Graph, failure: Floats, target: int) -> float:
    """An upper bound on the chance of covering fewer than `target`. See also `bound_is_exact`."""
    live = np.flatnonzero(failure < 1)
    live = live[np.lexsort((-graph.degrees[live], failure[live]))]
    positions, customers, starts = graph.edges_by_customer(live)
    fatal = len(starts) - target + 1  # Losing this many of the customers within reach is a miss.
    if fatal <= 0:
        return 1.0
    if len(live) <= MOST_LISTED:
        return exact_miss(graph, failure, target)
    # Count each customer only through its safest facility. Losses are then independent, and no smaller.
    safest_facilities = positions[starts]
    customers_counted = np.bincount(safest_facilities, minlength=len(live))
    bound = _tail(customers_counted, failure[live], fatal)
    has_overlap = len(starts) < len(positions)
    if has_overlap:
        chances = uncovered(graph, failure)[customers[starts]]
        sharing = np.maximum.reduceat(graph.degrees[live][positions], starts)
        markov = chances.sum() / fatal
        bound = min(bound, markov, _chernoff(chances, sharing, fatal))
    return min(float(bound), 1.0)


def _tail(weights: Counts, rates: Floats, fatal: int) -> float:
    """The chance of losing `fatal` or more, when each weight is lost independently at its rate."""
    counted = weights > 0
    groups = _distinct_pairs(weights[counted], rates[counted])
    lost = ALWAYS_ZERO  # The loss so far, in the outcomes in which it is not yet fatal.
    tail = 0.0
    for weight, rate, size in zip(*groups, strict=True):
        failures = Distribution(0, _binomial(size, rate)).above(_NEGLIGIBLE)
        lost = _plus_multiple(lost, failures, weight)
        safe = max(fatal - lost.start, 0)
        tail += lost.mass[safe:].sum()
        lost = Distribution(lost.start, lost.mass[:safe]).above(_NEGLIGIBLE)
        if not lost.mass.size:
            break
    return tail


def _distinct_pairs(counts: Counts, chances: Floats) -> tuple[Counts, Floats, Counts]:
    """The distinct pairs of a count and a chance, in rising order, and how many times each occurs."""
    order = np.lexsort((chances, counts))
    counts = counts[order]
    chances = chances[order]
    is_new = np.ones(len(order), dtype=bool)
    is_new[1:] = (counts[1:] != counts[:-1]) | (chances[1:] != chances[:-1])
    starts = np.flatnonzero(is_new)
    return counts[starts], chances[starts], np.diff(starts, append=len(order))


def _plus_multiple(base: Distribution, count: Distribution, weight: int) -> Distribution:
    """The distribution of base + weight × count. Both branches give it, and the shorter loop is taken."""
    mass = np.zeros(base.mass.size + weight * (count.mass.size - 1))
    if weight < count.mass.size:
        for offset in range(min(weight, base.mass.size)):
            mass[offset::weight] = np.convolve(base.mass[offset::weight], count.mass)
    else:
        for step, chance in enumerate(count.mass):
            shift = step * weight
            mass[shift : shift + base.mass.size] += chance * base.mass
    return Distribution(base.start + weight * count.start, mass)


def _binomial(size: int, rate: float) -> Floats:
    """The law of the failures among `size`. Importing scipy.stats for it would slow every command."""
    failed = np.arange(size + 1)
    log_ways = -math.log(size + 1) - special.betaln(failed + 1, size - failed + 1)
    return np.exp(log_ways + special.xlogy(failed, rate) + special.xlog1py(size - failed, -rate))


def _chernoff(chances: Floats, sharing: Counts, fatal: int) -> float:
    """Chernoff's bound with Finner's inequality: E exp(t·ΣY) ≤ Π (E exp(t·k·Y))^(1/k).

    Y is 1 if a customer is lost, and k is the degree of the largest open facility that serves it.
    """
    chances = np.clip(chances, 1e-300, 1 - 1e-16)  # Both logarithms below must be finite.
    degrees, chances, sizes = _distinct_pairs(sharing, chances)
    log_lost = np.log(chances)
    log_kept = np.log1p(-chances)

    def exponent(log_tilt: float) -> float:
        tilt = math.exp(log_tilt)
        log_moments = np.logaddexp(log_kept, log_lost + tilt * degrees)
        return float((sizes / degrees * log_moments).sum() - tilt * fatal)

    search = optimize.minimize_scalar(
        exponent, bounds=_LOG_TILT_RANGE, method="bounded", options={"xatol": 0.01}
    )
    return math.exp(min(search.fun, 0.0))
