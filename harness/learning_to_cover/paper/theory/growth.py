"""Regret against the target under the hypotheses of Theorems 1 to 4, in which the risk shrinks as it grows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from scipy.optimize import minimize_scalar

from learning_to_cover import theory
from learning_to_cover.paper.theory import printed
from learning_to_cover.theory.deterministic import buffered_schedule, estimated_total
from learning_to_cover.theory.methods import solve
from learning_to_cover.theory.problem import Problem


@dataclass(frozen=True)
class Case:
    """One setting of a theorem.

    Theorem 2 holds gamma · target^beta offline examples, and Theorem 3 buys them at `offline_cost` each.
    """

    theorem: int
    rate: float
    p: float
    periods: int
    gamma: float = 0.0
    beta: float = 0.0
    offline_cost: float = 0.0

    @property
    def model(self) -> theory.ErrorModel:
        return theory.ErrorModel(printed.SETTING["epsilon"], self.rate, self.p)

    @property
    def learning_exponent(self) -> float:
        """The power of the target in what learning costs, as the theorem states it."""
        if self.theorem == 3:
            return theory.learning_exponent(self.model, self.periods + 1)
        online = theory.learning_exponent(self.model, self.periods)
        return (1 - self.beta) * online + self.beta * (1 - self.rate)

    @property
    def exponent(self) -> float:
        """The power of the target in the regret, which has a floor of ½ when learning is imperfect."""
        return self.learning_exponent if self.p == 1 else max(self.learning_exponent, 0.5)

    def risk(self, target: int) -> float:
        """A risk that shrinks faster than target^(`learning_exponent` − 1), as all four theorems ask."""
        return float(target ** (self.learning_exponent - 1) / math.log(target))


_TARGETS = [10**power for power in range(2, 11)]
# Every exponent is at least 0.3, so that its power of the largest target is 1,000 attempts or more.
# With fewer, a slope would measure the terms of lower order that the theorems leave out.
CASES = (
    Case(1, rate=0.5, p=1.0, periods=2),
    Case(1, rate=0.5, p=1.0, periods=4),
    Case(1, rate=0.25, p=1.0, periods=3),
    Case(1, rate=1.0, p=1.0, periods=3),
    Case(1, rate=1.1, p=1.0, periods=3),
    Case(1, rate=1.5, p=1.0, periods=2),
    Case(1, rate=2.0, p=1.0, periods=2),
    Case(1, rate=0.3, p=0.5, periods=3),
    Case(1, rate=0.9, p=0.5, periods=3),
    Case(2, rate=0.5, p=1.0, periods=2, gamma=4.0, beta=0.3),
    Case(2, rate=0.5, p=1.0, periods=2, gamma=0.25, beta=0.6),
    Case(2, rate=0.5, p=1.0, periods=2, gamma=1.0, beta=1.0),
    Case(3, rate=0.5, p=1.0, periods=2, offline_cost=0.1),
    Case(3, rate=0.5, p=1.0, periods=3, offline_cost=1.0),
    Case(3, rate=0.75, p=1.0, periods=2, offline_cost=0.5),
    Case(4, rate=0.5, p=1.0, periods=3),
    Case(4, rate=0.5, p=1.0, periods=4),
    Case(4, rate=0.25, p=1.0, periods=3),
)
# One case for each claim.
QUICK_CASES = (
    Case(1, rate=0.5, p=1.0, periods=2),
    Case(1, rate=1.5, p=1.0, periods=2),
    Case(1, rate=0.9, p=0.5, periods=3),
    Case(2, rate=0.5, p=1.0, periods=2, gamma=4.0, beta=0.3),
    Case(3, rate=0.5, p=1.0, periods=2, offline_cost=0.1),
    Case(4, rate=0.5, p=1.0, periods=3),
)


class _Measured(NamedTuple):
    """What one method does at one target. The cost is its attempts, plus the price of any examples bought."""

    method: str
    schedule: Sequence[float]
    cost: float
    miss: float


def growth_rows(case: Case) -> Iterator[dict[str, Any]]:
    """A row for each target, and each method that the case's theorem speaks of."""
    for target in _TARGETS:
        offline = round(case.gamma * target**case.beta)
        problem = Problem(case.model, target, case.periods, case.risk(target), offline)
        benchmark = _plan(problem, "fully-learned").total
        for measured in _measure(case, problem):
            yield {
                **asdict(case),
                "target": target,
                "risk": problem.risk,
                "method": measured.method,
                "schedule": " ".join(f"{size:.12g}" for size in measured.schedule),
                "regret": measured.cost - benchmark,
                "miss_probability": measured.miss,
                "exponent": case.exponent,
                "learning_exponent": case.learning_exponent,
            }


def _measure(case: Case, problem: Problem) -> Iterator[_Measured]:
    if case.theorem == 4:
        adaptive = _plan(problem, "adaptive")
        yield _Measured("adaptive", adaptive.schedule, adaptive.total, 1 - adaptive.hit_probability)
        return
    if case.theorem == 1:
        schedule = theory.algorithm1(problem.model, problem.target, problem.periods, problem.risk)
        yield _fixed("algorithm1", problem, schedule)
    spent = 0.0
    if case.theorem == 3:
        problem = replace(problem, offline=_best_purchase(problem, case.offline_cost))
        spent = case.offline_cost * problem.offline
    yield _fixed("buffered", problem, buffered_schedule(problem), spent)


def _plan(problem: Problem, method: str) -> theory.Plan:
    return solve(problem, method)


def _fixed(method: str, problem: Problem, schedule: Sequence[int], spent: float = 0.0) -> _Measured:
    hit = theory.hit_probability(problem.model, schedule, problem.target, offline=problem.offline)
    return _Measured(method, schedule, sum(schedule) + spent, 1 - hit)


def _best_purchase(problem: Problem, price: float) -> int:
    """The examples to buy, by a numerical search that knows nothing of Theorem 3."""

    def cost(log_bought: float) -> float:
        bought = round(math.exp(log_bought))
        return price * bought + estimated_total(replace(problem, offline=bought))

    search = minimize_scalar(cost, bounds=(0, math.log(problem.target)))
    return round(math.exp(search.x))
