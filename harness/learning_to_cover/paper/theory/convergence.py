"""Proposition 1 on a synthetic pool, where the true model and so the Bayes classifier are known."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from learning_to_cover.common.seeds import stream
from learning_to_cover.theory.model import Floats


@dataclass(frozen=True)
class LogisticPool:
    """A synthetic pool, and how it is sampled.

    Features are uniform on [−1, 1], and a row succeeds with probability expit(weights · features).
    The sample starts with `first_batch` random rows and doubles in each period. The whitelist holds the
    rows whose fitted probability is above 1/2. Rows are drawn with replacement and each draw has its own
    outcome, so the pool never runs down, as the proposition assumes.

    With `level_effects`, each row also has one level of a category, whose effect adds to its log-odds.
    With `exploration`, the paper's K, a random share K/√n of the rows joins the whitelist after n draws.
    """

    rows: int
    periods: int
    reps: int
    first_batch: int = 50
    weights: tuple[float, ...] = (2.0, -1.5, 1.0, 0.5, 0.0)
    seed: int = 0
    level_effects: tuple[float, ...] = ()
    exploration: float = 0.0

    def features(self) -> Floats:
        """The uniform features of each row, then a column of 0 and 1 for each level of the category."""
        random = stream(self.seed, "logistic pool")
        uniform = random.uniform(-1, 1, (self.rows, len(self.weights)))
        if not self.level_effects:
            return uniform
        count = len(self.level_effects)
        levels = random.integers(count, size=self.rows)
        return np.hstack([uniform, np.eye(count)[levels]])


def replications(pool: LogisticPool) -> Iterator[list[dict[str, float]]]:
    """For each replication, one record for each period: the whitelist against the Bayes classifier's."""
    features = pool.features()
    failure = expit(-features @ (pool.weights + pool.level_effects))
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
            if pool.exploration:
                chosen |= random.random(pool.rows) < pool.exploration / math.sqrt(tried.size)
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


def summarise(records: pd.DataFrame) -> pd.DataFrame:
    """The replications' records, summed up for each sample size. The band holds the middle 80%."""
    records["gap"] = (records["whitelist_failure"] - records["bayes_failure"]).abs()
    return records.groupby("n", as_index=False).agg(
        whitelist_failure=("whitelist_failure", "mean"),
        whitelist_failure_low=("whitelist_failure", lambda values: values.quantile(0.1)),
        whitelist_failure_high=("whitelist_failure", lambda values: values.quantile(0.9)),
        bayes_failure=("bayes_failure", "first"),
        gap=("gap", "mean"),
        gap_standard_error=("gap", "sem"),
        disagreement=("disagreement", "mean"),
    )
