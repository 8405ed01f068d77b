"""What python-calamine does not tell about a sheet."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

DAY_ZERO = dt.datetime(1899, 12, 30)
DAY_ZERO_1904 = dt.datetime(1904, 1, 1)


class Merge(NamedTuple):
    """Cells that are merged into one: the numbers of their rows, and the positions of their columns."""

    rows: range
    columns: range


@dataclass
class Markup:
    """What a sheet says about its cells, besides their values. Rows count from 1, and columns from 0.

    Attributes:
        hidden: The runs of rows that are hidden, by hand or by a filter.
        merges: The merged cells.
        unsaved: For each column, the rows that hold a formula with no saved value.
        day_zero: The day from which the workbook counts its dates.
    """

    hidden: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    unsaved: dict[int, list[int]] = field(default_factory=dict)
    day_zero: dt.datetime = DAY_ZERO
