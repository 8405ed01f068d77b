"""A results folder: its versioned manifest, and claiming it for a run."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.locks import LOCK, MARKER, locked

MANIFEST = "manifest.json"
FORMAT_VERSION = 2
_LITTER = {LOCK, MARKER, ".DS_Store", "Thumbs.db", "desktop.ini"}
_LIBRARIES = ("learning-to-cover", "numpy", "scipy", "pandas", "scikit-learn")


def read_versioned(path: Path, newest: int) -> dict[str, Any]:
    """A JSON object of ours, refused when it is damaged or comes from a later release."""
    try:
        stored = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it from a copy.") from None
    if not isinstance(stored, dict) or not isinstance(stored.get("format_version"), int):
        raise InputError(f"{path} has no format_version, so ltc did not write it. Choose another folder.")
    if stored["format_version"] > newest:
        raise InputError(
            f"{path} has format version {stored['format_version']}, and this release reads up to "
            f"{newest}. Upgrade learning-to-cover."
        )
    return stored


def read_manifest(folder: Path) -> dict[str, Any]:
    """The manifest of a results folder."""
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder that ltc wrote, as given to --out.")
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder} holds no {MANIFEST}. Name a folder that ltc wrote, as given to --out.")
    return read_versioned(folder / MANIFEST, FORMAT_VERSION)


def library_versions() -> dict[str, str]:
    """The installed version of each library that results depend on."""
    return {name: version(name) for name in _LIBRARIES}


def write_manifest(folder: Path, kind: str, content: Mapping[str, object]) -> None:
    """Write a folder's manifest: `content`, with the format's version and the libraries' versions."""
    manifest = {"format_version": FORMAT_VERSION, "kind": kind, **content, "versions": library_versions()}
    write_atomically(folder / MANIFEST, json.dumps(manifest, indent=2, allow_nan=False) + "\n")


def refuse_foreign(folder: Path) -> None:
    """Raise unless the folder is absent or empty."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a new or empty folder with --out.")
    found = sorted(
        path.name for path in folder.glob("*") if path.name not in _LITTER and path.suffix != ".partial"
    )
    if found:
        raise InputError(
            f"{folder} already holds other files, such as {found[0]}. Name a new or empty folder with --out."
        )


def refuse_quick_over_full(folder: Path, earlier: Mapping[str, Any] | None, quick: bool) -> None:
    """Raise if a quick reproduction would take the place of a finished full one."""
    if quick and earlier and earlier.get("complete") and not earlier.get("quick"):
        raise InputError(
            f"{folder} holds a full reproduction. Name another folder with --out for a quick one."
        )


@contextmanager
def claim(folder: Path, kind: str) -> Iterator[dict[str, Any] | None]:
    """Lock a folder that is new, empty or holds results of this kind, and yield its manifest, if any.

    Write a manifest first thing, so that an interrupted run finds the folder its own.
    """
    if not (folder / MANIFEST).is_file():
        refuse_foreign(folder)
    else:
        other = read_manifest(folder).get("kind")
        if other != kind:
            raise InputError(
                f"{folder} holds results of another kind ({other}). Name another folder with --out."
            )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (NotADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot make {folder}: {error.strerror}. Name another folder with --out.") from None
    with locked(folder):
        yield read_manifest(folder) if (folder / MANIFEST).is_file() else None
