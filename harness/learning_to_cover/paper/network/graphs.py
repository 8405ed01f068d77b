"""Graphs for the study and the benchmarks."""

import numpy as np

from learning_to_cover.network.graph import Graph


def bounded_graph(facilities: int, customers: int, degree: int, rng: np.random.Generator) -> Graph:
    """A random graph in which no facility and no customer has more than `degree` links.

    Each facility draws 1 to `degree` links, and each link takes one of a customer's `degree` places.
    Customers who get no link are not in the graph.
    """
    link_counts = rng.integers(1, degree + 1, facilities)
    facility_of_link = np.repeat(np.arange(facilities), link_counts)
    place_of_link = rng.choice(customers * degree, len(facility_of_link), replace=False)
    return Graph.from_edges(facility_of_link, place_of_link // degree)


def star_graph(target: int) -> Graph:
    """A graph with no shared customer: `target` facilities of degree 1, as many of 2, and a quarter as many of 3."""
    degrees = np.repeat([1, 2, 3], [target, target, target // 4])
    facility_of_link = np.repeat(np.arange(len(degrees)), degrees)
    return Graph.from_edges(facility_of_link, np.arange(len(facility_of_link)))
