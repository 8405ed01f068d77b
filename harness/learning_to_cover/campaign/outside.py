"""Recording attempts that were made outside any batch."""

from collections.abc import Mapping
from pathlib import Path

from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.corrections import change_mark, checked_mark, save_after_corrections
from learning_to_cover.campaign.filled import read_attempts
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import TableOptions
from learning_to_cover.data.matching import Matcher
from learning_to_cover.policies.marks import WORDS
from learning_to_cover.policies.rounds import PENDING, SKIPPED


def record_outside(files: BatchFiles, outcomes: Path | Mapping[str, str], options: TableOptions) -> None:
    """Record the outcomes in a file, or those given by id, and save.

    A list that grows may be read again: rows that are recorded as it gives them are passed over, and it
    settles those that are pending.
    """
    marks = _marks_given(files, outcomes, options)
    recorded = _recorded_marks(files)
    marks = {row: mark for row, mark in marks.items() if mark != SKIPPED}
    new = {row: mark for row, mark in marks.items() if row not in recorded}
    changed = {
        row: mark for row, mark in marks.items() if row in recorded and mark not in (recorded[row], PENDING)
    }
    _refuse_waiting_rows(files, new)
    _refuse_contradictions(files, changed, recorded)

    for row, mark in changed.items():
        change_mark(files, row, mark)
    if new:
        files.engine.record(new)
        files.announce(f"Recorded {counted(len(new), 'row')} outside any batch.")
    elif not changed:
        files.announce("There is no new attempt to record. Nothing has changed.")
    save_after_corrections(files)


def _marks_given(
    files: BatchFiles, outcomes: Path | Mapping[str, str], options: TableOptions
) -> dict[int, int]:
    state = files.state
    if isinstance(outcomes, Path):
        return read_attempts(state, outcomes, options)
    matcher = Matcher({str(label): row for row, label in enumerate(state.ids)})
    marks = {}
    for typed, outcome in outcomes.items():
        rows = sorted(matcher.rows(str(typed).strip()))
        if not rows:
            raise InputError(f"No candidate has the id '{typed}'. Bring it in first with `ltc campaign add`.")
        if len(rows) > 1:
            raise InputError(f"The id '{typed}' could be {listed(state.ids[rows])}. Type it in full.")
        marks[rows[0]] = checked_mark(files, outcome)
    return marks


def _recorded_marks(files: BatchFiles) -> dict[int, int]:
    """The mark of each row that has left the pool."""
    marks = {}
    for told in files.state.loop.told:
        for row, mark in zip(told.batch.rows.tolist(), told.marks.tolist(), strict=True):
            if mark != SKIPPED:
                marks[row] = mark
    return marks


def _refuse_waiting_rows(files: BatchFiles, new: dict[int, int]) -> None:
    rows = [row for row in files.state.waiting_rows if row in new]
    if rows:
        raise InputError(
            f"Nothing was recorded, since the waiting batch holds {listed(files.state.ids[rows])}. "
            "Write those outcomes in its file instead."
        )


def _refuse_contradictions(files: BatchFiles, changed: dict[int, int], recorded: dict[int, int]) -> None:
    rows = [row for row in changed if recorded[row] != PENDING]
    if rows:
        known = [f"{files.state.id_text(row)} is {WORDS[recorded[row]]}" for row in rows]
        raise InputError(
            f"Nothing was recorded, since some rows already have another outcome: {listed(known)}. "
            "Change those with `ltc campaign correct`."
        )
