"""A commented card for a user's table, to edit and keep."""

import json
import os
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.text import listed, printable
from learning_to_cover.data.building import build_pool
from learning_to_cover.data.cards import uci_id
from learning_to_cover.data.columns.labels import likely_labels, with_counts
from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.data.pool import Pool
from learning_to_cover.data.sources import Opened, card_path, open_source
from learning_to_cover.data.wording import quoted

# For each key: what it means, and the value shown while it is commented out.
_KEYS: dict[str, tuple[str, object]] = {
    "label": ("The column that holds the outcome.", "outcome"),
    "positive": ("The values that count as a success. Not needed for yes/no, true/false or 1/0.", ["won"]),
    "id": ("The column that names each row.", "id"),
    "drop": ("Columns to leave out, such as any that is known only after the outcome.", []),
    "number": ("Columns to keep and read as one kind, whatever they look like.", []),
    "category": ("", []),
    "date": ("", []),
    "text": ("", []),
    "sheet": ("The rest are worked out from the file. Set them only where it is ambiguous.", "Sheet1"),
    "header": ("", False),
    "header_row": ("", 1),
    "delimiter": ("", "semicolon"),
    "decimal": ("", "comma"),
    "date_order": ("", "dmy"),
    "encoding": ("", "cp1252"),
}


def write_card(
    source: str | os.PathLike[str],
    options: TableOptions = DEFAULTS,
    out: str | os.PathLike[str] | None = None,
) -> Path:
    """Write a commented card for a table, to edit and keep.

    A card is a TOML file that says where a table is and how to read it.

    Args:
        source: A table file, or `uci:<id>`.
        options: How to read the table. These become the card's keys.
        out: The card's path, or a folder for it. The default is beside the file, or the current folder
            for `uci:<id>`.

    Returns:
        The path of the card.

    Raises:
        InputError: The table cannot be read or already has a card, or the card's path is taken, does not
            end in .toml or cannot be written.
    """
    if card_path(source):
        raise InputError(f"{source} already has a card. Give a table file, such as sites.csv.")
    opened = open_source(source, options)
    remote = uci_id(os.fspath(source)) is not None
    file_name = f"{opened.name}.toml"
    default_folder = Path() if remote else Path(source).parent
    path = Path(out) if out else default_folder / file_name
    if path.is_dir():
        path /= file_name
    if path.suffix.lower() != ".toml":
        raise InputError(f"A card's name ends in .toml, and {path} does not. Change --out.")
    if path.exists():
        raise InputError(f"{path} already exists. Edit it, or choose another name with --out.")
    file = os.fspath(source) if remote else _relative(Path(source), path.parent)
    if file.encode(errors="replace").decode() != file:
        raise InputError(f"The name {printable(file)} is not UTF-8, so a card cannot hold it. Rename it.")
    text = _card_text(opened, file)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, text.encode(errors="replace"))
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place with --out.") from None
    return path


def _relative(file: Path, folder: Path) -> str:
    file = file.parent.resolve() / file.name
    try:
        return Path(os.path.relpath(file, folder.resolve())).as_posix()
    except ValueError:  # Another drive.
        return file.as_posix()


def _card_text(opened: Opened, file: str) -> str:
    table, options = opened.table, opened.options
    pool = build_pool(table, options, name=opened.name, labelled=False)
    remarks, examples = {}, {}
    if options.label is not None:
        options = replace(options, label=table.column(options.label))
        codes, cells = table.raw[str(options.label)].distinct()
        counts = Counter(dict(zip(cells, np.bincount(codes), strict=True)))
        remarks["positive"] = f"It holds {with_counts(counts)}."
    else:
        likely = likely_labels(table)
        if likely:
            remarks["label"] = f"These have two values: {listed([quoted(name) for name in likely])}."
            examples["label"] = likely[0]
    lines = [
        "# A dataset card. Check it with `ltc data show`, and give it to any command in place of the table.",
        "format = 1",
        f"title = {_toml(opened.card.title or opened.name)}",
        f"credit = {_toml(opened.card.credit)} # Who made the data. Printed in reports.",
        "",
        "# The table, relative to this card.",
        f"file = {_toml(file)}",
    ]
    given = options.to_dict()
    for key, (meaning, example) in _KEYS.items():
        if meaning:
            lines += ["", _comment(meaning)]
        if key in remarks:
            lines.append(_comment(remarks[key]))
        if key in given:
            lines.append(f"{key} = {_toml(given[key])}")
        else:
            lines.append(f"# {key} = {_toml(examples.get(key, example))}")
    lines += ["", f"# When this card was written, the table had {len(table):,} rows and these columns:"]
    lines += [_comment(f"  {name}: {_role(name, pool)}") for name in table.names]
    return "\n".join(lines) + "\n"


def _role(name: str, pool: Pool) -> str:
    if name in pool.kinds:
        return pool.kinds[name]
    if name in pool.dropped:
        return f"left out ({pool.dropped[name]})"
    return "the label"


def _comment(text: str) -> str:
    return "# " + re.sub(r"[\r\n]", " ", printable(text))


def _toml(value: object) -> str:
    """A value written as TOML. JSON's strings, lists, booleans and integers are TOML's too, but for DEL."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
