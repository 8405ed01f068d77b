"""`ltc network`."""

from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.network import NetworkComparison, NetworkPlan, planning
from learning_to_cover.network.problem import Problem
from learning_to_cover.network.tables import Schedule, Source, read_graph, read_plan
from learning_to_cover.theory import ErrorModel

__all__ = ["compare_network_plans", "evaluate_network_plan", "plan_network"]


def plan_network(
    edges: Source,
    target: int,
    periods: int,
    risk: float,
    epsilon: float,
    rate: float,
    p: float = 1.0,
    *,
    method: str = "tight",
    seed: int = 0,
    draws: int | None = None,
    degree_bound: int | None = None,
    time_limit: float = planning.TIME_LIMIT,
    facility: str | None = None,
    customer: str | None = None,
    options: TableOptions = DEFAULTS,
) -> NetworkPlan:
    """Which facilities to open in each period, to cover `target` customers with probability 1 − `risk`.

    Args:
        edges: a table file or a DataFrame, with a row for each facility and customer that it serves.
            Facility ids come back as typed in the file, or as the DataFrame's own values.
        epsilon, rate, p: as in `ErrorModel`.
        method: tight, paper, or one of the benchmarks no-learning and fully-learned.
        seed: the root of every random choice.
        draws: the outcomes in each simulation. The default suits the risk and the size of the plan.
        degree_bound: the paper's d⋆, in place of the one read from the graph.
        time_limit: the seconds that fully-learned may spend in its solver.
        facility, customer: the names of those two columns, if they have others.
        options: how to read an ambiguous file.

    Raises:
        InputError: The input is bad, or the method has no plan. The message says what is within reach.

    >>> import pandas as pd
    >>> edges = pd.DataFrame({"facility": list("aabbcd"), "customer": [1, 2, 2, 3, 4, 4]})
    >>> plan_network(edges, target=2, periods=1, risk=0.05, epsilon=0.1, rate=0.5).schedule
    (('a', 'b'),)
    """
    model, graph = ErrorModel(epsilon, rate, p), read_graph(edges, facility, customer, options)
    problem = Problem(graph, model, target, periods, risk, seed, draws, degree_bound)
    return planning.solve(problem, method, time_limit)


def compare_network_plans(
    edges: Source,
    target: int,
    periods: int,
    risk: float,
    epsilon: float,
    rate: float,
    p: float = 1.0,
    *,
    seed: int = 0,
    draws: int | None = None,
    degree_bound: int | None = None,
    time_limit: float = planning.TIME_LIMIT,
    facility: str | None = None,
    customer: str | None = None,
    options: TableOptions = DEFAULTS,
) -> NetworkComparison:
    """`plan_network` by every method. One that has no plan is skipped, with its reason."""
    model, graph = ErrorModel(epsilon, rate, p), read_graph(edges, facility, customer, options)
    return planning.compare(
        Problem(graph, model, target, periods, risk, seed, draws, degree_bound), time_limit
    )


def evaluate_network_plan(
    edges: Source,
    schedule: Schedule,
    target: int,
    risk: float,
    epsilon: float,
    rate: float,
    p: float = 1.0,
    *,
    seed: int = 0,
    draws: int | None = None,
    degree_bound: int | None = None,
    facility: str | None = None,
    customer: str | None = None,
    options: TableOptions = DEFAULTS,
) -> NetworkPlan:
    """The expected coverage of a plan of your own, and its chance of covering `target` customers.

    `schedule` is a list of facility ids for each period, or a file or DataFrame with the columns period
    (from 1) and facility. The rest is as in `plan_network`.
    """
    model, graph = ErrorModel(epsilon, rate, p), read_graph(edges, facility, customer, options)
    plan, periods = read_plan(schedule, graph)
    return planning.evaluate(Problem(graph, model, target, periods, risk, seed, draws, degree_bound), plan)
