"""The error model, its benchmarks and its schedules. Nothing here reads data or writes files."""

from learning_to_cover.theory.asymptotic import (
    adaptive_batch,
    algorithm1,
    learning_exponent,
    regret_coefficient,
    regret_exponent,
    zeta,
)
from learning_to_cover.theory.binomial import last_batch
from learning_to_cover.theory.model import ErrorModel

__all__ = [
    "ErrorModel",
    "adaptive_batch",
    "algorithm1",
    "last_batch",
    "learning_exponent",
    "regret_coefficient",
    "regret_exponent",
    "zeta",
]
