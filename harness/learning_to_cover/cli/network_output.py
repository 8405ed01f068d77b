"""What `ltc network` prints."""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

from learning_to_cover.cli.chances import asked_for, hit_cell, rounded_down
from learning_to_cover.cli.output import print_table, say
from learning_to_cover.common.text import counted, listed

if TYPE_CHECKING:
    from learning_to_cover.network import NetworkComparison, NetworkPlan

# How many ids of a list are printed: usually, and when they are only examples.
_MOST_IDS = 40
_FEW_IDS = 8
_LINE_WIDTH = 100


def print_plan(found: "NetworkPlan", target: int, risk: float, *, abridged: bool) -> None:
    """Print a plan. `abridged` says that the ids are in a file, so a few of each round are enough."""
    say(f"Open {counted(found.total, 'facility', 'facilities')} to cover {counted(target, 'customer')}.")
    say()
    shown = _FEW_IDS if abridged else _MOST_IDS
    for period, ids in enumerate(found.schedule, 1):
        line = f"Round {period} ({len(ids):,}): {listed(ids, shown) or 'none'}"
        say(
            textwrap.fill(
                line, _LINE_WIDTH, subsequent_indent="    ", break_on_hyphens=False, break_long_words=False
            )
        )
    if not abridged and max(map(len, found.schedule)) > shown:
        say("For every id, add --out rounds.csv or --json.")
    say()
    say(f"Method: {found.method}")
    say(f"Expected coverage: {found.expected_coverage:,.1f}, with a buffer of {found.buffer:z,.1f}")
    source = f"95% interval {_interval(found, risk)}, {found.draws:,} draws" if found.draws else "exact"
    say(
        f"Hit probability: {rounded_down(found.hit_probability, risk)} for {asked_for(risk)} asked ({source})"
    )
    if found.lower_bound is not None:
        rivals = "covers the paper's buffer" if found.method == "paper" else "meets the risk"
        gap = "" if found.gap is None else f" (gap {found.gap:.1%})"
        say(f"Lower bound: no plan that {rivals} opens fewer than {found.lower_bound:,}{gap}")


def print_comparison(comparison: "NetworkComparison", risk: float) -> None:
    """Print the methods side by side, with the notes that the table needs."""
    rows = [
        [
            name,
            f"{each.total:,}",
            f"{each.lower_bound:,}",
            f"{each.gap:.1%}",
            f"{each.expected_coverage:,.1f}",
            hit_cell(each.hit_probability, risk, meets_risk=each.meets_risk),
            _interval(each, risk),
        ]
        for name, each in comparison.plans.items()
    ]
    say()
    header = ["method", "total", "lower bound", "gap", "expected coverage", "hit probability", "95% interval"]
    print_table(header, rows, align="lrrrrrr")
    say()
    if not all(each.meets_risk for each in comparison.plans.values()):
        say(f"! Not confirmed to reach the {asked_for(risk)} asked for.")
    if "paper" in comparison.plans:
        say("The lower bound of paper is for plans that cover its buffer.")
    for name, reason in comparison.skipped.items():
        say(f"{name}: left out. {reason}")
    say("no-learning and fully-learned are benchmarks, each judged by its own failure rate.")


def warnings_for(found: "NetworkPlan", risk: float) -> Iterator[str]:
    """What the user should know before relying on this plan."""
    degrees = found.degrees
    if degrees.central_facilities:
        warning = (
            f"Central facilities, with over {counted(degrees.bound, 'customer')} each: "
            f"{listed(degrees.central_facilities, _FEW_IDS)}. They serve "
            f"{counted(degrees.central_customers, 'customer')}, and the paper's degree assumption allows "
            f"about {degrees.allowed:,}."
        )
        if found.method == "tight":
            warning += " This plan does not rely on that assumption."
        yield warning
    if found.method == "paper" and not degrees.holds:
        yield "The graph breaks the paper's degree assumption, so its buffer carries no guarantee."
    if found.method == "fully-learned":
        yield "fully-learned is a benchmark: its figures assume that everything has been learned already."
    if not found.meets_risk:
        verdict = "falls short of" if found.hit_interval[1] < 1 - risk else "could not be confirmed to reach"
        yield f"This plan {verdict} the {asked_for(risk)} asked for. The method tight returns only plans that do."


def _interval(found: "NetworkPlan", risk: float) -> str:
    if not found.draws:
        return "exact"
    return " to ".join(rounded_down(end, risk) for end in found.hit_interval)
