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
from learning_to_cover.common.text import listed
from learning_to_cover.data import limits
from learning_to_cover.data.cells import folded
from learning_to_cover.data.formats import signatures

# How a compressed file begins, and what opens it.
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# The endings by which the table is told from the other files in a zip archive. A group counts only if
# the archive has no file of an earlier one: a CSV file is often published with a Stata copy, or with JSON
# that describes it.
_TABLE_ENDINGS = (
    {".csv", ".tsv", ".tab", ".data", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".txt"},
    {
        ".feather",
        ".arrow",
        ".arff",
        ".jsonl",
        ".ndjson",
        ".dta",
        ".sav",
        ".zsav",
        ".por",
        ".sas7bdat",
        ".xpt",
    },
    {".json"},
)
_ABOUT = re.compile(r"read_?me | licen[cs]e | .*[-_.]names\b", re.IGNORECASE | re.VERBOSE)
_ENCRYPTED_FLAG = 0x1


def read_file(path: Path) -> bytes:
    """The content of a file or a pipe, within the size limits."""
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
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions. "
            "If it is open in Excel or another program, close it."
        ) from None


def _nearest_file(path: Path) -> str:
    nearest = get_close_matches(path.name, [each.name for each in path.parent.glob("*")], n=1, cutoff=0.7)
    return f"Did you mean {path.with_name(nearest[0])}?" if nearest else "Check the path."


def is_zip(content: bytes) -> bool:
    """Whether a file is a zip archive, as xlsx and ods files are too."""
    return content.startswith(signatures.ZIP)


def is_packed(content: bytes) -> bool:
    """Whether a file is a zip archive, or is compressed with gzip, bzip2 or xz."""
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
    """The content of a file in a zip archive, within the size limits."""
    about = archive.getinfo(member)
    limits.check_size(member, about.file_size)
    if about.flag_bits & _ENCRYPTED_FLAG:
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
        raise damaged(name, error) from None


def damaged(name: str, cause: Exception) -> InputError:
    """The error for a file that begins as its format should, and that the format's reader refuses."""
    return InputError(f"{name} is damaged or cut short ({cause}). Get a fresh copy of it.")


def _measured_read(opener: Callable[[], Any], name: str) -> bytes:
    """Unpack once without keeping anything, so that a file over the limits takes no memory."""
    with opener() as stream:
        for _ in _pieces(stream, name):
            pass
    with opener() as stream:
        return stream.read()


def _pieces(stream: Any, name: str) -> Iterator[bytes]:
    """A stream in pieces, stopping with an error as soon as it is over a limit."""
    size = lines = 0
    is_text = False
    while piece := stream.read(limits.MOST_LINE_BYTES):
        if size == 0:
            is_text = not (is_packed(piece) or signatures.is_recognised(piece))
        line_ends = _line_ends(piece) if is_text else 0
        size += len(piece)
        lines += line_ends
        limits.check_size(name, size)
        limits.check_shape(name, lines - 1, 1)
        if is_text and not line_ends and len(piece) == limits.MOST_LINE_BYTES:
            raise InputError(f"{name} has a line over the limit of {len(piece) / 1e6:g} MB. Is it a table?")
        yield piece


def _line_ends(piece: bytes) -> int:
    line_end = ord("\n") if b"\n" in piece else ord("\r")
    # Many times quicker than bytes.count, which matters for gigabytes.
    return int(np.count_nonzero(np.frombuffer(piece, np.uint8) == line_end))


def _is_users_file(member: str) -> bool:
    """Whether a member of an archive is neither a folder nor one that a system or an editor added."""
    path = PurePosixPath(member)
    is_hidden = not path.name or path.name.startswith((".", "~"))
    return not (member.endswith("/") or is_hidden or "__MACOSX" in path.parts)


def _likely_tables(files: list[str]) -> list[str]:
    """The files whose names suggest a table, or all of them if none does."""
    paths = {file: PurePosixPath(file) for file in files}
    endings = {file: path.suffix.lower() for file, path in paths.items() if not _ABOUT.match(path.name)}
    plain, typed, json = ([file for file in endings if endings[file] in group] for group in _TABLE_ENDINGS)
    if all(endings[file] == ".txt" for file in plain):  # These may be the codebook of a typed table.
        return plain + typed or json or files
    return plain


def _member_named(files: list[str], name: str) -> str | None:
    """The one file that has `name` as its path, or else as its name, or else as its name without the ending."""
    for form in (str, lambda file: PurePosixPath(file).name, lambda file: PurePosixPath(file).stem):
        found = [file for file in files if folded(form(file)) == folded(name)]
        if len(found) == 1:
            return found[0]
    return None


def _choose(members: list[str], name: str, sheet: str | None) -> tuple[str, str | None]:
    """The member that holds the table, and `sheet` unless that served to choose it."""
    files = [member for member in dict.fromkeys(members) if _is_users_file(member)]
    if not files:
        raise InputError(f"{name} holds no files. Pack the table again.")
    named = _member_named(files, sheet) if sheet else None
    if named:
        return named, None
    tables = _likely_tables(files)
    if len(tables) == 1:
        return tables[0], sheet
    if sheet:
        raise InputError(f"{name}: {unknown('file', sheet, tables)}")
    raise InputError(f"{name} holds several files: {listed(tables)}. Choose one with --sheet NAME.")
