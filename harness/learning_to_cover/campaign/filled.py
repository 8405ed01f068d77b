"""Reading a filled-in file: which batch it is, and the outcome that it gives each row."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import listed
from learning_to_cover.data import TableOptions, is_blank, read_table
from learning_to_cover.data.matching import Matcher
from learning_to_cover.policies.marks import ACCEPTED, mark_of


@dataclass(frozen=True)
class FilledFile:
    """A filled-in file, as read.

    Attributes:
        path: The file.
        period: The round of the batch that it holds.
        is_own: Whether it is that round's own file in the campaign's folder.
        marks: The mark of each row that has an outcome there.
        notes: What was skipped or assumed while reading it.
    """

    path: Path
    period: int
    is_own: bool
    marks: dict[int, int]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Line:
    """A line of a file: its id and its outcome as typed, and its row number in a spreadsheet."""

    id: str
    outcome: str
    number: int


def read_filled(state: State, path: Path, options: TableOptions, own_period: int | None) -> FilledFile:
    """Read a filled-in file.

    `own_period` is the round whose own file this is. For any other file it is None, and the rows that
    have an outcome say which batch the file holds.
    """
    lines, notes = _read_lines(state, path, replace(options, id=None, label=None))
    batches = state.batches()
    if not batches:
        raise InputError("No batch has been handed out. Record other attempts with `ltc campaign record`.")
    any_batch = Matcher(state.rows_by_id(*batches, state.loop.outside.batch.rows))
    is_own = own_period is not None
    period = own_period or _likeliest_period(state, _rows_with_outcomes(lines, any_batch))
    this_batch = Matcher(state.rows_by_id(batches[period - 1]))

    def rows_meant_by(typed: str) -> set[int]:
        # Outside a batch's own file, an id that is another batch's as it stands has not been reformatted.
        if not is_own and typed in any_batch.exact:
            return any_batch.rows(typed)
        return this_batch.rows(typed) or any_batch.rows(typed)

    marks = _marks_by_row(state, path, lines, rows_meant_by, unknown_ids="Ids that are in no batch")
    return FilledFile(path, period, is_own, marks, notes)


def read_attempts(state: State, path: Path, options: TableOptions) -> dict[int, int]:
    """The marks in a file that may name any candidate. `options` may name its id and outcome columns."""
    all_lines, notes = _read_lines(state, path, options)
    log_notes(path, notes)
    lines = [line for line in all_lines if not is_blank(line.outcome)]
    if not lines:
        raise InputError(f"{path} has no outcomes. Write {ACCEPTED}.")
    any_candidate = Matcher({str(label): row for row, label in enumerate(state.ids)})
    unknown_ids = "Ids of no candidate; bring new ones in first with `ltc campaign add`"
    return _marks_by_row(state, path, lines, any_candidate.rows, unknown_ids=unknown_ids)


def log_notes(path: Path, notes: tuple[str, ...]) -> None:
    for note in notes:
        log.info(note if path.name in note else f"{path.name}: {note}")


def _read_lines(state: State, path: Path, options: TableOptions) -> tuple[list[_Line], tuple[str, ...]]:
    """The lines of a file, and the notes on how it was read."""
    assert state.sheets is not None
    id_column = options.id or state.sheets.id_column
    outcome_column = options.label or state.sheets.outcome_column
    table = read_table(path, replace(options, id=id_column, label=outcome_column))
    has_merged_name = any(name.startswith(f"{outcome_column};") for name in table.names)
    if has_merged_name and outcome_column not in table.names:
        raise InputError(
            f"{path} mixes commas and semicolons, as when a spreadsheet shows each line in one cell. Split its "
            f"first column at the commas (Data, Text to Columns), and put the outcomes under '{outcome_column}'."
        )
    ids = table.cells[table.column(id_column)].tolist()
    outcomes = table.cells[table.column(outcome_column)].tolist()
    lines = [_Line(*cells) for cells in zip(ids, outcomes, table.row_numbers, strict=True)]
    is_whole_table = len(lines) >= len(state.ids)
    if is_whole_table:  # Most of its rows are blank, and in no batch.
        lines = [line for line in lines if not is_blank(line.outcome)]
    return lines, table.notes


def _rows_with_outcomes(lines: list[_Line], matcher: Matcher) -> set[int]:
    """The rows that the filled-in lines mean. Ambiguous ids count only if no id is certain."""
    certain: set[int] = set()
    possible: set[int] = set()
    for line in lines:
        if is_blank(line.outcome):
            continue
        rows = matcher.rows(line.id)
        possible |= rows
        if len(rows) == 1:
            certain |= rows
    return certain or possible


def _likeliest_period(state: State, filled_rows: set[int]) -> int:
    """The round of a file with outcomes for these rows. It may also repeat those of earlier batches."""
    batches = [set(rows.tolist()) for rows in state.batches()]
    *earlier, latest = batches
    only_in_latest = latest.difference(*earlier)
    if not filled_rows or (state.loop.waiting and filled_rows & only_in_latest):
        return len(batches)

    def fit(period: int) -> tuple[int, int, int]:
        """Most rows filled in is best; then fewest rows left blank; then the later round."""
        rows = batches[period - 1]
        return len(rows & filled_rows), -len(rows - filled_rows), period

    return max(range(1, len(batches) + 1), key=fit)


def _marks_by_row(
    state: State,
    path: Path,
    lines: list[_Line],
    rows_meant_by: Callable[[str], set[int]],
    *,
    unknown_ids: str,
) -> dict[int, int]:
    """The marks that the lines give. If any line cannot be read, one error lists them all."""
    assert state.sheets is not None
    unreadable = "Outcomes that are not understood"
    problems: dict[str, list[str]] = defaultdict(list)
    marks: dict[int, int] = {}
    line_numbers: dict[int, int] = {}
    for line in lines:
        if not line.id:
            if not is_blank(line.outcome):
                problems["Outcomes with no id"].append(f"row {line.number}")
            continue
        where = f"'{line.id}' (row {line.number})"
        rows = rows_meant_by(line.id)
        if not rows:
            problems[unknown_ids].append(where)
            continue
        if len(rows) > 1:
            choices = f"{where} could be {listed(state.ids[sorted(rows)])}"
            problems["Ids that could be several rows; type them in full, as text"].append(choices)
            continue
        row = rows.pop()
        if row in line_numbers:
            both = f"'{line.id}' (rows {line_numbers[row]} and {line.number})"
            problems["Repeated ids; keep one line for each"].append(both)
            continue
        line_numbers[row] = line.number
        mark = mark_of(line.outcome, state.sheets.words)
        if mark is not None:
            marks[row] = mark
        elif not is_blank(line.outcome):
            problems[unreadable].append(f"'{line.outcome}' for id {where}")
    if problems:
        details = "\n".join(f"{problem}: {listed(places)}." for problem, places in problems.items())
        if unreadable in problems:
            details += (
                f"\nWrite {ACCEPTED}. Or name words of your own with --success WORD and --failure WORD."
            )
        raise InputError(f"{path} cannot be read as it is, so nothing was recorded.\n{details}")
    return marks
