"""From an edge list to the customers that each candidate serves."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import Pool, Table, TableOptions
from learning_to_cover.data.cells import folded
from learning_to_cover.data.ids import as_displayed, numbered
from learning_to_cover.data.wording import quoted, rows_named
from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.policies.stakes.columns import (
    Sheet,
    named_column,
    open_sheet,
    usual_column,
    weight_column,
)
from learning_to_cover.policies.stakes.options import StakesOptions

_SKIPPED, _UNKNOWN = -1, -2  # In place of a facility's position in the pool.


@dataclass(frozen=True, eq=False)
class Edges:
    """An edge list as it was read.

    Attributes:
        sheet: The rows that have both ids.
        facilities: Each row's candidate, as a position in the pool. It is negative if the pool skipped it.
        customers: Each row's customer, as a position in `customer_ids`.
        customer_ids: The customers, in the order of their ids.
        weights: Each customer's weight.
        weight_name: The column of weights, or '' if every customer counts as one.
    """

    sheet: Sheet
    facilities: Rows
    customers: Rows
    customer_ids: pd.Index
    weights: Scores
    weight_name: str


def read_edges(
    options: StakesOptions, pool: Pool, ids: pd.Index, reading: TableOptions, usual_weight: str = ""
) -> Edges:
    """Read `options.covers`, whose facilities must be among `ids`. `usual_weight` is a likely column of weights."""
    hints = TableOptions(id=options.facility or "facility", label=options.customer or "customer")
    sheet, (facility, customer, weight) = open_sheet(
        options.covers, "covers", reading, hints, lambda table: _columns(table, options, pool, usual_weight)
    )
    if weight is None and not usual_weight:
        _note_unused_columns(sheet.table, [facility, customer])
    sheet = _whole_rows(sheet, [facility, customer])
    facilities = _facility_positions(sheet, facility, ids, pool)
    codes, cells = sheet.table.raw[customer].distinct()
    numbers, customer_ids = numbered(np.array(cells, dtype=object), "customer")
    customers = numbers[codes]
    weights = np.ones(len(customer_ids))
    if weight is not None:
        weights = sheet.one_each(weight, sheet.amounts(weight, "weight"), customers, customer_ids, "weights")
    return Edges(sheet, facilities, customers, pd.Index(customer_ids, dtype=object), weights, weight or "")


def edge_matrix(facilities: Rows, customers: Rows, shape: tuple[int, int]) -> sparse.csr_array:
    """A 1 for each edge, however often it is listed. Edges of skipped candidates are left out."""
    in_pool = facilities >= 0
    pairs = facilities[in_pool].astype(np.int32), customers[in_pool].astype(np.int32)
    serves = sparse.csr_array((np.ones(in_pool.sum()), pairs), shape=shape)
    serves.sum_duplicates()
    serves.data[:] = 1
    return serves


def _columns(
    table: Table, options: StakesOptions, pool: Pool, usual_weight: str
) -> tuple[str, str, str | None]:
    """The columns of facilities, customers and weights."""
    usual_facilities = ["facility", "facility id", pool.id_column or str(pool.ids.name or "facility")]
    facility = _id_column(table, options.facility, usual_facilities)
    customer = _id_column(table, options.customer, ["customer", "customer id"])
    weight = weight_column(table, options.weight, usual_weight)
    if facility == customer or weight in (facility, customer):
        raise InputError(
            f"The facilities, customers and weights of {table.source} each need their own column. "
            "Check --facility, --customer and --weight."
        )
    return facility, customer, weight


def _id_column(table: Table, asked: str | None, usual: list[str]) -> str:
    kind = usual[0]
    if asked is not None:
        return named_column(table, asked, f"--{kind}")
    found = usual_column(table, usual)
    if found is None:
        raise InputError(
            f"There is no column '{kind}' in {table.source}, which has {listed(map(quoted, table.names))}. "
            "An edge list has a row for each facility and customer that it serves. Name those columns with "
            "--facility and --customer, by their numbers if the file has no row of names."
        )
    return found


def _note_unused_columns(table: Table, used: list[str]) -> None:
    unused = [quoted(name) for name in table.names if name not in used]
    if unused:
        log.warning(
            f"Every customer counts as one. If {table.source} holds their weights in {listed(unused)}, "
            "name the column with --weight."
        )


def _whole_rows(sheet: Sheet, names: list[str]) -> Sheet:
    """The rows that have both ids."""
    table = sheet.table
    whole = np.ones(len(table), dtype=bool)
    for name in names:
        whole &= ~table.raw[name].is_empty()
    if whole.all():
        return sheet
    if not whole.any():
        raise InputError(
            f"No row of {table.source} has both a facility and a customer. Fill in both columns."
        )
    log.warning(f"Skipped {rows_named(table.row_numbers[~whole])} of {table.source}: an id is missing.")
    return sheet.take(whole)


def _facility_positions(sheet: Sheet, name: str, ids: pd.Index, pool: Pool) -> Rows:
    known = dict.fromkeys(map(as_displayed, pool.skipped_ids), _SKIPPED) | _positions_by_id(ids.tolist())
    codes, cells = sheet.table.raw[name].distinct()
    positions = np.array([known.get(as_displayed(cell), _UNKNOWN) for cell in cells])[codes]
    is_unknown = positions == _UNKNOWN
    if is_unknown.any():
        raise _unknown_facility(sheet, name, is_unknown, ids, pool)
    skipped = int((positions == _SKIPPED).sum())
    if skipped:
        log.info(
            f"Left out {counted(skipped, 'edge')} of {sheet.table.source}: the facility is not in the pool."
        )
    return positions


def _positions_by_id(ids: Sequence[Hashable]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, label in enumerate(map(as_displayed, ids)):
        if positions.setdefault(label, position) != position:
            raise InputError(
                f"Two candidates have the id {quoted(label)}, so an edge could mean either. "
                "Give every candidate its own id."
            )
    return positions


def _unknown_facility(sheet: Sheet, name: str, is_unknown: Outcomes, ids: pd.Index, pool: Pool) -> InputError:
    stranger = sheet.cell(name, int(is_unknown.argmax()))
    alike = [label for label in map(as_displayed, ids) if _loosely(label) == _loosely(stranger)]
    examples = listed([quoted(label) for label in ids[:3]])
    if alike:
        remedy = (
            f"Did you mean {quoted(alike[0])}? Spell each id as the candidates do, leading zeros included."
        )
    elif pool.id_column is not None:
        remedy = f"Their ids are in {quoted(pool.id_column)}, such as {examples}."
    elif pool.index is not None:
        remedy = f"Their ids are the labels of their index, such as {examples}."
    else:
        remedy = "They are numbered from 1 down their table, unless --id names their column of ids."
    fault = f"has the facility {quoted(stranger)}, which is not among the candidates"
    return sheet.refusal(is_unknown, fault, remedy)


def _loosely(label: str) -> str:
    return folded(label).removesuffix(".0").lstrip("0")
