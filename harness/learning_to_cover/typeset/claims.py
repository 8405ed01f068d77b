"""A claim of the paper beside our measurement, and the verdict that follows from it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from learning_to_cover.typeset.document import Document, Text, bold

HOLDS = "Holds"


class Claim(NamedTuple):
    """One row of the table of claims."""

    claim: str
    measured: str
    verdict: str


def verdict(passed: Collection[bool]) -> str:
    """The verdict on a claim, from whether its test passed on each case."""
    if len(passed) == 0:
        return "Not measured"
    if all(passed):
        return HOLDS
    if any(passed):
        return f"Holds in {sum(passed)} of {len(passed)}"
    return "Does not hold"


def claims_tally(claims: Sequence[Claim]) -> Text:
    """The paragraph that counts the claims that hold, to stand above their table."""
    held = sum(claim.verdict == HOLDS for claim in claims)
    return [
        bold(f"{held} of the {len(claims)} claims checked hold in full. "),
        "The table below gives each with its measurement.",
    ]


def claims_table(document: Document, claims: Sequence[Claim], caption: Text) -> None:
    """Add the table of claims. A verdict is in bold unless the claim holds in full."""
    rows: list[list[Text]] = []
    for claim in claims:
        unbroken = claim.verdict.replace(" ", "\u00a0")
        shown = unbroken if claim.verdict == HOLDS else bold(unbroken)
        rows.append([claim.claim, claim.measured, shown])
    document.table(["The paper's claim", "Measured", "Verdict"], rows, caption, rules=range(1, len(rows)))
