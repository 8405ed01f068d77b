"""The optimal adaptive policy, by backward induction on (attempts so far, successes still needed).

    J_T(n, k) = last_batch(k, n)
    J_t(n, k) = min over A of  A + E J_(t+1)(n + A, k − Binomial(A, success(n)))

Every batch size is tried, but the table covers only the states that a sensible policy can reach. States
outside it get a value that is too low, so the table's value is a lower bound on the true optimum. The policy
read from the table is then evaluated on its own, and is optimal when the two agree.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from learning_to_cover.common.errors import InputError
from learning_to_cover.theory.binomial import smallest_batch
from learning_to_cover.theory.deterministic import buffered_schedule, estimated_total
from learning_to_cover.theory.evaluation import Outcome, Rule, enumerate_paths, evaluate, following
from learning_to_cover.theory.model import Counts, Floats
from learning_to_cover.theory.problem import Problem, check_searched_periods, too_large

MAX_ATTEMPTS = 5_000
MAX_WORK = 1e12  # About a minute.
QUICK_WORK = MAX_WORK / 8  # The most that a comparison of all the methods spends on dp.
_WORK_OF_A_LAST_BATCH = 1e5
# The policy counts as optimal when it is within this many attempts of the lower bound.
TOLERANCE = 1e-3
# The table reaches as far as a run that is this unlucky, and this many standard deviations lucky.
_UNLUCKY_RISK = 1e-6
_LUCKY_DEVIATIONS = 4.8
# A faint background in place of 0 keeps subnormal numbers, which are slow, out of the products.
_BACKGROUND = 1e-150


class Solution(NamedTuple):
    """An adaptive policy, what to expect of it, and an expected total that no policy can go below."""

    rule: Rule
    outcome: Outcome
    lower_bound: float


class Table:
    """The states that are solved. Row n, column c is n attempts made and `edge[n] + c` successes needed."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        model, target = problem.model, problem.target
        self.schedule = buffered_schedule(problem)
        unlucky = sum(buffered_schedule(replace(problem, risk=_UNLUCKY_RISK)))
        typical = sum(buffered_schedule(replace(problem, risk=0.5)))
        self.rows = unlucky + max(sum(self.schedule) - typical, 0) + 2

        # The columns follow the pace of a fully learned model, from well ahead of it to well behind.
        pace = model.best_success
        variance = self.rows * pace * model.floor
        self.ahead = math.ceil(_LUCKY_DEVIATIONS * math.sqrt(variance) + 3) if variance else 0
        self.behind = max(math.ceil(pace * unlucky) - target, 0) + 2
        if self.ahead + self.behind >= target:
            pace = 0.0
            self.ahead = target
            self.behind = 0
        self.width = self.ahead + self.behind + 1
        self.edge = target - self.ahead - np.round(pace * np.arange(self.rows)).astype(np.int64)

    @property
    def work(self) -> float:
        """Roughly the arithmetic needed: attempts² × states in a row² for each inner round, and the last."""
        inner_periods = max(self.problem.periods - 2, 0.01)  # The first round has one row, and costs little.
        inner = inner_periods * self.rows**2 * (self.width + 6) * (self.width + 100)
        last = _WORK_OF_A_LAST_BATCH * self.rows * self.width
        return inner + last

    def at_least(self, needed: Counts) -> Floats:
        """A floor under any cost to go: the attempts that its expected successes take at the best rate."""
        problem = self.problem
        successes = needed * (1 - problem.risk) if problem.accepts(0.5) else needed - 1.0
        return np.maximum(successes * problem.model.c0, np.maximum(needed, 0))

    def last_period(self, rows: int) -> Floats:
        """The cost to go in the first `rows` rows when one round is left: the size of the last batch."""
        model = self.problem.model
        known = self.problem.offline + np.arange(rows)[:, None]
        needed = self.edge[:rows, None] + np.arange(self.width)
        sizes = smallest_batch(needed, model.success(known), model.failure(known), self.problem.risk)
        return sizes.astype(float)

    def earlier_period(self, later: Floats, rows: int) -> tuple[Floats, Counts]:
        """The cost to go and the best batch in the first `rows` rows, given the next round's cost."""
        known = self.problem.offline + np.arange(rows)[:, None]
        success = self.problem.model.success(known)
        failure = self.problem.model.failure(known)
        # moves[n, ahead + d] is the chance that the batch from n to `end` shifts the state by d columns.
        moves = np.full((rows, self.width), _BACKGROUND)
        moves[:, self.ahead] = 1
        totals = np.full((rows, self.width), np.inf)
        ends = np.zeros((rows, self.width), np.int64)
        for end, cost in enumerate(later):
            # States past either side of the row get a cost that is too low, which keeps the lower bound true.
            below = self.at_least(self.edge[end] + np.arange(-self.ahead, 0))
            extended = end + np.concatenate((below, cost, np.full(self.behind, cost[-1])))
            live = slice(min(end + 1, rows))
            offered = moves[live] @ np.ascontiguousarray(sliding_window_view(extended, self.width))
            better = offered < totals[live]
            np.copyto(totals[live], offered, where=better)
            np.copyto(ends[live], end, where=better)
            # Add an attempt. Where the edge moves on, a failure falls a column behind it.
            # Where it stays, a success gets a column ahead.
            if end + 1 < self.rows and self.edge[end + 1] < self.edge[end]:
                _shift(moves[live], failure[live])
            else:
                _shift(moves[live, ::-1], success[live])
        tried = np.arange(rows)[:, None]
        # A batch that runs past the table costs at least its own size.
        values = np.minimum(totals, self.rows) - tried
        values[self.edge[:rows, None] + np.arange(self.width) <= 0] = 0
        return values, ends - tried


def _shift(moves: Floats, chance: Floats) -> None:
    """Add one attempt in place: mass moves a column on with this chance, and stays in the last column."""
    moving = moves[:, :-1] * chance
    moves[:, :-1] -= moving
    moves[:, 1:] += moving


def check_dp_size(problem: Problem, max_work: float) -> None:
    """Refuse a problem that is too large for the method dp, or that takes more than `max_work`."""
    check_searched_periods("dp", problem.periods)
    total = estimated_total(problem)
    if total > MAX_ATTEMPTS:
        raise too_large("dp", f"plans up to {MAX_ATTEMPTS:,} attempts, and this target takes {total:,.0f}")
    work = Table(problem).work
    if work > MAX_WORK:
        times = math.ceil(10 * work / MAX_WORK) / 10  # Rounded up to one decimal.
        raise too_large("dp", f"would need {times:,g} times its limit of work for this target and rounds")
    if work > max_work:
        raise InputError("The method dp takes up to a minute at this size. Ask for it by name to run it.")


def optimal_policy(problem: Problem) -> Solution:
    """The best adaptive policy, what it is expected to open, and a lower bound on any policy's total."""
    table = Table(problem)
    fallback = evaluate(problem, following(table.schedule))
    if problem.periods == 1:
        return Solution(following(table.schedule), fallback, sum(fallback.batches))

    # A first batch so large that it must cost more than the fallback policy needs no row in round 2.
    first = np.arange(table.rows)
    needed = np.floor(problem.target - first * problem.model.success(problem.offline)).astype(np.int64)
    may_be_best = first + table.at_least(needed) <= sum(fallback.batches) + 1
    second_period_rows = 1 + int(np.flatnonzero(may_be_best)[-1])
    rows = [1, second_period_rows] + [table.rows] * (problem.periods - 2)

    values = table.last_period(rows[-1])
    batches: dict[int, Counts] = {}
    for period in reversed(range(problem.periods - 1)):
        values, batches[period] = table.earlier_period(values, rows[period])

    def rule(period: int, remaining: Counts, tried: Counts) -> Counts:
        columns = np.clip(remaining - table.edge[tried], 0, table.width - 1)
        return batches[period][tried, columns]

    outcome = enumerate_paths(problem, rule, limited=False)
    assert outcome is not None
    return Solution(rule, outcome, min(float(values[0, table.ahead]), sum(outcome.batches)))
