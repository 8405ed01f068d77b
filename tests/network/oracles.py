"""Slow and plain versions of the network's mathematics, which share no code with the package's."""

from itertools import product

import numpy as np

from learning_to_cover.network.graph import Graph
from learning_to_cover.theory import ErrorModel


def star_graph(degrees):
    return Graph.from_edges(np.repeat(np.arange(len(degrees)), degrees), np.arange(sum(degrees)))


def random_graph(rng, facilities, customers, most=4):
    links = np.repeat(np.arange(facilities), rng.integers(1, most + 1, facilities))
    return Graph.from_edges(links, rng.integers(customers, size=len(links)))


def random_model(rng):
    return ErrorModel(rng.uniform(0.1, 0.6), rng.uniform(0.3, 1.5), rng.choice([1, 0.6]))


def every_plan(facilities, periods):
    return np.array(list(product(range(-1, periods), repeat=facilities)))


def failures(model, plans):
    """For one plan or a stack of them. A closed facility, marked −1, fails for certain."""
    earlier = ((plans[..., None, :] < plans[..., :, None]) & (plans[..., None, :] >= 0)).sum(axis=-1)
    rates = model.epsilon * model.p / (earlier + 1) ** model.rate + model.epsilon * (1 - model.p)
    return np.where(plans < 0, 1.0, rates)


def outcomes(graph, failure):
    """The chance of each outcome, and the customers that it covers."""
    works = np.array(list(product((0, 1), repeat=graph.facilities)))
    chances = np.where(works, 1 - failure[..., None, :], failure[..., None, :]).prod(axis=-1)
    return chances, (works @ graph.serves.toarray() > 0).sum(axis=1)


def simulated_hits(graph, failure, target, draws=20_000):
    live = failure < 1
    works = np.random.default_rng(99).random((draws, live.sum())) >= failure[live]
    return ((works.astype(float) @ graph.serves[live] > 0).sum(axis=1) >= target).mean()


def plan_array(graph, found):
    plan = np.full(graph.facilities, -1)
    for period, ids in enumerate(found.schedule):
        plan[list(ids)] = period
    return plan
