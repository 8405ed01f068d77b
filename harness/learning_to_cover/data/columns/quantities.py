"""A column that must hold numbers, whether or not it is a feature: costs, values, weights or coordinates."""

import re

import numpy as np

from learning_to_cover.data.columns.features import read_quickly, settle
from learning_to_cover.data.columns.numbers import written_numbers
from learning_to_cover.data.columns.readings import Reading
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.table import Column, Table
from learning_to_cover.data.wording import quoted

_MULTIPLE = re.compile(r"(?:[A-Z]{3}|[A-Z]{0,2}\W)?([kKmM]|[mb]n)")  # The k of 5k, $5k or USD 5k.


def numbers_in(table: Table, name: str, options: TableOptions, notes: list[str]) -> np.ndarray:
    """A column that must hold numbers, with NaN for each cell that does not. Remarks are added to `notes`."""
    reading = as_numbers(table.raw[name], insist=True)
    if reading is None:
        return np.full(len(table), np.nan)
    evidence: set[str] = set()
    if len(reading.choices) > 1:
        for column in table.raw.values():
            other = as_numbers(column, insist=False)
            evidence |= other.evidence if other else set()
    if reading.unit:
        notes.append(f"{quoted(name)} is read as numbers, in {reading.unit}.")
    numbers = settle(table, name, reading, evidence, options, notes)
    multiple = _MULTIPLE.fullmatch(reading.unit)
    if multiple is None:
        return numbers
    # Beside 5k, a plain 500 is in another unit.
    has_unit = np.strings.find(table.raw[name].text(), multiple[1]) >= 0
    return np.where(has_unit | (numbers == 0), numbers, np.nan)


def as_numbers(column: Column, *, insist: bool) -> Reading | None:
    """A column as numbers, if it holds any. Without `insist`, nearly every cell must be one."""
    if column.holds_dates:
        return None
    return read_quickly(column) or written_numbers(*column.distinct(), insist=insist)
