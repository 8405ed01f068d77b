"""Reading the tables of a results folder of format 1 as those of today."""

import pandas as pd

from learning_to_cover.learning.whitelist import OVER_CAPACITY

# Format 1 had no costs, values or customers, so each amount is the count that it names here.
_COUNTED_AS = {"cost": "attempts", "cost_to_target": "attempts_to_target", "gain": "successes"}


def from_format_1(table: pd.DataFrame) -> pd.DataFrame:
    """The summary, the replications or the periods, with the columns that a report needs and format 1 lacks."""
    added = {OVER_CAPACITY: table.get(OVER_CAPACITY, 0)}
    for amount, count in _COUNTED_AS.items():
        for end in ("", "_low", "_high"):
            if count + end in table:
                added[amount + end] = table[count + end]
    return table.assign(**added)
