"""The smallest fixed schedule that meets the risk, by branch and bound.

The search starts from a schedule that works and looks for one with an attempt fewer. Each box of schedules
is refuted whole, narrowed or halved. A box refuted at one total stays refuted at every smaller one, so the
search goes on from where it was after each improvement. When no box is left, the schedule is optimal.
"""

import math
from typing import NamedTuple

import numpy as np

from learning_to_cover.theory.binomial import smallest_batch
from learning_to_cover.theory.bounds import Box, LoadBound
from learning_to_cover.theory.convolution import schedule_miss
from learning_to_cover.theory.deterministic import buffered_schedule, estimated_total
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.paths import cheapest_through
from learning_to_cover.theory.problem import Problem, check_searched_periods, too_large
from learning_to_cover.theory.search import first_true

MAX_ATTEMPTS = 2_000_000
# Effort is counted, not timed, so that the answer does not depend on the machine's speed.
# One unit is about the work on one round of a small box.
EFFORT = 12_000
# Once that is spent, each try at a looser bound gets this share of it.
_RETRY_SHARE = 0.1


class Solution(NamedTuple):
    """A fixed schedule that meets the risk, and a total that no such schedule can go below."""

    schedule: tuple[int, ...]
    lower_bound: int


def check_exact_size(problem: Problem, method: str) -> None:
    """Refuse a problem that is too large for this search, in the name of the method that needs it."""
    check_searched_periods(method, problem.periods)
    total = estimated_total(problem)
    if total > MAX_ATTEMPTS:
        raise too_large(method, f"plans up to {MAX_ATTEMPTS:,} attempts, and this target takes {total:,.0f}")


def exact_schedule(problem: Problem, effort: float = EFFORT) -> Solution:
    """The best schedule found, and a total that no schedule meeting the risk can go below."""
    search = _Search(problem)
    model = problem.model
    known = problem.offline + search.total
    # No schedule beats one batch at the rate that the best schedule reaches only at its end.
    bound = int(smallest_batch(problem.target, model.success(known), model.failure(known), problem.risk))
    gap, allowance = 1, effort
    while search.total - gap >= bound:
        if search.refute(gap, allowance):
            bound = search.total - gap + 1
        # Out of effort: settle for a looser bound, which takes far less to prove.
        gap = 2 * gap
        allowance = effort * _RETRY_SHARE
    return Solution(search.best, min(bound, search.total))


class _Search:
    """The best schedule so far, and the boxes that may still hold a better one."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.best = buffered_schedule(problem)
        everything = Box(np.zeros(problem.periods + 1, np.int64), np.full(problem.periods + 1, self.total))
        everything.high[0] = 0
        self.boxes = [everything]

    @property
    def total(self) -> int:
        return sum(self.best)

    def refute(self, gap: int, allowance: float) -> bool:
        """Try to show that no schedule saves `gap` attempts on the best, which may improve on the way."""
        while self.boxes and allowance > 0:
            total = self.total - gap
            if total <= self.problem.periods:
                # One attempt a round learns as fast as anything can.
                if total < 1 or not self._adopt(np.ones(total, np.int64)):
                    return True
                continue
            box = self.boxes.pop().with_range(cut=-1, low=total, high=total)
            if box is not None:
                allowance -= self._effort_for(box, total, gap)
                self.boxes += self._examine(box)
        return not self.boxes

    def _effort_for(self, box: Box, total: int, gap: int) -> float:
        """The units of effort that examining a box takes. The numbers are rough weights of its two parts."""
        target = self.problem.target
        deviation = math.sqrt(min(total - target + 1, target) + gap)
        convolutions = (self.problem.periods + 4) * (1 + deviation / 60)
        positions = int((box.high - box.low).sum())
        shortest_paths = min(positions, 1e6) / 300
        return convolutions + shortest_paths

    def _works(self, schedule: Counts) -> bool:
        problem = self.problem
        return problem.accepts(schedule_miss(problem.model, schedule, problem.target, problem.offline))

    def _adopt(self, schedule: Counts) -> bool:
        """If the schedule works, keep it, with its last batch as small as will do."""
        if not self._works(schedule):
            return False
        head = schedule[:-1].tolist()
        last = first_true(lambda size: self._works(np.array([*head, size])), 0, int(schedule[-1]))
        unused_periods = [0] * (self.problem.periods - schedule.size)
        self.best = (*head, last, *unused_periods)
        return True

    def _examine(self, box: Box) -> list[Box]:
        """The parts of the box that may still hold a schedule that works."""
        cuts = [np.arange(low, high + 1) for low, high in zip(box.low, box.high, strict=True)]
        # Take the sharper bound where it applies, and otherwise the one by hazard, which has no limit.
        for hazard in (False, True):
            bound = LoadBound(self.problem, box, hazard=hazard)
            through = cheapest_through(cuts, [bound.load(cut) for cut in cuts])
            least_load = float(through[0][0])
            if least_load <= bound.limit:
                break
        least_miss = bound.least_miss(least_load)
        if not self.problem.accepts(least_miss):
            return []

        lightest = np.array([cut[loads.argmin()] for cut, loads in zip(cuts, through, strict=True)])
        if np.all(np.diff(lightest) > 0) and self._adopt(np.diff(lightest)):
            return [box]
        if np.array_equal(box.low, box.high):
            return []
        fatal_load = bound.fatal_load(least_load, least_miss)
        narrow = _narrowed(cuts, through, fatal_load) or box
        if (narrow.high - narrow.low).sum() < (box.high - box.low).sum() / 2:
            return [narrow]
        return _halves(narrow, lightest)


def _halves(box: Box, lightest: Counts) -> list[Box]:
    """Halve the earliest open range, where rates differ most. The half with `lightest` is searched first."""
    cut = int(np.argmax(box.high > box.low))
    low = int(box.low[cut])
    high = int(box.high[cut])
    geometric_mean = math.isqrt(low * (high + 1))
    middle = min(geometric_mean, high - 1)
    halves = [box.with_range(cut, low, middle), box.with_range(cut, middle + 1, high)]
    if lightest[cut] <= middle:
        halves.reverse()
    return [half for half in halves if half is not None]


def _narrowed(cuts: list[Counts], through: list[Floats], fatal_load: float) -> Box | None:
    """The box without the outer positions through which every schedule has more than the fatal load."""
    kept = [cut[loads <= fatal_load * (1 + 1e-12)] for cut, loads in zip(cuts, through, strict=True)]
    return Box(np.array([cut[0] for cut in kept]), np.array([cut[-1] for cut in kept])).tightened()
