"""Results as they arrive: a line of JSON each, found again by a key made from all that decided them."""

import json
import os
import zlib
from pathlib import Path
from typing import Any

from learning_to_cover.common.errors import RunError
from learning_to_cover.common.files import in_use
from learning_to_cover.common.folder import FORMAT_VERSION

JOURNAL = "journal.jsonl"


class Journal(dict[str, Any]):
    """A line that a crash or a full disk cut short fails its checksum, and that result is computed again."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / JOURNAL
        content = self._path.read_bytes() if self._path.exists() else b""
        self._torn = not content.endswith(b"\n") and bool(content)
        for line in content.splitlines():
            try:
                entry = json.loads(line)
                if entry["format_version"] <= FORMAT_VERSION and entry["crc"] == _checksum(entry["results"]):
                    self.update(entry["results"])
            except (ValueError, KeyError, TypeError):
                continue

    def add(self, results: dict[str, Any]) -> None:
        entry = {"format_version": FORMAT_VERSION, "crc": _checksum(results), "results": results}
        line = json.dumps(entry, separators=(",", ":"))
        try:
            with self._path.open("ab") as handle:
                if self._torn:
                    handle.write(b"\n")
                handle.write(line.encode() + b"\n")
                handle.flush()
                os.fsync(handle.fileno())
        except PermissionError as error:
            raise in_use(self._path, error) from error
        except OSError as error:
            raise RunError(
                f"Cannot write to {self._path}: {error.strerror}. What had finished is saved; "
                "free some space and run the same command to go on."
            ) from error
        self._torn = False
        self.update(json.loads(line)["results"])


def _checksum(results: object) -> int:
    return zlib.crc32(json.dumps(results).encode())
