"""A study's offline rows: earlier attempts that train the model of every replication, and are no candidates."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted
from learning_to_cover.data import Pool
from learning_to_cover.data.offline import with_offline
from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.policies.offline_table import read_earlier_attempts

# How often a table of other rows may be refused because some of them happen to equal candidates.
_FALSE_ALARM = 0.001


@dataclass(frozen=True, eq=False)
class Offline:
    """A pool and the offline rows that go with it.

    Attributes:
        pool: The candidates, less those that are offline rows.
        features: A row for each of those candidates, and then one for each offline row.
        outcomes: The outcomes of the offline rows.
        removed: How many candidates were left out because they are offline rows.
    """

    pool: Pool
    features: pd.DataFrame
    outcomes: Outcomes
    removed: int

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the offline rows and their outcomes, the same however their table was saved."""
        rows = self.features.iloc[len(self.pool) :]
        return replace(self.pool, features=rows, labels=self.outcomes).fingerprint


def read_offline(pool: Pool, source: Path | pd.DataFrame) -> Offline:
    """Read earlier attempts as a campaign does, from a table with the pool's features and its label."""
    earlier = read_earlier_attempts(pool, source, pool.options, same_table=False)
    untried = earlier.untried
    features, outcomes = with_offline(untried, earlier.features, earlier.outcomes)
    if not earlier.is_matched:
        _refuse_copies(features, untried)
    return Offline(untried, features, outcomes, removed=len(pool) - len(untried))


def _refuse_copies(features: pd.DataFrame, pool: Pool) -> None:
    """Refuse offline rows that are candidates, where no id can say so: a model would know their outcomes.

    Different rows can have the same features. A new row equals some candidate about as often as a candidate
    equals another, so only more matches than that are copies.
    """
    numbers = [name for name, kind in pool.kinds.items() if kind == "number"]
    with np.errstate(over="ignore"):  # Programs that save a table disagree about a number's last digits.
        rounded = features.astype(dict.fromkeys(numbers, np.float32))
    hashes = pd.util.hash_pandas_object(rounded, index=False)
    candidates = hashes.iloc[: len(pool)]
    offline = hashes.iloc[len(pool) :]
    matches = int(offline.isin(candidates).sum())
    chance_of_match = candidates.duplicated(keep=False).mean()
    too_many = stats.binom.sf(matches - 1, len(offline), chance_of_match) < _FALSE_ALARM
    same_rows = np.array_equal(np.sort(candidates), np.sort(offline))
    if too_many or same_rows:
        raise InputError(
            f"The offline table repeats {counted(matches, 'row')} of {pool.name}, so the model would know the "
            "outcomes of candidates before it attempts them. Take those rows out of one table, or name a "
            "column of ids that both tables have with --id."
        )
