"""Which topics of a table's text a tree may split on."""

import numpy as np
from numpy.typing import NDArray

from learning_to_cover.learning.candidates import Outcomes

# In standard errors. A topic that has nothing to do with success passes about one time in eighty.
_LEAST_EVIDENCE = 2.5


def without_idle_topics(
    features: NDArray[np.float32], outcomes: Outcomes, topics: int
) -> NDArray[np.float32]:
    """A training sample, with zeros for each topic that is not correlated with its outcomes.

    The topics are the last `topics` columns. Text often says nothing about success, and its topics would
    then crowd out the few columns that do. Where there are no other columns, every topic stays.
    """
    if topics in (0, features.shape[1]):
        return features
    values = features[:, -topics:].astype(np.float64)
    covariances = (outcomes - outcomes.mean()) @ values / len(outcomes)
    standard_errors = values.std(axis=0) * outcomes.std() / np.sqrt(len(outcomes))
    is_idle = np.abs(covariances) <= _LEAST_EVIDENCE * standard_errors
    kept = features.copy()
    kept[:, -topics:][:, is_idle] = 0
    return kept
