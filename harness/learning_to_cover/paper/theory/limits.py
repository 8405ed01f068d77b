"""The paper's closed forms beside the numerical optimum of its deterministic problem, which has no risk."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from learning_to_cover import theory
from learning_to_cover.paper.theory import printed
from learning_to_cover.theory.asymptotic import batch_laws, learning_failures
from learning_to_cover.theory.deterministic import deterministic_batches
from learning_to_cover.theory.purchase import asymptotic_data

Row = dict[str, Any]

_MODEL = theory.ErrorModel(printed.SETTING["epsilon"], printed.SETTING["rate"], printed.SETTING["p"])
# The closed forms are limits, so they are checked where the lower-order terms have all but gone.
_HUGE_TARGET = 1e20
# A batch is near its limit once the next one dwarfs it. The last two of six differ by only target^0.016.
_HUGE_TARGET_FOR_BATCHES = 1e200


def batch_growth() -> Iterator[Row]:
    """Lemma 1's coefficient and exponent of each batch but the last, beside those in Table 1."""
    target = _HUGE_TARGET_FOR_BATCHES
    for periods, printed_laws in printed.BATCH_GROWTH.items():
        log_coefficients, exponents = batch_laws(_MODEL.rate, periods)
        optimum = deterministic_batches(_MODEL, target, periods)
        for index, (printed_coefficient, printed_exponent) in enumerate(printed_laws):
            yield {
                "target": target,
                "periods": periods,
                "period": index + 1,
                "coefficient": math.exp(log_coefficients[index]) * _MODEL.c0 ** exponents[index],
                "exponent": exponents[index],
                "numerical_coefficient": optimum[index] / target ** exponents[index],
                "printed_coefficient": printed_coefficient,
                "printed_exponent": printed_exponent,
            }


def _numerical_regret(periods: int, offline: float) -> float:
    """The deterministic optimum's regret: its failures, as every attempt would succeed once learned."""
    batches = deterministic_batches(_MODEL, _HUGE_TARGET, periods, offline)
    earlier_attempts = np.concatenate(([0], np.cumsum(batches[:-1])))
    return float(batches @ _MODEL.failure(offline + earlier_attempts))


def offline_data() -> Iterator[Row]:
    """Theorem 2's coefficient for N₀ = γ·m^β offline examples."""
    for periods, gamma, beta in ((3, 4.0, 0.3), (3, 0.25, 0.3), (2, 10.0, 0.5)):
        power, offline = theory.learning_exponent(_MODEL, periods), gamma * _HUGE_TARGET**beta
        scale = _HUGE_TARGET ** ((1 - beta) * power + beta * (1 - _MODEL.rate))
        yield {
            "kind": "held",
            "target": _HUGE_TARGET,
            "periods": periods,
            "gamma": gamma,
            "beta": beta,
            "numerical": _numerical_regret(periods, offline) / scale,
            "corrected": float(learning_failures(_MODEL, _HUGE_TARGET, periods, offline)) / scale,
            "printed": theory.regret_coefficient(_MODEL, periods) * gamma**-power,
        }


def _regret_with_purchase(log_bought: float, periods: int, cost: float) -> float:
    """The price of the examples bought, plus the regret that remains with them."""
    bought = math.exp(log_bought)
    return cost * bought + _numerical_regret(periods, bought)


def bought_data() -> Iterator[Row]:
    """Theorem 3's coefficient, when offline examples can be bought."""
    for periods, cost in ((3, 0.1), (3, 1.0), (2, 0.01)):
        power = theory.learning_exponent(_MODEL, periods)
        scale = _HUGE_TARGET ** theory.learning_exponent(_MODEL, periods + 1)
        search = minimize_scalar(
            _regret_with_purchase,
            bounds=(0, math.log(_HUGE_TARGET)),
            args=(periods, cost),
        )
        bought = asymptotic_data(_MODEL, _HUGE_TARGET, periods, cost)
        corrected = cost * bought + float(learning_failures(_MODEL, _HUGE_TARGET, periods, bought))
        base = theory.regret_coefficient(_MODEL, periods) * cost**power * power
        yield {
            "kind": "bought",
            "target": _HUGE_TARGET,
            "periods": periods,
            "offline_cost": cost,
            "numerical": search.fun / scale,
            "corrected": corrected / scale,
            "printed": base ** (1 / (power + 1)) * (1 + 1 / power),
        }
