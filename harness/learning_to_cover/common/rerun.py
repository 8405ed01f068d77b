"""The command that goes on with a results folder, from wherever the user now is."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from learning_to_cover.common.commands import command_line, split_command

# Keys of a manifest. The first two hold a path from the results folder.
STARTED_IN = "started_in"  # where the command was typed, if it names files from there
OUT = "out"  # the folder given to --out, if it is not this one
DATA_DIR = "data_dir"  # the folder given to --data-dir, while the study is unfinished

_FILE_FLAGS = ("--offline", "--covers", "--customers")
_FIRST_ARGUMENT = 2  # It follows `ltc run`.


def starting_place(command: str, folder: Path) -> dict[str, str]:
    """What the manifest in `folder` needs for the command's files to be found from another place."""
    _, words = split_command(command)
    if not _relative_files(words, Path.cwd()):
        return {}
    return {STARTED_IN: _path_from(folder, Path.cwd()).as_posix()}


def rerun_advice(folder: Path, manifest: Mapping[str, Any]) -> str:
    """The sentence that says how to finish or rewrite the results in `folder`."""
    out = folder
    if OUT in manifest:
        out = _path_from(Path.cwd(), folder / str(manifest[OUT]))
    made_in_python, words = split_command(str(manifest.get("command", "")))
    if made_in_python:
        return f"Run the same Python call again, with out={str(out)!r}."
    if not words:
        return f"Run the same command again, with {command_line('--out', out)}"

    typed: list[str | Path] = list(words)
    if STARTED_IN in manifest:
        started_in = folder / str(manifest[STARTED_IN])
        for position in _relative_files(words, started_in):
            typed[position] = _path_from(Path.cwd(), started_in / words[position])
    if DATA_DIR in manifest:
        typed += ["--data-dir", str(manifest[DATA_DIR])]
    return f"Run it again: {command_line(*typed, '--out', out)}"


def _relative_files(words: list[str], start: Path) -> list[int]:
    """The positions of the words that name a file by its path from `start`."""
    positions = []
    is_among_flags = False
    for position, word in enumerate(words[_FIRST_ARGUMENT:], _FIRST_ARGUMENT):
        is_among_flags = is_among_flags or word.startswith("--")
        may_be_a_file = not is_among_flags or words[position - 1] in _FILE_FLAGS
        if may_be_a_file and not Path(word).is_absolute() and os.path.isfile(start / word):  # noqa: PTH113 - never raises
            positions.append(position)
    return positions


def _path_from(start: Path, target: Path) -> Path:
    """The path to `target` from the folder `start`. A link to a file keeps its name, which names the data."""
    target = target.resolve() if target.is_dir() else target.parent.resolve() / target.name
    try:
        return Path(os.path.relpath(target, start.resolve()))
    except ValueError:  # It is on another drive.
        return target
