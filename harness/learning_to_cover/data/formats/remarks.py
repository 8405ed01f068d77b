"""Legends, footnotes and other remarks below a table."""

import re
from functools import cached_property

import numpy as np

from learning_to_cover.data.cells import folded, is_blank, parse_outcome
from learning_to_cover.data.formats.head import has_digit, is_figure, mostly
from learning_to_cover.data.table import Table

# Remarks are looked for in this many rows at the end, and the rows above them show what is usual.
_MOST_BELOW = 60
_USUAL_ROWS = 200
# A cell that stands alone below this many empty rows is a stray.
_FAR_BELOW = 100
_FEWEST_WORDS_OF_A_SENTENCE = 3
_HEADING = r"""
    (?: sources? | (?:foot)?notes? | nb | legend[ae]? | key | remarks? | comments? | abbreviations | definitions
      | codes | quellen? | hinweise? | anmerkung(?:en)? | légende | remarques? | fuente | notas? | leyenda
      | fonte | bron | opmerking(?:en)? )
"""
_REMARK = re.compile(
    rf"""
      ```                                       # the end of a Markdown block
    | \( \d+ [ ] rows? ([ ]affected)? \)        # a database's count
    | {_HEADING} ([ ]? : .*)?
    | ( [*†‡©]+ | \#[ ] ) .* [ ] .* | [*†‡]+ [ ]? \w{{4,}}   # a footnote
    | \S .* [ ]=[ ] .+                          # a line of a legend
    """,
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)

# The filled cells of a row, by the names of their columns.
_Cells = dict[str, str]


def _reads_as_remark(cell: str) -> bool:
    """Whether a cell is worded as a legend, a footnote or a source is."""
    return _REMARK.fullmatch(cell) is not None


class _Habits:
    """What the columns hold in the rows above any remarks.

    Attributes:
        label: The name of the column of outcomes, if there is one.
        usual: The filled cells of each column that has any.
    """

    def __init__(self, table: Table, label: str | None) -> None:
        self.label = label
        upper_rows = table.take(np.arange(min(_USUAL_ROWS, (len(table) + 1) // 2)))
        cells = {name: list(filter(None, column.text().tolist())) for name, column in upper_rows.raw.items()}
        self.usual = {name: found for name, found in cells.items() if found}

    @cached_property
    def numeric(self) -> set[str]:
        """The columns that hold figures."""
        return {name for name, found in self.usual.items() if mostly(is_figure, found)}

    @cached_property
    def coded(self) -> set[str]:
        """The columns whose cells have a digit and no space, such as ids and numbers."""
        return {name for name, found in self.usual.items() if mostly(_is_code, found)}

    def could_be_remark(self, cells: _Cells) -> bool:
        """Whether a row has too few cells for a candidate, or has words where a candidate has numbers."""
        if len(cells) <= max(1, min(2, len(self.usual) - 1)):
            return True
        if parse_outcome(cells.get(self.label or "")) is not None:
            return False
        in_coded = [cell for name, cell in cells.items() if name in self.coded]
        return self._explains(cells) and not any(map(_is_code, in_coded))

    def _explains(self, cells: _Cells) -> bool:
        """Whether a row has words under the numbers, or a phrase under the codes."""
        return any(
            " " in cell or (name in self.numeric and not is_blank(cell))
            for name, cell in cells.items()
            if name in self.coded and not _is_code(cell)
        )

    def has_usual_value(self, cells: _Cells) -> bool:
        """Whether a row has an outcome, or a cell that is like the others in its column."""
        return any(
            (name == self.label and parse_outcome(cell) is not None)
            or (name in self.coded and _is_code(cell) and is_figure(cell) == (name in self.numeric))
            or cell in self.usual.get(name, ())
            for name, cell in cells.items()
        )

    def is_candidate(self, cells: _Cells) -> bool:
        """Whether a row below a remark is a candidate after all, and not a line such as '1, the north'."""
        return self.has_usual_value(cells) and not self._explains(cells)

    def opens_remarks(self, cells: _Cells, empty_rows_above: int) -> bool:
        """Whether a row that could be a remark is one beyond doubt."""
        (name, cell), *others = cells.items()
        usual = self.usual.get(name, [])
        if self.has_usual_value(cells) and (self.is_candidate(cells) or len(cells) > 2):
            return False
        if _reads_as_remark(cell) and not any(map(_reads_as_remark, usual)):
            return " " in cell or not cell.isalpha() or empty_rows_above > 0 or name in self.coded
        if others:  # A legend in two columns has words under the numbers, or explains a column or a value.
            has_words = any(
                " " in text and each in self.numeric and not has_digit(text) for each, text in others
            )
            return empty_rows_above > 0 and (has_words or self._is_term(cell, name))
        if empty_rows_above >= _FAR_BELOW:
            return True
        if empty_rows_above and " " in cell:
            return len(self.usual) > 2 or name in self.coded
        return name in self.coded and len(cell.split()) >= _FEWEST_WORDS_OF_A_SENTENCE

    def _is_term(self, cell: str, column: str) -> bool:
        """Whether a cell is a column's name, or a word that another column holds."""
        if folded(cell) in map(folded, self.usual):
            return True
        return not has_digit(cell) and any(
            cell in found for name, found in self.usual.items() if name != column
        )


def find_remarks(table: Table, label: str | None) -> list[int]:
    """The positions of the remarks at the end of a table. `label` names its column of outcomes."""
    habits = _Habits(table, label)
    last_rows: list[tuple[int, _Cells]] = []
    for index in range(len(table) - 1, max(0, len(table) - 1 - _MOST_BELOW), -1):
        cells = cells_of(table, index)
        if not cells or not habits.could_be_remark(cells):
            break
        last_rows.insert(0, (index, cells))
    remarks: list[int] = []
    for index, cells in last_rows:
        empty_rows_above = table.row_numbers[index] - table.row_numbers[index - 1] - 1
        goes_on = bool(remarks) and remarks[-1] == index - 1 and not habits.is_candidate(cells)
        if goes_on or habits.opens_remarks(cells, empty_rows_above):
            remarks.append(index)
    # A word such as Legend could be a name, unless remarks follow it.
    headings = [
        index
        for index, cells in last_rows
        if index + 1 in remarks and len(cells) == 1 and _reads_as_remark(*cells.values())
    ]
    return sorted({*remarks, *headings})


def lone_cells(table: Table) -> np.ndarray:
    """The positions of the rows that have only a first cell, and words in it, as a heading does."""
    first, *others = table.raw.values()
    if len(others) < 2 or not first.holds_text:
        return np.array([], dtype=int)
    positions = np.flatnonzero(others[0].is_empty())
    for column in others[1:]:
        positions = positions[column.is_empty(positions)]
    if len(positions) > len(table) / 2:  # Then that is what the candidates look like.
        return np.array([], dtype=int)
    return positions[np.array([not _is_code(cell) for cell in first.at(positions)], dtype=bool)]


def cells_of(table: Table, index: int) -> _Cells:
    """The filled cells of the row at a position, as text."""
    cells = {name: column.text()[0] for name, column in table.take([index]).raw.items()}
    return {name: cell for name, cell in cells.items() if cell}


def _is_code(cell: str) -> bool:
    return is_figure(cell) or (has_digit(cell) and " " not in cell)
