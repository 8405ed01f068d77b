"""A live campaign: ask whom to attempt, attempt them, and tell the outcomes."""

from pathlib import Path

import pandas as pd

from learning_to_cover import Campaign

EXAMPLES = Path(__file__).parent


def attempt(sites: pd.Index) -> pd.Series:
    """Stand in for the weeks in which you open these sites and see which of them enrol."""
    known = pd.read_csv(EXAMPLES / "sites.csv", index_col="site")
    return known.loc[sites, "enrolled"] == "yes"


candidates = pd.read_csv(EXAMPLES / "candidates.csv", index_col="site")
campaign = Campaign(candidates, target=60, periods=3, risk=0.05, seed=0)

while not campaign.done:
    batch = campaign.ask()
    outcomes = attempt(batch)
    campaign.tell(outcomes)

print(campaign.status())
