"""Seeds for every source of randomness in a user's model."""

# ruff: noqa: NPY002 - the global generator is the one that unseeded code draws from

import random
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.stats.distributions import rv_frozen
from sklearn.frozen import FrozenEstimator

_SEED_NAMES = ("seed", "random_seed")  # Besides scikit-learn's own, random_state.


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def fill_seeds(part: Any, rng: np.random.Generator) -> None:
    """Replace each seed of None in a clone: in its estimators, its splitters and its grids of parameters."""
    if isinstance(part, type | FrozenEstimator):
        return  # A clone shares these with the user's own object.
    inner: Any = ()
    if hasattr(part, "get_params"):
        unseeded = [name for name, value in part.get_params().items() if _is_seed(name) and value is None]
        if unseeded:
            part.set_params(**{name: draw_seed(rng) for name in unseeded})
        inner = part.get_params(deep=False).values()
    elif hasattr(part, "get_n_splits") and getattr(part, "shuffle", True):
        inner = [getattr(part, "__dict__", {})]
    elif isinstance(part, dict):
        part.update({name: _filled(value, rng) for name, value in part.items() if _is_seed(name)})
        inner = part.values()
    elif isinstance(part, list | tuple) or (isinstance(part, np.ndarray) and part.dtype == object):
        inner = part
    for each in inner:
        fill_seeds(each, rng)


def _is_seed(name: object) -> bool:
    return isinstance(name, str) and (name.endswith("random_state") or name.split("__")[-1] in _SEED_NAMES)


def _filled(seed: Any, rng: np.random.Generator) -> Any:
    """A seed, or a grid's list of seeds, with a number for each None."""
    if isinstance(seed, list | tuple):
        return [_filled(each, rng) for each in seed]
    return draw_seed(rng) if seed is None else seed


def reset_distributions(parameters: dict[str, Any]) -> None:
    """Reset the generators of the SciPy distributions in a clone's random searches.

    A search draws with its own generator. The unused one differs in each process, and would change the identity.
    """
    for name, value in parameters.items():
        if name.endswith("param_distributions"):
            for grid in value if isinstance(value, list) else [value]:
                for choices in grid.values() if isinstance(grid, dict) else ():
                    if isinstance(choices, rv_frozen):
                        choices.random_state = 0


@contextmanager
def global_generators_seeded(seed: int) -> Iterator[None]:
    """Seed NumPy's and Python's global generators for a while. Code that takes no seed draws from them."""
    numpy_state, python_state = np.random.get_state(), random.getstate()
    np.random.seed(seed)
    random.seed(seed)
    try:
        yield
    finally:
        np.random.set_state(numpy_state)
        random.setstate(python_state)
