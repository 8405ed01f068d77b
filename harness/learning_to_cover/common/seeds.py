"""Random streams, each derived from one root seed and the names of its task."""

import hashlib
import json

import numpy as np

from learning_to_cover.common.errors import InputError


def stream(seed: int, *names: str | int | float) -> np.random.Generator:
    """The generator of one task. It depends on nothing but the seed and the names."""
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number of 0 or more, not {seed!r}.")
    digest = hashlib.sha256(json.dumps([str(name) for name in names]).encode()).digest()
    key = tuple(np.frombuffer(digest[:16], dtype="<u4").tolist())
    return np.random.default_rng(np.random.SeedSequence(int(seed), spawn_key=key))


def child_seed(seed: int, *names: str | int | float) -> int:
    """A root seed for a task that derives streams of its own."""
    return int(stream(seed, *names).integers(2**53))
