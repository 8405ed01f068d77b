"""`ltc plan`: how large each period should be, before any data exists."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from learning_to_cover.cli.chances import asked_for, hit_cell, rounded_down
from learning_to_cover.cli.output import note, print_json, print_table, say
from learning_to_cover.common.amounts import amount
from learning_to_cover.common.text import counted

if TYPE_CHECKING:
    from learning_to_cover.theory import Comparison, ErrorModel, Plan


def plan(
    *,
    target: int,
    periods: int,
    risk: float,
    epsilon: float,
    rate: float,
    p: float = 1.0,
    offline: int = 0,
    offline_cost: float | None = None,
    method: str | None = None,
    json: bool = False,
) -> None:
    """Size each period from an assumed learning curve, with no data.

    After n attempts, the next one fails with probability epsilon * (p / (n + 1)^rate + 1 - p).

    The benchmarks are no-learning, deterministic and fully-learned.

    Example: ltc plan --target 100 --periods 4 --risk 0.01 --epsilon 0.4 --rate 0.5

    Args:
        target: Successes needed.
        periods: Rounds of attempts. Learning happens between them.
        risk: Accepted chance of missing the target, such as 0.05.
        epsilon: Failure rate before any learning, above 0 and at most 1.
        rate: Speed of learning, above 0. 0.5 is typical.
        p: Share of the failure rate that learning can remove, from 0 to 1.
        offline: Labelled examples held before the first period.
        offline_cost: Price of an offline example, as a share of an attempt. The plan says how many to buy.
        method: algorithm1, exact, semi-adaptive, adaptive, dp, or a benchmark's name. Default: compare all.
        json: Print JSON.
    """
    from learning_to_cover import theory

    problem = target, periods, risk, epsilon, rate, p
    if method is None:
        comparison = theory.compare_plans(*problem, offline=offline, offline_cost=offline_cost)
    else:
        found = theory.plan(*problem, method=method, offline=offline, offline_cost=offline_cost)
        comparison = theory.Comparison({method: found}, {})
    growth = _growth(theory.ErrorModel(epsilon, rate, p), periods)

    if json:
        headline = comparison.plans[method or "algorithm1"]
        answer = asdict(headline) | growth
        if method is None:
            answer |= asdict(comparison)
        print_json(answer)
        if not headline.meets_risk:
            note(_shortfall(headline, risk))
        return

    say(f"{counted(target, 'success', 'successes')} in {counted(periods, 'period')}, {asked_for(risk)} sure")
    say()
    buying = offline_cost is not None
    _print_comparison(comparison, risk, buying=buying)
    if method is None and not offline and not buying and growth["regret_exponent"]:
        factor = f"{growth['regret_coefficient']:.3g} * " if growth["regret_coefficient"] else ""
        say(f"For large targets, algorithm1's grows as {factor}target^{growth['regret_exponent']:.3g}.")


def _growth(model: "ErrorModel", periods: int) -> dict[str, float | None]:
    """How the regret grows with the target, by Theorem 1.

    There is no coefficient where the noise of the outcomes outgrows the cost of learning.
    """
    from learning_to_cover.theory import learning_exponent, regret_coefficient, regret_exponent

    exponent = regret_exponent(model, periods)
    known = exponent == learning_exponent(model, periods)
    return {
        "regret_exponent": exponent,
        "regret_coefficient": regret_coefficient(model, periods) if known else None,
    }


def _print_comparison(comparison: "Comparison", risk: float, *, buying: bool) -> None:
    """Print the table of plans and the notes under it. `buying` says that offline data has a price."""
    plans = list(comparison.plans.values())
    _print_plans(plans, risk, buying=buying)
    say()
    for one in plans:
        for remark in _remarks(one, risk, buying=buying):
            say(remark)
    for name, reason in comparison.skipped.items():
        say(f"{name}: left out. {reason}")
    if any(isinstance(one.total, float) for one in plans):
        say("Batches with a decimal are expected sizes: those methods react to each period's outcome.")
    say("Regret is the cost beyond that of a fully learned model, in attempts.")


def _print_plans(plans: list["Plan"], risk: float, *, buying: bool) -> None:
    rows = [_row(one, risk, buying=buying) for one in plans]
    header = list(rows[0])
    numbers = len(header) - 2  # All the columns but the method and the attempts.
    print_table(header, [list(row.values()) for row in rows], align="l" + "r" * numbers)


def _row(found: "Plan", risk: float, *, buying: bool) -> dict[str, str]:
    """A plan's cells in the table, by the name of their column."""
    row = {"method": found.method, "total": amount(found.total)}
    if buying:
        row["buy"] = amount(found.offline_bought)
        row["cost"] = amount(found.cost)
    row["regret"] = amount(found.regret)
    row["hit probability"] = hit_cell(found.hit_probability, risk, meets_risk=found.meets_risk)
    row["attempts in each period"] = " + ".join(amount(batch) for batch in found.schedule)
    return row


def _remarks(found: "Plan", risk: float, *, buying: bool) -> list[str]:
    """The notes on one plan that go under the table."""
    remarks = []
    if not found.meets_risk:
        remarks.append(f"! {_shortfall(found, risk)}")
    if found.lower_bound is not None:
        rivals = "fixed schedules" if found.method == "exact" else "policies whose last batch meets the risk"
        if buying:
            rivals += ", given the data that it buys"
        if found.optimal:
            remarks.append(f"{found.method}: proved optimal among {rivals}.")
        else:
            least = amount(found.lower_bound)
            remarks.append(f"{found.method}: optimality not proved. The lower bound is {least} for {rivals}.")
    if found.standard_error:
        error = f"{found.standard_error:,.2f}"
        remarks.append(f"{found.method}: estimated by simulation; the total's standard error is {error}.")
    return remarks


def _shortfall(found: "Plan", risk: float) -> str:
    below = f"{found.method} is below the {asked_for(risk)} asked for"
    if found.method == "deterministic":
        return f"{below}: it is a benchmark with no buffer."
    return (
        f"{below}, at {rounded_down(found.hit_probability, risk)}: its guarantee is only asymptotic. "
        "The methods exact and semi-adaptive meet the risk."
    )
