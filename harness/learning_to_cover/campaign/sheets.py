"""What a campaign keeps about its batch files: their columns, and what each held when it was last read."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from learning_to_cover.campaign.source import SourceTable
from learning_to_cover.common.errors import unknown
from learning_to_cover.data import Pool, TableOptions
from learning_to_cover.data.cells import name_key

# The word for each row's outcome, by the row's id as text.
SeenOutcomes = dict[str, str]
Format = Literal["csv", "xlsx"]
_FORMATS: dict[str, Format] = {"csv": "csv", "xlsx": "xlsx"}
# The options that say how a table's text is read. The campaign knows its columns' roles and kinds without them.
_READING = ("header", "sheet", "header_row", "delimiter", "decimal", "encoding", "date_order")


class BatchFile(BaseModel):
    """The file of one round.

    Attributes:
        name: Its name in the campaign's folder. It is empty for a round that was played from Python.
        sha256: Its checksum when it was last read, or None until its round is recorded.
        outcomes: The outcomes that it held then.
        copies: By name, the outcomes last seen in the same file saved in another format.
    """

    name: str
    sha256: str | None = None
    outcomes: SeenOutcomes = Field(default_factory=dict)
    copies: dict[str, SeenOutcomes] = Field(default_factory=dict)


class Sheets(BaseModel):
    """The batch files of one campaign, as stored under "sheets" in campaign.json.

    Attributes:
        id_column: The name of a batch file's first column.
        outcome_column: The name of its last column, which the user fills in.
        source: The table that the candidates came from, if that was a file.
        files: The file of each round, with that of the waiting batch last.
        columns: The user's other columns, with a cell for each candidate. Every batch file shows them.
        elsewhere: The outcomes last seen in any file that is not a round's own.
        format: The kind of file that a batch is written as.
        words: Whether each of the user's own words for an outcome means a success.
        reading: The options with which the candidates' table was read. Added tables are read with them too.
    """

    id_column: str
    outcome_column: str
    source: SourceTable | None
    files: list[BatchFile]
    columns: dict[str, list[str]]
    elsewhere: SeenOutcomes = Field(default_factory=dict)
    format: Format = "csv"
    words: dict[str, bool] = Field(default_factory=dict)
    reading: dict[str, Any] = Field(default_factory=dict)

    @property
    def estimate_column(self) -> str:
        """The name of the column of estimated chances, which is like none of the user's."""
        names = (self.id_column, self.outcome_column, *self.columns)
        return _unused_column_name("estimated_chance", {name_key(name) for name in names})


def checked_format(name: str) -> Format:
    """The format of batch files that a user's word names."""
    word = str(name).lower().removeprefix(".")
    if word not in _FORMATS:
        raise unknown("format", name, _FORMATS)
    return _FORMATS[word]


def new_sheets(pool: Pool, source: SourceTable | None, options: TableOptions) -> Sheets:
    """The sheets of a campaign that has no batch yet."""
    columns = _columns_to_show(pool)
    taken = {name_key(name) for name in columns}
    if pool.id_column:
        taken.add(name_key(pool.id_column))
    return Sheets(
        id_column=pool.id_column or _unused_column_name("row", taken),
        outcome_column=_unused_column_name("outcome", taken),
        source=source,
        files=[],
        columns=columns,
        reading={name: value for name, value in options.to_dict().items() if name in _READING},
    )


def _columns_to_show(pool: Pool) -> dict[str, list[str]]:
    """The user's columns, less the ids and any label column, which would give outcomes away."""
    table = pool.cells
    assert table is not None
    columns = {}
    for name in table:
        is_label = name not in pool.kinds and name not in pool.dropped
        if is_label or name == pool.id_column:
            continue
        cells = table[name].tolist()
        is_blank_outcome_column = name.casefold() == "outcome" and not any(cells)
        if not is_blank_outcome_column:  # Ours takes its place.
            columns[name] = cells
    return columns


def _unused_column_name(wanted: str, taken: set[str]) -> str:
    """The first of row, ltc_row, ltc_row_2, ... that is not taken, if `wanted` is row."""
    if name_key(wanted) not in taken:
        return wanted
    name = f"ltc_{wanted}"
    number = 1
    while name_key(name) in taken:
        number += 1
        name = f"ltc_{wanted}_{number}"
    return name
