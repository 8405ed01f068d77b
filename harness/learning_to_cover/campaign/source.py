"""The table that a campaign's candidates came from, and whether it has changed since."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel

from learning_to_cover.common.progress import log
from learning_to_cover.common.text import printable


class SourceTable(BaseModel):
    """The file that the candidates came from.

    Attributes:
        path: Relative to the campaign's folder, so that it holds when both are moved or shared.
        sha256: Its checksum when the campaign began.
    """

    path: str
    sha256: str


def checksum_of(path: Path) -> str | None:
    """The SHA-256 of a file, or None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()


def has_changed(path: Path, checksum: str) -> bool:
    """Whether a file is still there, and no longer has this checksum."""
    return checksum_of(path) not in (None, checksum)


def source_table(table: Path, folder: Path) -> SourceTable | None:
    """What the campaign in `folder` keeps about its table, or None if the table is not a file."""
    checksum = checksum_of(table)
    if checksum is None:
        return None
    table = table.resolve()
    with suppress(ValueError):  # A file on another drive has no relative path.
        table = Path(os.path.relpath(table, folder.resolve()))
    return SourceTable(path=table.as_posix(), sha256=checksum)


def warn_if_changed(source: SourceTable | None, folder: Path) -> None:
    """Say so if the table has changed since the campaign in `folder` began."""
    if source is None:
        return
    path = (folder / source.path).resolve()
    with suppress(OSError):  # The campaign does not need the table.
        if has_changed(path, source.sha256):
            log.warning(
                f"{printable(str(path))} has changed since the campaign began. The campaign goes on with "
                "its own copy of the table as it was. Mark a candidate that no longer exists as drop when it "
                "comes up."
            )
