"""What a campaign keeps about its batch files: their columns, and what each held when it was last read."""

from pydantic import BaseModel, Field

from learning_to_cover.campaign.source import SourceTable
from learning_to_cover.data import Pool

# The word for each row's outcome, by the row's id as text.
SeenOutcomes = dict[str, str]


class BatchFile(BaseModel):
    """The file of one round.

    Attributes:
        name: Its name in the campaign's folder. It is empty for a round that was played from Python.
        sha256: Its checksum when it was last read, or None until its round is recorded.
        outcomes: The outcomes that it held then.
    """

    name: str
    sha256: str | None = None
    outcomes: SeenOutcomes = Field(default_factory=dict)


class Sheets(BaseModel):
    """The batch files of one campaign, as stored under "sheets" in campaign.json.

    Attributes:
        id_column: The name of a batch file's first column.
        outcome_column: The name of its last column, which the user fills in.
        source: The table that the candidates came from, if that was a file.
        files: The file of each round, with that of the waiting batch last.
        columns: The user's other columns, with a cell for each candidate. Every batch file shows them.
        elsewhere: The outcomes last seen in any file that is not a round's own.
    """

    id_column: str
    outcome_column: str
    source: SourceTable | None
    files: list[BatchFile]
    columns: dict[str, list[str]]
    elsewhere: SeenOutcomes = Field(default_factory=dict)


def new_sheets(pool: Pool, source: SourceTable | None) -> Sheets:
    """The sheets of a campaign that has no batch yet."""
    columns = _columns_to_show(pool)
    taken = {name.casefold() for name in columns}
    if pool.id_column:
        taken.add(pool.id_column.casefold())
    return Sheets(
        id_column=pool.id_column or _unused_column_name("row", taken),
        outcome_column=_unused_column_name("outcome", taken),
        source=source,
        files=[],
        columns=columns,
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
    if wanted not in taken:
        return wanted
    name = f"ltc_{wanted}"
    number = 1
    while name in taken:
        number += 1
        name = f"ltc_{wanted}_{number}"
    return name
