"""How large a table may be."""

from learning_to_cover.common.errors import InputError

MOST_ROWS = 5_000_000
MOST_COLUMNS = 10_000
MOST_CELLS = 250_000_000
# python-calamine refuses a sheet whose filled cells span more than this.
MOST_SHEET_CELLS = 100_000_000
MOST_BYTES = 4_000_000_000
MOST_LINE_BYTES = 16_000_000


def check_shape(source: str, rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    for found, most, noun, remedy in (
        (rows, MOST_ROWS, "rows", "Take a sample of the rows."),
        (columns, MOST_COLUMNS, "columns", "Keep the columns that matter."),
        (rows * columns, MOST_CELLS, "cells", "Take a sample of the rows, or keep fewer columns."),
    ):
        if found > most:
            raise InputError(f"{source} is over the limit of {most:,} {noun}. {remedy}")


def check_size(source: str, size: int) -> None:
    """Refuse a file with too many bytes."""
    if size > MOST_BYTES:
        raise InputError(
            f"{source} is over the limit of {MOST_BYTES / 1e9:g} GB unpacked. Take a sample of the rows."
        )
