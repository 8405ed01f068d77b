"""Choosing the decimal mark or the date order of a column that could be read in two ways."""

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.columns.readings import Reading
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Table
from learning_to_cover.data.wording import quoted

_MARKS = {".": "point", ",": "comma"}


def settle(
    table: Table, name: str, reading: Reading, evidence: set[str], options: TableOptions, notes: list[str]
) -> np.ndarray:
    """Choose a convention: the user's, the one that other columns show, or the file's. Or ask."""
    notes += [f"In {quoted(name)}, {remark}" for remark in reading.remarks]
    choices, column = reading.choices, table.raw[name]
    if len(choices) == 1:
        return next(iter(choices.values()))
    shown = [each for each in choices if each in evidence]
    cell = f"{quoted(reading.example)} in {quoted(name)}"
    if reading.kind == "date":
        if reading.mixed:
            raise InputError(
                f"{table.source}: some dates are day first and some month first, such as {cell}. Write them "
                "one way, or add --date-order dmy or mdy to take those that do not fit as blank."
            )
        if len(shown) == 1:
            notes.append(f"Read {cell} as {shown[0]}, like the other dates. If not, use --date-order.")
            return choices[shown[0]]
        raise InputError(
            f"{table.source}: the date {cell} could be day first or month first. "
            "Add --date-order dmy or --date-order mdy. If these are not dates, use --category."
        )
    if column.decimal_is_certain and "." in reading.example:
        return choices["."]
    if options.decimal:
        return choices[options.decimal]
    if reading.evidence:  # The column itself uses both marks.
        mark = None
    elif len(shown) == 1:
        mark = shown[0]
    else:
        mark = column.decimal
    if mark is None:
        raise InputError(
            f"{table.source}: the mark in the number {cell} could set off decimals or thousands. "
            "Name the decimal mark: --decimal point or --decimal comma."
        )
    if mark != "." or mark not in reading.example:
        notes.append(f"Read {cell} with a {_MARKS[mark]} as the decimal mark. If not, use --decimal.")
    return choices[mark]
