"""`ltc reproduce network`: plan on random graphs of growing size, and store every plan's figures."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.progress import Progress
from learning_to_cover.common.seeds import child_seed, stream
from learning_to_cover.network.planning import solve
from learning_to_cover.network.problem import Problem
from learning_to_cover.paper.network.graphs import bounded_graph
from learning_to_cover.paper.storage import compute_and_store
from learning_to_cover.theory import ErrorModel, algorithm1, hit_probability, regret_exponent

KIND = "network"
Row = dict[str, Any]

_SEED = 0
_LEAST_TARGET = 100  # Each later target is twice the one before.
# How many targets, and how many graphs for each.
_FULL = (5, 10)
_QUICK = (3, 1)
# As the paper prints them.
_DEGREE = 3
_RISK = 0.01
_MODEL = ErrorModel(epsilon=0.4, rate=0.5, p=1.0)
_PERIODS = (2, 3, 4)
_PRINTED_GROWTH = (0.2, 0.3)
# The paper's η and μ, for which it gives no values. These leave room for its buffer at the least target.
_FACILITIES_PER_TARGET = 2
_CUSTOMERS_PER_TARGET = 4


def run_network_study(out: Path, *, quick: bool, progress: Progress | None = None) -> None:
    """Fill `out` with the tables and the manifest that `draw_network_report` reads."""
    sizes, instances = _QUICK if quick else _FULL
    targets = [_LEAST_TARGET * 2**doubling for doubling in range(sizes)]
    settings = {
        "seed": _SEED,
        "setting": {
            "degree": _DEGREE,
            "risk": _RISK,
            "epsilon": _MODEL.epsilon,
            "rate": _MODEL.rate,
            "p": _MODEL.p,
            "instances": instances,
            "facilities_per_target": _FACILITIES_PER_TARGET,
            "customers_per_target": _CUSTOMERS_PER_TARGET,
        },
        "printed_growth": _PRINTED_GROWTH,
    }
    compute = partial(_tables, targets, instances, progress)
    compute_and_store(out, KIND, compute, settings, quick=quick, digits=7)


def _tables(targets: list[int], instances: int, progress: Progress | None) -> dict[str, pd.DataFrame]:
    """The plans on `instances` graphs for each target, and the core model's."""
    graphs = list(product(range(1, instances + 1), targets))
    plans: list[Row] = []
    for done, (instance, target) in enumerate(graphs, 1):
        plans += _plans(target, instance)
        if progress:
            progress("Graphs", done, len(graphs))
    core = [_core(target, periods) for target, periods in product(targets, _PERIODS)]
    return {"plans": pd.DataFrame(plans), "core": pd.DataFrame(core)}


def _plans(target: int, instance: int) -> Iterator[Row]:
    """A row for each method's plan on one random graph."""
    rng = stream(_SEED, "graph", target, instance)
    graph = bounded_graph(_FACILITIES_PER_TARGET * target, _CUSTOMERS_PER_TARGET * target, _DEGREE, rng)
    seed = child_seed(_SEED, "plans", target, instance)
    for method, periods in [("fully-learned", 1), ("no-learning", 1), *product(("paper", "tight"), _PERIODS)]:
        found = solve(Problem(graph, _MODEL, target, periods, _RISK, seed, degree_bound=_DEGREE), method)
        opened = found.to_frame()["facility"].to_numpy()
        yield {
            "target": target,
            "instance": instance,
            "method": method,
            "periods": periods,
            "schedule": " ".join(str(len(ids)) for ids in found.schedule),
            "total": found.total,
            "lower_bound": found.lower_bound,
            "expected_coverage": found.expected_coverage,
            "reach": len(np.unique(graph.edges_of(opened)[1])),
            "hit_probability": found.hit_probability,
            "hit_low": found.hit_interval[0],
            "hit_high": found.hit_interval[1],
            "draws": found.draws,
        }


def _core(target: int, periods: int) -> Row:
    """The core model, in which each facility has one customer of its own."""
    schedule = algorithm1(_MODEL, target, periods, _RISK)
    return {
        "target": target,
        "periods": periods,
        "schedule": " ".join(map(str, schedule)),
        "total": sum(schedule),
        "hit_probability": hit_probability(_MODEL, schedule, target),
        "exponent": regret_exponent(_MODEL, periods),
    }
