"""The outcome column: which rows are successes."""

import re
import shlex
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted
from learning_to_cover.data.cells import is_blank, name_key, parse_outcome
from learning_to_cover.data.table import Column, Table
from learning_to_cover.data.wording import quoted, rows_named, some


class NoLabelError(InputError):
    """Labels are needed, and no column was named."""


@dataclass(frozen=True, eq=False)
class Labels:
    # Which rows have a label, and for each of those whether it is a success.
    known: np.ndarray
    success: np.ndarray
    notes: list[str]


def read_labels(table: Table, name: str, positive: tuple[str, ...]) -> Labels:
    codes, cells = table.raw[name].distinct()
    wanted = {_class_of(value): value for value in positive}
    classes = [_class_of(cell) for cell in cells]
    known = np.array(
        [bool(c) and (k in wanted or not is_blank(c)) for c, k in zip(cells, classes, strict=True)]
    )
    counts = Counter({cells[i]: int(n) for i, n in enumerate(np.bincount(codes)) if known[i]})
    where = f"{quoted(name)} in {table.source}"
    if not counts:
        raise InputError(f"The label column {where} is empty. Fill it in, or name another with --label.")
    class_of = dict(zip(cells, classes, strict=True))
    found = {class_of[cell]: cell for cell in counts}
    if not positive and not found.keys() <= {"yes", "no"}:
        example = shlex.quote(counts.most_common()[-1][0])
        raise InputError(
            f"The label column {where} is not yes/no, true/false or 1/0. It holds {listed(counts)}. "
            f"Say which values are successes, as in --positive{'=' if example[0] == '-' else ' '}{example}."
        )
    for key, value in wanted.items():
        if key not in found:
            nearest = get_close_matches(key, list(found)[:1000], n=1)
            hint = f" Did you mean {quoted(found[nearest[0]])}?" if nearest else ""
            raise InputError(
                f"--positive {quoted(value)} is not in {where}.{hint} It holds {listed(counts)}."
            )
    success = np.array([key in (wanted or {"yes"}) for key in classes])
    blank = table.row_numbers[~known[codes]]
    if len(set(success[known])) == 1:
        remedy = (
            f" {counted(len(blank), 'row')} with no label count as neither: fill them in."
            if len(blank)
            else ""
        )
        raise InputError(
            f"The label column {where} has one class only: {listed(counts)}. Learning needs both successes "
            f"and failures.{remedy or ' Check --label and --positive.'}"
        )
    notes = _notes(name, counts, class_of, set(wanted))
    if len(blank):
        notes.append(
            f"Left out {counted(len(blank), 'row')} with no label in {quoted(name)}: {rows_named(blank)}."
        )
    return Labels(known[codes], success[codes][known[codes]], notes)


def no_label(table: Table) -> NoLabelError:
    likely = [quoted(name) for name in likely_labels(table)]
    hint = f"These have two values: {some(likely)}." if likely else f"It has: {some(table.names, 30)}."
    return NoLabelError(f"Name the column of {table.source} that holds the outcome, with --label. {hint}")


def likely_labels(table: Table) -> list[str]:
    """The columns that seem to have two classes, last first."""
    cells = {name: Column(column.values[:2000]).distinct()[1] for name, column in table.raw.items()}
    few = [name for name in reversed(cells) if len(cells[name]) <= 12]
    return [name for name in few if len({_class_of(cell) for cell in cells[name] if not is_blank(cell)}) == 2]


def listed(counts: Counter[str]) -> str:
    """Values with their counts, commonest first."""
    return some([f"{quoted(cell)} ({count:,})" for cell, count in counts.most_common()], 12)


def _class_of(cell: str) -> str:
    """What two spellings of one class have in common."""
    text = name_key(cell)
    if (outcome := parse_outcome(text)) is not None:
        return "yes" if outcome else "no"
    if re.fullmatch(r"[-+]?[0-9]{1,20}([.,]0*|\.[0-9]{1,9})?", text):
        return str(Decimal(text.replace(",", ".")).normalize())
    return text


def _notes(name: str, counts: Counter[str], class_of: dict[str, str], wanted: set[str]) -> list[str]:
    spellings: dict[str, Counter[str]] = {}
    for cell, count in counts.items():
        spellings.setdefault(class_of[cell], Counter())[cell] = count
    notes = [
        f"In {quoted(name)}, these count as one class: {listed(each)}."
        for each in spellings.values()
        if len(each) > 1 and any(parse_outcome(cell) is None for cell in each)
    ][:5]
    if wanted and len(spellings.keys() - wanted) > 1:
        failures = Counter({cell: count for cell, count in counts.items() if class_of[cell] not in wanted})
        notes.append(f"In {quoted(name)}, these all count as failures: {listed(failures)}.")
    return notes
