"""Which facilities to open, by marginal coverage: greedy steps and annealing, many facilities at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from learning_to_cover.network.coverage import expected_coverage, uncovered, worth_in_turn
from learning_to_cover.network.graph import Graph
from learning_to_cover.theory.model import Floats

Chosen = NDArray[np.bool_]

# The search divides by failure rates, so it never assumes one below this.
LEAST_ASSUMED_FAILURE = 1e-6

# Greedy steps change up to this share of the chosen facilities before they look at the graph afresh.
_STEP = 0.05
_TIE = 1e-9  # Noise of this size breaks ties, and nothing else.
_CUTOFF_SLACK = 1e-4  # A facility within this share of a step's cutoff still makes it.
# Annealing is limited by steps, not by time, so that it gives one answer on any machine.
_MOST_STEPS = 1_000
_STEPS_A_FACILITY = 4
_STEPS_AT_ONE_EDGE = 17_000  # and fewer as the cube root of the edges: 300 at 180,000 edges
# Heat falls from 1 to 0. Each pass closes a share of the facilities that shrinks with it, and at least a few.
_CLOSED_WHEN_COLD = 0.05
_CLOSED_PER_HEAT = 0.25
_FEW = 3
# The noise at full heat, as a share of what a weak facility is worth.
_NOISE_PER_HEAT = 0.1


@dataclass(frozen=True, eq=False)
class Selector:
    """A search for the facilities that cover most together, whatever periods they open in.

    Attributes:
        graph: The facilities and their customers.
        failure: The chance of failing, above 0, that is assumed for each facility if it opens.
        rng: The source of the search's noise.
    """

    graph: Graph
    failure: Floats
    rng: np.random.Generator

    def resized(self, chosen: Chosen, count: int) -> Chosen:
        """Add the facilities worth most, or drop those worth least, until there are `count`."""
        chosen = chosen.copy()
        noise = _TIE * self.rng.random(len(chosen))
        size = int(chosen.sum())
        while size != count:
            most = 1 + int(_STEP * max(size, count))
            change = max(-most, min(count - size, most))
            self._step(chosen, change, noise)
            size = int(chosen.sum())
        return chosen

    def annealed(self, chosen: Chosen) -> Chosen:
        """As many facilities, covering at least as much: close some at random, and refill with noisy greed."""
        graph = self.graph
        count = int(chosen.sum())
        best = chosen
        record = self.coverage(chosen)
        ceiling = np.sort(graph.degrees * (1 - self.failure))[-count:].sum()
        budget = min(
            _MOST_STEPS, _STEPS_A_FACILITY * graph.facilities, _STEPS_AT_ONE_EDGE / graph.edges ** (1 / 3)
        )
        _, worths = self._worths(chosen)
        weak_worth = float(np.quantile(worths[chosen], 0.25))
        noise_scale = min(weak_worth, weak_worth**0.75)  # Large facilities get less noise for their size.
        chosen = chosen.copy()
        steps = 0
        while steps < budget and count < graph.facilities and record < ceiling * (1 - _TIE):
            heat = 1 - steps / budget
            vacancies = self._close_some(chosen, heat)
            noise = (_TIE + _NOISE_PER_HEAT * heat * noise_scale) * self.rng.gumbel(size=len(chosen))
            while vacancies:
                vacancies -= self._step(chosen, vacancies, noise)
                steps += 1
            covered = self.coverage(chosen)
            if covered > record:
                best = chosen.copy()
                record = covered
        return best

    def coverage(self, chosen: Chosen) -> float:
        """The expected coverage of these facilities, at the assumed failure rates."""
        return expected_coverage(self.graph, np.where(chosen, self.failure, 1.0))

    def _close_some(self, chosen: Chosen, heat: float) -> int:
        """Close facilities at random, in place, and return how many."""
        opened = np.flatnonzero(chosen)
        by_heat = round(len(opened) * (_CLOSED_WHEN_COLD + _CLOSED_PER_HEAT * heat))
        a_few = min(len(opened), int(self.rng.integers(1, _FEW + 1)))
        closing = max(by_heat, a_few)
        chosen[self.rng.choice(opened, closing, replace=False)] = False
        return closing

    def _worths(self, chosen: Chosen) -> tuple[Floats, Floats]:
        """Each customer's chance of being uncovered, and each facility's marginal coverage."""
        failure = np.where(chosen, self.failure, 1.0)
        exposed = uncovered(self.graph, failure)
        return exposed, self.graph.serves @ exposed / failure

    def _step(self, chosen: Chosen, change: int, noise: Floats) -> int:
        """Open up to `change` facilities in place, or close them if it is negative, and return how many.

        Of the best candidates, it takes those that still beat all the others once the better ones are in.
        """
        opening = change > 0
        sign = 1 if opening else -1
        wanted = abs(change)
        exposed, worths = self._worths(chosen)
        pool = np.flatnonzero(~chosen if opening else chosen)
        scores = sign * worths[pool] + noise[pool]
        if wanted == len(pool):
            taken = pool
        elif wanted == 1:
            taken = pool[[scores.argmax()]]
        else:
            top = np.argpartition(-scores, wanted)[: wanted + 1]
            top = top[np.argsort(-scores[top], kind="stable")]
            ranked = pool[top[:-1]]
            cutoff = scores[top[-1]]
            factors = self.failure[ranked] ** sign
            in_turn = worth_in_turn(self.graph, exposed, ranked, factors) * np.maximum(factors, 1)
            keep = sign * in_turn + noise[ranked] >= cutoff - _CUTOFF_SLACK * abs(cutoff)
            keep[0] = True
            taken = ranked[keep]
        chosen[taken] = opening
        return len(taken)
