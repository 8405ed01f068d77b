"""A user's costs, values or customers as they were read: the numbers, with the names and places behind them."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.policies.stakes.stakes import PLAIN, Stakes
from learning_to_cover.policies.stakes.units import Units

Places = NDArray[np.float64]  # A row for each place, with its latitude and longitude in degrees.


@dataclass(frozen=True, eq=False)
class Geography:
    """Where the facilities and the customers are. A facility serves the customers within `radius` km."""

    facilities: Places
    customers: Places
    radius: float


@dataclass(frozen=True, eq=False)
class Terms:
    """Policies see only `stakes`. The rest is for messages, reports and maps.

    Attributes:
        stakes: The costs and the kind of gain, in the order of the pool's rows.
        cost_name: The name of the cost column, or '' if the cost is the number of attempts.
        gain_name: The name of the value or weight column, or '' if there is none.
        customer_ids: The id of each customer as text, if the target counts customers.
        geography: The places, if the edges were built from them.
    """

    stakes: Stakes = PLAIN
    cost_name: str = ""
    gain_name: str = ""
    customer_ids: pd.Index | None = None
    geography: Geography | None = None

    @property
    def units(self) -> Units:
        return Units(self.stakes.gain.name, self.gain_name, self.cost_name)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that can change a result. It is '' for a plain campaign."""
        if self.stakes.is_plain:
            return ""
        gain = self.stakes.gain
        parts = {"costs": self.stakes.costs}
        if isinstance(gain, Values):
            parts["values"] = gain.values
        if isinstance(gain, Cover):
            parts |= {"starts": gain.serves.indptr, "served": gain.serves.indices, "weights": gain.weights}
        digest = hashlib.sha256()
        for name, numbers in parts.items():
            if numbers is not None:
                digest.update(name.encode() + np.asarray(numbers, dtype="<f8").tobytes())
        return digest.hexdigest()


PLAIN_TERMS = Terms()
