"""Finding ids again after a spreadsheet has reformatted them."""

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from learning_to_cover.data.cells import folded

# A whole number with a separator between thousands, such as 1,234,567 or 1'234.
_GROUPED = re.compile(r"\d{1,3}([,. '])\d{3}(\1\d{3})*", re.ASCII)
# A number with a decimal point or comma, or an exponent, or neither: 12, 12,0 or 1.2e+11.
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
# A spreadsheet keeps this many digits of a number, and turns the rest into zeros.
_SPREADSHEET_DIGITS = 15


class Matcher:
    """Finds the rows that a typed id could mean.

    Attributes:
        exact: The rows to look among, each under its id as text.
    """

    def __init__(self, rows: Mapping[str, int]) -> None:
        self.exact = rows
        self._rows_by_text: dict[str, list[int]] = defaultdict(list)
        self._rows_by_number: dict[Decimal, list[int]] = defaultdict(list)
        for label, row in rows.items():
            text = folded(label)
            self._rows_by_text[text].append(row)
            for number in _numbers_shown(text):
                self._rows_by_number[number].append(row)

    def rows(self, typed: str) -> set[int]:
        """The rows it could mean: as typed, then in any case, then as a number, then as a rounded number."""
        if typed in self.exact:
            return {self.exact[typed]}
        text = folded(typed).removeprefix("'")
        if text in self._rows_by_text:
            return set(self._rows_by_text[text])

        found: set[int] = set()
        has_exponent = "e" in text
        for number in _numbers_shown(text):
            if has_exponent:
                last_digit = Decimal(10) ** int(number.as_tuple().exponent)
                found |= self._rows_near(number, tolerance=last_digit / 2)
            else:
                found.update(self._rows_by_number.get(number, []))
        if found or not _may_have_lost_digits(text):
            return found
        lost_digits = len(text) - _SPREADSHEET_DIGITS
        for number in _numbers_shown(text):
            found |= self._rows_near(number, tolerance=Decimal(10) ** lost_digits)
        return found

    def _rows_near(self, wanted: Decimal, tolerance: Decimal) -> set[int]:
        found = set()
        for number, rows in self._rows_by_number.items():
            if abs(number - wanted) <= tolerance:
                found.update(rows)
        return found


def _numbers_shown(text: str) -> set[Decimal]:
    """The numbers that a cell could show. 1,234 has two."""
    numbers = set()
    if _NUMBER.fullmatch(text):
        numbers.add(Decimal(text.replace(",", ".")))
    if _GROUPED.fullmatch(text):
        numbers.add(Decimal(re.sub(r"\D", "", text)))
    return numbers


def _may_have_lost_digits(text: str) -> bool:
    return text.isdigit() and len(text) > _SPREADSHEET_DIGITS and text.endswith("0")
