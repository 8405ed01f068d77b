"""Which facilities to open, by marginal coverage: greedy steps and annealing, many facilities at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from learning_to_cover.network.coverage import expected_coverage, uncovered, worth_in_turn
from learning_to_cover.network.graph import Graph
from learning_to_cover.theory.model import Floats

Chosen = NDArray[np.bool_]

# Greedy steps change up to this share of the chosen facilities before they look at the graph afresh.
_STEP = 0.05
_TIE = 1e-9
# Annealing is limited by steps, not by time, so that it gives one answer on any machine.
_MOST_STEPS = 1_000
_STEPS_A_FACILITY = 4
_STEPS_AT_ONE_EDGE = 17_000  # and fewer as the cube root of the edges: 300 at 180,000 edges


@dataclass(frozen=True, eq=False)
class Selector:
    """`failure` is the chance, above 0, that is assumed for each facility if it opens."""

    graph: Graph
    failure: Floats
    rng: np.random.Generator

    def resized(self, chosen: Chosen, count: int) -> Chosen:
        """Add the facilities worth most, or drop those worth least, until there are `count`."""
        chosen, noise = chosen.copy(), _TIE * self.rng.random(len(chosen))
        while change := count - (size := int(chosen.sum())):
            most = 1 + int(_STEP * max(size, count))
            self._step(chosen, max(-most, min(change, most)), noise)
        return chosen

    def annealed(self, chosen: Chosen) -> Chosen:
        """As many facilities, covering at least as much: close some at random, and refill with noisy greed."""
        graph, count = self.graph, int(chosen.sum())
        best, record = chosen, self.coverage(chosen)
        ceiling = np.sort(graph.degrees * (1 - self.failure))[-count:].sum()
        budget = min(
            _MOST_STEPS, _STEPS_A_FACILITY * graph.facilities, _STEPS_AT_ONE_EDGE / graph.edges ** (1 / 3)
        )
        margin = float(np.quantile(self._worths(chosen)[1][chosen], 0.25))
        chosen, steps = chosen.copy(), 0
        while steps < budget and count < graph.facilities and record < ceiling * (1 - _TIE):
            heat = 1 - steps / budget
            closing = max(round(count * (0.05 + 0.25 * heat)), min(count, int(self.rng.integers(1, 4))))
            chosen[self.rng.choice(np.flatnonzero(chosen), closing, replace=False)] = False
            noise = (_TIE + 0.1 * heat * min(margin, margin**0.75)) * self.rng.gumbel(size=len(chosen))
            while closing:
                closing -= self._step(chosen, closing, noise)
                steps += 1
            if (covered := self.coverage(chosen)) > record:
                best, record = chosen.copy(), covered
        return best

    def coverage(self, chosen: Chosen) -> float:
        return expected_coverage(self.graph, np.where(chosen, self.failure, 1.0))

    def _worths(self, chosen: Chosen) -> tuple[Floats, Floats]:
        """Each customer's chance of being uncovered, and each facility's marginal coverage."""
        failure = np.where(chosen, self.failure, 1.0)
        exposed = uncovered(self.graph, failure)
        return exposed, self.graph.serves @ exposed / failure

    def _step(self, chosen: Chosen, change: int, noise: Floats) -> int:
        """Open up to `change` facilities in place, or close them if it is negative, and return how many.

        Of the best candidates, it takes those that still beat all the others once the better ones are in.
        """
        sign, wanted = (1 if change > 0 else -1), abs(change)
        exposed, worths = self._worths(chosen)
        pool = np.flatnonzero(chosen != (change > 0))
        scores = sign * worths[pool] + noise[pool]
        if wanted == len(pool) or wanted == 1:
            taken = pool if wanted == len(pool) else pool[[scores.argmax()]]
        else:
            top = np.argpartition(-scores, wanted)[: wanted + 1]
            top = top[np.argsort(-scores[top], kind="stable")]
            ranked, cutoff = pool[top[:-1]], scores[top[-1]]
            factors = self.failure[ranked] ** sign
            in_turn = worth_in_turn(self.graph, exposed, ranked, factors) * np.maximum(factors, 1)
            keep = sign * in_turn + noise[ranked] >= cutoff - 1e-4 * abs(cutoff)
            keep[0] = True
            taken = ranked[keep]
        chosen[taken] = change > 0
        return len(taken)
