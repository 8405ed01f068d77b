"""`ltc reproduce theory`: compute the paper's theoretical results afresh, and store one table for each."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from itertools import product, starmap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from learning_to_cover import theory
from learning_to_cover.common.progress import Progress
from learning_to_cover.paper.storage import compute_and_store
from learning_to_cover.paper.theory import printed
from learning_to_cover.paper.theory.convergence import LogisticPool, replications
from learning_to_cover.theory.asymptotic import learning_failures
from learning_to_cover.theory.deterministic import buffered_schedule, deterministic_batches
from learning_to_cover.theory.methods import solve
from learning_to_cover.theory.problem import Problem
from learning_to_cover.theory.purchase import asymptotic_data

KIND = "theory"
Row = dict[str, Any]

_EPSILON, _RISK = printed.SETTING["epsilon"], printed.SETTING["risk"]
_MODEL = theory.ErrorModel(_EPSILON, printed.SETTING["rate"], printed.SETTING["p"])
# (rate, p, periods): the paper's setting, slow learning, r = 1, and both regimes of imperfect learning.
_SLOPE_CASES = ((0.5, 1.0, 2), (0.5, 1.0, 4), (0.25, 1.0, 3), (1.0, 1.0, 3), (0.3, 0.5, 3), (0.9, 0.5, 3))
# The closed forms are limits, so they are checked where the lower-order terms have all but gone.
_HUGE_TARGET = 1e20
_QUICK_POOL = LogisticPool(rows=50_000, periods=9, reps=40)
_FULL_POOL = LogisticPool(rows=100_000, periods=12, reps=200)
# Where the methods are compared.
_METHOD_TARGETS = (100, 1000)
_QUICK_PERIODS = (2, 3, 4)
_FULL_PERIODS = (2, 3, 4, 5, 6)
# Where the exponent is tabulated: rates from 0.05 to 2, and up to 12 periods.
_EXPONENT_RATES = [step / 20 for step in range(1, 41)]
_EXPONENT_PERIODS = range(1, 13)


def run_theory_study(out: Path, *, quick: bool, progress: Progress | None = None) -> None:
    """Fill `out` with the tables and the manifest that `draw_theory_report` reads."""
    pool = _QUICK_POOL if quick else _FULL_POOL
    periods = _QUICK_PERIODS if quick else _FULL_PERIODS
    settings = {"setting": printed.SETTING, "logistic_pool": asdict(pool)}
    compute = partial(_tables, pool, periods, progress)
    compute_and_store(out, KIND, compute, settings, quick=quick, digits=10)


def _tables(pool: LogisticPool, periods: Sequence[int], progress: Progress | None) -> dict[str, pd.DataFrame]:
    """Every table of this part, by the name of its file."""

    def gather(stage: str, parts: Iterable[Iterable[Row]], total: int) -> pd.DataFrame:
        rows: list[Row] = []
        for done, part in enumerate(parts, 1):
            rows += part
            if progress:
                progress(stage, done, total)
        return pd.DataFrame(rows)

    sizes = list(product(_METHOD_TARGETS, periods))
    return {
        "table1": gather("Table 1", map(_table_1, printed.TABLE_1), len(printed.TABLE_1)),
        "exponents": pd.DataFrame(_exponents()),
        "methods": gather("Methods", starmap(_methods, sizes), len(sizes)),
        "regrets": gather("Regret slopes", starmap(_regrets, _SLOPE_CASES), len(_SLOPE_CASES)),
        "offline": pd.DataFrame([*_offline_data(), *_bought_data()]),
        "convergence": _summarise(gather("Proposition 1", replications(pool), pool.reps)),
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
    """Each method's regret in one case, at targets from a hundred to a billion.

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


def _numerical_regret(periods: int, offline: float) -> float:
    """The deterministic optimum's regret: its failures, as every attempt would succeed once learned."""
    batches = deterministic_batches(_MODEL, _HUGE_TARGET, periods, offline)
    earlier_attempts = np.concatenate(([0], np.cumsum(batches[:-1])))
    return float(batches @ _MODEL.failure(offline + earlier_attempts))


def _offline_data() -> Iterator[Row]:
    """Theorem 2's coefficient for N₀ = γ·m^β offline examples."""
    for periods, gamma, beta in ((3, 4.0, 0.3), (3, 0.25, 0.3), (2, 10.0, 0.5)):
        power, offline = theory.learning_exponent(_MODEL, periods), gamma * _HUGE_TARGET**beta
        scale = _HUGE_TARGET ** ((1 - beta) * power + beta * (1 - _MODEL.rate))
        yield {
            "kind": "held",
            "target": _HUGE_TARGET,
            "periods": periods,
            "gamma": gamma,
            "beta": beta,
            "numerical": _numerical_regret(periods, offline) / scale,
            "corrected": float(learning_failures(_MODEL, _HUGE_TARGET, periods, offline)) / scale,
            "printed": theory.regret_coefficient(_MODEL, periods) * gamma**-power,
        }


def _regret_with_purchase(log_bought: float, periods: int, cost: float) -> float:
    """The price of the examples bought, plus the regret that remains with them."""
    bought = math.exp(log_bought)
    return cost * bought + _numerical_regret(periods, bought)


def _bought_data() -> Iterator[Row]:
    """Theorem 3's coefficient, when offline examples can be bought."""
    for periods, cost in ((3, 0.1), (3, 1.0), (2, 0.01)):
        power = theory.learning_exponent(_MODEL, periods)
        scale = _HUGE_TARGET ** theory.learning_exponent(_MODEL, periods + 1)
        search = minimize_scalar(
            _regret_with_purchase,
            bounds=(0, math.log(_HUGE_TARGET)),
            args=(periods, cost),
        )
        bought = asymptotic_data(_MODEL, _HUGE_TARGET, periods, cost)
        corrected = cost * bought + float(learning_failures(_MODEL, _HUGE_TARGET, periods, bought))
        base = theory.regret_coefficient(_MODEL, periods) * cost**power * power
        yield {
            "kind": "bought",
            "target": _HUGE_TARGET,
            "periods": periods,
            "offline_cost": cost,
            "numerical": search.fun / scale,
            "corrected": corrected / scale,
            "printed": base ** (1 / (power + 1)) * (1 + 1 / power),
        }


def _summarise(records: pd.DataFrame) -> pd.DataFrame:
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
