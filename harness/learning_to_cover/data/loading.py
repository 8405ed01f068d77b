"""From whatever names a dataset to its pool."""

import os
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from learning_to_cover.data.cards import Card, built_in_cards
from learning_to_cover.data.cells import is_blank, parse_outcome
from learning_to_cover.data.options import DEFAULTS, TableOptions
from learning_to_cover.data.pool import Pool
from learning_to_cover.data.reading import read_table
from learning_to_cover.data.toml_files import read_toml
from learning_to_cover.errors import InputError


def load_pool(
    source: str | os.PathLike[str] | pd.DataFrame,
    options: TableOptions = DEFAULTS,
    *,
    labelled: bool = True,
    name: str | None = None,
) -> Pool:
    """Load a built-in dataset, a card, a table file or a DataFrame."""
    card = Card(file="-")
    if not isinstance(source, pd.DataFrame):
        source = built_in_cards().get(str(source), Path(source))
        name = name or source.stem
        if source.suffix == ".toml":
            card = read_toml(source, Card)
            options = TableOptions.from_dict(card.options().to_dict() | options.to_dict())
            folder = source.parent
            if card.package and (spec := find_spec(card.package)):
                folder = Path(str(spec.origin)).parent
            elif card.download:
                folder = Path(options.data_dir or os.environ.get("LTC_DATA_DIR", "."))
            source = folder / card.file
    table = read_table(source, options)
    cells = table.cells
    label = table.column(options.label) if options.label else None
    id_column = table.column(options.id) if options.id else None
    labels = None
    if labelled:
        if label is None:
            raise InputError("Name the outcome column with --label.")
        outcomes = (
            cells[label].isin(options.positive) if options.positive else cells[label].map(parse_outcome)
        )
        labels = outcomes.to_numpy(dtype=bool)
    dropped = {table.column(each): "asked to drop" for each in options.drop}
    features, kinds = {}, {}
    for column in table.names:
        if column in (label, id_column) or column in dropped:
            continue
        values = cells[column].mask(cells[column].map(is_blank))
        numbers = pd.to_numeric(values, errors="coerce").astype(float)
        if values.nunique(dropna=False) < 2:
            dropped[column] = "constant"
        elif numbers.count() == values.count():
            features[column], kinds[column] = numbers, "number"
        elif values.str.match(r"\d{4}-\d\d-\d\d").all():
            features[column], kinds[column] = pd.to_datetime(values, format="ISO8601"), "date"
        else:
            features[column], kinds[column] = values.astype("category"), "category"
    ids = source.index if isinstance(source, pd.DataFrame) else pd.Index(np.arange(1, len(table) + 1))
    return Pool(
        name or "data",
        pd.DataFrame(features),
        labels,
        pd.Index(cells[id_column]) if id_column else ids,
        id_column,
        kinds,
        dropped,
        card.notes,
        card.title,
        card.credit,
        card.printed,
        None if labelled else cells,
    )
