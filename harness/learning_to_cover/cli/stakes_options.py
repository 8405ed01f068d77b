"""The flags for costs, values and customers. A command takes them as `stakes: StakesFlags = NO_STAKES`."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter

_STAKES = Parameter(group=Group("Costs, values and customers", sort_key=0), show_default=False)
_COLUMNS = Parameter(group=Group("When their columns have other names", sort_key=3), show_default=False)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class StakesFlags:
    """What an attempt costs and what a success brings.

    Args:
        cost: The column that holds each attempt's cost. The total cost is then kept low.
        value: The column that holds what each success brings. The target is then a total of it.
        covers: A table of linked pairs, in the columns facility and customer. The target then counts customers.
        customers: A table of customers with coordinates. The target then counts those within --radius of a success.
        radius: How far a facility reaches, in km.
        weight: The column of --covers or --customers that says how much each customer counts. [default: weight]
        facility: The column of --covers that holds the candidates' ids.
        customer: The column of --covers or --customers that holds the customers' ids.
        latitude: The column of latitudes.
        longitude: The column of longitudes.
        customer_latitude: The customers' column of latitudes, if it differs from the candidates'.
        customer_longitude: The customers' column of longitudes, if it differs from the candidates'.
    """

    cost: Annotated[str | None, _STAKES] = None
    value: Annotated[str | None, _STAKES] = None
    covers: Annotated[str | None, _STAKES] = None
    customers: Annotated[str | None, _STAKES] = None
    radius: Annotated[float | None, _STAKES] = None
    weight: Annotated[str | None, _STAKES] = None
    facility: Annotated[str | None, _COLUMNS] = None
    customer: Annotated[str | None, _COLUMNS] = None
    latitude: Annotated[str | None, _COLUMNS] = None
    longitude: Annotated[str | None, _COLUMNS] = None
    customer_latitude: Annotated[str | None, _COLUMNS] = None
    customer_longitude: Annotated[str | None, _COLUMNS] = None


NO_STAKES = StakesFlags()


def stakes_arguments(flags: StakesFlags) -> dict[str, Any]:
    """The flags that were given, as keyword arguments with the names of `StakesOptions`' fields."""
    return {name: value for name, value in asdict(flags).items() if value is not None}
