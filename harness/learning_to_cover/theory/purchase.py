"""How much offline data to buy, when one example costs a fraction of an attempt."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from learning_to_cover.common.checks import MAX_COUNT, finite
from learning_to_cover.common.errors import InputError
from learning_to_cover.theory.asymptotic import learning_exponent, learning_failures
from learning_to_cover.theory.deterministic import buffered_schedule, split_suffices
from learning_to_cover.theory.model import ErrorModel
from learning_to_cover.theory.problem import Problem
from learning_to_cover.theory.search import first_true

_GRID_POINTS = 9
_LEAST_PRICE = 1e-9


def checked_price(offline_cost: float | None) -> float | None:
    """The price of an offline example as a float, or an InputError if it is out of range."""
    if offline_cost is not None and not _LEAST_PRICE <= finite("offline_cost", offline_cost) <= 1:
        raise InputError(
            f"offline_cost must be from {_LEAST_PRICE:g} to 1, not {offline_cost:g}. It is the price of one offline "
            "example as a share of the price of one attempt. For data that is free, set offline."
        )
    return None if offline_cost is None else float(offline_cost)


def asymptotic_data(model: ErrorModel, target: float, periods: int, cost: float) -> float:
    """The N₀ + 1 that minimises cost · N₀ plus the leading term of the regret.

    That term is K · (N₀ + 1)^(−b) with b = r^T · (1 − r) / (1 − r^T), so N₀ + 1 = (b·K / cost)^(1 / (1 + b)).
    """
    decay = learning_exponent(model, periods) + model.rate - 1
    scale = model.c0 * float(learning_failures(model, target, periods))
    return float((max(decay, 0) * scale / cost) ** (1 / (1 + decay)))


def least_purchase(problem: Problem) -> int:
    """The fewest examples to buy: 1 if the target is out of reach without any data, otherwise 0."""
    out_of_reach = problem.periods == 1 and problem.model.success(problem.offline) == 0
    return 1 if out_of_reach else 0


def formula_purchase(problem: Problem, cost: float) -> int:
    """The purchase by the closed form, after the data already held."""
    held = min(asymptotic_data(problem.model, problem.target, problem.periods, cost), MAX_COUNT)
    return max(round(held) - 1 - problem.offline, least_purchase(problem))


def searched_purchase(problem: Problem, cost: float) -> int:
    """The purchase with the least cost under `buffered_schedule`, by a grid that closes in on it.

    The search runs over the total of attempts, each with the least data that makes it enough, so that no
    example is bought that does not save an attempt.
    """
    least = least_purchase(problem)
    total_without_data = sum(buffered_schedule(replace(problem, offline=problem.offline + least)))

    @cache
    def purchase(total: int) -> float:
        """The fewest examples that make this total enough, or infinity if they cost more than they save."""

        def suffices(bought: int) -> bool:
            return split_suffices(replace(problem, offline=problem.offline + bought), total)

        worthwhile = int(min(least + (total_without_data - total) / cost, MAX_COUNT - problem.offline))
        if not suffices(worthwhile):
            return math.inf
        return first_true(lambda bought: bought >= worthwhile or suffices(bought), least, least)

    low, high = problem.target, total_without_data
    while True:
        grid = np.unique(np.linspace(low, high, _GRID_POINTS).round().astype(int)).tolist()
        # A tie goes to the larger total, which buys less.
        cheapest = min(reversed(grid), key=lambda total: total + cost * purchase(total))
        best = grid.index(cheapest)
        if len(grid) > high - low:
            return int(purchase(grid[best]))
        low = grid[max(best - 1, 0)]
        high = grid[min(best + 1, len(grid) - 1)]
