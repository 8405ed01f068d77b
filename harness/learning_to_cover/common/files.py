"""Writing files safely, and finding the cards and specs that ship with the package."""

import hashlib
import os
import re
import uuid
from pathlib import Path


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
    plain = re.sub(r"[^a-z0-9_]+", "-", text.lower()).strip("-")[:48]
    if plain == text and plain:
        return plain
    return f"{plain or 'name'}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:6]}"


def bundled(folder: str) -> Path:
    """`datasets` or `experiments`: inside the installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parents[1] / folder
