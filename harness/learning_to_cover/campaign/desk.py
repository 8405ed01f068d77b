"""A campaign's folder: campaign.json, and a batch file for each round.

campaign.json is saved before a batch file is written, and a batch file is written only where none exists.
Killed at any point, the next command finds either the step undone or a file still to write.
"""

import hashlib
import warnings
from pathlib import Path
from typing import Any

from learning_to_cover.campaign import state as saved
from learning_to_cover.campaign.live import ACCEPTED, Campaign, mark_of
from learning_to_cover.campaign.matching import Matcher
from learning_to_cover.campaign.sheets import batch_bytes, batches, read_filled
from learning_to_cover.campaign.state import FILE_NAME, WORDS
from learning_to_cover.data import TableOptions
from learning_to_cover.errors import InputError, ShortfallWarning
from learning_to_cover.files import write_atomically
from learning_to_cover.text import counted, listed
from learning_to_cover.watching import log


def digest(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()


class Desk:
    """For each round, sheets["files"] has its file's `name`, and its `sha256` and `outcomes` when last seen."""

    def __init__(self, campaign: Campaign, folder: Path) -> None:
        self.campaign, self.folder = campaign, folder
        self._state = campaign._state
        if self._state.sheets is None:
            raise InputError(f"The campaign in {folder} was made in Python. Go on with Campaign.load().")
        self._sheets: dict[str, Any] = self._state.sheets

    @property
    def waiting_file(self) -> Path | None:
        loop = self._state.loop
        return (
            self._path(len(loop.rounds) + 1)
            if loop.pending and len(self._sheets["files"]) > len(loop.rounds)
            else None
        )

    def _path(self, period: int) -> Path:
        return self.folder / Path(self._sheets["files"][period - 1]["name"]).name

    def save(self) -> None:
        saved.save(self._state, self.folder / FILE_NAME)

    def issue(self) -> None:
        """Choose the next batch if there is none, and write its file if that is missing."""
        loop, files = self._state.loop, self._sheets["files"]
        if loop.done:
            return
        if self.waiting_file is None:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ShortfallWarning)  # the status says it
                self.campaign.ask()
            period = len(loop.rounds) + 1
            names = (f"batch-{period}{f'-{copy}' * (copy > 1)}.csv" for copy in range(1, 1_000_000))
            name = next(name for name in names if not (self.folder / name).exists())
            files[period - 1 :] = [{"name": name, "sha256": None, "outcomes": {}}]
            # Rounds that were played from Python have no file.
            files[-1:-1] = [{"name": "", "sha256": None, "outcomes": {}}] * (period - len(files))
            self.save()
        if (path := self.waiting_file) and loop.pending and not path.exists():
            write_atomically(path, batch_bytes(self._state, loop.pending.rows))

    def note_changed_source(self) -> None:
        if (source := self._sheets["source"]) and digest(Path(source["path"])) not in (
            None,
            source["sha256"],
        ):
            log.warning(
                f"{source['path']} has changed since the campaign began. The campaign goes on with its own copy "
                "of the table as it was. Mark a candidate that no longer exists as drop when it comes up."
            )

    def record(self, outcomes: Path | None, options: TableOptions, blank: str | None) -> None:
        """Take in corrections to earlier batch files, then the pending batch's outcomes."""
        if blank is not None and mark_of(blank) is None:
            raise InputError(f"--blank takes {ACCEPTED}, not '{blank}'.")
        loop = self._state.loop
        corrected = self._reread(options)
        pending, own = loop.pending, self.waiting_file
        if outcomes is None and (own is None or not own.exists()):
            self.save()
            return
        path = outcomes or own
        assert path is not None
        periods = range(1, len(self._sheets["files"]) + 1)
        known = next((period for period in periods if self._path(period).resolve() == path.resolve()), None)
        filled = read_filled(self._state, path, options, known)
        now = set(pending.rows.tolist()) if pending and filled.period > len(loop.rounds) else set()
        fresh = {row: mark for row, mark in filled.marks.items() if row in now}
        earlier = {row: mark for row, mark in filled.marks.items() if row not in now}
        if early := [row for row in earlier if loop.round_of(row) is None]:
            raise InputError(
                f"{path} is taken for batch {filled.period}, which is already recorded, but it also has outcomes "
                f"for the waiting batch ({listed(self._state.ids[early])}). Give that batch a file of its own."
            )
        missing = sorted(now - set(fresh))
        if missing and (blank is None if fresh else not corrected):
            raise InputError(self._blanks(path, missing, any_filled=bool(fresh)))
        corrected += self._apply(earlier)
        if fresh and loop.pending:
            marks = fresh | dict.fromkeys(missing, mark_of(blank) or 0)
            self.campaign.tell(
                {self._state.ids[row]: WORDS[marks[row]] for row in loop.pending.rows.tolist()}
            )
            self._remember(filled.period, fresh if known else {}, seen=bool(known))
        elif not corrected:
            log.warning(f"{path} is batch {filled.period}, which is already recorded. Nothing has changed.")
        self.save()

    def _blanks(self, path: Path, rows: list[int], *, any_filled: bool) -> str:
        column = self._sheets["outcome_column"]
        if any_filled:
            return (
                f"{path} has no outcome for {counted(len(rows), 'row')} of the batch: {listed(self._state.ids[rows])}. "
                f"Nothing was recorded. Write {ACCEPTED}; or pass --blank skip, drop or no to read them all so."
            )
        copies = [
            each for each in self.folder.glob(f"{path.stem}.*") if each.suffix in (".xlsx", ".xls", ".ods")
        ]
        hint = f" If you filled in {copies[0].name}, name that file after the folder." if copies else ""
        return f"{path} has no outcomes yet: its '{column}' column is blank. Write {ACCEPTED}.{hint}"

    def _remember(self, period: int, marks: dict[int, int], *, seen: bool = True) -> None:
        entry = self._sheets["files"][period - 1]
        entry["outcomes"] = {str(self._state.ids[row]): WORDS[mark] for row, mark in marks.items()}
        entry["sha256"] = digest(self._path(period)) if seen else None

    def _reread(self, options: TableOptions) -> int:
        """A cell that was edited since its file was recorded is a correction."""
        corrected = 0
        for period, entry in enumerate(self._sheets["files"][: len(self._state.loop.rounds)], start=1):
            if entry["sha256"] and digest(self._path(period)) not in (None, entry["sha256"]):
                marks = read_filled(self._state, self._path(period), options, period).marks
                edited = {
                    row: mark
                    for row, mark in marks.items()
                    if entry["outcomes"].get(str(self._state.ids[row])) != WORDS[mark]
                }
                corrected += self._apply(
                    {row: mark for row, mark in edited.items() if self._state.loop.round_of(row)}
                )
                self._remember(period, marks)
        return corrected

    def _apply(self, marks: dict[int, int]) -> int:
        loop, changed = self._state.loop, 0
        for row, mark in marks.items():
            told = loop.round_of(row)
            if told and (before := int(told.marks[told.batch.rows == row][0])) != mark:
                loop.correct(row, mark)
                log.warning(f"Corrected {self._state.ids[row]}: {WORDS[before]} is now {WORDS[mark]}.")
                changed += 1
        if changed and (path := self.waiting_file):
            log.warning(
                f"{path.name} stands. If you have not begun it, `ltc campaign replan` chooses it afresh."
            )
        return changed

    def correct(self, typed: str, outcome: str) -> None:
        if (mark := mark_of(outcome)) is None:
            raise InputError(f"The outcome must be {ACCEPTED}, not '{outcome}'.")
        told = batches(self._state)[: len(self._state.loop.rounds)]
        rows = Matcher({str(self._state.ids[row]): int(row) for batch in told for row in batch}).rows(
            typed.strip()
        )
        if len(rows) != 1:
            cause = f"could be {listed(self._state.ids[sorted(rows)])}" if rows else "has no recorded outcome"
            raise InputError(f"The id '{typed}' {cause}. Type it as it stands in its batch file.")
        if not self._apply({rows.pop(): mark}):
            log.warning(f"{typed} is already recorded as {WORDS[mark]}.")
        self.save()

    def replan(self) -> None:
        """Give up the waiting batch. Its file stays, and the new one takes another name."""
        if (path := self.waiting_file) and path.exists():
            if read_filled(self._state, path, TableOptions(), len(self._state.loop.rounds) + 1).marks:
                raise InputError(
                    f"{path} already has outcomes, so it cannot be given up. Finish it, and run next."
                )
            log.warning(f"{path.name} is given up. Do not attempt its rows.")
        self._state.loop.pending = None
        self.issue()
        self.save()
