"""`ltc reproduce theory`: compute the paper's theoretical results afresh, and store one table for each."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from learning_to_cover import theory
from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.folder import claim, refuse_quick_over_full, write_manifest
from learning_to_cover.paper.theory import printed
from learning_to_cover.paper.theory.convergence import LogisticPool, replications
from learning_to_cover.theory.asymptotic import learning_failures
from learning_to_cover.theory.deterministic import buffered_schedule, deterministic_batches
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


def run_theory_study(
    out: Path, *, quick: bool, progress: Callable[[str, int, int], None] | None = None
) -> None:
    """Fill `out` with the tables and the manifest that `draw_theory_report` reads.

    `progress(stage, done, total)` is called as the work advances.
    """
    pool = LogisticPool(rows=50_000, periods=9, reps=40) if quick else LogisticPool(100_000, 12, 200)
    manifest = {
        "quick": quick,
        "setting": printed.SETTING,
        "logistic_pool": asdict(pool),
        "command": "ltc reproduce theory" + (" --quick" if quick else ""),
    }

    def gather(stage: str, parts: Iterable[Iterable[Row]], total: int) -> pd.DataFrame:
        rows: list[Row] = []
        for done, part in enumerate(parts, 1):
            rows += part
            if progress:
                progress(stage, done, total)
        return pd.DataFrame(rows)

    sizes = list(product((100, 1000), range(2, 5 if quick else 7)))
    with claim(out, KIND) as earlier:
        refuse_quick_over_full(out, earlier, quick)
        write_manifest(out, KIND, {**manifest, "complete": False})
        slopes = (_regrets(*case) for case in _SLOPE_CASES)
        tables = {
            "table1": gather("Table 1", map(_table_1, printed.TABLE_1), len(printed.TABLE_1)),
            "exponents": pd.DataFrame(_exponents()),
            "methods": gather("Methods", (_methods(*size) for size in sizes), len(sizes)),
            "regrets": gather("Regret slopes", slopes, len(_SLOPE_CASES)),
            "offline": pd.DataFrame([*_offline_data(), *_bought_data()]),
            "convergence": _summarise(gather("Proposition 1", replications(pool), pool.reps)),
        }
        for name, table in tables.items():
            text = table.to_csv(index=False, float_format="%.10g", lineterminator="\n")
            write_atomically(out / f"{name}.csv", text)
        write_manifest(out, KIND, {**manifest, "complete": True})


def _plan(target: int, periods: int, method: str, model: theory.ErrorModel = _MODEL) -> theory.Plan:
    return theory.plan(target, periods, _RISK, model.epsilon, model.rate, model.p, method=method)


def _spaced(schedule: Sequence[float]) -> str:
    return " ".join(f"{round(size, 2):g}" for size in schedule)


def _table_1(column: printed.Column) -> Iterator[Row]:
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
    for step, periods in product(range(1, 41), range(1, 13)):
        model = theory.ErrorModel(_EPSILON, step / 20)
        coefficient, exponent = printed.GROWTH.get(periods, (None, None)) if model == _MODEL else (None, None)
        yield {
            "rate": model.rate,
            "periods": periods,
            "exponent": theory.regret_exponent(model, periods),
            "coefficient": theory.regret_coefficient(model, periods),
            "printed_exponent": exponent,
            "printed_coefficient": coefficient,
        }


def _methods(target: int, periods: int) -> Iterator[Row]:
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
    """`buffered` stands in for `exact`, which stops at a size: it is where that method's search starts."""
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
    return float(batches @ _MODEL.failure(offline + np.concatenate(([0], np.cumsum(batches[:-1])))))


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


def _bought_data() -> Iterator[Row]:
    """Theorem 3's coefficient, when offline examples can be bought."""
    for periods, cost in ((3, 0.1), (3, 1.0), (2, 0.01)):
        power = theory.learning_exponent(_MODEL, periods)
        scale = _HUGE_TARGET ** theory.learning_exponent(_MODEL, periods + 1)
        search = minimize_scalar(
            lambda x, periods, cost: cost * math.exp(x) + _numerical_regret(periods, math.exp(x)),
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
