"""What a text file and a sheet have in common: rows of text, in which a table is still to be found."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from learning_to_cover.data.cells import name_key
from learning_to_cover.data.formats.bulk import BulkSplitter
from learning_to_cover.data.options import TableOptions


@dataclass(frozen=True)
class Rows:
    """The rows of a text file or a sheet.

    Attributes:
        source: The file's name, for messages.
        rows: Every row from the first, empty ones too, so that a row's position is its number.
        at_most: An upper bound on the number of rows.
        notes: What was assumed while reading.
        decimal: The decimal mark that this kind of file suggests.
        stored_fractions: The positions of the columns in which a workbook stores fractions as numbers.
            It is complete once `rows` is spent.
        splitter: For delimited text, a faster way to the rows below the head.
    """

    source: str
    rows: Iterator[list[str]]
    at_most: int
    notes: list[str]
    decimal: str | None
    stored_fractions: set[int] = field(default_factory=set)
    splitter: BulkSplitter | None = None


def filled_count(row: list[str]) -> int:
    """How many cells of a row are not empty."""
    return len(row) - row.count("")


def expected_names(options: TableOptions) -> set[str]:
    """The names that the user expects in the header, each as its `name_key`."""
    return {name_key(name) for name in (options.label, options.id) if name and options.header}
