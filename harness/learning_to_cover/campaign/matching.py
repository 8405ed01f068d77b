"""Finding ids again after a spreadsheet has reformatted them."""

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from learning_to_cover.data.cells import folded

_GROUPED = re.compile(r"\d{1,3}([,. '])\d{3}(\1\d{3})*", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_SPREADSHEET_DIGITS = 15


def _readings(text: str) -> set[Decimal]:
    """The numbers that a cell could show. 1,234 has two."""
    found = {Decimal(text.replace(",", "."))} if _NUMBER.fullmatch(text) else set()
    return found | ({Decimal(re.sub(r"\D", "", text))} if _GROUPED.fullmatch(text) else set())


class Matcher:
    """Looks typed ids up among one batch's, which map to their rows."""

    def __init__(self, rows: Mapping[str, int]) -> None:
        self.exact = rows
        self._texts: dict[str, list[int]] = defaultdict(list)
        self._numbers: dict[Decimal, list[int]] = defaultdict(list)
        for text, row in rows.items():
            self._texts[folded(text)].append(row)
            for number in _readings(folded(text)):
                self._numbers[number].append(row)

    def rows(self, typed: str) -> set[int]:
        """The rows it could mean: as typed, then in any case, then as a number, then as a rounded number."""
        if typed in self.exact:
            return {self.exact[typed]}
        text = folded(typed).removeprefix("'")
        if text in self._texts:
            return set(self._texts[text])
        readings = _readings(text)
        if "e" in text:
            step = max(
                (Decimal(10) ** int(each.as_tuple().exponent) / 2 for each in readings), default=Decimal(0)
            )
        else:
            found = {row for number in readings for row in self._numbers.get(number, [])}
            if found or not (text.isdigit() and len(text) > _SPREADSHEET_DIGITS and text.endswith("0")):
                return found
            step = Decimal(10) ** (len(text) - _SPREADSHEET_DIGITS)
        near = (
            rows for number, rows in self._numbers.items() for each in readings if abs(number - each) <= step
        )
        return {row for rows in near for row in rows}
