"""The file of a card with a [download] section: from a local folder, the cache or the network."""

import io
import os
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePath, PurePosixPath

from learning_to_cover.common.errors import InputError
from learning_to_cover.data.building import build_pool
from learning_to_cover.data.cards import Card, Download, Ucimlrepo
from learning_to_cover.data.formats.packing import read_file, read_member, undamaged
from learning_to_cover.data.options import TableOptions
from learning_to_cover.data.reading import read_content
from learning_to_cover.data.remote import cache
from learning_to_cover.data.remote.failures import TransferError
from learning_to_cover.data.remote.transfer import download, from_ucimlrepo, with_retries
from learning_to_cover.data.table import Table

# A cached file's folder is named after this many digits of the card's checksum or fingerprint.
_KEY_DIGITS = 16


@dataclass(frozen=True)
class Copy:
    """A verified copy of a card's table."""

    content: bytes
    origin: str
    # False when it holds the same table saved another way, to which the card's layout does not apply.
    exact: bool
    notes: tuple[str, ...] = ()

    def read(self, card: Card, options: TableOptions) -> Table:
        """The table in this copy."""
        if not self.exact:
            options = replace(options, sheet=None, header_row=None, delimiter=None, encoding=None)
        # The reader's notes on layout would differ from route to route, and the content is verified.
        return replace(read_content(self.content, PurePath(card.file).name, options), notes=self.notes)


def find_copy(card: Card, folder: Path, data_dir: str | None) -> Copy | None:
    """A copy that needs no network: beside the card, in the data folder, or in the cache."""
    assert card.download is not None
    given = _data_folder(data_dir)
    paths = [folder / card.file]
    if given:
        paths.append(given / PurePath(card.file).name)
    for path in paths:
        if path.is_file():
            return _local_copy(card, card.download, path)
    zipped = _zipped_copy(card.download, given) if given else None
    return zipped or _cached_copy(card.download)


def _zipped_copy(source: Download, folder: Path) -> Copy | None:
    for path in sorted(folder.glob("*.zip")):
        # Zips are repacked and renamed, so look for the member, from any depth of its path.
        for depth in range(len(source.member)):
            with suppress(InputError, TransferError):
                return Copy(_verified(read_file(path), source, depth), str(path), exact=True)
    return None


def _cached_copy(source: Download) -> Copy | None:
    for key, exact in ((source.sha256, True), (source.fingerprint, False)):
        content = cache.recall(key[:_KEY_DIGITS]) if key else None
        if content:
            return Copy(content, "the cache", exact)
    return None


def obtain_copy(card: Card, folder: Path, data_dir: str | None) -> Copy:
    """A local copy if there is one, or else a download, which is kept."""
    copy = find_copy(card, folder, data_dir)
    if copy:
        return copy
    source, mirror = card.download, card.ucimlrepo
    assert source is not None
    failures: dict[str, TransferError] = {}
    if mirror and source.fingerprint:
        try:
            content = with_retries(lambda: _mirrored(card, mirror))
            notes = cache.keep(source.fingerprint[:_KEY_DIGITS], content)
            return Copy(content, "ucimlrepo", exact=False, notes=tuple(notes))
        except TransferError as error:
            failures["ucimlrepo"] = error
    try:
        content = with_retries(lambda: _verified(download(source.url), source))
        notes = cache.keep(source.sha256[:_KEY_DIGITS], content)
        return Copy(content, source.url, exact=True, notes=tuple(notes))
    except TransferError as error:
        failures["direct"] = error
    name = PurePath(card.file).name
    given = _data_folder(data_dir)
    where = f"in {given}" if given else "in a folder, and name that folder with --data-dir or LTC_DATA_DIR"
    what = f"the zip, or '{name}' from inside it," if source.member else f"'{name}'"
    causes = "; ".join(f"{route}: {error}" for route, error in failures.items())
    may_pass = not all(error.final for error in failures.values())
    remedy = "Try again later, or get" if may_pass else "Get"
    raise InputError(
        f"Could not download '{name}' ({causes}). {remedy} {source.url} another way and put {what} {where}."
    )


def _data_folder(data_dir: str | None) -> Path | None:
    given = data_dir or os.environ.get("LTC_DATA_DIR")
    return Path(os.path.expanduser(given)) if given else None  # noqa: PTH111 (Path's raises for ~nobody)


def _local_copy(card: Card, source: Download, path: Path) -> Copy:
    content = read_file(path)
    copy = Copy(content, str(path), exact=cache.checksum(content) == source.sha256)
    if copy.exact or _is_same_table(copy, card):
        return copy
    raise InputError(
        f"{path} is not the published file: its checksum differs. Replace it from {source.url}, "
        "or remove it. To use it as it is, give its path in place of the dataset's name, with --label."
    )


def _is_same_table(copy: Copy, card: Card) -> bool:
    """Whether a copy has the card's fingerprint, which may have been taken under the rules of format 1."""
    if card.download is None or card.download.fingerprint is None:
        return False
    options = card.options()
    try:
        table = copy.read(card, options)
    except InputError:
        return False
    fingerprints = (_fingerprint(table, options, format_1) for format_1 in (False, True))
    return card.download.fingerprint in fingerprints


def _fingerprint(table: Table, options: TableOptions, format_1: bool) -> str | None:
    """The fingerprint of a table's pool, or None if it has no pool under these rules."""
    try:
        pool = build_pool(table, options, name="", labelled=options.label is not None, format_1=format_1)
    except InputError:
        return None
    if format_1:  # It left text out.
        pool = replace(pool, kinds={name: kind for name, kind in pool.kinds.items() if kind != "text"})
    return pool.fingerprint


def _verified(content: bytes, source: Download, depth: int = 0) -> bytes:
    """The card's file, unpacked and checked. `depth` is how many of the nested archives are already open."""
    try:
        for member in source.member[depth:]:
            with undamaged("the archive"), zipfile.ZipFile(io.BytesIO(content)) as archive:
                content = read_member(archive, next(_entries(archive, member)))
    except (InputError, StopIteration):
        raise TransferError("the reply was not the archive, or was cut short") from None
    if cache.checksum(content) != source.sha256:
        raise TransferError("the file's checksum is wrong")
    return content


def _entries(archive: zipfile.ZipFile, member: str) -> Iterator[str]:
    return (name for name in archive.namelist() if member in (name, PurePosixPath(name).name))


def _mirrored(card: Card, mirror: Ucimlrepo) -> bytes:
    """The card's table from ucimlrepo, as CSV, checked against its fingerprint."""
    frame = from_ucimlrepo(mirror.id).data.original.iloc[mirror.skip_rows :]
    if len(mirror.columns) == frame.shape[1]:
        frame = frame.set_axis(mirror.columns, axis="columns")
    # Fifteen digits undo the last-digit errors of the parser that ucimlrepo uses.
    content = frame.to_csv(index=False, na_rep=mirror.blank, float_format="%.15g").encode()
    if not _is_same_table(Copy(content, "", exact=False), card):
        raise TransferError("its table differs from the published one")
    return content
