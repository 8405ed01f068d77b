"""What a text file and a sheet have in common: rows of text, in which a table is still to be found."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from learning_to_cover.data.cells import name_key
from learning_to_cover.data.options import TableOptions


@dataclass(frozen=True)
class Rows:
    source: str
    # Every row from the first, empty ones too, so that a row's position is its number.
    rows: Iterator[list[str]]
    at_most: int
    notes: list[str]
    # The decimal mark that this kind of file suggests.
    decimal: str | None
    # Positions of the columns in which a workbook stores fractions as numbers. Complete once `rows` is spent.
    stored_fractions: set[int] = field(default_factory=set)


def expected_names(options: TableOptions) -> set[str]:
    """The `bare` names that the user expects in the header."""
    return {name_key(name) for name in (options.label, options.id) if name and options.header}
