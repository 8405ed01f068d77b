"""`ltc reproduce theory`: compute the paper's theoretical results afresh, and store one table for each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial
from itertools import product, starmap
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from learning_to_cover import theory
from learning_to_cover.common.progress import Progress
from learning_to_cover.paper.storage import compute_and_store
from learning_to_cover.paper.theory import growth, limits, printed
from learning_to_cover.paper.theory.convergence import LogisticPool, replications, summarise
from learning_to_cover.paper.theory.limits import Row
from learning_to_cover.theory.deterministic import buffered_schedule
from learning_to_cover.theory.methods import solve
from learning_to_cover.theory.problem import Problem

KIND = "theory"

_EPSILON, _RISK = printed.SETTING["epsilon"], printed.SETTING["risk"]
_MODEL = theory.ErrorModel(_EPSILON, printed.SETTING["rate"], printed.SETTING["p"])
# (rate, p, periods): the paper's setting, slow learning, r = 1, and both regimes of imperfect learning.
_SLOPE_CASES = ((0.5, 1.0, 2), (0.5, 1.0, 4), (0.25, 1.0, 3), (1.0, 1.0, 3), (0.3, 0.5, 3), (0.9, 0.5, 3))
# Ten levels leave five rows of each in the first batch: few enough that a good level can look hopeless.
_LEVEL_EFFECTS = (-1.8, -1.4, -1.0, -0.6, -0.2, 0.2, 0.6, 1.0, 1.4, 1.8)
# Where the methods are compared.
_METHOD_TARGETS = (100, 1000)
# Where the exponent is tabulated: rates from 0.05 to 2, and up to 12 periods.
_EXPONENT_RATES = [step / 20 for step in range(1, 41)]
_EXPONENT_PERIODS = range(1, 13)


class _Scale(NamedTuple):
    """How much a run computes. The pool with a category is sampled with its exploration set, and without."""

    method_periods: Sequence[int]
    growth_cases: Sequence[growth.Case]
    pool: LogisticPool
    category_pool: LogisticPool


_QUICK = _Scale(
    method_periods=(2, 3, 4),
    growth_cases=growth.QUICK_CASES,
    pool=LogisticPool(rows=50_000, periods=9, reps=40),
    category_pool=LogisticPool(rows=10_000, periods=7, reps=8, level_effects=_LEVEL_EFFECTS, exploration=1.0),
)
_FULL = _Scale(
    method_periods=(2, 3, 4, 5, 6),
    growth_cases=growth.CASES,
    pool=LogisticPool(rows=100_000, periods=12, reps=200),
    category_pool=LogisticPool(
        rows=50_000, periods=10, reps=200, level_effects=_LEVEL_EFFECTS, exploration=1.0
    ),
)


def run_theory_study(out: Path, *, quick: bool, progress: Progress | None = None) -> None:
    """Fill `out` with the tables and the manifest that `draw_theory_report` reads."""
    scale = _QUICK if quick else _FULL
    settings = {
        "setting": printed.SETTING,
        "logistic_pool": asdict(scale.pool),
        "category_pool": asdict(scale.category_pool),
    }
    compute = partial(_tables, scale, progress)
    compute_and_store(out, KIND, compute, settings, quick=quick, digits=10)


def _tables(scale: _Scale, progress: Progress | None) -> dict[str, pd.DataFrame]:
    """Every table of this part, by the name of its file."""

    def gather(stage: str, parts: Iterable[Iterable[Row]], total: int) -> pd.DataFrame:
        rows: list[Row] = []
        for done, part in enumerate(parts, 1):
            rows += part
            if progress:
                progress(stage, done, total)
        return pd.DataFrame(rows)

    def convergence(stage: str, pool: LogisticPool) -> pd.DataFrame:
        return summarise(gather(stage, replications(pool), pool.reps))

    def with_and_without_exploration(pool: LogisticPool) -> pd.DataFrame:
        explored = convergence("Exploration set", pool)
        unexplored = convergence("No exploration set", replace(pool, exploration=0.0))
        return pd.concat([explored.assign(exploration=pool.exploration), unexplored.assign(exploration=0.0)])

    sizes = list(product(_METHOD_TARGETS, scale.method_periods))
    cases = scale.growth_cases
    return {
        "table1": gather("Table 1", map(_table_1, printed.TABLE_1), len(printed.TABLE_1)),
        "exponents": pd.DataFrame(_exponents()),
        "methods": gather("Methods", starmap(_methods, sizes), len(sizes)),
        "regrets": gather("Regret slopes", starmap(_regrets, _SLOPE_CASES), len(_SLOPE_CASES)),
        "offline": pd.DataFrame([*limits.offline_data(), *limits.bought_data()]),
        "batch_laws": pd.DataFrame(limits.batch_growth()),
        "growth": gather("Theorems 1 to 4", map(growth.growth_rows, cases), len(cases)),
        "convergence": convergence("Proposition 1", scale.pool),
        "exploration": with_and_without_exploration(scale.category_pool),
    }


def _plan(target: int, periods: int, method: str, model: theory.ErrorModel = _MODEL) -> theory.Plan:
    return solve(Problem(model, target, periods, _RISK), method)


def _spaced(schedule: Sequence[float]) -> str:
    """A schedule as it is stored: its sizes with spaces between."""
    return " ".join(f"{round(size, 2):g}" for size in schedule)


def _table_1(column: printed.Column) -> Iterator[Row]:
    """Our rows for one column of the paper's Table 1, beside what it prints."""
    target, periods = column.target, column.periods
    for method, regret, schedule in (
        ("no-learning", column.no_learning_regret, ()),
        ("algorithm1", column.algorithm1_regret, column.algorithm1_schedule),
        ("exact", column.exact_regret, column.exact_schedule),
    ):
        found = _plan(target, periods, method)
        yield {
            "target": target,
            "periods": periods,
            "method": method,
            "schedule": _spaced(found.schedule),
            "regret": found.regret,
            "hit_probability": found.hit_probability,
            "optimal": found.optimal,
            "printed_schedule": _spaced(schedule),
            "printed_regret": regret,
            "printed_schedule_hit_probability": (
                theory.hit_probability(_MODEL, schedule, target) if schedule else None
            ),
        }


def _exponents() -> Iterator[Row]:
    """Theorem 1's exponent and coefficient, beside the paper's where it prints them."""
    for rate, periods in product(_EXPONENT_RATES, _EXPONENT_PERIODS):
        model = theory.ErrorModel(_EPSILON, rate)
        coefficient = exponent = None
        if model == _MODEL and periods in printed.GROWTH:
            coefficient, exponent = printed.GROWTH[periods]
        yield {
            "rate": model.rate,
            "periods": periods,
            "exponent": theory.regret_exponent(model, periods),
            "coefficient": theory.regret_coefficient(model, periods),
            "printed_exponent": exponent,
            "printed_coefficient": coefficient,
        }


def _methods(target: int, periods: int) -> Iterator[Row]:
    """A row for each method's plan, in the paper's setting."""
    for method in ("no-learning", "algorithm1", "exact", "semi-adaptive", "adaptive", "dp"):
        found = _plan(target, periods, method)
        yield {
            "target": target,
            "periods": periods,
            "method": method,
            "schedule": _spaced(found.schedule),
            "total": found.total,
            "regret": found.regret,
            "hit_probability": found.hit_probability,
            "optimal": found.optimal,
            "printed_regret": printed.EXPECTED_REGRET.get((target, periods, method)),
        }


def _regrets(rate: float, p: float, periods: int) -> Iterator[Row]:
    """Each method's regret in one case at a fixed risk, at targets from a hundred to a billion.

    `buffered` stands in for `exact`, which stops at a size: it is where that method's search starts.
    """
    model = theory.ErrorModel(_EPSILON, rate, p)
    for target in (10**power for power in range(2, 10)):
        plans = [_plan(target, periods, method, model) for method in ("no-learning", "algorithm1")]
        results = {found.method: (found.regret, found.hit_probability) for found in plans}
        schedule = buffered_schedule(Problem(model, target, periods, _RISK))
        regret = sum(schedule) - _plan(target, periods, "fully-learned", model).total
        results["buffered"] = regret, theory.hit_probability(model, schedule, target)
        for method, (regret, hit_probability) in results.items():
            yield {
                "rate": rate,
                "p": p,
                "periods": periods,
                "target": target,
                "method": method,
                "regret": regret,
                "hit_probability": hit_probability,
                "exponent": theory.regret_exponent(model, periods),
                "learning_exponent": theory.learning_exponent(model, periods),
            }
