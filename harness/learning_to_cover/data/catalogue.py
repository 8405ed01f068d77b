"""The built-in datasets: where each one is, and fetching them ahead of time."""

import os
from pathlib import Path

import pandas as pd

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.data.cards import Card, built_in_cards, uci_id
from learning_to_cover.data.formats.packing import read_file
from learning_to_cover.data.remote.published import find_copy, obtain_copy
from learning_to_cover.data.remote.uci import obtain_uci
from learning_to_cover.data.sources import card_file, card_path
from learning_to_cover.data.toml_files import read_toml


def list_datasets(data_dir: str | None = None) -> pd.DataFrame:
    """List the built-in datasets, and where each one is. This uses no network.

    Args:
        data_dir: A folder of UCI's own files, tried before the cache. The default is LTC_DATA_DIR.

    Returns:
        A row for each dataset, with its `name`, its `title` and the `location` of a local copy.
    """
    rows = []
    for name, path in built_in_cards().items():
        card = read_toml(path, Card)
        rows.append((name, card.title, _location(card, path.parent, data_dir)))
    return pd.DataFrame(rows, columns=["name", "title", "location"])


def _location(card: Card, folder: Path, data_dir: str | None) -> str:
    if not card.download:
        return "installed"
    try:
        copy = find_copy(card, folder, data_dir)
    except InputError:
        return f"'{card.file}' in the data folder is not the published file"
    return copy.origin if copy else "not downloaded"


def fetch_dataset(source: str | os.PathLike[str], data_dir: str | None = None) -> str:
    """Download a dataset now, unless there is a local copy, so that it can be used offline.

    Args:
        source: A built-in name, the path of a card, or `uci:<id>`.
        data_dir: A folder of UCI's own files, tried before the cache and the network. The default is
            LTC_DATA_DIR.

    Returns:
        Where the data came from: a path, a web address, 'ucimlrepo' or 'the cache'.

    Raises:
        InputError: The name is unknown, or the data cannot be downloaded, verified or kept.
    """
    origin, problems = _obtain(source, data_dir)
    if problems:
        raise InputError(" ".join(problems))
    return origin


def _obtain(source: str | os.PathLike[str], data_dir: str | None) -> tuple[str, tuple[str, ...]]:
    """Where a dataset came from, and any reasons why it could not be kept."""
    path = card_path(source)
    card = read_toml(path, Card) if path else None
    number = uci_id(card.file if card else os.fspath(source))
    if number is not None:
        return "ucimlrepo", obtain_uci(number).notes
    if path is None or card is None:
        raise unknown("dataset", source, built_in_cards())
    if card.download:
        copy = obtain_copy(card, path.parent, data_dir)
        return copy.origin, copy.notes
    file = card_file(card, path.parent)
    read_file(file)  # This raises if the file is missing.
    return str(file), ()
