"""The places behind a study's maps, kept in its folder so that a report needs no source file."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy import sparse

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import safe_name, write_atomically
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.policies.stakes.terms import Geography, Terms

MAPPED_REP = 1  # The replication that a map shows. It is fixed, so that no result chooses it.


def places_file(folder: Path, dataset: str) -> Path:
    return folder / f"places-{safe_name(dataset)}.npz"


def write_maps(folder: Path, terms_by_dataset: Mapping[str, Terms]) -> None:
    """Store the places and the edges of each dataset that has coordinates."""
    for dataset, terms in terms_by_dataset.items():
        cover = terms.stakes.gain
        if terms.geography is None or not isinstance(cover, Cover):
            continue
        content = io.BytesIO()
        np.savez_compressed(
            content,
            facilities=terms.geography.facilities,
            customers=terms.geography.customers,
            radius=terms.geography.radius,
            weights=cover.weights,
            starts=cover.serves.indptr,
            served=cover.serves.indices,
        )
        write_atomically(places_file(folder, dataset), content.getvalue())


def read_map(folder: Path, dataset: str, gain_name: str) -> Terms:
    """As much of a dataset's terms as its map needs."""
    path = places_file(folder, dataset)
    try:
        with path.open("rb") as handle, np.load(handle, allow_pickle=False) as stored:
            geography = Geography(stored["facilities"], stored["customers"], float(stored["radius"]))
            shape = (len(geography.facilities), len(geography.customers))
            served = stored["served"]
            serves = sparse.csr_array((np.ones(len(served)), served, stored["starts"]), shape=shape)
            serves.check_format()
            cover = Cover(serves, stored["weights"])
    except (OSError, EOFError, ValueError, KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"Cannot read {path}: it is missing or damaged ({error}). Run the study again to rewrite it."
        ) from None
    return Terms(Stakes(cover), gain_name=gain_name, geography=geography)
