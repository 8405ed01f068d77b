"""The batch files of `ltc campaign`: writing one for the user to fill in, and reading it back."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from learning_to_cover.campaign.live import ACCEPTED, mark_of
from learning_to_cover.campaign.matching import Matcher
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool, TableOptions, csv_bytes, is_blank, read_table
from learning_to_cover.learning.candidates import Rows


@dataclass(frozen=True)
class Filled:
    """A file as read. `marks` holds its rows that have an outcome, and `period` is the batch that it is."""

    period: int
    marks: dict[int, int]


def new_sheets(pool: Pool) -> dict[str, Any]:
    """The user's columns, to copy into every batch. A label column stays out, since it would give outcomes away."""
    table = pool.cells
    assert table is not None
    kept = [name for name in table if name in pool.kinds or name in pool.dropped]
    columns = {name: table[name].tolist() for name in kept if name != pool.id_column}
    columns = {name: cells for name, cells in columns.items() if name.casefold() != "outcome" or any(cells)}
    taken = {name.casefold() for name in (*columns, pool.id_column or "")}

    def unused(*names: str) -> str:
        return next(
            name
            for name in (*names, *(f"{names[-1]}_{i}" for i in range(2, len(taken) + 3)))
            if name not in taken
        )

    return {
        "id_column": pool.id_column or unused("row", "ltc_row"),
        "outcome_column": unused("outcome", "ltc_outcome"),
        "source": None,
        "files": [],
        "columns": columns,
    }


def batch_bytes(state: State, rows: Rows) -> bytes:
    """A byte-order mark goes in only where Excel needs one."""
    assert state.sheets is not None
    columns = {state.sheets["id_column"]: [str(each) for each in state.ids[rows]]}
    columns |= {name: [cells[row] for row in rows] for name, cells in state.sheets["columns"].items()}
    frame = pd.DataFrame(columns | {state.sheets["outcome_column"]: [""] * len(rows)}, dtype=object)
    content = csv_bytes(frame)
    return content if content.isascii() else csv_bytes(frame, bom=True)


def batches(state: State) -> list[Rows]:
    """The rows of every batch asked for, the pending one last."""
    loop = state.loop
    return [each.batch.rows for each in loop.rounds] + ([loop.pending.rows] if loop.pending else [])


def _likeliest(state: State, filled: set[int]) -> int:
    """The period of a file with outcomes for these rows. It may also repeat those of earlier batches."""
    asked = [set(rows.tolist()) for rows in batches(state)]
    if state.loop.pending and filled & asked[-1].difference(*asked[:-1]):
        return len(asked)
    fits = [(len(filled & rows), -len(rows - filled) if filled else 0) for rows in asked]
    return max(reversed(range(len(asked))), key=fits.__getitem__) + 1


def read_filled(state: State, path: Path, options: TableOptions, period: int | None = None) -> Filled:
    """Unless `period` is known, the rows that have an outcome say which batch the file is."""
    assert state.sheets is not None
    names = state.sheets["id_column"], state.sheets["outcome_column"]
    table = read_table(path, replace(options, id=names[0], label=names[1]))
    if names[1] not in table.names and any(name.startswith(f"{names[1]};") for name in table.names):
        raise InputError(
            f"{path} mixes commas and semicolons, as when a spreadsheet shows each line in one cell. Split its "
            f"first column at the commas (Data, Text to Columns), and put the outcomes under '{names[1]}'."
        )
    ids, outcomes = (table.cells[table.column(name)].tolist() for name in names)
    lines = list(zip(ids, outcomes, table.row_numbers, strict=True))
    if len(lines) >= len(state.ids):  # the whole table has come back, mostly blank
        lines = [line for line in lines if not is_blank(line[1])]
    matchers = [
        Matcher({str(label): int(row) for label, row in zip(state.ids[rows], rows, strict=True)})
        for rows in batches(state)
    ]
    anywhere = Matcher({label: row for matcher in matchers for label, row in matcher.exact.items()})
    named = period is None
    if period is None:
        fitting = [anywhere.rows(typed) for typed, outcome, _ in lines if not is_blank(outcome)]
        sure = [rows for rows in fitting if len(rows) == 1]
        period = _likeliest(state, set().union(*(sure or fitting)))

    problems: dict[str, list[str]] = {}
    marks: dict[int, int] = {}
    seen: dict[int, int] = {}
    for typed, outcome, line in lines:
        # Outside a batch's own file, an id that is another batch's as it stands has not been reformatted.
        rows = set() if named and typed in anywhere.exact else matchers[period - 1].rows(typed)
        rows = rows or anywhere.rows(typed)
        where = f"'{typed}' (row {line})"
        if not typed:
            if not is_blank(outcome):
                problems.setdefault("Outcomes with no id", []).append(f"row {line}")
        elif not rows:
            problems.setdefault("Ids that are in no batch", []).append(where)
        elif len(rows) > 1:
            options_ = listed(state.ids[sorted(rows)])
            problems.setdefault("Ids that could be several rows; type them in full, as text", []).append(
                f"{where} could be {options_}"
            )
        elif (row := rows.pop()) in seen:
            problems.setdefault("Repeated ids; keep one line for each", []).append(
                f"'{typed}' (rows {seen[row]} and {line})"
            )
        else:
            seen[row] = line
            if (mark := mark_of(outcome)) is not None:
                marks[row] = mark
            elif not is_blank(outcome):
                problems.setdefault(f"Outcomes that are not {ACCEPTED}", []).append(
                    f"'{outcome}' for id {where}"
                )
    if problems:
        said = [f"{problem}: {listed(places)}." for problem, places in problems.items()]
        raise InputError("\n".join([f"{path} cannot be read as it is, so nothing was recorded.", *said]))
    return Filled(period, marks)
