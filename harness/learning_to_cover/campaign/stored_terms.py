"""The saved form of a campaign's costs, values and customers, so that it goes on without their files."""

import base64
import zlib
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field, StrictInt, model_validator
from scipy import sparse

from learning_to_cover.campaign.added_terms import REMEMBERED_COLUMNS
from learning_to_cover.campaign.stored_values import Number
from learning_to_cover.common.text import listed
from learning_to_cover.learning.candidates import Scores
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.gain import Count, Gain, Values
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.policies.stakes.terms import PLAIN_TERMS, Geography, Places, Terms

_STEP = np.dtype("<i4")
_FASTEST = 1  # zlib's level. Every command that changes the campaign packs the edges again.

Amount = Annotated[Number, Field(ge=0)]


class StoredPlaces(BaseModel):
    latitudes: list[Annotated[Number, Field(ge=-90, le=90)]]
    longitudes: list[Annotated[Number, Field(ge=-360, le=360)]]

    @model_validator(mode="after")
    def _are_pairs(self) -> Self:
        if len(self.latitudes) != len(self.longitudes):
            raise ValueError("the latitudes and the longitudes differ in number")
        return self


class StoredGeography(BaseModel):
    radius: Amount
    facilities: StoredPlaces
    customers: StoredPlaces


class StoredValues(BaseModel):
    kind: Literal["values"] = "values"
    values: list[Amount]


class StoredCover(BaseModel):
    """The customers, and which of them each candidate serves.

    Attributes:
        ids: Each customer's id.
        weights: Each customer's weight.
        served: For each candidate, the number of customers that it serves.
        edges: The positions of those customers, candidate after candidate. There may be many millions, so each
            is kept as its difference from the one before, in 32 bits, compressed by zlib and written in base64.
        geography: The places, if the edges were built from them.
    """

    kind: Literal["customers"] = "customers"
    ids: list[str]
    weights: list[Amount]
    served: list[Annotated[StrictInt, Field(ge=0)]]
    edges: str
    geography: StoredGeography | None


class StoredTerms(BaseModel):
    """`Terms` as they are saved, with the state's `column_names`.

    `costs` is None if attempts are counted, and `gain` is None if successes are.
    """

    cost_name: str
    gain_name: str
    column_names: dict[str, str]
    costs: list[Amount] | None
    gain: Annotated[StoredValues | StoredCover, Field(discriminator="kind")] | None


def stored_terms(terms: Terms, column_names: dict[str, str]) -> StoredTerms | None:
    """The terms as they are saved, or None for a campaign that counts attempts and successes."""
    stakes = terms.stakes
    if stakes.is_plain:
        return None
    return StoredTerms(
        cost_name=terms.cost_name,
        gain_name=terms.gain_name,
        column_names=column_names,
        costs=None if stakes.costs is None else stakes.costs.tolist(),
        gain=_stored_gain(terms),
    )


def _stored_gain(terms: Terms) -> StoredValues | StoredCover | None:
    gain = terms.stakes.gain
    if isinstance(gain, Values):
        return StoredValues(values=gain.values.tolist())
    if not isinstance(gain, Cover):
        return None
    assert terms.customer_ids is not None
    steps = np.diff(gain.serves.indices.astype(_STEP), prepend=_STEP.type(0))
    return StoredCover(
        ids=terms.customer_ids.tolist(),
        weights=gain.weights.tolist(),
        served=np.diff(gain.serves.indptr).tolist(),
        edges=base64.b64encode(zlib.compress(steps.tobytes(), _FASTEST)).decode(),
        geography=None if terms.geography is None else _stored_geography(terms.geography),
    )


def _stored_geography(geography: Geography) -> StoredGeography:
    return StoredGeography(
        radius=float(geography.radius),
        facilities=_stored_places(geography.facilities),
        customers=_stored_places(geography.customers),
    )


def _stored_places(places: Places) -> StoredPlaces:
    return StoredPlaces(latitudes=places[:, 0].tolist(), longitudes=places[:, 1].tolist())


def restored_terms(stored: StoredTerms | None, candidates: int) -> Terms:
    """The saved terms of this many candidates. A ValueError names what is wrong with them."""
    if stored is None:
        return PLAIN_TERMS
    if (stored.costs is None) != (stored.cost_name == ""):
        raise ValueError("terms has one of costs and cost_name without the other")
    if not stored.column_names.keys() <= set(REMEMBERED_COLUMNS):
        raise ValueError(f"terms.column_names may name only {listed(REMEMBERED_COLUMNS)}")
    costs = None if stored.costs is None else _one_each(stored.costs, candidates, "terms.costs")
    gain: Gain = Count()
    customer_ids = None
    geography = None
    if isinstance(stored.gain, StoredValues):
        gain = Values(_one_each(stored.gain.values, candidates, "terms.gain.values"))
    elif isinstance(stored.gain, StoredCover):
        customer_ids = _customer_ids(stored.gain)
        weights = _one_each(stored.gain.weights, len(customer_ids), "terms.gain.weights")
        gain = Cover(_restored_edges(stored.gain, candidates), weights)
        geography = _restored_geography(stored.gain, candidates)
    return Terms(Stakes(gain, costs), stored.cost_name, stored.gain_name, customer_ids, geography)


def _one_each(numbers: list[float], count: int, place: str) -> Scores:
    _require_count(len(numbers), count, place)
    return np.array(numbers, dtype=np.float64)


def _require_count(found: int, count: int, place: str) -> None:
    if found != count:
        raise ValueError(f"{place} holds {found:,} numbers, and should hold {count:,}")


def _customer_ids(stored: StoredCover) -> pd.Index:
    ids = pd.Index(stored.ids)
    if not ids.is_unique:
        raise ValueError(f"terms.gain.ids repeats {listed(ids[ids.duplicated()].unique())}")
    return ids


def _restored_edges(stored: StoredCover, candidates: int) -> sparse.csr_array:
    customers = len(stored.ids)
    _require_count(len(stored.served), candidates, "terms.gain.served")
    if max(stored.served, default=0) > customers:
        raise ValueError(f"terms.gain.served gives a candidate more than the {customers:,} customers")
    starts = np.cumsum([0, *stored.served])
    positions = _unpacked(stored.edges, count=int(starts[-1])).cumsum(dtype=_STEP)
    if len(positions) and not 0 <= positions.min() <= positions.max() < customers:
        raise ValueError("terms.gain.edges names a customer that is not in terms.gain.ids")
    if starts[-1] <= np.iinfo(_STEP).max:
        starts = starts.astype(_STEP)  # Or else scipy would widen the positions too.
    return sparse.csr_array((np.ones(len(positions)), positions, starts), shape=(candidates, customers))


def _unpacked(text: str, count: int) -> np.ndarray:
    """This many packed numbers. No more than that is unpacked, whatever the text holds."""
    size = count * _STEP.itemsize
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.b64decode(text, validate=True), size + 1)
    except (ValueError, zlib.error):
        raise ValueError("terms.gain.edges cannot be unpacked") from None
    if len(content) != size or not unpacker.eof:
        raise ValueError(f"terms.gain.edges does not hold the {count:,} edges that terms.gain.served counts")
    return np.frombuffer(content, dtype=_STEP)


def _restored_geography(stored: StoredCover, candidates: int) -> Geography | None:
    geography = stored.geography
    if geography is None:
        return None
    facilities = _restored_places(geography.facilities, candidates, "terms.gain.geography.facilities")
    customers = _restored_places(geography.customers, len(stored.ids), "terms.gain.geography.customers")
    return Geography(facilities, customers, geography.radius)


def _restored_places(stored: StoredPlaces, count: int, place: str) -> Places:
    _require_count(len(stored.latitudes), count, f"{place}.latitudes")
    return np.column_stack([stored.latitudes, stored.longitudes])
