"""Settling pending rows from the files of their rounds.

An outcome that arrives late is no correction, so every command takes it in, and none fails over it.
"""

from pathlib import Path

from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.filled import read_filled
from learning_to_cover.campaign.source import checksum_of
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.data import TableOptions
from learning_to_cover.policies.marks import WORDS
from learning_to_cover.policies.rounds import PENDING


def settle_from_files(files: BatchFiles) -> None:
    """Give pending rows the outcomes that have since been written in their batch files. It does not save."""
    for period, recorded in enumerate(files.state.loop.rounds, start=1):
        if not len(recorded.pending):
            continue
        for path in files.round_copies(period):
            try:
                _settle_from(files, period, path)
            except InputError as error:
                log.warning(f"{error}\nThe pending rows of {path.name} stay pending until it is mended.")


def _settle_from(files: BatchFiles, period: int, path: Path) -> None:
    state = files.state
    entry = files.entry(period)
    is_own_file = path == files.path(period)
    if is_own_file and checksum_of(path) == entry.sha256:
        return
    marks = read_filled(state, path, TableOptions(), period).marks
    for row in state.loop.rounds[period - 1].pending.tolist():
        mark = marks.get(row, PENDING)
        label = state.id_text(row)
        seen_here = entry.outcomes if is_own_file else entry.copies.setdefault(path.name, {})
        last_seen = seen_here.get(label, entry.outcomes.get(label))
        if mark != PENDING and WORDS[mark] != last_seen:
            files.settle(row, mark)
            seen_here[label] = WORDS[mark]
