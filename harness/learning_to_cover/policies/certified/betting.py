"""How to bet in a certificate. These choices affect the cost, and never the promise."""

from dataclasses import dataclass

import numpy as np

from learning_to_cover.learning.candidates import Rows, Scores

_RATES_TRIED = np.geomspace(0.01, 3, 18)
_SUREST = 0.995  # No row is taken as certain, since one failure would then lose the whole bet.


@dataclass(frozen=True, eq=False)
class Prospects:
    """For each row of a draw: its chance of being drawn, and its estimated chance of success."""

    draw_chances: Scores
    success_chances: Scores

    def guesses(self, rate: float) -> Scores:
        """The guesses that make the logarithm of the martingale grow fastest: Kelly's bets.

        With b = (1 - π) exp(λ guess), setting the growth's derivative to zero gives a quadratic in b.
        """
        drawn = self.draw_chances
        success = np.minimum(self.success_chances, _SUREST)
        discount = np.exp(-rate)
        middle = (1 - drawn) * (1 + discount) + drawn * (success * discount + 1 - success)
        root = np.sqrt(np.maximum(middle**2 - 4 * discount * (1 - drawn), 0))
        return np.log(2 / (middle + root)) / rate

    def credits(self, rate: float) -> Scores:
        """The successes that reading each row is expected to certify."""
        drawn = self.draw_chances
        success = np.minimum(self.success_chances, _SUREST)
        guesses = self.guesses(rate)
        odds_against = (1 - drawn) / drawn
        if_success = np.log1p(-odds_against * np.expm1(-rate * (1 - guesses)))
        if_failure = np.log1p(-odds_against * np.expm1(rate * guesses))
        if_drawn = success * if_success + (1 - success) * if_failure
        return (1 - drawn) * guesses + drawn * if_drawn / rate

    def order(self, rate: float) -> Rows:
        """The rows by falling credit for each attempt that reading them adds to the last batch."""
        return np.argsort(-self.credits(rate) / (1 - self.draw_chances), kind="stable")

    def best_rate(self, needed: float, risk: float) -> tuple[float, int]:
        """The rate that is expected to certify `needed` with the fewest rows read, and that number of rows."""
        plans = []
        for rate in _RATES_TRIED:
            credit = self.credits(rate)[self.order(rate)].cumsum()
            wanted = max(needed - 1, 0) - np.log(risk) / rate
            depth = int(np.searchsorted(credit, wanted)) + 1
            plans.append((depth, wanted - credit[-1], float(rate)))
        depth, _, rate = min(plans)
        return rate, depth
