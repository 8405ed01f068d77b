"""A claim of the paper beside our measurement, and the verdict that follows from it."""

from collections.abc import Collection
from typing import NamedTuple


class Claim(NamedTuple):
    claim: str
    measured: str
    verdict: str


def verdict(passed: Collection[bool]) -> str:
    """`passed` holds the claim's test on each case."""
    if all(passed):
        return "Holds"
    return f"Holds in {sum(passed)} of {len(passed)}" if any(passed) else "Does not hold"
