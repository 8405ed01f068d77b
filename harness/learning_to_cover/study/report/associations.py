"""The figure of a study's report that shows which columns go with success."""

from pathlib import Path

import pandas as pd

from learning_to_cover.common.results import ResultsFolder
from learning_to_cover.data.writing import unescaped
from learning_to_cover.learning.associations import COLUMNS
from learning_to_cover.typeset.associations import add_associations
from learning_to_cover.typeset.document import Document

_TEXT_COLUMNS = ("dataset", "feature", "group")


def add_study_associations(document: Document, folder: Path) -> None:
    """Add the figure, if the folder holds the measurements and some column matters."""
    if not (folder / "associations.csv").exists():
        return
    stored = ResultsFolder.open(folder, kinds=("run", "curve"))
    table = stored.table("associations", _parse)
    tables = {name: table[table["dataset"] == name] for name in stored.manifest["datasets"]}
    add_associations(document, tables, "The file associations.csv holds every column that matters.")


def _parse(path: Path) -> pd.DataFrame:
    """The table, read as text first so that a value such as 007 or NA stays as it is."""
    table = pd.read_csv(path, usecols=["dataset", *COLUMNS], dtype=str, keep_default_na=False)
    for name in table:
        table[name] = table[name].map(unescaped) if name in _TEXT_COLUMNS else pd.to_numeric(table[name])
    return table
