"""The built-in datasets: where each one is, and fetching them ahead of time."""

import os

import pandas as pd

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.data.cards import Card, built_in_cards, uci_id
from learning_to_cover.data.formats.packing import read_file
from learning_to_cover.data.remote.published import find_copy, obtain_copy
from learning_to_cover.data.remote.uci import obtain_uci
from learning_to_cover.data.sources import card_file, card_path
from learning_to_cover.data.toml_files import read_toml


def list_datasets(data_dir: str | None = None) -> pd.DataFrame:
    """The built-in datasets: `name`, `title`, and the `location` of a local copy. Uses no network."""
    rows = []
    for name, path in built_in_cards().items():
        card = read_toml(path, Card)
        try:
            copy = find_copy(card, path.parent, data_dir) if card.download else None
            location = copy.origin if copy else "not downloaded" if card.download else "installed"
        except InputError:
            location = f"'{card.file}' in the data folder is not the published file"
        rows.append((name, card.title, location))
    return pd.DataFrame(rows, columns=["name", "title", "location"])


def fetch_dataset(source: str | os.PathLike[str], data_dir: str | None = None) -> str:
    """Make a built-in dataset, a card's or `uci:<id>` usable offline, and say where it came from."""
    path = card_path(source)
    card = read_toml(path, Card) if path else None
    if (number := uci_id(card.file if card else os.fspath(source))) is not None:
        origin, notes = "ucimlrepo", obtain_uci(number).notes
    elif path is None or card is None:
        raise unknown("dataset", source, built_in_cards())
    elif card.download:
        copy = obtain_copy(card, path.parent, data_dir)
        origin, notes = copy.origin, copy.notes
    else:
        file = card_file(card, path.parent)
        read_file(file)
        origin, notes = str(file), ()
    if notes:
        raise InputError(" ".join(notes))
    return origin
