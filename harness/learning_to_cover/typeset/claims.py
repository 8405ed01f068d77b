"""A claim of the paper beside our measurement, and the verdict that follows from it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from learning_to_cover.typeset.document import Document, Text, bold

HOLDS = "Holds"
NOT_MEASURED = "Not measured"
NOT_COUNTED = "Not counted"

CANNOT_FAIL = "it cannot fail"
OUTSIDE_HYPOTHESES = "it was tested outside the hypotheses of its theorem"


class Claim(NamedTuple):
    """One row of the table of claims."""

    claim: str
    measured: str
    verdict: str

    @property
    def counted(self) -> bool:
        """Whether the claim was put to a test that it could have passed or failed."""
        return self.verdict not in (NOT_COUNTED, NOT_MEASURED)


def uncounted(claim: str, measured: str, reason: str) -> Claim:
    """A claim that is listed with its measurement, but gets no verdict and stays out of the tally.

    Args:
        claim: What the paper says.
        measured: What we measured, in whole sentences.
        reason: A clause that ends "Not counted, because ...", such as ``CANNOT_FAIL`` or ``OUTSIDE_HYPOTHESES``.

    Returns:
        The claim, with the reason after its measurement.
    """
    return Claim(claim, f"{measured} {NOT_COUNTED}, because {reason}.", NOT_COUNTED)


def verdict(passed: Collection[bool]) -> str:
    """The verdict on a claim, from whether its test passed on each case."""
    if len(passed) == 0:
        return NOT_MEASURED
    if all(passed):
        return HOLDS
    if any(passed):
        return f"Holds in {sum(passed)} of {len(passed)}"
    return "Does not hold"


def claims_tally(claims: Sequence[Claim]) -> Text:
    """The paragraph that counts the claims that hold, to stand above their table."""
    counted = sum(claim.counted for claim in claims)
    held = sum(claim.verdict == HOLDS for claim in claims)
    guide = "The table below gives each with its measurement."
    if counted < len(claims):
        guide += f" It also lists {len(claims) - counted} that this count leaves out."
    return [bold(f"{held} of the {counted} claims checked hold in full. "), guide]


def claims_table(document: Document, claims: Sequence[Claim], caption: Text) -> None:
    """Add the table of claims. A verdict is in bold when a counted claim does not hold in full."""
    rows: list[list[Text]] = []
    for claim in claims:
        unbroken = claim.verdict.replace(" ", "\u00a0")
        falls_short = claim.counted and claim.verdict != HOLDS
        shown = bold(unbroken) if falls_short else unbroken
        rows.append([claim.claim, claim.measured, shown])
    document.table(["The paper's claim", "Measured", "Verdict"], rows, caption, rules=range(1, len(rows)))
