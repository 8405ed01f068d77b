"""Distances on the sphere: which customers a facility reaches, and which places look swapped."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.data.wording import rows_named
from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.policies.stakes.columns import Sheet
from learning_to_cover.policies.stakes.coordinates import LIMITS
from learning_to_cover.policies.stakes.terms import Geography, Places

EARTH_RADIUS = 6371.0088  # km, the mean
MOST_EDGES = 100_000_000  # They take 12 bytes each.
_PAIRS_AT_ONCE = 20_000_000  # A query returns no more edges than this, whatever the radius.
_ROUNDING = 1e-9  # km. A customer at exactly the radius is within it.

# A place looks swapped if the other table has nothing within _FAR of it, but something _NEAR its mirror image.
_FAR = 500  # km
_NEAR = 25  # km
_FAR_IN_RADII = 10


def within_reach(geography: Geography) -> sparse.csr_array:
    """A row for each facility, with a 1 for each customer within the radius."""
    from sklearn.neighbors import BallTree

    facilities = np.radians(geography.facilities)
    tree = BallTree(np.radians(geography.customers), metric="haversine")
    angle = _angle(geography.radius)
    step = max(1, _PAIRS_AT_ONCE // len(geography.customers))
    served = []
    edges = 0
    for start in range(0, len(facilities), step):
        for customers in tree.query_radius(facilities[start : start + step], angle):
            served.append(np.sort(customers.astype(np.int32)))
            edges += len(customers)
        if edges > MOST_EDGES:
            raise InputError(
                f"A radius of {geography.radius:,g} km links over {MOST_EDGES:,} pairs of a facility and a "
                "customer. Check that it is in km, or merge nearby customers and add up their weights."
            )
    starts = np.cumsum([0, *map(len, served)], dtype=np.int32)
    columns = np.concatenate(served)
    served.clear()
    return sparse.csr_array(
        (np.ones(edges), columns, starts), shape=(len(facilities), len(geography.customers))
    )


def check_not_swapped(sheet: Sheet, places: Places, others: Places, radius: float, other_kind: str) -> None:
    """Refuse rows that lie among the other table's places only with latitude and longitude exchanged.

    If most remote rows have no such explanation, it may be chance, and they only get a warning.
    """
    far = max(_FAR, _FAR_IN_RADII * radius)
    tree = KDTree(_points(others))
    is_remote = ~_has_neighbour(places, tree, far)
    looks_swapped = is_remote & (np.abs(places[:, 1]) <= LIMITS["latitude"])
    looks_swapped[looks_swapped] = _has_neighbour(places[looks_swapped, ::-1], tree, max(_NEAR, radius))
    if not looks_swapped.any():
        return
    if 2 * looks_swapped.sum() <= is_remote.sum():
        rows = rows_named(sheet.table.row_numbers[looks_swapped])
        log.warning(f"Latitude and longitude may be swapped in {rows} of {sheet.table.source}.")
        return
    latitude, longitude = places[looks_swapped.argmax()]
    fault = (
        f"is at latitude {latitude:g} and longitude {longitude:g}, over {far:,g} km from every {other_kind}, "
        "but would be near one with the two swapped"
    )
    remedy = "Swap them back."
    if is_remote.all():
        remedy = "One of the two tables has its columns swapped: exchange their names there."
    raise sheet.refusal(looks_swapped, fault, remedy)


def reaches_if_swapped(geography: Geography) -> bool:
    """Whether a facility would reach a customer if one table's columns were exchanged."""
    tree = KDTree(_points(geography.customers))
    return bool(_has_neighbour(geography.facilities[:, ::-1], tree, geography.radius).any())


def _angle(distance: float) -> float:
    return min((distance + _ROUNDING) / EARTH_RADIUS, np.pi)


def _points(places: Places) -> np.ndarray:
    """Places as points on the unit sphere, where the nearest one is far quicker to find."""
    latitude, longitude = np.radians(places).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _has_neighbour(places: Places, tree: KDTree, distance: float) -> Outcomes:
    chord = 2 * np.sin(_angle(distance) / 2)
    nearest, _ = tree.query(_points(places), distance_upper_bound=chord)
    return np.isfinite(nearest)
