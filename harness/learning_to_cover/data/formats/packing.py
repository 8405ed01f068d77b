"""Files and archives, opened within the size limits."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.data import limits
from learning_to_cover.data.cells import folded
from learning_to_cover.data.wording import some

_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_TABLES = {".csv", ".tsv", ".tab", ".txt", ".data", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet"}
_ABOUT = re.compile(r"read_?me|licen[cs]e|.*[-_.]names\b", re.IGNORECASE)


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a table file in it.")
        limits.check_size(path.name, path.stat().st_size)
        with path.open("rb") as handle:
            if handle.seekable():
                return handle.read()
            return b"".join(_pieces(handle, path.name))
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. {_nearest_file(path)}") from None
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
        ) from None


def _nearest_file(path: Path) -> str:
    nearest = get_close_matches(path.name, [each.name for each in path.parent.glob("*")], n=1, cutoff=0.7)
    return f"Did you mean {path.with_name(nearest[0])}?" if nearest else "Check the path."


def is_zip(content: bytes) -> bool:
    return content.startswith(_ZIP)


def is_packed(content: bytes) -> bool:
    return is_zip(content) or any(re.match(mark, content) for mark in _STREAMS)


def unpack(content: bytes, name: str, sheet: str | None) -> tuple[bytes, str, str | None]:
    """The file inside, its name, and `sheet` unless that served to choose the file."""
    with undamaged(name):
        if is_zip(content):
            archive = zipfile.ZipFile(io.BytesIO(content))
            member, sheet = _choose(archive.namelist(), name, sheet)
            return read_member(archive, member), PurePosixPath(member).name, sheet
        opener = next(opener for mark, opener in _STREAMS.items() if re.match(mark, content))
        inner = _measured_read(lambda: opener(io.BytesIO(content)), name)
        return inner, re.sub(r"(?i)\.(gz|bz2|xz)$", "", name), sheet


def read_member(archive: zipfile.ZipFile, member: str) -> bytes:
    limits.check_size(member, archive.getinfo(member).file_size)
    if archive.getinfo(member).flag_bits & 1:
        raise InputError(f"{member} is protected by a password. Unpack it first.")
    return _measured_read(lambda: archive.open(member), member)


@contextmanager
def undamaged(name: str) -> Iterator[None]:
    """Report what the decompressors raise as bad input."""
    try:
        yield
    except (
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
    ) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{name} is damaged or cut short ({error}). Get a fresh copy of it.") from None


def _measured_read(opener: Callable[[], Any], name: str) -> bytes:
    """Unpack once without keeping anything, so that a file over the limits takes no memory."""
    with opener() as stream:
        for _ in _pieces(stream, name):
            pass
    with opener() as stream:
        return stream.read()


def _pieces(stream: Any, name: str) -> Iterator[bytes]:
    size = lines = 0
    text = None
    while piece := stream.read(limits.MOST_LINE_BYTES):
        if text is None:
            text = not (is_packed(piece) or piece.startswith((b"PAR1", b"\xd0\xcf")))
        found = _line_ends(piece) if text else 0
        size, lines = size + len(piece), lines + found
        limits.check_size(name, size)
        limits.check_shape(name, lines - 1, 1)
        if text and not found and len(piece) == limits.MOST_LINE_BYTES:
            raise InputError(f"{name} has a line over the limit of {len(piece) / 1e6:g} MB. Is it a table?")
        yield piece


def _line_ends(piece: bytes) -> int:
    # Many times quicker than bytes.count, which matters for gigabytes.
    return int(np.count_nonzero(np.frombuffer(piece, np.uint8) == ord("\n" if b"\n" in piece else "\r")))


def _choose(members: list[str], name: str, sheet: str | None) -> tuple[str, str | None]:
    paths = {member: PurePosixPath(member) for member in members if not member.endswith("/")}
    files = [m for m, path in paths.items() if "__MACOSX" not in path.parts and path.name[:1] not in ".~"]
    if not files:
        raise InputError(f"{name} holds no files. Pack the table again.")
    for form in (str, lambda m: paths[m].name, lambda m: paths[m].stem):
        if sheet and len(found := [m for m in files if folded(form(m)) == folded(sheet)]) == 1:
            return found[0], None
    tables = [m for m in files if paths[m].suffix.lower() in _TABLES and not _ABOUT.match(paths[m].name)]
    tables = tables or files
    if len(tables) == 1:
        return tables[0], sheet
    if sheet:
        raise InputError(f"{name}: {unknown('file', sheet, tables)}")
    raise InputError(f"{name} holds several files: {some(tables)}. Choose one with --sheet NAME.")
