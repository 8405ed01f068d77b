"""Writing files safely, and finding the cards and specs that ship with the package."""

import hashlib
import os
import re
import uuid
from pathlib import Path

_LONGEST_NAME = 48
_DIGEST_LENGTH = 6


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace `path` in one step: a reader, or a crash, sees the old content or the new."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as handle:
            handle.write(content.encode() if isinstance(content, str) else content)
            handle.flush()
            os.fsync(handle.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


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
