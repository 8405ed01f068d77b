"""From a table of customers and a radius to the customers that each candidate serves."""

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted
from learning_to_cover.data import Table, TableOptions
from learning_to_cover.data.ids import numbered
from learning_to_cover.data.wording import quoted
from learning_to_cover.learning.candidates import Scores
from learning_to_cover.policies.stakes.columns import (
    Sheet,
    named_column,
    open_sheet,
    usual_column,
    weight_column,
)
from learning_to_cover.policies.stakes.coordinates import coordinate_column, read_places
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.reach import check_not_swapped, reaches_if_swapped, within_reach
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.policies.stakes.terms import Geography, Places, Terms

_USUAL_IDS = ("customer id", "customer", "id")


def facility_places(candidates: Sheet, options: StakesOptions) -> Places:
    """Where each candidate is."""
    latitude = coordinate_column(candidates.table, "latitude", options.latitude, "--latitude")
    longitude = coordinate_column(candidates.table, "longitude", options.longitude, "--longitude")
    return read_places(candidates, latitude, longitude)


def terms_of_customers(candidates: Sheet, options: StakesOptions, radius: float) -> Terms:
    """The terms, without costs, of covering `options.customers` within the radius."""
    facilities = facility_places(candidates, options)
    hints = TableOptions(id=options.customer_latitude or "latitude", label=options.weight)
    sheet, coordinates = open_sheet(
        options.customers, "customers", candidates.reading, hints, lambda table: _coordinates(table, options)
    )
    places = read_places(sheet, *coordinates)
    weight = weight_column(sheet.table, options.weight)
    weights = np.ones(len(places)) if weight is None else sheet.amounts(weight, "weight")
    if weight is None:
        log.warning(
            f"Every customer of {sheet.table.source} counts as one. --weight names a column of weights."
        )
    check_not_swapped(candidates, facilities, places, radius, "customer")
    check_not_swapped(sheet, places, facilities, radius, "candidate")

    id_column = _id_column(sheet.table, options)
    if id_column is None:
        ids, places, weights = _in_order_of_place(sheet, places, weights)
    else:
        ids, places, weights = _in_order_of_id(sheet, id_column, places, coordinates, weights, weight)
    geography = Geography(facilities, places, radius)
    serves = within_reach(geography)
    if not serves.nnz:
        raise _out_of_reach(geography, sheet)
    return Terms(
        Stakes(Cover(serves, weights)), gain_name=weight or "", customer_ids=ids, geography=geography
    )


def _coordinates(table: Table, options: StakesOptions) -> tuple[str, str]:
    return (
        _coordinate(table, "latitude", options.customer_latitude, options.latitude),
        _coordinate(table, "longitude", options.customer_longitude, options.longitude),
    )


def _coordinate(table: Table, axis: str, own: str | None, of_candidates: str | None) -> str:
    """The customers' own column, or the one named for the candidates if they have it too, or a usual one."""
    if own is None and of_candidates is not None:
        own = usual_column(table, [str(of_candidates)])
    return coordinate_column(table, axis, own, f"--customer-{axis}")


def _id_column(table: Table, options: StakesOptions) -> str | None:
    if options.customer is None:
        return usual_column(table, _USUAL_IDS)
    return named_column(table, options.customer, "--customer")


def _in_order_of_place(sheet: Sheet, places: Places, weights: Scores) -> tuple[pd.Index, Places, Scores]:
    """Each row as a customer of its own, in an order that does not depend on the table's."""
    order = np.lexsort([weights, *places.T])
    ids = pd.Index(sheet.table.row_numbers[order].astype(str), dtype=object)
    return ids, places[order], weights[order]


def _in_order_of_id(
    sheet: Sheet, name: str, places: Places, coordinates: tuple[str, str], weights: Scores, weight: str | None
) -> tuple[pd.Index, Places, Scores]:
    """Each customer once, however many rows repeat it."""
    cells = sheet.table.raw[name].text()
    is_blank = cells == ""
    if is_blank.any():
        raise sheet.refusal(is_blank, f"has no id in {quoted(name)}", "Give every customer an id.")
    customers, ids = numbered(cells.astype(object), "customer")
    weights = sheet.one_each(weight or name, weights, customers, ids, "weights")
    latitudes = sheet.one_each(coordinates[0], places[:, 0], customers, ids, "latitudes")
    longitudes = sheet.one_each(coordinates[1], places[:, 1], customers, ids, "longitudes")
    repeats = len(customers) - len(ids)
    if repeats:
        log.info(
            f"Dropped {counted(repeats, 'repeated row')} of {sheet.table.source}: a customer counts once."
        )
    return pd.Index(ids, dtype=object), np.column_stack([latitudes, longitudes]), weights


def _out_of_reach(geography: Geography, sheet: Sheet) -> InputError:
    remedy = "Check the coordinates, and that --radius is in km."
    if reaches_if_swapped(geography):
        remedy = "Latitude and longitude look swapped in one of the two tables: exchange their names there."
    return InputError(
        f"No customer of {sheet.table.source} is within {geography.radius:,g} km of a candidate. {remedy}"
    )
