"""Noticing that a table of candidates already holds the outcomes of some of them."""

import re

import numpy as np

from learning_to_cover.common.commands import command_line
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted
from learning_to_cover.data import Pool, is_blank
from learning_to_cover.data.columns.labels import label_class
from learning_to_cover.data.table import Column
from learning_to_cover.data.wording import quoted
from learning_to_cover.data.yes_no import is_pending, parse_yes_no

_OUTCOME_NAME = re.compile(r"outcome|result|^status$|success|label|decision", re.IGNORECASE)
# A yes/no column with fewer empty rows than this is a feature with gaps, unless its name says otherwise.
_SHARE_STILL_OPEN = 0.2
_MOST_SPELLINGS = 12


def warn_of_outcomes(pool: Pool) -> None:
    """Warn of each column that holds outcomes in some rows and none in the others."""
    assert pool.table is not None
    for name, kind in pool.kinds.items():
        if kind not in ("category", "number") or pool.features[name].nunique() > _MOST_SPELLINGS:
            continue
        done = _rows_done(name, pool.table.raw[name])
        if done:
            log.warning(
                f"The column {quoted(name)} looks like outcomes: it is filled in for {counted(done, 'row')}, "
                "which may be offered again. If they were already attempted, start afresh with "
                f"--label {command_line(name)}, and give the same table to --offline."
            )


def _rows_done(name: str, column: Column) -> int:
    """How many rows have an outcome, or 0 if the column does not look like outcomes."""
    codes, cells = column.distinct()
    is_open = np.array([is_blank(cell) or is_pending(cell) for cell in cells])
    outcomes = [cell for cell, still_open in zip(cells, is_open, strict=True) if not still_open]
    is_yes_no = all(parse_yes_no(cell) is not None for cell in outcomes)
    share_open = is_open[codes].mean()
    if _OUTCOME_NAME.search(name) or any(map(is_pending, cells)):
        are_outcomes = share_open > 0 and (is_yes_no or len(set(map(label_class, outcomes))) <= 2)
    else:
        are_outcomes = is_yes_no and share_open >= _SHARE_STILL_OPEN
    return int((~is_open[codes]).sum()) if are_outcomes else 0
