"""Recording the outcomes of the waiting batch from a filled-in file."""

from pathlib import Path

import numpy as np

from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.corrections import reread_edited_files, save_after_corrections, take_edits
from learning_to_cover.campaign.filled import FilledFile, log_notes, read_filled
from learning_to_cover.campaign.settling import settle_from_files
from learning_to_cover.campaign.sheets import SeenOutcomes
from learning_to_cover.campaign.source import checksum_of
from learning_to_cover.campaign.state import State
from learning_to_cover.common.commands import command_line
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import TableOptions
from learning_to_cover.policies.marks import ACCEPTED, WORDS, mark_of
from learning_to_cover.policies.rounds import PENDING, SUCCESS


def record(files: BatchFiles, path: Path | None, options: TableOptions, blank: str | None) -> None:
    """Take in the edits to earlier batch files, then the outcomes in `path`, and save.

    With no `path`, the waiting batch's own file is read. `blank` is what a row with no outcome counts as.
    """
    blank_mark = _blank_mark(blank)
    corrected = reread_edited_files(files, options)
    settle_from_files(files)
    has_news = corrected > 0 or bool(files.settled)
    if path is None:
        path = _fullest_waiting_copy(files, options)
    if path is not None:
        filled = read_filled(files.state, path, options, files.period_of(path))
        log_notes(path, filled.notes)
        _take_file(files, filled, blank_mark, already_corrected=has_news)
    save_after_corrections(files)


def _blank_mark(blank: str | None) -> int | None:
    """The mark for rows with no outcome, or None if such rows are an error."""
    if blank is None:
        return None
    mark = mark_of(blank)
    if mark is None or mark == SUCCESS:
        raise InputError(f"--blank takes pending, skip, drop or no, not '{blank}'.")
    return mark


def _fullest_waiting_copy(files: BatchFiles, options: TableOptions) -> Path | None:
    """The waiting batch's file, or the workbook of the same name if the outcomes were written there."""
    copies = files.waiting_copies()
    if not copies:
        return None
    if len(copies) == 1:
        return copies[0]
    period = files.state.next_period
    readings = [read_filled(files.state, path, options, period) for path in copies]
    fullest = max(readings, key=lambda reading: len(reading.marks))
    all_agree = all(reading.marks.items() <= fullest.marks.items() for reading in readings)
    if not all_agree:
        raise InputError(
            f"{listed(path.name for path in copies)} give different outcomes for batch {period}. Say which "
            f"one to read, as in: ltc campaign next {command_line(files.folder, fullest.path)}"
        )
    return fullest.path


def _take_file(
    files: BatchFiles, filled: FilledFile, blank_mark: int | None, *, already_corrected: bool
) -> None:
    """Take in a file's corrections and its new outcomes."""
    state = files.state
    is_waiting_batch = filled.period == state.next_period
    waiting_rows = set(state.waiting_rows) if is_waiting_batch else set()
    _refuse_outcomes_of_another_batch(state, filled, waiting_rows)

    # A wholly blank file most likely means that `next` was run twice. So --blank fills it only with pending,
    # which can be settled later, or if the batch is needless because a correction has met the target.
    has_outcomes = any(row in filled.marks for row in waiting_rows)
    may_fill_it = blank_mark == PENDING or (blank_mark is not None and state.loop.reached)
    ends_round = has_outcomes or (bool(waiting_rows) and may_fill_it)
    marks = {}
    if ends_round:
        marks = _complete_marks(state, filled, blank_mark)
    elif waiting_rows and not already_corrected:
        raise InputError(
            f"{filled.path} has no outcomes yet: its '{files.sheets.outcome_column}' column is blank. "
            f"Write {ACCEPTED}, or pass --blank pending. If they are in another file, run: "
            f"ltc campaign next {command_line(files.folder)} FILE"
        )

    corrected = take_edits(files, filled, ignored_rows=waiting_rows)
    if ends_round and state.loop.waiting:
        state.loop.tell(np.array([marks[row] for row in state.waiting_rows]))
        _remember_what_was_seen(files, filled)
    elif not corrected and not already_corrected:
        log.warning(
            f"{filled.path} is batch {filled.period}, which is already recorded. Nothing has changed."
        )


def _refuse_outcomes_of_another_batch(state: State, filled: FilledFile, waiting_rows: set[int]) -> None:
    """Refuse the file of a recorded round if it holds outcomes that would otherwise be lost."""
    strays = [row for row in filled.marks if row not in waiting_rows and state.loop.round_of(row) is None]
    if strays:
        raise InputError(
            f"{filled.path} is batch {filled.period}, which is already recorded, but it also has outcomes for "
            f"the waiting batch ({listed(state.ids[strays])}). Give that batch a file of its own."
        )


def _complete_marks(state: State, filled: FilledFile, blank_mark: int | None) -> dict[int, int]:
    """The file's marks, with `blank_mark` for each row of the waiting batch that has none."""
    missing = sorted(row for row in state.waiting_rows if row not in filled.marks)
    if not missing:
        return filled.marks
    if blank_mark is None:
        raise InputError(
            f"{filled.path} has no outcome for {counted(len(missing), 'row')} of the batch: "
            f"{listed(state.ids[missing])}. Nothing was recorded. Write {ACCEPTED}; or pass --blank pending, "
            "skip, drop or no to read them all so."
        )
    return filled.marks | dict.fromkeys(missing, blank_mark)


def _remember_what_was_seen(files: BatchFiles, filled: FilledFile) -> None:
    """Note what the files of the round just recorded hold, so that later edits show."""
    files.list_rounds_without_files()
    entry = files.entry(filled.period)
    if filled.is_own:
        entry.name = filled.path.name  # It may have been saved as a workbook.
        own_marks = filled.marks
    else:
        files.sheets.elsewhere.update(_as_words(files.state, filled.marks))
        own_marks = _marks_in_own_file(files, filled.period)
    # A blank cell that was recorded as pending counts as saying so, so that typing it later is no edit.
    pending = dict.fromkeys(files.state.loop.rounds[-1].pending.tolist(), PENDING)
    entry.outcomes = _as_words(files.state, pending | own_marks)
    entry.sha256 = checksum_of(files.path(filled.period))


def _marks_in_own_file(files: BatchFiles, period: int) -> dict[int, int]:
    """What a round's own file holds, when the outcomes came from another. It may be gone or half done."""
    try:
        return read_filled(files.state, files.path(period), TableOptions(), period).marks
    except InputError:
        return {}


def _as_words(state: State, marks: dict[int, int]) -> SeenOutcomes:
    return {state.id_text(row): WORDS[mark] for row, mark in marks.items()}
