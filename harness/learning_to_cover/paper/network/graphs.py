"""Random graphs for the study and the benchmarks."""

import numpy as np

from learning_to_cover.network.graph import Graph


def bounded_graph(facilities: int, customers: int, degree: int, rng: np.random.Generator) -> Graph:
    """Each facility draws 1 to `degree` links, and each link takes one of a customer's `degree` places.

    Customers who get no link are not in the graph.
    """
    links = np.repeat(np.arange(facilities), rng.integers(1, degree + 1, facilities))
    return Graph.from_edges(links, rng.choice(customers * degree, len(links), replace=False) // degree)
