"""The paper's learning curve: draw a small batch from the whitelist, retrain, and measure both errors."""

from collections import Counter
from typing import TypedDict

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows
from learning_to_cover.learning.learner import Classifier, Learner, fit_if_possible
from learning_to_cover.learning.whitelist import EXHAUSTED, ONE_CLASS, Whitelist

METRICS = ("classification_error", "whitelist_failure")
_POINTS = 16


class Curve(TypedDict):
    """One replication of a learning curve. The whitelist failure is None where the whitelist was empty."""

    n: list[int]
    classification_error: list[float]
    whitelist_failure: list[float | None]
    events: dict[str, int]


def measured_steps(steps: int) -> list[int]:
    """Up to 16 distinct steps, evenly spaced on a log scale. Only these score the whole pool."""
    spaced = np.geomspace(1, steps, min(_POINTS, steps)).round().astype(int)
    # Rounding makes the first steps collide, so the k-th is at least k.
    return np.maximum(spaced, np.arange(1, len(spaced) + 1)).tolist()


def trace_curve(
    pool: Candidates,
    labels: Outcomes,
    learner: Learner,
    rule: Whitelist,
    *,
    batch: int,
    max_samples: int,
    seed: int,
) -> Curve:
    """Trace one learning curve: both errors over the untried rows, stopping while some are left."""
    room = min(max_samples, pool.size - 1)
    batch = min(batch, room)
    measured = measured_steps(room // batch)
    events = Counter([EXHAUSTED] if room < max_samples else [])
    curve = Curve(n=[], classification_error=[], whitelist_failure=[], events={})
    rng = stream(seed, "draws")
    available = np.ones(pool.size, dtype=bool)
    untried = np.arange(pool.size)
    tried: Rows = np.zeros(0, dtype=np.intp)
    explored = np.zeros(pool.size, dtype=bool)
    classifier: Classifier | None = None
    for step in range(1, measured[-1] + 1):
        rows, happened = rule.draw(classifier, untried, explored, batch, rng)
        events.update(happened)
        available[rows] = False
        untried = np.flatnonzero(available)
        tried = np.concatenate([tried, rows])
        classifier = fit_if_possible(learner, pool, tried, labels[tried], stream(seed, "fit", step))
        if classifier is None:
            events[ONE_CLASS] += 1
        explored = rule.explored(pool, untried, len(tried), rng)
        if step in measured:
            truth = labels[untried]
            if classifier is None:
                # With no model, the commoner class is predicted and every row is on the whitelist.
                predicted = np.full(len(untried), labels[tried].mean() > 0.5)
                listed = truth
            else:
                predicted = classifier.above(untried, rule.threshold)
                listed = truth[predicted | explored[untried]]
            curve["n"].append(len(tried))
            curve["classification_error"].append(float(np.mean(predicted != truth)))
            curve["whitelist_failure"].append(1 - float(listed.mean()) if len(listed) else None)
    curve["events"] = dict(events)
    return curve
