"""`ltc reproduce network`: plan on random graphs of growing size, and store every plan's figures."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.folder import claim, refuse_quick_over_full, write_manifest
from learning_to_cover.common.progress import Progress
from learning_to_cover.common.seeds import child_seed, stream
from learning_to_cover.network.planning import solve
from learning_to_cover.network.problem import Problem
from learning_to_cover.paper.network.graphs import bounded_graph
from learning_to_cover.theory import ErrorModel, algorithm1, hit_probability, regret_exponent

KIND = "network"
Row = dict[str, Any]

_SEED = 0
# How many targets, and how many graphs for each.
_FULL, _QUICK = (5, 10), (3, 1)
# As the paper prints them.
_DEGREE, _RISK, _MODEL, _PERIODS = 3, 0.01, ErrorModel(epsilon=0.4, rate=0.5, p=1.0), (2, 3, 4)
_PRINTED_GROWTH = (0.2, 0.3)
# The paper's η and μ, for which it gives no values. These leave room for its buffer at the least target.
_FACILITIES_A_TARGET, _CUSTOMERS_A_TARGET = 2, 4


def run_network_study(out: Path, *, quick: bool, progress: Progress | None = None) -> None:
    """Fill `out` with the tables and the manifest that `draw_network_report` reads."""
    sizes, instances = _QUICK if quick else _FULL
    targets = [100 * 2**doubling for doubling in range(sizes)]
    manifest = {
        "quick": quick,
        "seed": _SEED,
        "setting": {
            "degree": _DEGREE,
            "risk": _RISK,
            "epsilon": _MODEL.epsilon,
            "rate": _MODEL.rate,
            "p": _MODEL.p,
            "instances": instances,
            "facilities_per_target": _FACILITIES_A_TARGET,
            "customers_per_target": _CUSTOMERS_A_TARGET,
        },
        "printed_growth": _PRINTED_GROWTH,
        "command": "ltc reproduce network" + " --quick" * quick,
    }
    graphs = list(product(range(1, instances + 1), targets))
    with claim(out, KIND) as earlier:
        refuse_quick_over_full(out, earlier, quick)
        write_manifest(out, KIND, {**manifest, "complete": False})
        plans: list[Row] = []
        for done, (instance, target) in enumerate(graphs, 1):
            plans += _plans(target, instance)
            if progress:
                progress("Graphs", done, len(graphs))
        core = [_core(target, periods) for target, periods in product(targets, _PERIODS)]
        for name, rows in (("plans", plans), ("core", core)):
            text = pd.DataFrame(rows).to_csv(index=False, float_format="%.7g", lineterminator="\n")
            write_atomically(out / f"{name}.csv", text)
        write_manifest(out, KIND, {**manifest, "complete": True})


def _plans(target: int, instance: int) -> Iterator[Row]:
    rng = stream(_SEED, "graph", target, instance)
    graph = bounded_graph(_FACILITIES_A_TARGET * target, _CUSTOMERS_A_TARGET * target, _DEGREE, rng)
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
