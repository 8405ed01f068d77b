"""Changing recorded outcomes, by command or by editing a file, and choosing a batch afresh afterward.

Only a cell that has changed since it was last seen is a correction, so reading a file again never undoes
what was recorded after it.
"""

from collections.abc import Set as AbstractSet

from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.filled import FilledFile, read_filled
from learning_to_cover.campaign.source import checksum_of
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import listed
from learning_to_cover.data import TableOptions
from learning_to_cover.data.matching import Matcher
from learning_to_cover.policies.certified.standing import draw_period, why_unproved
from learning_to_cover.policies.changes import OUTSIDE
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.marks import ACCEPTED, WORDS, mark_of
from learning_to_cover.policies.registry import entry_for
from learning_to_cover.policies.rounds import PENDING, SKIPPED


def correct_by_id(files: BatchFiles, typed_id: str, outcome: str) -> None:
    """Change one recorded outcome, and save."""
    mark = checked_mark(files, outcome)
    changed = change_mark(files, _recorded_row(files.state, typed_id), mark)
    if not changed:
        log.warning(f"{typed_id} is already recorded as {WORDS[mark]}.")
    save_after_corrections(files)


def checked_mark(files: BatchFiles, outcome: object) -> int:
    """The mark of an outcome that was typed in a command."""
    mark = mark_of(outcome, files.sheets.words)
    if mark is None:
        raise InputError(f"The outcome must be {ACCEPTED}, not '{outcome}'.")
    return mark


def reread_edited_files(files: BatchFiles, options: TableOptions) -> int:
    """Take in the edits to the files of recorded rounds, and return how many rows were corrected."""
    corrected = 0
    for period in range(1, files.state.recorded_periods + 1):
        entry = files.entry(period)
        corrected += _reread_copies(files, period)
        if not entry.sha256:
            continue
        path = files.path(period)
        checksum = checksum_of(path)
        if checksum is None or checksum == entry.sha256:
            continue
        try:
            filled = read_filled(files.state, path, options, period)
        except InputError as error:
            raise InputError(
                f"{error}\n{path.name} has changed since it was recorded. Mend it, or move it out of the "
                "folder to keep the outcomes as recorded."
            ) from None
        corrected += take_edits(files, filled)
        entry.sha256 = checksum
    return corrected


def _reread_copies(files: BatchFiles, period: int) -> int:
    """Take in new edits to the cells that settled rows in a copy of a round's file, and count them."""
    corrected = 0
    for path in files.round_copies(period):
        seen_here = files.entry(period).copies.get(path.name)
        if not seen_here:
            continue
        for row, mark in read_filled(files.state, path, TableOptions(), period).marks.items():
            label = files.state.id_text(row)
            if label in seen_here and seen_here[label] != WORDS[mark]:
                corrected += change_mark(files, row, mark)
                seen_here[label] = WORDS[mark]
    return corrected


def take_edits(files: BatchFiles, filled: FilledFile, *, ignored_rows: AbstractSet[int] = frozenset()) -> int:
    """Correct the recorded rows whose cells in a file have changed, and return how many there were."""
    state = files.state
    latest_periods = _latest_periods(state)
    batch_rows = set(state.batches()[filled.period - 1].tolist())
    corrected = 0
    for row, mark in filled.marks.items():
        if row in ignored_rows or row not in latest_periods:
            continue
        is_about_files_round = filled.is_own or row in batch_rows
        recorded_in_another_round = latest_periods[row] != filled.period
        if mark == SKIPPED and is_about_files_round and recorded_in_another_round:
            continue  # That a row was not attempted in one round says nothing of another.

        if filled.is_own:
            seen_here = files.entry(filled.period).outcomes
            seen_in_other_files = files.sheets.elsewhere
        else:
            seen_here = files.sheets.elsewhere
            is_outside = latest_periods[row] == OUTSIDE
            seen_in_other_files = {} if is_outside else files.entry(latest_periods[row]).outcomes
        label = state.id_text(row)
        last_seen = seen_here.get(label, seen_in_other_files.get(label))
        is_old_news = mark == PENDING and last_seen is None and latest_periods[row] == OUTSIDE
        if last_seen != WORDS[mark] and not is_old_news:
            changed = change_mark(files, row, mark)
            if changed:
                corrected += 1
        seen_here[label] = WORDS[mark]
    return corrected


def save_after_corrections(files: BatchFiles) -> None:
    """Save the campaign. After a correction or an amendment, say that the waiting batch stands."""
    if files.plan_has_changed and files.waiting_file:
        advice = "If you have not begun it, `ltc campaign replan` chooses it afresh."
        if _replanning_ends_proof(files.state.loop):
            advice += " The theorem would then no longer apply."
        files.announce(f"{files.waiting_file.name} stands. {advice}")
    files.save()


def replan(files: BatchFiles) -> None:
    """Give up the waiting batch and choose another. Its file stays, and the new one takes another name."""
    state = files.state
    given_up = files.waiting_file
    for path in files.waiting_copies():
        if read_filled(state, path, TableOptions(), state.next_period).marks:
            raise InputError(
                f"{path} already has outcomes, so it cannot be given up. Finish it, and run next."
            )
    reread_edited_files(files, TableOptions())
    if given_up:
        files.announce(f"{given_up.name} is given up, and will not be read.")
    state.loop.give_up_waiting()
    files.issue()
    files.save()


def _replanning_ends_proof(loop: Loop) -> bool:
    is_proved = entry_for(loop.policy_name).proved and why_unproved(loop) is None
    return is_proved and loop.period_out >= draw_period(loop)


def _recorded_row(state: State, typed_id: str) -> int:
    """The one row with a recorded outcome that a typed id means."""
    known = state.rows_by_id(*state.batches(), state.loop.outside.batch.rows)
    rows = Matcher(known).rows(typed_id.strip())
    recorded = sorted(row for row in rows if state.loop.round_of(row))
    if len(recorded) == 1:
        return recorded[0]
    if rows and not recorded:
        raise InputError(
            f"'{typed_id}' is in the waiting batch. Write its outcome in that file, and run next."
        )
    advice = "Type it as it stands in its batch file."
    if recorded:
        raise InputError(f"The id '{typed_id}' could be {listed(state.ids[recorded])}. {advice}")
    raise InputError(
        f"The id '{typed_id}' has no recorded outcome. {advice} For an attempt outside any batch, use "
        "`ltc campaign record`."
    )


def _latest_periods(state: State) -> dict[int, int]:
    """The latest recorded round of each row that has one. A skipped row may be in several."""
    latest = {}
    for period, recorded in enumerate(state.loop.rounds, start=1):
        for row in recorded.batch.rows.tolist():
            latest[row] = period
    outside = state.loop.outside
    latest.update(dict.fromkeys(outside.batch.rows[outside.marks != SKIPPED].tolist(), OUTSIDE))
    return latest


def change_mark(files: BatchFiles, row: int, mark: int) -> bool:
    """Give a recorded row this mark, and return whether it had another."""
    state = files.state
    recorded = state.loop.round_of(row)
    assert recorded is not None
    old_mark = recorded.mark_of(row)
    if old_mark == mark:
        return False
    if old_mark == PENDING:
        files.settle(row, mark)
        return True
    files.plan_has_changed = True
    label = state.id_text(row)
    files.announce(f"Corrected {label}: {WORDS[old_mark]} is now {WORDS[mark]}.")
    if files.waiting_file and row in state.waiting_rows:
        files.announce(
            f"{label} is also in {files.waiting_file.name}. Do not attempt it again, and leave it blank there."
        )
        # If the user writes skip there instead, that must not read as an edit.
        files.sheets.elsewhere[label] = WORDS[SKIPPED]
    state.loop.correct(row, mark)
    return True
