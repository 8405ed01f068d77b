"""Plans as HTML tables, which is how a notebook shows them."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Decimal

from learning_to_cover.common.text import printable


def chance(probability: float) -> str:
    """A probability as a percentage, rounded down so as to promise no more."""
    percentage = 100 * Decimal(str(probability))
    if 0 < percentage < Decimal("0.01"):
        return "under 0.01%"
    return f"{percentage.quantize(Decimal('0.01'), ROUND_FLOOR)}%"


def html_table(rows: Sequence[Mapping[str, str]]) -> str:
    """A table with a column for each key of the rows. Every cell is escaped, so text stays text."""
    import pandas as pd  # Planning itself does not need pandas, which is slow to import.

    if not rows:
        return ""
    cells = pd.DataFrame(rows).map(printable)
    # These classes stop a notebook from typesetting the text between two dollar signs as a formula.
    return str(cells.to_html(index=False, escape=True, classes=["tex2jax_ignore", "mathjax_ignore"]))


def skipped_table(skipped: Mapping[str, str]) -> str:
    """A table of the methods that were left out and their reasons, or nothing if there are none."""
    return html_table([{"left out": method, "reason": reason} for method, reason in skipped.items()])
