"""What a user asks for in the way of costs, values and customers."""

import os
from dataclasses import dataclass, fields
from typing import TypeAlias

import pandas as pd

from learning_to_cover.common.checks import finite
from learning_to_cover.common.errors import InputError

TableSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Amounts: TypeAlias = str | pd.Series  # The name of a column of the candidates, or a Series with their index.

# The options that mean nothing alone, each with those that it may go with.
_GOES_WITH = {
    "radius": ("customers",),
    "weight": ("covers", "customers"),
    "facility": ("covers",),
    "customer": ("covers", "customers"),
    "latitude": ("customers",),
    "longitude": ("customers",),
    "customer_latitude": ("customers",),
    "customer_longitude": ("customers",),
}
_GAINS = ("value", "covers", "customers")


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

    @property
    def given(self) -> list[str]:
        """The names of the options that are set."""
        return [field.name for field in fields(self) if getattr(self, field.name) is not None]

    def check(self) -> None:
        """Refuse options that do not go together, before any table is read."""
        given = self.given
        gains = [_flag(name) for name in _GAINS if name in given]
        if len(gains) > 1:
            raise InputError(
                f"{' and '.join(gains)} each say what the target counts. Give one of them. "
                "To give customers a worth, use --weight."
            )
        for name, partners in _GOES_WITH.items():
            if name in given and set(partners).isdisjoint(given):
                needed = " or ".join(map(_flag, partners))
                raise InputError(f"{_flag(name)} goes with {needed}. Add that, or leave out {_flag(name)}.")
        if self.customers is None:
            return
        if self.radius is None:
            raise InputError("--customers needs --radius: how far a facility reaches, in km.")
        if finite("--radius", self.radius) <= 0:
            raise InputError(f"--radius must be a distance in km above 0, not {self.radius}.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
