"""Rows of totals and subtotals, anywhere in a table.

A company can be called Total, so the word alone is never enough. The row must also add up the rows
beside it, or lack what every candidate has.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from learning_to_cover.data.cells import folded, parse_outcome
from learning_to_cover.data.columns.quantities import as_numbers
from learning_to_cover.data.formats.remarks import cells_of
from learning_to_cover.data.packed import is_packed
from learning_to_cover.data.table import Column, Table

# No candidate is called by one of these, though one may be by a word of the next list.
_SURE_WORDS = (
    "grand total|sub-? ?totals?|sub-?totale|subtotaal|sous-total|total g[eé]n[eé]ral|total geral|totale generale"
    "|totale complessivo|eindtotaal|zwischensumme|gesamtsumme|gesamtergebnis|teilergebnis|общий итог"
)
_OTHER_WORDS = (
    "totals?|totale[ns]?|totaal|totalt|totais|totaux|sum|summe|summa|somme|suma|soma|gesamt|insgesamt"
    "|ergebnis|overall|razem|ogółem|celkem|összesen|yhteensä|i alt|toplam|jumlah|итого?|всего|разом|σύνολο"
)
_STATISTIC = re.compile(
    "average|avg|mean|median|count|mittelwert|durchschnitt|moyenne|promedio|média|gemiddelde"
)
_UNSPACED_WORDS = "[合小総总總][计計]|集計|汇总|平均|합계|소계|총계"
_SURE = re.compile(_SURE_WORDS)
_TOTAL = re.compile(rf"\b(?:{_SURE_WORDS}|{_OTHER_WORDS}|{_STATISTIC.pattern})\b|{_UNSPACED_WORDS}")
_PADDING = re.compile(r"\(.*\)|\b(?:for|of|für|pour|de)\b|[-–:=*.]")
_WORD = re.compile(r"[^\W\d]{2}")
_LONGEST_TITLE = 60
# A table that has totals has one near an end, so only these rows say which columns to search.
_END_ROWS = 300
# A cell is a gap if this share of the candidates fill its column.
_NEARLY_ALL = 0.9
# A total may cover the groups above it, as far back as this many other totals.
_MOST_GROUPS = 50
# One rounding, in the last digit that a spreadsheet is likely to show.
_SUM_TOLERANCE, _MEAN_TOLERANCE = 1e-4, 5e-3
# A title such as 'Average' is an ordinary value if most of its first rows are not totals.
_TRIAL_ROWS = 20


@dataclass(frozen=True)
class _Title:
    """A cell that has a word for a total in it.

    Attributes:
        column: The name of its column.
        text: The cell, folded. It is empty for the rows that have no first cell.
        rest: What it says besides, such as 'north' in 'North Total'.
    """

    column: str
    text: str
    rest: str


def find_totals(table: Table, label: str | None) -> tuple[list[int], list[int]]:
    """The positions of the totals, and of the rows that might be. `label` names the column of outcomes."""
    titled = _titled_rows(table)
    if not titled:
        return [], []
    judge = _Judge(table, label, titled)
    totals: set[int] = set()
    doubtful: set[int] = set()
    for title, rows in judge.suspects.items():
        if _holds_for_most(judge.is_total, titled[title], title):
            totals.update(index for index in rows if judge.is_total(index, title))
        if title.text and len(rows) == len(titled[title]) and len(rows) <= _TRIAL_ROWS:
            doubtful.update(index for index in rows if judge.is_in_doubt(index, title))
    return sorted(totals), sorted(doubtful - totals)


def _holds_for_most(test: Callable[[int, _Title], bool], rows: list[int], title: _Title) -> bool:
    """Whether most of the first rows that have a title pass a test."""
    trial = rows[:_TRIAL_ROWS]
    return sum(test(index, title) for index in trial) > len(trial) / 2


def _titled_rows(table: Table) -> dict[_Title, list[int]]:
    """The positions of the rows that have each title."""
    titled = defaultdict(list)
    for name, column in table.raw.items():
        if not column.holds_text:
            continue
        if _lacks_letters(column.stored[:_END_ROWS]) and _lacks_letters(column.stored[-_END_ROWS:]):
            continue
        ends = {*column.at(slice(_END_ROWS)).tolist(), *column.at(slice(-_END_ROWS, None)).tolist()}
        if not _TOTAL.search("\n".join(cell for cell in ends if len(cell) <= _LONGEST_TITLE).casefold()):
            continue
        codes, cells = column.distinct()
        titles = [_title(name, cell) for cell in cells]
        has_title = np.array([title is not None for title in titles])
        for index in np.flatnonzero(has_title[codes]).tolist():
            titled[titles[codes[index]]].append(index)
    name, first = next(iter(table.raw.items()))
    if first.is_empty(slice(-1, None)).all():  # Sums may also stand with no title at all.
        titled[_Title(name, "", "")] = np.flatnonzero(first.is_empty()).tolist()
    return dict(titled)


def _lacks_letters(cells: np.ndarray) -> bool:
    """Whether cells are packed and have no byte from A on, which spares a column of numbers the search."""
    return is_packed(cells) and bool(np.frombuffer(cells.tobytes(), np.uint8).max() < ord("A"))


def _title(column: str, cell: str) -> _Title | None:
    if len(cell) > _LONGEST_TITLE or not _TOTAL.search(cell.casefold()):
        return None
    text = folded(cell)
    return _Title(column, text, _unpadded(_TOTAL.sub(" ", text)))


def _unpadded(text: str) -> str:
    return " ".join(_PADDING.sub(" ", text).split())


class _Judge:
    """Weighs each row that has a title against the rest of its table.

    Attributes:
        gaps: For each row, how many cells it lacks that nearly all candidates have.
        suspects: For each title, its rows that are worth a closer look.
        bounds: The positions of all those rows, in order. They divide the others into groups.
    """

    def __init__(self, table: Table, label: str | None, titled: dict[_Title, list[int]]) -> None:
        self.table = table
        self.label = label
        self.titled = titled
        is_untitled = np.ones(len(table), dtype=bool)
        for rows in titled.values():
            is_untitled[rows] = False
        self.gaps = np.zeros(len(table), dtype=int)
        for column in table.raw.values():
            empty = column.is_empty()
            if (~empty & is_untitled).sum() > _NEARLY_ALL * is_untitled.sum():
                self.gaps += empty
        self.suspects = {
            title: [index for index in rows if self._is_suspect(index, title)]
            for title, rows in titled.items()
            if _holds_for_most(self._is_suspect, rows, title)
        }
        self.bounds = np.unique([index for rows in self.suspects.values() for index in rows]).astype(int)
        self.is_ordinary = np.ones(len(table), dtype=bool)
        self.is_ordinary[self.bounds] = False

    def _is_suspect(self, index: int, title: _Title) -> bool:
        """Whether a row has gaps, or a title that promises a sum."""
        if self.gaps[index]:
            return True
        if _STATISTIC.search(title.text):
            return False
        # A spreadsheet's subtotal is 'North Total', and a company is 'Total Care'.
        is_subtotal_form = title.text.startswith(title.rest) and len(self.titled[title]) == 1
        return not title.rest or is_subtotal_form or self._names_group(index, title)

    def is_total(self, index: int, title: _Title) -> bool:
        """Whether the row at `index` is a total beyond doubt."""
        if not title.text:
            return self.is_bare(index, title) and self._adds_up(index, title)
        if self.is_bare(index, title):
            is_last = not self.is_ordinary[index:].any()
            closes_table = is_last and not title.rest and self.gaps[index] > 1
            if _SURE.search(title.text) or self._names_group(index, title) or closes_table:
                return True
        return self._adds_up(index, title)

    def is_in_doubt(self, index: int, title: _Title) -> bool:
        """Whether a row looks like a total: it is bare, or it is the last and holds only numbers."""
        if self.is_bare(index, title):
            return True
        is_last = index == len(self.table) - 1 and self.table.names[0] == title.column
        return is_last and not title.rest and not self._words(cells_of(self.table, index), title)

    def is_bare(self, index: int, title: _Title) -> bool:
        """Whether a row has gaps, no outcome, and no words but its title."""
        if not self.gaps[index]:
            return False
        cells = cells_of(self.table, index)
        has_outcome = parse_outcome(cells.get(self.label or "")) is not None
        return not has_outcome and not self._words(cells, title)

    def _words(self, cells: dict[str, str], title: _Title) -> list[str]:
        """The cells of a row that hold words, other than its title and the units of its numbers."""
        others = (cell for name, cell in cells.items() if name != title.column)
        return [cell for cell in others if _WORD.match(cell) and not _TOTAL.search(cell.casefold())]

    def _names_group(self, index: int, title: _Title) -> bool:
        """Whether a title names a value that the next row up or down has, as 'North Total' does."""
        beside = [each for each in (index - 1, index + 1) if 0 <= each < len(self.table)]
        columns = self.table.raw.values() if self.gaps[index] else [self.table.raw[title.column]]
        cells = (cell for column in columns for cell in Column(column.at(beside)).text().tolist())
        return bool(title.rest) and any(_unpadded(folded(cell)) == title.rest for cell in cells)

    def _adds_up(self, index: int, title: _Title) -> bool:
        """Whether most of a row's numbers are the sum of a group beside it or, if it is bare, the mean or count."""
        is_bare = self.is_bare(index, title)
        has_words = bool(self._words(cells_of(self.table, index), title))
        is_plain = bool(title.text) and not title.rest and not has_words
        # A row that looks like a candidate must add up more rows before chance is ruled out.
        fewest_rows = 2 if is_plain and len(self.table.raw) > 2 else 3
        starts, stops = self._groups_beside(index)
        matches = []
        for values, running_sum, running_count in self._running_totals:
            value = values[index]
            if not np.isfinite(value) or value == 0:
                continue
            counts = running_count[stops] - running_count[starts]
            is_large = counts >= fewest_rows
            counts = counts[is_large]
            sums = (running_sum[stops] - running_sum[starts])[is_large]
            fits = np.isclose(sums, value, rtol=_SUM_TOLERANCE, atol=0)
            if is_bare and is_plain:
                fits |= np.isclose(sums / counts, value, rtol=_MEAN_TOLERANCE, atol=0) | (counts == value)
            matches.append(fits.any())
        if not is_plain:
            return sum(matches) > len(matches) / 2
        if self.gaps[index]:
            return any(matches)
        return sum(matches) >= max(1, len(matches) / 2)

    def _groups_beside(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """Where each run of rows starts and stops that a total at `index` could cover."""
        place = np.searchsorted(self.bounds, index)
        starts_above = [0, *self.bounds[max(0, place - _MOST_GROUPS) : place]]
        stops_below = [*self.bounds[place + 1 : place + 2], len(self.table)]
        starts = starts_above + [index] * len(stops_below)
        stops = [index] * len(starts_above) + stops_below
        return np.array(starts), np.array(stops)

    @cached_property
    def _running_totals(self) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Each column of numbers, with the sum and the count of the ordinary rows above each position."""
        found = []
        for column in self.table.raw.values():
            reading = as_numbers(column, insist=False)
            if reading is None:
                continue
            values = reading.choices.get(column.decimal or ".", next(iter(reading.choices.values())))
            counted = self.is_ordinary & np.isfinite(values)
            running_sum = np.cumsum(np.append(0, np.where(counted, values, 0)))
            found.append((values, running_sum, np.cumsum(np.append(0, counted))))
        return found
