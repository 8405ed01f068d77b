"""What a user asks for in the way of costs, values and customers."""

import os
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

TableSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Amounts: TypeAlias = str | pd.Series  # The name of a column of the candidates, or a Series with their index.


@dataclass(frozen=True, eq=False)
class StakesOptions:
    """Each field is a flag of `ltc run` and `ltc campaign start`, and an argument in Python.

    Attributes:
        cost: What each attempt costs.
        value: What each success brings.
        covers: An edge list, with a row for each facility and customer that it serves.
        customers: A table of customers with their coordinates. It goes with `radius`.
        radius: How far a facility reaches, in km.
        weight: The column of `covers` or `customers` that holds each customer's weight.
        facility: The column of `covers` that holds the candidates' ids.
        customer: The column of `covers` or `customers` that holds the customers' ids.
        latitude: The column of latitudes, in both tables, if it has no usual name.
        longitude: The column of longitudes, likewise.
        customer_latitude: The customers' column of latitudes, if it differs from the candidates'.
        customer_longitude: The customers' column of longitudes, likewise.
    """

    cost: Amounts | None = None
    value: Amounts | None = None
    covers: TableSource | None = None
    customers: TableSource | None = None
    radius: float | None = None
    weight: str | None = None
    facility: str | None = None
    customer: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    customer_latitude: str | None = None
    customer_longitude: str | None = None
