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
from learning_to_cover.theory.convolution import hit_probability
from learning_to_cover.theory.methods import METHODS
from learning_to_cover.theory.model import ErrorModel
from learning_to_cover.theory.planning import compare_plans, plan
from learning_to_cover.theory.plans import Comparison, Plan

__all__ = [
    "METHODS",
    "Comparison",
    "ErrorModel",
    "Plan",
    "adaptive_batch",
    "algorithm1",
    "compare_plans",
    "hit_probability",
    "last_batch",
    "learning_exponent",
    "plan",
    "regret_coefficient",
    "regret_exponent",
    "zeta",
]
