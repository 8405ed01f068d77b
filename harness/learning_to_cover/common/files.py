"""Writing files safely, and finding the cards and specs that ship with the package."""

import hashlib
import os
import re
import stat
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from learning_to_cover.common.errors import FileInUseError

_LONGEST_NAME = 48
_DIGEST_LENGTH = 6
_NEW_FILE = 0o666  # as `open` makes one, before the umask


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace `path` in one step: a reader, or a crash, sees the old content or the new.

    A file that is replaced keeps its permissions, and the new content is at no time open to more people.
    """
    original = path.stat() if path.exists() else None
    mode = _NEW_FILE if original is None else original.st_mode & stat.S_IRWXU
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as handle:
            if original is not None:
                _copy_permissions(original, partial)
            handle.write(content.encode() if isinstance(content, str) else content)
            handle.flush()
            os.fsync(handle.fileno())
        _replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def require_replaceable(paths: Iterable[Path]) -> None:
    """Raise if another program holds one of these files. Ask before replacing files that belong together."""
    for path in paths:
        if path.exists():
            _replace(path, path)  # This changes nothing, but Windows refuses it for an open file.


def in_use(path: Path, error: PermissionError) -> FileInUseError:
    """The error for a file that the system would not let us change."""
    refusal = FileInUseError(
        f"Cannot write {path}: {error.strerror}. If it is open in Excel or another program, close it. "
        "Then run the same command again. Nothing is lost."
    )
    refusal.strerror = error.strerror
    return refusal


def _replace(source: Path, path: Path) -> None:
    try:
        source.replace(path)
    except PermissionError as error:
        raise in_use(path, error) from error


def _copy_permissions(original: os.stat_result, path: Path) -> None:
    """Give a file the original's group and mode. If it cannot have that group, its own gains no rights."""
    mode = stat.S_IMODE(original.st_mode)
    if path.stat().st_gid != original.st_gid:
        try:
            os.chown(path, -1, original.st_gid)
        except OSError:
            rights_of_others = (mode & stat.S_IRWXO) << 3
            mode &= ~stat.S_IRWXG | rights_of_others
    with suppress(OSError):  # Some file systems keep no permissions.
        path.chmod(mode)


def safe_name(text: str) -> str:
    """A file name for a user's text that cannot steer a path. Different texts give different names."""
    plain = re.sub(r"[^a-z0-9_]+", "-", text.lower()).strip("-")[:_LONGEST_NAME]
    if plain == text and plain:
        return plain
    digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_DIGEST_LENGTH]
    return f"{plain or 'name'}-{digest}"


def bundled(folder: str) -> Path:
    """The folder `datasets` or `experiments`, in the installed package or at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parents[1] / folder
