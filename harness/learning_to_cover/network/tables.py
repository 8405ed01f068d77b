"""From a user's tables to a graph and a plan: an edge list, and the rounds to open."""

import os
import re
import unicodedata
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
from learning_to_cover.data.cells import as_text, folded
from learning_to_cover.data.wording import quoted, rows_named
from learning_to_cover.network.coverage import CLOSED
from learning_to_cover.network.graph import Graph
from learning_to_cover.theory.model import Counts

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Schedule: TypeAlias = Source | Iterable[Iterable[Hashable]]

_DIGITS = re.compile(r"\d+")


def read_graph(edges: Source, facility: str | None, customer: str | None, options: TableOptions) -> Graph:
    """Ids are compared as text and numbered in their own order, so the order of the rows changes nothing."""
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
    if ignored := [quoted(name) for name in table.names if name not in names]:
        log.info(f"Ignored {listed(ignored)} in {table.source}: every facility and customer counts the same.")

    cells = table.cells[list(names)].to_numpy()
    whole = (cells != "").all(axis=1)
    if not whole.any():
        raise InputError(
            f"No row of {table.source} has both a facility and a customer. Fill in both columns."
        )
    if not whole.all():
        log.warning(f"Skipped {rows_named(table.row_numbers[~whole])} of {table.source}: an id is missing.")
    facilities, customers = _numbered(cells[whole, 0], "facility"), _numbered(cells[whole, 1], "customer")
    rows = np.flatnonzero(whole)[np.unique(facilities, return_index=True)[1]]
    own = edges if isinstance(edges, pd.DataFrame) else table.cells
    ids = own.iloc[rows, table.names.index(names[0])].tolist()
    graph = Graph.from_edges(facilities, customers, ids)
    if repeats := len(facilities) - graph.edges:
        log.info(f"Dropped {counted(repeats, 'repeated edge')} of {table.source}: each counts once.")
    return graph


def read_plan(schedule: Schedule, graph: Graph) -> tuple[Counts, int]:
    """The plan and its number of periods, from a table of period and facility or from lists of ids."""
    rounds = (
        _rounds_in(schedule) if isinstance(schedule, str | os.PathLike | pd.DataFrame) else list(schedule)
    )
    if any(isinstance(each, str) or not isinstance(each, Iterable) for each in rounds):
        raise InputError(
            "schedule must hold a list of facilities for each period, such as [['a'], ['b', 'c']]."
        )
    openings = [(period, _seen(each)) for period, ids in enumerate(rounds) for each in ids]
    if not openings:
        raise InputError("The plan opens no facility. List at least one.")
    numbers = {_seen(each): number for number, each in enumerate(graph.ids)}
    times = Counter(name for _, name in openings)
    if strangers := [quoted(name) for name in times if name not in numbers]:
        raise InputError(
            f"The plan opens facilities that are not in the edge list: {listed(strangers)}. "
            "Spell each id as it is there, leading zeros included."
        )
    if repeated := [quoted(name) for name, count in times.items() if count > 1]:
        raise InputError(f"The plan opens {listed(repeated)} more than once. List each facility once.")
    plan = np.full(graph.facilities, CLOSED)
    plan[[numbers[name] for _, name in openings]] = [period for period, _ in openings]
    return plan, len(rounds)


def _read(source: Source, options: TableOptions) -> Table:
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise InputError(f"edges must be a path or a DataFrame, not {type(source).__name__}.")
    table = read_table(source, options)
    for note in table.notes:
        log.info(note)
    return table


def _rounds_in(source: Source) -> list[Iterable[Hashable]]:
    table = _read(source, TableOptions(id="facility", label="period"))
    periods, facilities = (table.cells[table.column(name)] for name in ("period", "facility"))
    rounds: dict[int, list[Hashable]] = {}
    for row, period, facility in zip(table.row_numbers, periods, facilities, strict=True):
        number = re.fullmatch(r"(\d{1,9})([.,]0)?", period)
        if not number or not 1 <= int(number[1]) <= MAX_PERIODS:
            raise InputError(
                f"Row {row} of {table.source} has the period {quoted(period)}. "
                f"Give a whole number from 1 to {MAX_PERIODS}."
            )
        rounds.setdefault(int(number[1]), []).append(facility)
    return [rounds.get(period, []) for period in range(1, max(rounds) + 1)]


def _seen(cell: object) -> str:
    """An id as it looks. Kinds of space, and the two ways to store an accent, cannot be told apart."""
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).split())


def _numbered(cells: np.ndarray, kind: str) -> Counts:
    """Each cell's number among the distinct ids. Facilities are shown in this order, so F2 precedes F10."""
    codes, found = pd.factorize(cells)
    seen = [_seen(each) for each in found]
    ids = sorted(set(seen))
    if kind == "facility":
        ids.sort(key=lambda each: _DIGITS.sub(lambda run: run[0].zfill(20), each))
    spellings: dict[str, str] = {}
    for each in ids:
        if (other := spellings.setdefault(folded(each).rstrip("."), each)) != each:
            log.warning(
                f"Some {kind} ids are nearly the same, such as {quoted(other)} and {quoted(each)}. "
                f"They are kept apart: if they are one {kind}, spell them alike."
            )
            break
    numbers = {each: number for number, each in enumerate(ids)}
    return np.array([numbers[each] for each in seen])[codes]
