"""How the chance that an attempt fails falls as attempts accumulate."""

from dataclasses import dataclass
from typing import Self, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learning_to_cover.common.checks import finite
from learning_to_cover.common.errors import InputError

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]


@dataclass(frozen=True)
class ErrorModel:
    """The learning curve that a plan assumes: how the chance of failure falls as attempts accumulate.

    After n attempts, the next one fails with probability ε·p / (n + 1)^r + ε·(1 − p).

    Attributes:
        epsilon: ε, the failure rate before any learning, in (0, 1].
        rate: r, the speed of learning, above 0.
        p: The share of that failure rate which learning can remove, in [0, 1].

    Raises:
        InputError: A value is out of range, or every attempt would always fail.

    Examples:
        >>> ErrorModel(epsilon=0.4, rate=0.5).failure(3)
        0.2
    """

    epsilon: float
    rate: float
    p: float = 1.0

    def __post_init__(self) -> None:
        for name in ("epsilon", "rate", "p"):
            object.__setattr__(self, name, finite(name, getattr(self, name)))
        if not 0 < self.epsilon <= 1:
            raise InputError(
                f"epsilon must be above 0 and at most 1, not {self.epsilon:g}. "
                "It is the failure rate before any learning: give 0.4 for 40%."
            )
        if self.rate <= 0:
            raise InputError(f"rate must be above 0, not {self.rate:g}. For no learning, set p to 0.")
        if not 0 <= self.p <= 1:
            raise InputError(
                f"p must be from 0 to 1, not {self.p:g}. It is the share of failures that learning removes."
            )
        if self.best_success < 1e-300:
            raise InputError(
                "No target can be reached: with epsilon 1 and p 0, every attempt fails and nothing "
                "is learned. Lower epsilon or raise p."
            )

    @classmethod
    def from_fit(cls, gamma: float, r: float, beta: float) -> Self:
        """The model of a fitted curve γ / (n + 1)^r + β. A fit that starts above 1 is scaled to 1.

        Args:
            gamma: γ, the part of the failure rate that learning removes.
            r: The speed of learning, above 0.
            beta: β, the part of the failure rate that remains.

        Returns:
            The model with that curve.

        Raises:
            InputError: A value is out of range, or `gamma` and `beta` are both 0.
        """
        gamma = finite("gamma", gamma)
        beta = finite("beta", beta)
        if min(gamma, beta) < 0 or gamma + beta == 0:
            raise InputError(f"gamma and beta must be 0 or more and not both 0, not {gamma:g} and {beta:g}.")
        return cls(min(gamma + beta, 1.0), r, gamma / (gamma + beta))

    @property
    def floor(self) -> float:
        """The failure rate that no amount of learning removes, ε·(1 − p)."""
        return self.epsilon * (1 - self.p)

    @property
    def best_success(self) -> float:
        """The success rate once everything is learned, 1 − floor."""
        return min(1 - self.epsilon + self.epsilon * self.p, 1.0)

    @property
    def c0(self) -> float:
        """The attempts that one success takes once everything is learned: the paper's c₀."""
        return 1 / self.best_success

    @overload
    def failure(self, n: float) -> float: ...
    @overload
    def failure(self, n: ArrayLike) -> Floats: ...
    def failure(self, n: ArrayLike) -> float | Floats:
        """The chance that an attempt fails.

        Args:
            n: The number of earlier attempts, or an array of such numbers.

        Returns:
            The chance, or an array of chances in the shape of `n`.
        """
        value = self.epsilon * (self.p * np.add(n, 1.0) ** -self.rate + (1 - self.p))
        return value if np.ndim(value) else float(value)

    @overload
    def success(self, n: float) -> float: ...
    @overload
    def success(self, n: ArrayLike) -> Floats: ...
    def success(self, n: ArrayLike) -> float | Floats:
        """The chance that an attempt succeeds, accurate even when it is tiny.

        Args:
            n: The number of earlier attempts, or an array of such numbers.

        Returns:
            1 − `failure(n)`, as a number or an array in the shape of `n`.
        """
        value = 1 - self.epsilon - self.epsilon * self.p * np.expm1(-self.rate * np.log1p(n))
        return value if np.ndim(value) else float(value)

    def require_reachable(self, periods: int, tried: int) -> None:
        """Refuse a single round in which every attempt is certain to fail.

        Args:
            periods: The rounds left.
            tried: All earlier attempts, and any offline examples.

        Raises:
            InputError: One round is left, and no attempt in it can succeed.
        """
        if periods == 1 and self.success(tried) == 0:
            raise InputError(
                "The target cannot be reached: with epsilon 1, every attempt in the first round fails. "
                "Allow 2 rounds or more, add offline data, or lower epsilon."
            )
