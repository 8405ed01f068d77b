"""The batch files of `ltc campaign`: writing one for the user to fill in, and reading it back."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from learning_to_cover.campaign.live import ACCEPTED, mark_of
from learning_to_cover.campaign.matching import Matcher
from learning_to_cover.campaign.state import State
from learning_to_cover.data import Pool, TableOptions, csv_bytes, is_blank, read_table
from learning_to_cover.errors import InputError
from learning_to_cover.learning.candidates import Rows
from learning_to_cover.text import listed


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


def read_filled(state: State, path: Path, options: TableOptions, period: int | None = None) -> Filled:
    """Unless `period` is known, the file is taken for the batch that most of its ids belong to."""
    assert state.sheets is not None
    names = state.sheets["id_column"], state.sheets["outcome_column"]
    table = read_table(path, replace(options, id=names[0], label=names[1]))
    ids, outcomes = (table.cells[table.column(name)].tolist() for name in names)
    matchers = [
        Matcher({str(label): int(row) for label, row in zip(state.ids[rows], rows, strict=True)})
        for rows in batches(state)
    ]
    found = [[matcher.rows(typed) for typed in ids] for matcher in matchers]
    if period is None:
        votes = [
            (sum(map(bool, rows)), sum(each in matcher.exact for each in ids))
            for matcher, rows in zip(matchers, found, strict=True)
        ]
        period = max(reversed(range(len(votes))), key=votes.__getitem__) + 1

    problems: dict[str, list[str]] = {}
    marks: dict[int, int] = {}
    seen: dict[int, int] = {}
    for index, (typed, outcome, line) in enumerate(zip(ids, outcomes, table.row_numbers, strict=True)):
        rows = found[period - 1][index] or set().union(*(each[index] for each in found))
        where = f"'{typed}' (row {line})"
        if not typed and is_blank(outcome):
            continue
        if not rows:
            if not is_blank(outcome) or len(ids) != len(
                state.ids
            ):  # the whole table may come back, mostly blank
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
        lines = [f"{problem}: {listed(places)}." for problem, places in problems.items()]
        raise InputError("\n".join([f"{path} cannot be read as it is, so nothing was recorded.", *lines]))
    return Filled(period, marks)
