"""Downloads that are kept. A file is named after its checksum, so a damaged one is never used."""

import hashlib
import os
from pathlib import Path

from platformdirs import user_cache_path

from learning_to_cover.common.files import safe_name, write_atomically


def cache_folder() -> Path:
    """LTC_CACHE_DIR, or else the system's place for caches."""
    return Path(os.environ.get("LTC_CACHE_DIR") or user_cache_path("learning-to-cover", appauthor=False))


def checksum(content: bytes) -> str:
    """The SHA-256 digest, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def recall(key: str) -> bytes | None:
    """The content that was kept under `key`, if it is there and undamaged."""
    for path in sorted((cache_folder() / safe_name(key)).glob("[0-9a-f]*")):
        try:
            content = path.read_bytes()
        except OSError:
            continue
        if checksum(content) == path.name:
            return content
    return None


def keep(key: str, content: bytes) -> list[str]:
    """Store `content`. A cache that cannot be written stops nothing, and gives a note."""
    folder = cache_folder() / safe_name(key)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / checksum(content), content)
    except OSError as error:
        return [f"Could not keep the download in {cache_folder()} ({error.strerror}). Set LTC_CACHE_DIR."]
    return []
