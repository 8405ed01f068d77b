"""The posterior of a logistic regression with independent normal priors, on rows grouped into cells."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.special import expit, softmax

from learning_to_cover.learning.candidates import Scores

_NEWTON_STEPS = 100
_CONVERGED = 1e-8
# A Student proposal has heavier tails than the posterior, as importance sampling needs.
_PROPOSAL_FREEDOM = 12


@dataclass(frozen=True, eq=False)
class Regression:
    """`design` has a row for each cell and a column for each coefficient. The counts may be fractions."""

    design: Scores
    attempts: Scores
    successes: Scores
    prior_means: Scores
    prior_spreads: Scores

    def log_density(self, coefficients: Scores) -> Scores:
        """The posterior's, up to a constant, for one vector of coefficients or for a row of them each."""
        log_odds = coefficients @ self.design.T
        softplus = np.maximum(log_odds, 0) + np.log1p(np.exp(-np.abs(log_odds)))
        surprise = (coefficients - self.prior_means) / self.prior_spreads
        return log_odds @ self.successes - softplus @ self.attempts - (surprise**2).sum(axis=-1) / 2

    def mode(self) -> tuple[Scores, Scores]:
        """The likeliest coefficients, and the upper Cholesky factor of the curvature there."""
        precision = self.prior_spreads**-2
        mode = self.prior_means
        for _ in range(_NEWTON_STEPS):
            chance = expit(self.design @ mode)
            residuals = self.successes - self.attempts * chance
            gradient = self.design.T @ residuals - precision * (mode - self.prior_means)
            information = self.attempts * chance * (1 - chance)
            curvature = (self.design.T * information) @ self.design + np.diag(precision)
            factor = cholesky(curvature, check_finite=False)
            step = cho_solve((factor, False), gradient, check_finite=False)
            if gradient @ step < _CONVERGED:
                break
            height = self.log_density(mode)
            while self.log_density(mode + step) < height:
                step /= 2
            mode = mode + step
        return mode, factor

    def draws(self, count: int, rng: np.random.Generator) -> tuple[Scores, Scores]:
        """An even number of draws of the coefficients and their weights, by importance sampling.

        A normal approximation would do with many successes. With a handful it misses the long tail of low
        success rates, which is where a target is missed.
        """
        mode, factor = self.mode()
        freedom = _PROPOSAL_FREEDOM
        normal = rng.standard_normal((count // 2, len(mode)))
        student = normal / np.sqrt(rng.chisquare(freedom, (count // 2, 1)) / freedom)
        noise = np.vstack([student, -student])
        draws = mode + solve_triangular(factor, noise.T).T
        log_proposal = -(freedom + len(mode)) / 2 * np.log1p((noise**2).sum(axis=1) / freedom)
        return draws, softmax(self.log_density(draws) - log_proposal)
