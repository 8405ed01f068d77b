"""Which facility serves which customer."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from learning_to_cover.theory.model import Counts


@dataclass(frozen=True, eq=False)
class Graph:
    """Facilities, customers and the edges between them.

    Attributes:
        serves: A row for each facility, a column for each customer and a 1 for each edge.
        ids: What the user calls each facility.
    """

    serves: sparse.csr_array
    ids: Sequence[Hashable]

    @classmethod
    def from_edges(
        cls, facilities: ArrayLike, customers: ArrayLike, ids: Sequence[Hashable] | None = None
    ) -> Self:
        """The graph in which edge k joins `facilities[k]` and `customers[k]`.

        Each kind is numbered from 0, and a repeated edge counts once.
        """
        rows = np.asarray(facilities)
        _, columns = np.unique(customers, return_inverse=True)
        serves = sparse.csr_array((np.ones(len(rows)), (rows, columns)))
        serves.sum_duplicates()  # SciPy 1.13.0 keeps a repeated edge as two entries.
        serves.data[:] = 1
        return cls(serves, range(serves.shape[0]) if ids is None else ids)

    @property
    def facilities(self) -> int:
        return int(self.serves.shape[0])

    @property
    def customers(self) -> int:
        return int(self.serves.shape[1])

    @property
    def edges(self) -> int:
        return int(self.serves.nnz)

    @cached_property
    def served_by(self) -> sparse.csr_array:
        """The transpose of `serves`."""
        return self.serves.T.tocsr()

    @cached_property
    def degrees(self) -> Counts:
        """How many customers each facility serves."""
        return np.diff(self.serves.indptr).astype(np.int64)

    def ids_of(self, facilities: Counts) -> tuple[Hashable, ...]:
        """What the user calls these facilities."""
        return tuple(self.ids[facility] for facility in facilities.tolist())

    def fewest_to_serve(self, target: int) -> int:
        """The fewest facilities whose degrees add up to `target`. No smaller set can cover that many."""
        largest_first = np.sort(self.degrees)[::-1]
        return int(np.searchsorted(np.cumsum(largest_first), target)) + 1

    def edges_of(self, facilities: Counts) -> tuple[Counts, Counts]:
        """For each edge of these facilities: its facility's position in the list, and its customer."""
        degrees = self.degrees[facilities]
        positions = np.repeat(np.arange(len(facilities)), degrees)
        # How far each facility's edges lie in the whole graph from where they lie in the answer.
        offsets = self.serves.indptr[facilities] - (np.cumsum(degrees) - degrees)
        return positions, self.serves.indices[offsets[positions] + np.arange(len(positions))]

    def edges_by_customer(self, facilities: Counts) -> tuple[Counts, Counts, Counts]:
        """`edges_of`, grouped by customer in the order of the list, and where each group starts."""
        positions, customers = self.edges_of(facilities)
        order = np.argsort(customers, kind="stable")
        positions = positions[order]
        customers = customers[order]
        starts = np.flatnonzero(np.diff(customers, prepend=-1))
        return positions, customers, starts
