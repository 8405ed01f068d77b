"""A campaign's rounds as a table of text, for the terminal, a notebook and the report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from learning_to_cover.policies.stakes.units import amount_text

if TYPE_CHECKING:
    from learning_to_cover.campaign.status import CampaignStatus

Column = tuple[str, list[str]]  # A heading, and a cell for each round.


def round_columns(status: CampaignStatus) -> list[Column]:
    """The counts of each round, and then its amounts. A dash stands for one that is not known."""
    rounds = status.rounds
    counts: dict[str, list[float | None]] = {
        "Round": [each.period for each in rounds],
        "Batch": [each.size for each in rounds],
        "Attempts": [each.attempts for each in rounds],
        "Successes": [each.successes for each in rounds],
        "Expected": [each.expected_successes for each in rounds],
    }
    columns = []
    for heading, numbers in counts.items():
        columns.append((heading, ["-" if number is None else f"{number:,.0f}" for number in numbers]))
    return columns + amount_columns(status, unknown="-")


def amount_columns(status: CampaignStatus, unknown: str) -> list[Column]:
    """What each round cost and gained in the user's units. A plain campaign has no such column."""
    units = status.units
    amounts = []
    if units.has_costs:
        amounts.append((as_heading(units.cost_label), [each.cost for each in status.rounds]))
    if units.is_total:
        amounts.append((as_heading(units.gain_label), [each.gain for each in status.rounds]))
        amounts.append(("Expected gain", [each.expected_gain for each in status.rounds]))
    columns = []
    for heading, numbers in amounts:
        columns.append((heading, [unknown if number is None else amount_text(number) for number in numbers]))
    return columns


def header_and_rows(columns: list[Column]) -> tuple[list[str], list[list[str]]]:
    """The same table, row by row."""
    header = [heading for heading, _ in columns]
    rows = zip(*(cells for _, cells in columns), strict=True)
    return header, [list(row) for row in rows]


def as_heading(label: str) -> str:
    """A label with a capital first letter. The rest stays as the user spelled it."""
    return label[:1].upper() + label[1:]
