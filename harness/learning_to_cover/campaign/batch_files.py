"""A campaign's folder: campaign.json, and a batch file for each round.

campaign.json is saved before a batch file is written, and a batch file is written only where none exists.
Killed at any point, the next command finds either the step undone or a file still to write.
"""

import hashlib
import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from learning_to_cover.campaign import state as saved
from learning_to_cover.campaign.live import ACCEPTED, Campaign, mark_of
from learning_to_cover.campaign.matching import Matcher
from learning_to_cover.campaign.sheets import Filled, batch_bytes, batches, read_filled
from learning_to_cover.campaign.state import FILE_NAME, WORDS
from learning_to_cover.common.errors import InputError, ShortfallWarning
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import TableOptions
from learning_to_cover.policies.loop import SKIPPED, SUCCESS

_SAVED_AS = (".csv", ".xlsx", ".xls", ".ods")


def digest(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()


def source_entry(table: Path, folder: Path) -> dict[str, str] | None:
    """Where the candidates came from. The path is relative, so that it holds when both are moved or shared."""
    if (checksum := digest(table)) is None:
        return None
    table = table.resolve()
    with suppress(ValueError):  # on another drive
        table = Path(os.path.relpath(table, folder.resolve()))
    return {"path": table.as_posix(), "sha256": checksum}


class BatchFiles:
    """For each round, sheets["files"] has its file's `name`, and its `sha256` and `outcomes` when last seen.

    sheets["elsewhere"] has the outcomes last seen in any other file. Only a cell that has changed since it
    was last seen is a correction, so reading a file again never undoes what was recorded after it.
    """

    def __init__(self, campaign: Campaign, folder: Path) -> None:
        self.campaign, self.folder = campaign, folder
        self._state = campaign._state
        if self._state.sheets is None:
            raise InputError(f"The campaign in {folder} was made in Python. Go on with Campaign.load().")
        self._sheets: dict[str, Any] = self._state.sheets
        self._news: list[str] = []  # said only once it is saved
        self._pad(len(self._state.loop.rounds))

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

    def _pad(self, periods: int) -> None:
        """Rounds that were played from Python have no file."""
        files = self._sheets["files"]
        files += [{"name": "", "sha256": None, "outcomes": {}} for _ in range(periods - len(files))]

    def _copies(self, name: str) -> list[Path]:
        """The files of the folder that a batch file may have been saved as, itself included."""
        return [path for ending in _SAVED_AS if (path := (self.folder / name).with_suffix(ending)).is_file()]

    def save(self) -> None:
        saved.save(self._state, self.folder / FILE_NAME)
        while self._news:
            log.warning(self._news.pop(0))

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
            name = next(name for name in names if not self._copies(name))
            files[period - 1 :] = [{"name": name, "sha256": None, "outcomes": {}}]
            self.save()
        if (path := self.waiting_file) and loop.pending and not path.exists():
            write_atomically(path, batch_bytes(self._state, loop.pending.rows))

    def note_changed_source(self) -> None:
        if not (source := self._sheets["source"]):
            return
        path = (self.folder / source["path"]).resolve()
        with suppress(OSError):  # the campaign does not need the table
            if digest(path) not in (None, source["sha256"]):
                log.warning(
                    f"{path} has changed since the campaign began. The campaign goes on with its own copy of "
                    "the table as it was. Mark a candidate that no longer exists as drop when it comes up."
                )

    def record(self, outcomes: Path | None, options: TableOptions, blank: str | None) -> None:
        """Take in corrections to earlier batch files, then the pending batch's outcomes."""
        default = None if blank is None else mark_of(blank)
        if blank is not None and default in (None, SUCCESS):
            raise InputError(f"--blank takes skip, drop or no, not '{blank}'.")
        loop = self._state.loop
        corrected = self._reread(options)
        if (path := outcomes or self._filled_copy(options)) is None:
            self._save_corrections(corrected)
            return
        own = self._period_of(path)
        filled = read_filled(self._state, path, options, own)
        now = set(loop.pending.rows.tolist()) if loop.pending and filled.period > len(loop.rounds) else set()
        fresh = {row: mark for row, mark in filled.marks.items() if row in now}
        if early := [row for row in filled.marks if row not in now and loop.round_of(row) is None]:
            raise InputError(
                f"{path} is batch {filled.period}, which is already recorded, but it also has outcomes for the "
                f"waiting batch ({listed(self._state.ids[early])}). Give that batch a file of its own."
            )
        missing = sorted(now - set(fresh))
        # A wholly blank file is a second `next`, unless a correction has left the batch needless.
        telling = bool(fresh) or (bool(now) and loop.reached and default is not None)
        if missing and (default is None if telling else not corrected):
            raise InputError(self._blanks(path, missing, any_filled=bool(fresh)))
        corrected += self._take_edits(filled, own=own is not None, but=now)
        if telling and loop.pending:
            marks = fresh | dict.fromkeys(missing, default or 0)
            self.campaign.tell(
                {self._state.ids[row]: WORDS[marks[row]] for row in loop.pending.rows.tolist()}
            )
            self._settle(filled, path if own else None)
        elif not corrected:
            log.warning(f"{path} is batch {filled.period}, which is already recorded. Nothing has changed.")
        self._save_corrections(corrected)

    def _period_of(self, path: Path) -> int | None:
        """The round whose own file this is. The waiting batch may also have been saved as a workbook."""
        for period, entry in enumerate(self._sheets["files"], start=1):
            waiting = self._path(period) == self.waiting_file
            names = self._copies(entry["name"]) if waiting else [self._path(period)]
            if any(each.resolve() == path.resolve() for each in names):
                return period
        return None

    def _filled_copy(self, options: TableOptions) -> Path | None:
        """The waiting batch's file, or the workbook of the same name if the outcomes were written there."""
        copies = self._copies(own.name) if (own := self.waiting_file) else []
        if len(copies) < 2:
            return next(iter(copies), None)
        period = len(self._state.loop.rounds) + 1
        marks = {path: read_filled(self._state, path, options, period).marks for path in copies}
        fullest = max(copies, key=lambda path: len(marks[path]))
        if any(not each.items() <= marks[fullest].items() for each in marks.values()):
            raise InputError(
                f"{listed(path.name for path in copies)} give different outcomes for batch {period}. Say which "
                f"one to read, as in: ltc campaign next {self.folder} {fullest}"
            )
        return fullest

    def _blanks(self, path: Path, rows: list[int], *, any_filled: bool) -> str:
        if any_filled:
            return (
                f"{path} has no outcome for {counted(len(rows), 'row')} of the batch: {listed(self._state.ids[rows])}. "
                f"Nothing was recorded. Write {ACCEPTED}; or pass --blank skip, drop or no to read them all so."
            )
        return (
            f"{path} has no outcomes yet: its '{self._sheets['outcome_column']}' column is blank. Write {ACCEPTED}. "
            f"If they are in another file, run: ltc campaign next {self.folder} FILE"
        )

    def _words(self, marks: dict[int, int]) -> dict[str, str]:
        return {str(self._state.ids[row]): WORDS[mark] for row, mark in marks.items()}

    def _settle(self, filled: Filled, own: Path | None) -> None:
        """Note what the files of a round that was just told hold, so that later edits show."""
        self._pad(filled.period)
        entry, marks = self._sheets["files"][filled.period - 1], filled.marks
        if own:
            entry["name"] = own.name
        else:
            self._sheets.setdefault("elsewhere", {}).update(self._words(marks))
            marks = {}
            with suppress(InputError):  # it was not the file to read, and may be gone or half done
                marks = read_filled(
                    self._state, self._path(filled.period), TableOptions(), filled.period
                ).marks
        entry.update(outcomes=self._words(marks), sha256=digest(self._path(filled.period)))

    def _reread(self, options: TableOptions) -> int:
        """Take in the edits to the files of recorded rounds."""
        corrected = 0
        for period, entry in enumerate(self._sheets["files"][: len(self._state.loop.rounds)], start=1):
            path = self._path(period)
            if entry["sha256"] and (checksum := digest(path)) not in (None, entry["sha256"]):
                try:
                    filled = read_filled(self._state, path, options, period)
                except InputError as error:
                    raise InputError(
                        f"{error}\n{path.name} has changed since it was recorded. Mend it, or move it out of the "
                        "folder to keep the outcomes as recorded."
                    ) from None
                corrected += self._take_edits(filled, own=True, but=set())
                entry["sha256"] = checksum
        return corrected

    def _take_edits(self, filled: Filled, *, own: bool, but: set[int]) -> int:
        """Correct the recorded rows whose cells have changed, and return how many there were."""
        loop, files = self._state.loop, self._sheets["files"]
        elsewhere = self._sheets.setdefault("elsewhere", {})
        latest = {
            row: period
            for period, each in enumerate(loop.rounds, start=1)
            for row in each.batch.rows.tolist()
        }
        asked, corrected = set(batches(self._state)[filled.period - 1].tolist()), 0
        for row, mark in filled.marks.items():
            if row in but or row not in latest:
                continue
            if mark == SKIPPED and latest[row] != filled.period and (own or row in asked):
                continue  # not attempted in one round says nothing of another
            in_batch = files[(filled.period if own else latest[row]) - 1]["outcomes"]
            seen, others = (in_batch, elsewhere) if own else (elsewhere, in_batch)
            label = str(self._state.ids[row])
            if seen.get(label, others.get(label)) != WORDS[mark]:
                corrected += self._change(row, mark)
            seen[label] = WORDS[mark]
        return corrected

    def _change(self, row: int, mark: int) -> bool:
        loop, label, path = self._state.loop, self._state.ids[row], self.waiting_file
        told = loop.round_of(row)
        assert told is not None
        if (before := int(told.marks[told.batch.rows == row][0])) == mark:
            return False
        self._news.append(f"Corrected {label}: {WORDS[before]} is now {WORDS[mark]}.")
        if path and loop.pending and row in loop.pending.rows:
            self._news.append(
                f"{label} is also in {path.name}. Do not attempt it again, and leave it blank there."
            )
            self._sheets.setdefault("elsewhere", {})[str(label)] = WORDS[
                SKIPPED
            ]  # nor is a skip there an edit
        loop.correct(row, mark)
        return True

    def _save_corrections(self, corrected: int) -> None:
        if corrected and (path := self.waiting_file):
            self._news.append(
                f"{path.name} stands. If you have not begun it, `ltc campaign replan` chooses it afresh."
            )
        self.save()

    def correct(self, typed: str, outcome: str) -> None:
        if (mark := mark_of(outcome)) is None:
            raise InputError(f"The outcome must be {ACCEPTED}, not '{outcome}'.")
        asked = {str(self._state.ids[row]): int(row) for batch in batches(self._state) for row in batch}
        rows = Matcher(asked).rows(typed.strip())
        told = sorted(row for row in rows if self._state.loop.round_of(row))
        if rows and not told:
            raise InputError(
                f"'{typed}' is in the waiting batch. Write its outcome in that file, and run next."
            )
        if len(told) != 1:
            cause = f"could be {listed(self._state.ids[told])}" if told else "has no recorded outcome"
            raise InputError(f"The id '{typed}' {cause}. Type it as it stands in its batch file.")
        if not (corrected := self._change(told[0], mark)):
            log.warning(f"{typed} is already recorded as {WORDS[mark]}.")
        self._save_corrections(corrected)

    def replan(self) -> None:
        """Give up the waiting batch. Its file stays, and the new one takes another name."""
        own = self.waiting_file
        for path in self._copies(own.name) if own else []:
            if read_filled(self._state, path, TableOptions(), len(self._state.loop.rounds) + 1).marks:
                raise InputError(
                    f"{path} already has outcomes, so it cannot be given up. Finish it, and run next."
                )
        self._reread(TableOptions())
        if own:
            self._news.append(f"{own.name} is given up, and will not be read.")
        self._state.loop.pending = None
        self.issue()
        self.save()
