"""How to bet in a certificate. These choices affect the cost, and never the promise."""

from dataclasses import dataclass

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores

_RATES_TRIED = np.geomspace(0.01, 3, 18)
_LEAST_RATE = 1e-6  # It keeps the arithmetic finite for a row with no value.
_SUREST = 0.995  # No row is taken as certain, since one failure would then lose the whole bet.


@dataclass(frozen=True, eq=False)
class Prospects:
    """For each row of a draw: its chance of being drawn, its estimated chance of success, its value and price."""

    draw_chances: Scores
    success_chances: Scores
    values: Scores
    prices: Scores

    def guesses(self, rate: float) -> Scores:
        """The guesses that make the logarithm of the martingale grow fastest: Kelly's bets.

        With b = (1 - π) exp(λ value guess), setting the growth's derivative to zero gives a quadratic in b.
        """
        drawn = self.draw_chances
        success = np.minimum(self.success_chances, _SUREST)
        rates = self._row_rates(rate)
        discount = np.exp(-rates)
        middle = (1 - drawn) * (1 + discount) + drawn * (success * discount + 1 - success)
        root = np.sqrt(np.maximum(middle**2 - 4 * discount * (1 - drawn), 0))
        return np.log(2 / (middle + root)) / rates

    def credits(self, rate: float) -> Scores:
        """The gain that reading each row is expected to certify."""
        drawn = self.draw_chances
        success = np.minimum(self.success_chances, _SUREST)
        rates = self._row_rates(rate)
        guesses = self.guesses(rate)
        odds_against = (1 - drawn) / drawn
        if_success = np.log1p(-odds_against * np.expm1(-rates * (1 - guesses)))
        if_failure = np.log1p(-odds_against * np.expm1(rates * guesses))
        if_drawn = success * if_success + (1 - success) * if_failure
        return self.values * ((1 - drawn) * guesses + drawn * if_drawn / rates)

    def order(self, rate: float) -> Rows:
        """The rows by falling credit for the cost that reading them adds to the last batch."""
        return np.argsort(-self.credits(rate) / (1 - self.draw_chances) / self.prices, kind="stable")

    def best_rate(self, needed: float, risk: float) -> tuple[float, int]:
        """The rate that is expected to certify `needed` at the least cost, and the number of rows that it reads."""
        expected_gains = self.success_chances * self.values / self.prices
        typical_value = np.average(self.values, weights=expected_gains) if expected_gains.any() else 1.0
        plans = []
        for rate in _RATES_TRIED / typical_value:
            order = self.order(rate)
            credit = self.credits(rate)[order].cumsum()
            wanted = max(needed - typical_value, 0) - np.log(risk) / rate
            depth = int(np.searchsorted(credit, wanted)) + 1
            cost = self.prices[order[:depth]].sum() if depth <= len(order) else np.inf
            plans.append((cost, wanted - credit[-1], float(rate), depth))
        _, _, rate, depth = min(plans)
        return rate, depth

    def _row_rates(self, rate: float) -> Scores:
        return np.maximum(rate * self.values, _LEAST_RATE)
