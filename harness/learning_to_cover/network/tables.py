"""From a user's tables to a graph and a plan: an edge list, and the rounds to open."""

import os
import re
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from learning_to_cover.common.checks import MAX_PERIODS
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import Table, TableOptions, read_table
from learning_to_cover.data.ids import as_displayed, numbered
from learning_to_cover.data.wording import quoted, rows_named
from learning_to_cover.network.coverage import CLOSED
from learning_to_cover.network.graph import Graph
from learning_to_cover.theory.model import Counts

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Schedule: TypeAlias = Source | Iterable[Iterable[Hashable]]

# A whole number, which a spreadsheet may have saved as 2.0 or 2,0.
_PERIOD = re.compile(r"(\d{1,9})([.,]0)?")


def read_graph(edges: Source, facility: str | None, customer: str | None, options: TableOptions) -> Graph:
    """The graph of an edge list.

    Ids are compared as text and numbered in their own order, so the order of the rows changes nothing.
    """
    facility = facility or ("facility" if options.header else "1")
    customer = customer or ("customer" if options.header else "2")
    table = _read(edges, replace(options, id=facility, label=customer))
    try:
        names = table.column(facility), table.column(customer)
    except InputError as error:
        raise InputError(
            f"{error} An edge list has a row for each facility and customer that it serves. Name those "
            "columns with --facility and --customer, or add --no-header if the file has no row of names."
        ) from None
    if names[0] == names[1]:
        raise InputError(f"--facility and --customer both name {quoted(names[0])}. Name two columns.")
    ignored = [quoted(name) for name in table.names if name not in names]
    if ignored:
        log.info(f"Ignored {listed(ignored)} in {table.source}: every facility and customer counts the same.")

    cells = table.cells[list(names)].to_numpy()
    whole = (cells != "").all(axis=1)
    if not whole.any():
        raise InputError(
            f"No row of {table.source} has both a facility and a customer. Fill in both columns."
        )
    if not whole.all():
        log.warning(f"Skipped {rows_named(table.row_numbers[~whole])} of {table.source}: an id is missing.")
    facilities, _ = numbered(cells[whole, 0], "facility")
    customers, _ = numbered(cells[whole, 1], "customer")

    # Each facility's id is taken from its first row. A DataFrame gets its own values back, not their text.
    _, first_edges = np.unique(facilities, return_index=True)
    first_rows = np.flatnonzero(whole)[first_edges]
    original = edges if isinstance(edges, pd.DataFrame) else table.cells
    ids = original.iloc[first_rows, table.names.index(names[0])].tolist()
    graph = Graph.from_edges(facilities, customers, ids)
    repeats = len(facilities) - graph.edges
    if repeats:
        log.info(f"Dropped {counted(repeats, 'repeated edge')} of {table.source}: each counts once.")
    return graph


def read_plan(schedule: Schedule, graph: Graph) -> tuple[Counts, int]:
    """The plan and its number of periods, from a table of period and facility or from lists of ids."""
    rounds = _rounds_of(schedule)
    if any(isinstance(each, str) or not isinstance(each, Iterable) for each in rounds):
        raise InputError(
            "schedule must hold a list of facilities for each period, such as [['a'], ['b', 'c']]."
        )
    openings: list[tuple[int, str]] = []
    for period, ids in enumerate(rounds):
        openings += [(period, as_displayed(each)) for each in ids]
    if not openings:
        raise InputError("The plan opens no facility. List at least one.")
    numbers = {as_displayed(each): number for number, each in enumerate(graph.ids)}
    times = Counter(name for _, name in openings)
    strangers = [quoted(name) for name in times if name not in numbers]
    if strangers:
        raise InputError(
            f"The plan opens facilities that are not in the edge list: {listed(strangers)}. "
            "Spell each id as it is there, leading zeros included."
        )
    repeated = [quoted(name) for name, count in times.items() if count > 1]
    if repeated:
        raise InputError(f"The plan opens {listed(repeated)} more than once. List each facility once.")
    plan = np.full(graph.facilities, CLOSED)
    for period, name in openings:
        plan[numbers[name]] = period
    return plan, len(rounds)


def _read(source: Source, options: TableOptions) -> Table:
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise InputError(f"edges must be a path or a DataFrame, not {type(source).__name__}.")
    table = read_table(source, options)
    for note in table.notes:
        log.info(note)
    return table


def _rounds_of(schedule: Schedule) -> list[Iterable[Hashable]]:
    if isinstance(schedule, str | os.PathLike | pd.DataFrame):
        return _rounds_in_table(schedule)
    return list(schedule)


def _rounds_in_table(source: Source) -> list[Iterable[Hashable]]:
    """The facility ids of each period, from a table with the columns period and facility."""
    table = _read(source, TableOptions(id="facility", label="period"))
    periods, facilities = (table.cells[table.column(name)] for name in ("period", "facility"))
    rounds: dict[int, list[Hashable]] = {}
    for row, period, facility in zip(table.row_numbers, periods, facilities, strict=True):
        number = _PERIOD.fullmatch(period)
        if not number or not 1 <= int(number[1]) <= MAX_PERIODS:
            raise InputError(
                f"Row {row} of {table.source} has the period {quoted(period)}. "
                f"Give a whole number from 1 to {MAX_PERIODS}."
            )
        rounds.setdefault(int(number[1]), []).append(facility)
    return [rounds.get(period, []) for period in range(1, max(rounds) + 1)]
