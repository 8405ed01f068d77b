"""Covering customers. A customer counts once, however many successful facilities serve it."""

import heapq
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.policies.stakes.gain import Gain, Ranking, Tally, Values

# Overlap is worked out row by row until this many times the need is expected. Few campaigns go further.
_RANKED_WITH_CARE = 2.0


@dataclass(frozen=True, eq=False)
class Cover(Gain):
    """`serves` has a row for each candidate, a column for each customer and a 1 for each edge.

    `weights` has each customer's weight, which is 0 or more.
    """

    name = "customers"
    serves: sparse.csr_array
    weights: Scores

    def customers_of(self, row: int) -> Rows:
        return self.serves.indices[self.serves.indptr[row] : self.serves.indptr[row + 1]]

    def covered(self, successes: Rows) -> Outcomes:
        """Whether each customer is served by one of these rows."""
        is_covered = np.zeros(len(self.weights), dtype=bool)
        is_covered[self.serves[successes].indices] = True
        return is_covered

    def total(self, successes: Rows) -> float:
        return float(self.weights[self.covered(successes)].sum())

    def each(self, rows: Rows, held: Scores) -> Scores:
        return (self.serves @ self._open_weights(held))[rows]

    def each_but_for_itself(self, successes: Rows, size: int) -> Scores:
        times_covered = np.bincount(self.serves[successes].indices, minlength=len(self.weights))
        gains = self.serves @ (self.weights * (times_covered == 0))
        gains[successes] = self.serves[successes] @ (self.weights * (times_covered == 1))
        return gains

    def tally(self, successes: Rows, futures: int) -> Tally:
        return _CoverTally(self, successes, futures)

    def profiles(self) -> sparse.csr_array:
        served = np.diff(self.serves.indptr)
        entries = np.repeat(1 / np.sqrt(np.maximum(served, 1)), served)
        return sparse.csr_array((entries, self.serves.indices, self.serves.indptr), shape=self.serves.shape)

    def simplest(self) -> Gain:
        facilities_serving = np.bincount(self.serves.indices, minlength=1)
        if facilities_serving.max() > 1:
            return self
        return Values(self.serves @ self.weights).simplest()

    def rank(self, rows: Rows, chances: Scores, costs: Scores, held: Scores, needed: float) -> Ranking:
        """Take the row of highest merit again and again, discounting the customers that it may cover."""
        open_weights = self._open_weights(held)
        places, gains = self._greedy(rows, chances, costs, open_weights, needed)
        others = np.setdiff1d(np.arange(len(rows)), places)
        other_gains = np.minimum((self.serves @ open_weights)[rows[others]], needed)
        order = np.argsort(-chances[others] * other_gains / costs[others], kind="stable")
        all_places = np.concatenate([np.array(places, dtype=np.intp), others[order]])
        all_gains = np.concatenate([gains, other_gains[order]])
        return Ranking(rows[all_places], all_gains, chances[all_places] * all_gains / costs[all_places])

    def _greedy(
        self, rows: Rows, chances: Scores, costs: Scores, open_weights: Scores, needed: float
    ) -> tuple[list[int], list[float]]:
        """The first places of the ranking, and their gains. It lowers `open_weights` as it goes.

        A merit can only fall, so a stale one is a bound, and only the row on top needs working out again.
        """
        merits = chances * np.minimum((self.serves @ open_weights)[rows], needed) / costs
        heap = list(zip((-merits).tolist(), range(len(rows)), strict=True))
        heapq.heapify(heap)
        places: list[int] = []
        gains: list[float] = []
        expected = 0.0
        while heap and expected < _RANKED_WITH_CARE * needed:
            _, place = heapq.heappop(heap)
            customers = self.customers_of(rows[place])
            gain = min(float(open_weights[customers].sum()), needed)
            entry = (-float(chances[place] * gain / costs[place]), place)
            if heap and entry > heap[0]:
                heapq.heappush(heap, entry)
                continue
            places.append(place)
            gains.append(gain)
            expected += chances[place] * gain
            open_weights[customers] *= 1 - chances[place]
        return places, gains

    def _open_weights(self, held: Scores) -> Scores:
        """Each customer's weight, times its chance of not being covered yet."""
        open_weights = self.weights.astype(np.float64)
        for row in np.flatnonzero(held).tolist():
            open_weights[self.customers_of(row)] *= 1 - held[row]
        return open_weights


class _CoverTally:
    """It keeps one bit for each customer and future, set while the customer is not covered."""

    def __init__(self, cover: Cover, successes: Rows, futures: int) -> None:
        self._cover = cover
        self._futures = futures
        in_every_future = np.packbits(np.ones(futures, dtype=bool))
        self._is_open = np.tile(in_every_future, (len(cover.weights), 1))
        self._is_open[cover.covered(successes)] = 0

    def __call__(self, rows: Rows, outcomes: Outcomes) -> Scores:
        added = np.zeros(outcomes.shape)
        succeeds = np.packbits(outcomes, axis=1)
        for place in np.flatnonzero(outcomes.any(axis=1)):
            customers = self._cover.customers_of(rows[place])
            newly = self._is_open[customers] & succeeds[place]
            changes = newly.any(axis=1)
            customers = customers[changes]
            newly = newly[changes]
            self._is_open[customers] ^= newly
            newly_by_future = np.unpackbits(newly, axis=1, count=self._futures)
            added[place] = np.einsum("c,cf->f", self._cover.weights[customers], newly_by_future)
        return added
