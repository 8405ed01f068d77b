"""A campaign's folder: campaign.json, and a batch file for each round.

campaign.json is saved before a batch file is written, and a batch file is written only where none exists.
Killed at any point, the next command finds either the step undone or a file still to write.
"""

from pathlib import Path

from learning_to_cover.campaign import stored
from learning_to_cover.campaign.batch_formats import batch_csv, batch_workbook, fits_a_workbook, waiting_table
from learning_to_cover.campaign.engine import Engine
from learning_to_cover.campaign.sheets import BatchFile
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted, listed
from learning_to_cover.policies.marks import WORDS

# A spreadsheet may save a batch file under the same name with any of these endings.
_SAVED_AS = (".csv", ".xlsx", ".xls", ".ods")


class BatchFiles:
    """Finds and writes the files of a campaign's folder. recording.py and corrections.py read them back.

    Attributes:
        folder: The campaign's folder.
        engine: What changes the campaign and chooses its batches.
        state: The campaign.
        sheets: The part of the state that is about these files.
        plan_has_changed: Whether this command has changed an outcome or the goal that a waiting batch rests on.
        settled: The pending rows that this command has settled, each in words.
    """

    def __init__(self, engine: Engine, folder: Path) -> None:
        if engine.state.sheets is None:
            raise InputError(f"The campaign in {folder} was made in Python. Go on with Campaign.load().")
        self.folder = folder
        self.state = engine.state
        self.sheets = engine.state.sheets
        self.engine = engine
        self.plan_has_changed = False
        self.settled: list[str] = []
        self._announcements: list[str] = []
        self.list_rounds_without_files()

    def list_rounds_without_files(self) -> None:
        """Give an empty entry to each recorded round that was asked for from Python, and so has no file."""
        while len(self.sheets.files) < self.state.recorded_periods:
            self.sheets.files.append(BatchFile(name=""))

    def entry(self, period: int) -> BatchFile:
        """What is kept about a round's file."""
        return self.sheets.files[period - 1]

    def path(self, period: int) -> Path:
        """A round's own file. It is in the folder, whatever the stored name says."""
        return self.folder / Path(self.entry(period).name).name

    @property
    def waiting_file(self) -> Path | None:
        """The file of the waiting batch, if a batch waits and its file has been named."""
        period = self.state.next_period
        if self.state.loop.waiting is None or len(self.sheets.files) < period:
            return None
        return self.path(period)

    def waiting_copies(self) -> list[Path]:
        """The waiting batch's file, and any workbook beside it that it was saved as."""
        if self.waiting_file is None:
            return []
        return self._copies(self.waiting_file.name)

    def round_copies(self, period: int) -> list[Path]:
        """A recorded round's file, and then any beside it that it was saved as."""
        if not self.entry(period).name:
            return []
        own = self.path(period)
        return sorted(self._copies(own.name), key=lambda path: path != own)

    def period_of(self, path: Path) -> int | None:
        """The round whose own file this is, or None if it is some other file."""
        wanted = path.resolve()
        for period in range(1, len(self.sheets.files) + 1):
            own_files = [self.path(period)]
            if self.path(period) == self.waiting_file:
                own_files = self.waiting_copies()
            if any(own.resolve() == wanted for own in own_files):
                return period
        return None

    def settle(self, row: int, mark: int) -> None:
        """Give a pending row its outcome."""
        self.state.loop.correct(row, mark)
        self.settled.append(f"{self.state.id_text(row)} is {WORDS[mark]}")

    def announce(self, message: str) -> None:
        """Tell the user of a change, but only once it is saved."""
        self._announcements.append(message)

    def save(self) -> None:
        """Write campaign.json, and then announce what has changed."""
        stored.save(self.state, self.folder / stored.FILE_NAME)
        if self.settled:
            log.warning(f"Settled {counted(len(self.settled), 'pending row')}: {listed(self.settled)}.")
            self.settled.clear()
        for message in self._announcements:
            log.warning(message)
        self._announcements.clear()

    def issue(self) -> None:
        """Choose the next batch if there is none, and write its file if that is missing."""
        if self.state.loop.done:
            return
        period = self.state.next_period
        if self.waiting_file is None:
            self.engine.ask()
            del self.sheets.files[period - 1 :]  # The entry of a batch that was given up.
            self.sheets.files.append(BatchFile(name=self._unused_name(period)))
            self.save()
        path = self.path(period)
        if not self.waiting_copies():
            write_atomically(path, self._waiting_content(path))

    def _copies(self, name: str) -> list[Path]:
        """The files of the folder that a batch file may have been saved as, itself included."""
        paths = [(self.folder / name).with_suffix(ending) for ending in _SAVED_AS]
        return [path for path in paths if path.is_file()]

    def _unused_name(self, period: int) -> str:
        """The first of batch-2.csv, batch-2-2.csv, batch-2-3.csv, ... that is free, for round 2."""
        ending = self.sheets.format
        if ending == "xlsx" and not fits_a_workbook(waiting_table(self.state)):
            self.announce("This batch does not fit in a workbook, so it is written as CSV.")
            ending = "csv"
        name = f"batch-{period}.{ending}"
        number = 1
        while self._copies(name):
            number += 1
            name = f"batch-{period}-{number}.{ending}"
        return name

    def _waiting_content(self, path: Path) -> bytes:
        table = waiting_table(self.state)
        if path.suffix == ".xlsx":
            return batch_workbook(table, self.sheets.estimate_column)
        return batch_csv(table)
