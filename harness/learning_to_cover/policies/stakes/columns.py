"""The tables behind costs, values and customers, and the amounts in their columns."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.data import Table, TableOptions, is_blank, read_table
from learning_to_cover.data.cells import name_key
from learning_to_cover.data.columns.quantities import numbers_in
from learning_to_cover.data.wording import quoted, rows_named
from learning_to_cover.learning.candidates import Outcomes, Rows, Scores

Found = TypeVar("Found")

_LARGEST_AMOUNT = 1e100  # Sums of such amounts, and their squares, are still finite.


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table, with how to read its numbers and how to name its rows.

    Attributes:
        table: The cells.
        reading: The options that settle an unclear decimal mark.
        ids: What the user calls each row, if that is not its number.
    """

    table: Table
    reading: TableOptions
    ids: pd.Index | None = None

    def take(self, keep: Outcomes) -> "Sheet":
        return Sheet(self.table.take(keep), self.reading, None if self.ids is None else self.ids[keep])

    def cell(self, name: str, position: int) -> str:
        return str(self.table.take([position]).raw[name].text()[0])

    def row(self, position: int) -> str:
        """A row as a message begins with it: Row 7 of sites.csv (id 'S6')."""
        known_as = "" if self.ids is None else f" (id {quoted(self.ids[position])})"
        return f"Row {self.table.row_numbers[position]} of {self.table.source}{known_as}"

    def refusal(self, is_bad: Outcomes, fault: str, remedy: str) -> InputError:
        """The error for the first bad row, whose fault is given. It lists the other bad rows."""
        first, *others = np.flatnonzero(is_bad).tolist()
        also = f" Check {rows_named(self.table.row_numbers[others])} too." if others else ""
        return InputError(f"{self.row(first)} {fault}. {remedy}{also}")

    def amounts(self, name: str, noun: str) -> Scores:
        """A column of costs, values or weights, each a number from 0 up."""
        notes: list[str] = []
        amounts = numbers_in(self.table, name, self.reading, notes)
        is_bad = ~((amounts >= 0) & (amounts <= _LARGEST_AMOUNT))
        if is_bad.any():
            first = int(is_bad.argmax())
            fault = _fault(self.cell(name, first), amounts[first], noun)
            remedy = f"Give every {noun} as a number, 0 or more, in one unit."
            raise self.refusal(is_bad, f"has {fault} in the column {quoted(name)}", remedy)
        for note in notes:
            log.info(f"{self.table.source}: {note}")
        return amounts + 0.0  # This turns -0.0 into 0.0.

    def one_each(self, name: str, numbers: Scores, customers: Rows, ids: list[str], nouns: str) -> Scores:
        """Each customer's number, from a column in which all of its rows must agree."""
        _, first_rows = np.unique(customers, return_index=True)
        differs = numbers != numbers[first_rows][customers]
        if differs.any():
            second = int(differs.argmax())
            first = int(first_rows[customers[second]])
            rows = self.table.row_numbers
            raise InputError(
                f"The customer {quoted(ids[customers[second]])} has two {nouns} in {self.table.source}: "
                f"{self.cell(name, first)} in row {rows[first]} and {self.cell(name, second)} in row "
                f"{rows[second]}. Make them the same, or give each customer its own id."
            )
        return numbers[first_rows]


def _fault(cell: str, amount: float, noun: str) -> str:
    if is_blank(cell):
        return f"a blank {noun}"
    if np.isnan(amount):
        return f"the unreadable {noun} {quoted(cell)}"
    if amount < 0:
        return f"the negative {noun} {quoted(cell)}"
    return f"the overlarge {noun} {quoted(cell)}"


def usual_column(table: Table, names: Iterable[str]) -> str | None:
    """The table's column with the earliest of these names, whatever its case and spacing."""
    held = {name_key(name) for name in table.names}
    for name in names:
        if name_key(name) in held:
            return table.column(name)
    return None


def named_column(table: Table, name: object, flag: str) -> str:
    """The column that a flag names."""
    try:
        return table.column(str(name))
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def weight_column(table: Table, asked: str | None, usual: str = "") -> str | None:
    """The column that holds the customers' weights, if there is one."""
    if asked is None:
        return usual_column(table, [usual, "weight"])
    return named_column(table, asked, "--weight")


def open_sheet(
    source: object, role: str, reading: TableOptions, hints: TableOptions, find: Callable[[Table], Found]
) -> tuple[Sheet, Found]:
    """Read a table that goes with the candidates, and find its columns.

    It is read with the candidates' delimiter and encoding, and failing that, like a file of its own.

    Args:
        source: A path or a DataFrame.
        role: The option that gave it, for messages.
        reading: How the candidates were read.
        hints: As `id` and `label`, two columns to find the sheet and the header by. If the first is
            given as a number, the table may have no header.
        find: Gives the columns that are needed, or raises an InputError.
    """
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise InputError(f"{role} must be a path or a DataFrame, not {type(source).__name__}.")
    own = replace(hints, decimal=reading.decimal)
    ways = [replace(own, delimiter=reading.delimiter, encoding=reading.encoding), own]
    if isinstance(source, pd.DataFrame):
        source = _with_index_as_columns(source)
    elif str(hints.id).isdigit():
        ways = [replace(way, header=False) for way in ways]
    errors = []
    for way in dict.fromkeys(ways):
        try:
            table = read_table(source, way)
            if isinstance(source, pd.DataFrame):
                table = replace(table, source=f"the DataFrame `{role}`")
            found = find(table)
        except InputError as error:
            errors.append(error)
            continue
        for note in table.notes:
            log.info(note)
        return Sheet(table, way), found
    raise errors[-1]


def _with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """A named index holds ids, as a column would."""
    new_names = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(level=new_names) if new_names else frame
