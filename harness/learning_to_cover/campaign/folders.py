"""Opening a campaign's folder, and saying where the campaign in it stands."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from learning_to_cover.campaign.batch_files import BatchFiles
from learning_to_cover.campaign.engine import Engine
from learning_to_cover.campaign.settling import settle_from_files
from learning_to_cover.campaign.status import CampaignStatus, html_paragraph, status_html
from learning_to_cover.campaign.stored import FILE_NAME
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.locks import locked
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import counted

Folder = str | os.PathLike[str]


@dataclass(frozen=True)
class CampaignFolder:
    """A campaign's folder, and where the campaign stands. A notebook shows it as a table.

    Attributes:
        folder: The folder.
        status: The goal, the counts so far and the rounds.
        batch_file: The file that waits to be filled in, or None if there is none.
    """

    folder: Path
    status: CampaignStatus
    batch_file: Path | None

    def _repr_html_(self) -> str:
        parts = [status_html(self.status), html_paragraph(f"Folder: {self.folder}")]
        if self.batch_file:
            parts.append(html_paragraph(f"Batch to fill in: {self.batch_file}"))
        return "\n".join(parts)


@contextmanager
def opened(folder: Folder, model: Any = None) -> Iterator[BatchFiles]:
    """Open a campaign's folder, and keep other commands out of it meanwhile."""
    folder = Path(folder)
    if not (folder / FILE_NAME).is_file():
        raise InputError(f"{folder} holds no campaign. Name the folder given to `ltc campaign start --out`.")
    with locked(folder):
        yield BatchFiles(Engine.load(folder, model), folder)


def with_late_outcomes(engine: Engine, folder: Path) -> BatchFiles:
    """A campaign to look at, with the outcomes that its files now give for pending rows. Nothing is saved."""
    files = BatchFiles(engine, folder)
    settle_from_files(files)
    if files.settled:
        late = counted(len(files.settled), "late outcome")
        log.warning(f"This counts {late} from the batch files, which `ltc campaign next` will store.")
    return files


def campaign_folder(files: BatchFiles) -> CampaignFolder:
    """Where an open campaign stands. A batch file that was saved in another format is found under that name."""
    batch_file = files.waiting_file
    copies = files.waiting_copies()
    if copies and batch_file not in copies:
        batch_file = copies[0]
    return CampaignFolder(files.folder, files.engine.status(), batch_file)
