"""What DATA can be: a built-in name, a card, `uci:<id>` or a table file."""

import os
import re
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.common.text import printable
from learning_to_cover.data.cards import Card, built_in_cards, uci_id
from learning_to_cover.data.cells import folded
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.reading import read_table
from learning_to_cover.data.remote.published import obtain_copy
from learning_to_cover.data.remote.uci import obtain_uci
from learning_to_cover.data.table import Table
from learning_to_cover.data.toml_files import read_toml

_LISTS_OF_COLUMNS = ("drop", "number", "category", "date", "text")
_PACKED_ENDING = re.compile(r"(?<=.)\.(gz|bz2|xz|zip)$", re.IGNORECASE)


@dataclass(frozen=True)
class Opened:
    """A table, with all that its card and its user say about it."""

    name: str
    table: Table
    options: TableOptions
    card: Card


def open_source(source: str | os.PathLike[str], options: TableOptions) -> Opened:
    """Find and read the table that `source` names."""
    text = os.fspath(source)
    path = card_path(source)
    if path:
        card = read_toml(path, Card)
        return _open_card(card, path.parent, printable(path.stem), options)
    number = uci_id(text)
    if number is not None:
        return _open_card(Card(file=text), Path(), f"uci-{number}", options)
    path = Path(text)
    if text.startswith(("http://", "https://")):
        raise InputError(f"{text} is a web address. Download the file, and give its path.")
    looks_like_a_path = any(mark in text for mark in "./\\")
    if not looks_like_a_path and not os.path.lexists(text):
        raise InputError(
            f"{unknown('dataset', text, built_in_cards())} Or give a table file, a card or uci:<id>."
        )
    card = Card(file=printable(text))  # A file's name may hold bytes that are not text.
    return Opened(table_name(path), read_table(path, options), options, card)


def card_path(source: str | os.PathLike[str]) -> Path | None:
    """The card that `source` names, if any. A built-in name wins over a file of that name: use ./bank."""
    cards = built_in_cards()
    if isinstance(source, str) and source.lower() in cards:
        return cards[source.lower()]
    path = Path(source)
    return path if path.suffix.lower() == ".toml" else None


def table_file(source: str | os.PathLike[str]) -> Path:
    """The file that holds the rows of a table or a card. For a download, there is none at this path."""
    path = card_path(source)
    if path:
        return card_file(read_toml(path, Card), path.parent)
    return Path(source)


def options_for(source: str | os.PathLike[str], given: TableOptions) -> TableOptions:
    """The options with which `source` is read: the user's, and those of its card if it is one."""
    path = card_path(source)
    return _combined(read_toml(path, Card).options(), given) if path else given


def table_name(path: Path) -> str:
    """A file's name without its endings: 'sites' for sites.csv.gz. Bytes that are not text are spelled out."""
    return printable(Path(_PACKED_ENDING.sub("", path.name)).stem)


def card_file(card: Card, folder: Path) -> Path:
    """Where the file of a card is, if it is not downloaded."""
    if card.package:
        spec = find_spec(card.package)  # For a top-level name, this imports nothing.
        if spec is None or not spec.submodule_search_locations:
            raise InputError(f"The card's file is in the package '{card.package}'. Install that first.")
        folder = Path(next(iter(spec.submodule_search_locations)))
    # A card written on Windows still works elsewhere.
    return folder / os.path.expanduser(card.file.replace("\\", "/"))  # noqa: PTH111 (Path's raises for ~nobody)


def _open_card(card: Card, folder: Path, name: str, given: TableOptions) -> Opened:
    options = _combined(card.options(), given)
    label_changed = (options.label, options.positive) != (card.label, card.positive)
    if card.label and label_changed:  # The paper's figures are for the card's own label.
        card = card.model_copy(update={"printed": None})
    number = uci_id(card.file)
    if number is not None:
        dataset = obtain_uci(number)
        table, options = dataset.read(f"uci:{number}", options)
        card = card.model_copy(
            update={"title": card.title or dataset.title, "credit": card.credit or dataset.credit}
        )
    elif card.download:
        table = obtain_copy(card, folder, options.data_dir).read(card, options)
    else:
        table = read_table(card_file(card, folder), options)
    return Opened(name, table, options, card)


def _combined(card: TableOptions, given: TableOptions) -> TableOptions:
    """A card's options with the user's, which override its keys and add to its lists of columns."""
    if given.label is not None and folded(given.label) == folded(card.label or ""):
        given = replace(given, label=None)
    values = card.to_dict() | given.to_dict()
    if given.label is not None:
        values["positive"] = given.positive
    # A column that the user mentions loses the role that the card gave it.
    mentioned = {folded(given.label or "")}
    for key in _LISTS_OF_COLUMNS:
        mentioned.update(folded(name) for name in getattr(given, key))
    for key in _LISTS_OF_COLUMNS:
        values[key] = [name for name in getattr(card, key) if folded(name) not in mentioned]
        values[key] += getattr(given, key)
    return TableOptions.from_dict(values)
