"""What `ltc plan` prints of its plans: the table, the notes under it and the advice."""

import math

from learning_to_cover.cli.chances import asked_for, hit_cell, rounded_down
from learning_to_cover.cli.output import print_table, say
from learning_to_cover.common.amounts import amount
from learning_to_cover.theory import Comparison, Plan
from learning_to_cover.theory.advice import cheapest_plans

_CONDITIONS = {
    "fixed": "with every batch fixed in advance",
    "last_reacts": "if the last batch can wait for the results",
    "all_react": "if every batch can wait for the results",
}


def print_comparison(comparison: Comparison, risk: float, *, buying: bool) -> None:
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
        say("Batches with a decimal are expected sizes: those methods react to each round's outcome.")
    say("Regret is the cost beyond that of a fully learned model, in attempts.")


def _print_plans(plans: list[Plan], risk: float, *, buying: bool) -> None:
    rows = [_row(one, risk, buying=buying) for one in plans]
    header = list(rows[0])
    numbers = len(header) - 2  # All the columns but the method and the attempts.
    print_table(header, [list(row.values()) for row in rows], align="l" + "r" * numbers)


def _row(found: Plan, risk: float, *, buying: bool) -> dict[str, str]:
    """A plan's cells in the table, by the name of their column."""
    row = {"method": found.method, "total": amount(found.total)}
    if buying:
        row["buy"] = amount(found.offline_bought)
        row["cost"] = amount(found.cost)
    row["regret"] = amount(found.regret)
    # With any other method every attempt may fail, even if a miss is too rare for a float to show.
    highest = 1.0 if found.method == "fully-learned" else math.nextafter(1, 0)
    row["hit probability"] = hit_cell(min(found.hit_probability, highest), risk, meets_risk=found.meets_risk)
    row["attempts in each round"] = " + ".join(amount(batch) for batch in found.schedule)
    return row


def _remarks(found: Plan, risk: float, *, buying: bool) -> list[str]:
    """The notes on one plan that go under the table."""
    remarks = []
    if not found.meets_risk:
        remarks.append(f"! {shortfall(found, risk)}")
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


def shortfall(found: Plan, risk: float) -> str:
    """The sentence for a plan that does not meet the risk."""
    below = f"{found.method} is below the {asked_for(risk)} asked for"
    if found.method == "deterministic":
        return f"{below}: it is a benchmark with no buffer."
    return f"{below}, at {rounded_down(found.hit_probability, risk)}: its guarantee is only asymptotic."


def print_advice(comparison: Comparison) -> None:
    """Print the cheapest plan that meets the risk, for each freedom to react that lowers the cost."""
    advised = cheapest_plans(comparison)
    say("The cheapest of these plans that meets the risk, in attempts:")
    for freedom, found in advised.items():
        average = " on average" if isinstance(found.total, float) else ""
        data = ", with the data that it buys" if found.offline_bought else ""
        say(f"  {_CONDITIONS[freedom]}: {found.method}, {amount(found.cost)}{average}{data}")
    if set(advised) != {"fixed"}:
        say(
            "To size a batch that waits, plan again for what is left, with every example so far as --offline."
        )
