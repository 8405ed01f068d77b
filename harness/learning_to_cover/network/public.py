"""The functions that plan, compare and judge openings on a user's edge list."""

from learning_to_cover.common.checks import warn_of_high_risk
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
        edges: A table file or a DataFrame, with a row for each facility and customer that it serves.
            Facility ids come back as typed in the file, or as the DataFrame's own values.
        target: The customers to cover.
        periods: The rounds of openings. Learning happens between them.
        risk: The accepted chance of missing the target, such as 0.05.
        epsilon: The failure rate before any learning, above 0 and at most 1.
        rate: The speed of learning, above 0. `ErrorModel` gives the formula.
        p: The share of the failure rate that learning can remove, from 0 to 1.
        method: tight, paper, or one of the benchmarks no-learning and fully-learned.
        seed: The root of every random choice.
        draws: The outcomes in each simulation. The default suits the risk and the size of the plan.
        degree_bound: The largest degree that the paper's buffer allows for, its d⋆. The default is read from
            the graph.
        time_limit: The seconds that fully-learned may spend in its solver.
        facility: The column of facility ids, if it has another name.
        customer: The column of customer ids, if it has another name.
        options: How to read an ambiguous edge list.

    Returns:
        The facilities of each period, with their expected coverage and their chance of covering the target.

    Raises:
        InputError: The input is bad, or the method has no plan. The message says what is within reach.

    Examples:
        >>> import pandas as pd
        >>> edges = pd.DataFrame({"facility": list("aabbcd"), "customer": [1, 2, 2, 3, 4, 4]})
        >>> plan_network(edges, target=2, periods=1, risk=0.05, epsilon=0.1, rate=0.5).schedule
        (('a', 'b'),)
    """
    model = ErrorModel(epsilon, rate, p)
    graph = read_graph(edges, facility, customer, options)
    problem = Problem(graph, model, target, periods, risk, seed, draws, degree_bound)
    warn_of_high_risk(problem.risk)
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
    """The plans of every method for one graph and target.

    Args:
        edges: A table file or a DataFrame, with a row for each facility and customer that it serves.
            Facility ids come back as typed in the file, or as the DataFrame's own values.
        target: The customers to cover.
        periods: The rounds of openings. Learning happens between them.
        risk: The accepted chance of missing the target, such as 0.05.
        epsilon: The failure rate before any learning, above 0 and at most 1.
        rate: The speed of learning, above 0. `ErrorModel` gives the formula.
        p: The share of the failure rate that learning can remove, from 0 to 1.
        seed: The root of every random choice.
        draws: The outcomes in each simulation. The default suits the risk and the size of the plan.
        degree_bound: The largest degree that the paper's buffer allows for, its d⋆. The default is read from
            the graph.
        time_limit: The seconds that fully-learned may spend in its solver.
        facility: The column of facility ids, if it has another name.
        customer: The column of customer ids, if it has another name.
        options: How to read an ambiguous edge list.

    Returns:
        Each method's plan. A method that has none is skipped, with its reason.

    Raises:
        InputError: The edge list cannot be read, an argument is out of range, or the target exceeds the
            number of customers.
    """
    model = ErrorModel(epsilon, rate, p)
    graph = read_graph(edges, facility, customer, options)
    problem = Problem(graph, model, target, periods, risk, seed, draws, degree_bound)
    warn_of_high_risk(problem.risk)
    return planning.compare(problem, time_limit)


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

    Args:
        edges: A table file or a DataFrame, with a row for each facility and customer that it serves.
            Facility ids come back as typed in the file, or as the DataFrame's own values.
        schedule: A list of facility ids for each period, or a file or DataFrame with the columns period
            (from 1) and facility.
        target: The customers to cover.
        risk: The accepted chance of missing the target, such as 0.05.
        epsilon: The failure rate before any learning, above 0 and at most 1.
        rate: The speed of learning, above 0. `ErrorModel` gives the formula.
        p: The share of the failure rate that learning can remove, from 0 to 1.
        seed: The root of every random choice.
        draws: The outcomes in each simulation. The default suits the risk and the size of the plan.
        degree_bound: The largest degree that the paper's buffer allows for, its d⋆. The default is read from
            the graph.
        facility: The column of facility ids, if it has another name.
        customer: The column of customer ids, if it has another name.
        options: How to read an ambiguous edge list.

    Returns:
        Your plan with those figures, under the method name "given".

    Raises:
        InputError: A table cannot be read, an argument is out of range, or the schedule is empty, repeats a
            facility or names one that is not in the edge list.
    """
    model = ErrorModel(epsilon, rate, p)
    graph = read_graph(edges, facility, customer, options)
    plan, periods = read_plan(schedule, graph)
    problem = Problem(graph, model, target, periods, risk, seed, draws, degree_bound)
    warn_of_high_risk(problem.risk)
    return planning.evaluate(problem, plan)
