"""`ltc reproduce network`: plan on random graphs of growing size, and store every plan's figures."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learning_to_cover.common.progress import Progress
from learning_to_cover.common.seeds import child_seed, stream
from learning_to_cover.network.graph import Graph
from learning_to_cover.network.planning import NetworkPlan, solve
from learning_to_cover.network.problem import Problem
from learning_to_cover.paper.network import enumeration, optima
from learning_to_cover.paper.network.graphs import bounded_graph, star_graph
from learning_to_cover.paper.storage import compute_and_store
from learning_to_cover.theory import ErrorModel, algorithm1, hit_probability, regret_exponent

KIND = "network"
Row = dict[str, Any]

_SEED = 0
# The paper's buffer fits our graphs from this target. Each later one is twice the one before.
_LEAST_TARGET = 800
# How many graphs for each target, and how many small graphs. The paper draws 10, but large graphs are slow.
_FULL = ((10, 10, 10, 3, 3, 3), 200)
_QUICK = ((1, 1), 10)
# As the paper prints them.
_DEGREE = 3
_RISK = 0.01
_MODEL = ErrorModel(epsilon=0.4, rate=0.5, p=1.0)
_PERIODS = (2, 3, 4)
_PRINTED_GROWTH = (0.2, 0.3)
# The paper's η and μ, for which it gives no values. With these, too few facilities have three customers of
# their own for a cover to avoid overlap, and yet the target can be reached without learning.
_FACILITIES_PER_TARGET = 1.25
_CUSTOMERS_PER_TARGET = 3
# On star graphs: the paper's model, and two with p < 1 that between them reach both cases of Theorem 5.
_STAR_MODELS = (_MODEL, replace(_MODEL, p=0.5), replace(_MODEL, p=0.5, rate=0.8))
# The paper's plans hardly ever miss, so few draws are enough to confirm them.
_PAPER_DRAWS = 2_000
# The seconds that the solver may spend on one cover: so many that a busy machine finds the same one.
_COVER_SECONDS = 600


def run_network_study(out: Path, *, quick: bool, progress: Progress | None = None) -> None:
    """Fill `out` with the tables and the manifest that `draw_network_report` reads."""
    graph_counts, small_graphs = _QUICK if quick else _FULL
    instances = {_LEAST_TARGET * 2**doubling: count for doubling, count in enumerate(graph_counts)}
    settings = {
        "seed": _SEED,
        "setting": {
            "degree": _DEGREE,
            "risk": _RISK,
            "epsilon": _MODEL.epsilon,
            "rate": _MODEL.rate,
            "p": _MODEL.p,
            "instances": max(graph_counts),
            "facilities_per_target": _FACILITIES_PER_TARGET,
            "customers_per_target": _CUSTOMERS_PER_TARGET,
        },
        "printed_growth": _PRINTED_GROWTH,
        "has_optima": True,
    }
    compute = partial(_tables, instances, small_graphs, progress)
    compute_and_store(out, KIND, compute, settings, quick=quick, digits=12)


def _tables(
    instances: dict[int, int], small_graphs: int, progress: Progress | None
) -> dict[str, pd.DataFrame]:
    """Every table of the results, by the name of its file. `instances` is the number of graphs by target."""
    targets = list(instances)
    graphs = [(instance, target) for target in targets for instance in range(1, instances[target] + 1)]
    plans: list[Row] = []
    brackets: list[Row] = []
    for done, (instance, target) in enumerate(graphs, 1):
        problem = _problem(target, instance)
        cover = solve(problem, "fully-learned", _COVER_SECONDS)
        case = {"target": target, "instance": instance}
        plans += [case | _plan_row(problem.graph, found) for found in (cover, *_plans(problem, instance))]
        brackets += [case | row for row in optima.brackets(problem, cover, _PERIODS)]
        if progress:
            progress("Graphs", done, len(graphs))
    core = [_core(target, periods) for target, periods in product(targets, _PERIODS)]
    stars = [
        optima.star_gap(Problem(star_graph(target), model, target, periods, _RISK))
        for model, periods, target in product(_STAR_MODELS, _PERIODS, targets)
    ]
    small = enumeration.small_optima(_MODEL, _DEGREE, small_graphs, stream(_SEED, "small"))
    tables = {"plans": plans, "core": core, "brackets": brackets, "stars": stars, "small": small}
    return {name: pd.DataFrame(rows) for name, rows in tables.items()}


def _problem(target: int, instance: int) -> Problem:
    """The problem of one period on one random graph."""
    rng = stream(_SEED, "graph", target, instance)
    graph = bounded_graph(
        round(_FACILITIES_PER_TARGET * target), _CUSTOMERS_PER_TARGET * target, _DEGREE, rng
    )
    seed = child_seed(_SEED, "plans", target, instance)
    return Problem(graph, _MODEL, target, 1, _RISK, seed, degree_bound=_DEGREE)


def _plans(problem: Problem, instance: int) -> Iterator[NetworkPlan]:
    """The paper's plans on one graph. The methods that search by simulation are slow, and run on the first only."""
    for periods in _PERIODS:
        yield solve(replace(problem, periods=periods, draws=_PAPER_DRAWS), "paper")
    if instance == 1:
        yield solve(problem, "no-learning")
        for periods in _PERIODS:
            yield solve(replace(problem, periods=periods), "tight")


def _plan_row(graph: Graph, found: NetworkPlan) -> Row:
    opened = found.to_frame()["facility"].to_numpy()
    return {
        "method": found.method,
        "periods": len(found.schedule),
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
