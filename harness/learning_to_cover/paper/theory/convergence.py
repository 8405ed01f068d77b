"""Proposition 1 on a synthetic pool, where the true model and so the Bayes classifier are known."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from learning_to_cover.common.seeds import stream


@dataclass(frozen=True)
class LogisticPool:
    """A synthetic pool, and how it is sampled.

    Features are uniform on [−1, 1], and a row succeeds with probability expit(weights · features).
    The sample starts with `first_batch` random rows and doubles in each period. The whitelist holds the
    rows whose fitted probability is above 1/2. Rows are drawn with replacement and each draw has its own
    outcome, so the pool never runs down, as the proposition assumes.
    """

    rows: int
    periods: int
    reps: int
    first_batch: int = 50
    weights: tuple[float, ...] = (2.0, -1.5, 1.0, 0.5, 0.0)
    seed: int = 0


def replications(pool: LogisticPool) -> Iterator[list[dict[str, float]]]:
    """For each replication, one record for each period: the whitelist against the Bayes classifier's."""
    features = stream(pool.seed, "logistic pool").uniform(-1, 1, (pool.rows, len(pool.weights)))
    failure = expit(-features @ pool.weights)
    bayes = failure < 0.5
    bayes_failure = float(failure[bayes].mean())
    for rep in range(pool.reps):
        random = stream(pool.seed, "logistic pool", rep)
        tried, succeeded = np.empty(0, int), np.empty(0, bool)
        whitelist = np.arange(pool.rows)
        records = []
        for _ in range(pool.periods):
            batch = random.choice(whitelist, max(tried.size, pool.first_batch))
            tried = np.append(tried, batch)
            succeeded = np.append(succeeded, random.random(batch.size) >= failure[batch])
            # Maximum likelihood, with a penalty only large enough to keep a separable sample finite.
            fit = LogisticRegression(C=1e4, solver="newton-cholesky").fit(features[tried], succeeded)
            chosen = features @ fit.coef_[0] > -fit.intercept_[0]
            whitelist = np.flatnonzero(chosen)
            records.append(
                {
                    "n": tried.size,
                    "whitelist_failure": float(failure[whitelist].mean()),
                    "bayes_failure": bayes_failure,
                    "disagreement": np.count_nonzero(chosen != bayes) / pool.rows,
                }
            )
        yield records
