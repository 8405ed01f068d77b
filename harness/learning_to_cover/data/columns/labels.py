"""The outcome column: which rows are successes."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data.cells import is_blank, name_key, parse_outcome
from learning_to_cover.data.table import Column, Table
from learning_to_cover.data.wording import quoted, rows_named
from learning_to_cover.data.yes_no import is_pending, parse_yes_no

_NUMBER = re.compile(
    r"""
    [-+]? [0-9]{1,20}
    ( [.,] 0* | \. [0-9]{1,9} )?    # zeros after either mark, or any decimals after a point
    """,
    re.VERBOSE,
)
_SAMPLED_ROWS = 2000
_MOST_SPELLINGS = 12
_MOST_VALUES_SHOWN = 12
_MOST_COLUMNS_SHOWN = 30
_MOST_SEARCHED_FOR_HINT = 1000
_MOST_SPELLING_NOTES = 5
_LIKENESS_OF_A_SLIP = 0.75
# Beside yes and no, these say that a row is neither.
_NEITHER = {"unknown", "notknown", "missing", "open", "skip", "skipped", "notattempted", "-", "–", "—"}


class NoLabelError(InputError):
    """Labels are needed, and no column was named."""


@dataclass(frozen=True, eq=False)
class Labels:
    """Which rows have a label, whether each of those is a success, and notes for the user."""

    known: np.ndarray
    success: np.ndarray
    notes: list[str]


def read_labels(table: Table, name: str, positive: tuple[str, ...], *, format_1: bool = False) -> Labels:
    """Read the column `name`. Its successes are the values in `positive`, or else yes, true and 1.

    Rows whose outcome is still to come have no label. With `format_1` they are failures, as they were when
    cards of that format were made.
    """
    codes, cells = table.raw[name].distinct()
    wanted = {label_class(value): value for value in positive}
    class_of = {cell: label_class(cell) if positive else _yes_no_class_of(cell) for cell in cells}
    # A word such as NA is a label if the user names it as one.
    known = np.array([cell != "" and (class_of[cell] in wanted or not is_blank(cell)) for cell in cells])
    blank = table.row_numbers[~known[codes]]
    counts = Counter(
        {cells[code]: int(count) for code, count in enumerate(np.bincount(codes)) if known[code]}
    )
    pending = Counter[str]() if format_1 else _without_outcome(counts, class_of, set(wanted))
    counts -= pending
    is_to_come = np.array([cell in pending for cell in cells])
    known &= ~is_to_come
    where = f"{quoted(name)} in {table.source}"
    if not counts:
        raise InputError(f"The label column {where} is empty. Fill it in, or name another with --label.")
    _check_positive(wanted, counts, class_of, where)

    success_classes = set(wanted) or {"yes"}
    success = np.array([class_of[cell] in success_classes for cell in cells])
    if len(set(success[known])) == 1:
        remedy = "Check --label and --positive."
        if len(blank):
            remedy = f"{counted(len(blank), 'row')} with no label count as neither: fill them in."
        raise InputError(
            f"The label column {where} has one class only: {with_counts(counts)}. Learning needs both "
            f"successes and failures. {remedy}"
        )
    notes = _notes(name, counts, class_of, set(wanted))
    if len(blank):
        notes.append(
            f"Left out {counted(len(blank), 'row')} with no label in {quoted(name)}: {rows_named(blank)}."
        )
    if pending:
        notes.append(
            f"Left out {counted(pending.total(), 'row')} with no outcome yet in {quoted(name)}, which holds "
            f"{with_counts(pending)}: {rows_named(table.row_numbers[is_to_come[codes]])}."
        )
    has_label = known[codes]
    return Labels(has_label, success[codes][has_label], notes)


def _without_outcome(counts: Counter[str], class_of: dict[str, str], wanted: set[str]) -> Counter[str]:
    """The values that are neither a success nor a failure. There are none unless two classes remain."""
    unnamed = [cell for cell in counts if class_of[cell] not in wanted]
    pending = {cell for cell in unnamed if is_pending(cell)}
    if not wanted:
        neither = {cell for cell in unnamed if class_of[cell] in _NEITHER}
        if {class_of[cell] for cell in counts.keys() - pending - neither} == {"yes", "no"}:
            pending |= neither
    if len({class_of[cell] for cell in counts.keys() - pending}) < 2:
        return Counter()
    return Counter({cell: count for cell, count in counts.items() if cell in pending})


def how_to_name_successes(counts: Counter[str]) -> str:
    """The remedy for outcomes that are not all yes or no. It suggests no value, since a wrong one harms."""
    others = Counter({cell: count for cell, count in counts.items() if parse_yes_no(name_key(cell)) is None})
    naming = "name every value that is a success, each with its own --positive. All others are then failures."
    if others.total() < counts.total() / 2:
        return f"Correct {with_counts(others)}, or clear those cells to leave their rows out. Or {naming}"
    return f"To use it, {naming}"


def _slip_for(key: str, classes: list[str]) -> str | None:
    """The class that `key` may be a slip for. 'ineligible' is none for 'eligible', nor 'stage 2' for 'stage 3'."""
    alike = [
        each
        for each in classes[:_MOST_SEARCHED_FOR_HINT]
        if each[:1] == key[:1] and re.findall(r"\d+", each) == re.findall(r"\d+", key)
    ]
    nearest = get_close_matches(key, alike, n=1, cutoff=_LIKENESS_OF_A_SLIP)
    return nearest[0] if nearest else None


def _check_positive(
    wanted: dict[str, str], counts: Counter[str], class_of: dict[str, str], where: str
) -> None:
    """Check that the successes are named unless the column is yes/no, and that each named one occurs."""
    found = {class_of[cell]: cell for cell in counts}
    if not wanted and not found.keys() <= {"yes", "no"}:
        raise InputError(
            f"The label column {where} is not yes/no, true/false or 1/0. It holds {with_counts(counts)}. "
            f"{how_to_name_successes(counts)}"
        )
    for key, value in wanted.items():
        if key not in found:
            nearest = _slip_for(key, list(found))
            hint = f" Did you mean {quoted(found[nearest])}?" if nearest else ""
            raise InputError(
                f"--positive {quoted(value)} is not in {where}.{hint} It holds {with_counts(counts)}."
            )


def no_label(table: Table) -> NoLabelError:
    """The error that asks for the label, and suggests columns."""
    likely = [quoted(name) for name in likely_labels(table)]
    if likely:
        hint = f"These have two values: {listed(likely)}."
    else:
        hint = f"It has: {listed(table.names, _MOST_COLUMNS_SHOWN)}."
    return NoLabelError(f"Name the column of {table.source} that holds the outcome, with --label. {hint}")


def likely_labels(table: Table) -> list[str]:
    """The columns that seem to have two classes, last first."""
    return [name for name in reversed(table.names) if _has_two_classes(table.raw[name])]


def _has_two_classes(column: Column) -> bool:
    _, cells = Column(column.stored[:_SAMPLED_ROWS]).distinct()
    if len(cells) > _MOST_SPELLINGS:
        return False
    return len({label_class(cell) for cell in cells if not (is_blank(cell) or is_pending(cell))}) == 2


def with_counts(counts: Counter[str]) -> str:
    """Values with their counts, commonest first."""
    return listed([f"{quoted(cell)} ({count:,})" for cell, count in counts.most_common()], _MOST_VALUES_SHOWN)


def label_class(cell: str) -> str:
    """What two spellings of one class have in common."""
    text = name_key(cell)
    outcome = parse_outcome(text)
    if outcome is not None:
        return "yes" if outcome else "no"
    if _NUMBER.fullmatch(text):
        return str(Decimal(text.replace(",", ".")).normalize())
    return text


def _yes_no_class_of(cell: str) -> str:
    """A cell's class when the successes are not named. Only then are other languages' words read."""
    outcome = parse_yes_no(name_key(cell))
    if outcome is None:
        return label_class(cell)
    return "yes" if outcome else "no"


def _notes(name: str, counts: Counter[str], class_of: dict[str, str], wanted: set[str]) -> list[str]:
    spellings: dict[str, Counter[str]] = {}
    for cell, count in counts.items():
        spellings.setdefault(class_of[cell], Counter())[cell] = count
    notes = []
    for each in spellings.values():
        if len(each) > 1 and any(parse_outcome(cell) is None for cell in each):
            notes.append(f"In {quoted(name)}, these count as one class: {with_counts(each)}.")
    notes = notes[:_MOST_SPELLING_NOTES]
    if wanted and len(spellings.keys() - wanted) > 1:
        failures = Counter({cell: count for cell, count in counts.items() if class_of[cell] not in wanted})
        notes.append(f"In the label {quoted(name)}, these all count as failures: {with_counts(failures)}.")
    return notes
