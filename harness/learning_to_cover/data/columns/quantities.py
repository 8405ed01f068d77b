"""A column that must hold numbers, whether or not it is a feature: costs, values, weights or coordinates."""

import numpy as np

from learning_to_cover.data.columns.conventions import settle
from learning_to_cover.data.columns.features import read_quickly
from learning_to_cover.data.columns.readings import Reading
from learning_to_cover.data.columns.shorthand import shorthand_numbers
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Column, Table
from learning_to_cover.data.wording import quoted

_MAYBE_MULTIPLES = ("K", "m", "M", "b", "B")  # Units that `shorthand_numbers` could not tell from multiples.


def numbers_in(table: Table, name: str, options: TableOptions, notes: list[str]) -> np.ndarray:
    """A column that must hold numbers, with NaN for each cell that does not. New remarks are added to `notes`."""
    reading = as_numbers(table.raw[name], insist=True)
    if reading is None:
        return np.full(len(table), np.nan)
    evidence: set[str] = set()
    if len(reading.choices) > 1:
        for column in table.raw.values():
            other = as_numbers(column, insist=False)
            evidence |= other.evidence if other else set()
    remarks = []
    if reading.unit:
        remarks.append(f"{quoted(name)} is read as numbers, in {reading.unit}.")
    numbers = settle(table, name, reading, evidence, options, remarks)
    notes += [remark for remark in remarks if remark not in table.noted]
    table.noted.update(remarks)
    if reading.unit not in _MAYBE_MULTIPLES:
        return numbers
    # Beside 5m, a plain 500 may be in another unit.
    has_unit = np.strings.find(table.raw[name].text(), reading.unit) >= 0
    return np.where(has_unit | (numbers == 0), numbers, np.nan)


def as_numbers(column: Column, *, insist: bool) -> Reading | None:
    """A column as numbers, if it holds any. Without `insist`, nearly every cell must be one."""
    if column.holds_dates:
        return None
    return read_quickly(column) or shorthand_numbers(*column.distinct(), insist=insist)
