"""Changing recorded outcomes, by command or by editing a file, and choosing a batch afresh afterward.

Only a cell that has changed since it was last seen is a correction, so reading a file again never undoes
what was recorded after it.
"""

from collections.abc import Set as AbstractSet

from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.filled import FilledFile, read_filled
from learning_to_cover.campaign.marks import ACCEPTED, WORDS, mark_of
from learning_to_cover.campaign.matching import Matcher
from learning_to_cover.campaign.source import checksum_of
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import listed
from learning_to_cover.data import TableOptions
from learning_to_cover.policies.certified.standing import draw_period, why_unproved
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.registry import entry_for
from learning_to_cover.policies.rounds import SKIPPED


def correct_by_id(files: BatchFiles, typed_id: str, outcome: str) -> None:
    """Change one recorded outcome, and save."""
    mark = mark_of(outcome)
    if mark is None:
        raise InputError(f"The outcome must be {ACCEPTED}, not '{outcome}'.")
    changed = _change_mark(files, _recorded_row(files.state, typed_id), mark)
    if not changed:
        log.warning(f"{typed_id} is already recorded as {WORDS[mark]}.")
    save_after_corrections(files, any_corrected=changed)


def reread_edited_files(files: BatchFiles, options: TableOptions) -> int:
    """Take in the edits to the files of recorded rounds, and return how many rows were corrected."""
    corrected = 0
    for period in range(1, files.state.recorded_periods + 1):
        entry = files.entry(period)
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
            seen_in_other_files = files.entry(latest_periods[row]).outcomes
        label = state.id_text(row)
        last_seen = seen_here.get(label, seen_in_other_files.get(label))
        if last_seen != WORDS[mark]:
            changed = _change_mark(files, row, mark)
            if changed:
                corrected += 1
        seen_here[label] = WORDS[mark]
    return corrected


def save_after_corrections(files: BatchFiles, *, any_corrected: bool) -> None:
    """Save the campaign. After a correction, say that the waiting batch stands."""
    if any_corrected and files.waiting_file:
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
    rows = Matcher(state.rows_by_id(*state.batches())).rows(typed_id.strip())
    recorded = sorted(row for row in rows if state.loop.round_of(row))
    if len(recorded) == 1:
        return recorded[0]
    if rows and not recorded:
        raise InputError(
            f"'{typed_id}' is in the waiting batch. Write its outcome in that file, and run next."
        )
    cause = f"could be {listed(state.ids[recorded])}" if recorded else "has no recorded outcome"
    raise InputError(f"The id '{typed_id}' {cause}. Type it as it stands in its batch file.")


def _latest_periods(state: State) -> dict[int, int]:
    """The latest recorded round of each row that has one. A skipped row may be in several."""
    latest = {}
    for period, recorded in enumerate(state.loop.rounds, start=1):
        for row in recorded.batch.rows.tolist():
            latest[row] = period
    return latest


def _change_mark(files: BatchFiles, row: int, mark: int) -> bool:
    """Give a recorded row this mark, and return whether it had another."""
    state = files.state
    recorded = state.loop.round_of(row)
    assert recorded is not None
    old_mark = recorded.marks[recorded.batch.rows == row].item()
    if old_mark == mark:
        return False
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
