"""The cases of stakes.py: real tables, with costs, values or customers."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse

from learning_to_cover import Pool, TableOptions, load_pool
from learning_to_cover.common.seeds import stream
from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.reading import read_terms
from learning_to_cover.policies.stakes.stakes import Stakes
from pools import pool_named

CASES = ("geo", "charity-costs", "churn-costs", "values", "hub")
BLIND = "cost-blind"  # the calibrated policy, not told the costs
COSTS_SIGMA = 1.0
VALUES_SIGMA = 2.0


@dataclass(frozen=True, eq=False)
class Case:
    pool: Pool
    stakes: Stakes
    target: float

    def suits(self, policy: str) -> bool:
        if policy == BLIND:
            return self.stakes.costs is not None
        return set(self.stakes.parts) <= set(POLICIES[policy].handles)


def log_normal(pool: Pool, sigma: float) -> np.ndarray:
    return stream(0, "stakes", pool.name).lognormal(sigma=sigma, size=len(pool))


@cache
def fixed_case(name: str, geo: Path | None) -> Case:
    if name == "geo":
        pool = load_pool(geo / "sites.csv", TableOptions(label="success", id="site"), keep_table=True)
        options = StakesOptions(customers=geo / "customers.csv", radius=3, weight="population")
        return Case(pool, read_terms(pool, options).stakes, 6_000_000)
    if name == "values":
        pool = pool_named("churn")
        values = log_normal(pool, VALUES_SIGMA)
        return Case(pool, Stakes(Values(values)), 0.5 * values[pool.labels].sum())
    pool = pool_named(name.removesuffix("-costs"))
    return Case(pool, Stakes(costs=log_normal(pool, COSTS_SIGMA)), {"charity": 427, "churn": 177}[pool.name])


def hub_case(seed: int) -> Case:
    """Each facility serves 5 of 10,000 customers, and a hub a third of the target. The hub is a new row each time."""
    pool = pool_named("churn")
    customers, served, target = 10_000, 5, 1_200
    facility = np.repeat(np.arange(len(pool)), served)
    customer = stream(0, "stakes", "edges").integers(customers, size=len(facility))
    facility = np.append(facility, np.full(target // 3, stream(seed, "hub").integers(len(pool))))
    customer = np.append(customer, np.arange(target // 3))
    edges = sparse.csr_array((np.ones(len(facility)), (facility, customer)), shape=(len(pool), customers))
    return Case(pool, Stakes(Cover(edges.sign(), np.ones(customers))), target)


def case_of(name: str, geo: Path | None, seed: int) -> Case:
    return hub_case(seed) if name == "hub" else fixed_case(name, geo)
