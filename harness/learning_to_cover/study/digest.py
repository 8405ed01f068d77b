"""The digest that keeps stale results from being used again."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from learning_to_cover.common.folder import library_versions

_PACKAGE = Path(__file__).parents[1]
_DECIDING_SOURCES = (
    "common/seeds.py",
    "theory/asymptotic.py",
    "theory/binomial.py",
    "theory/model.py",
    "data/columns/text.py",
    "data/encoding.py",
    "data/text_encoding.py",
    "learning/**/*.py",
    "policies/**/*.py",
    "study/simulation.py",
    "study/tasks.py",
)


@cache
def algorithms_digest() -> str:
    """A digest that changes with any code that decides a result, ours or a library's."""
    sources = [path.read_text(encoding="utf-8") for path in source_files(_DECIDING_SOURCES)]
    return digest_of(sources, library_versions())


def source_files(patterns: Iterable[str]) -> list[Path]:
    """The package's files that match. A pattern that matches none would guard nothing, so it is an error."""
    paths = []
    for pattern in patterns:
        matches = sorted(_PACKAGE.glob(pattern))
        if not matches:
            raise FileNotFoundError(f"No source file matches {pattern}. Update it in {__file__}.")
        paths += matches
    return paths


def digest_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]
