"""A study's tables, made from its results in a fixed order whatever order they arrived in."""

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from learning_to_cover.data import Pool
from learning_to_cover.learning import associations
from learning_to_cover.learning.curve import METRICS
from learning_to_cover.learning.whitelist import EVENTS, OVER_CAPACITY
from learning_to_cover.study.design import Design, Results, labels_of
from learning_to_cover.study.results import BASELINE
from learning_to_cover.study.simulation import Replication
from learning_to_cover.study.tasks import Arm, DatasetModel, ReplicationTask

_SUBJECT = ["dataset", "model"]
_ARM = [*_SUBJECT, "policy", "target", "periods"]
_PARAMETERS = ("gamma", "r", "beta")
_DIGITS = 6
_SMALL_AMOUNT = 0.1  # Below this, the decimals begin with zeros.


def _ends(name: str) -> list[str]:
    return [f"{name}_low", f"{name}_high"]


def _and_ends(names: Sequence[str]) -> list[str]:
    return [*names, *(end for name in names for end in _ends(name))]


_COUNTS = ("attempts", "hit_rate", "attempts_to_target")
_AMOUNTS = ("cost", "gain", "cost_to_target")  # In the user's units.
_CURVE_EVENTS = [event for event in EVENTS if event != OVER_CAPACITY]  # A curve has no capacity.
_COLUMNS = {
    "summary": [*_ARM, "reps", *_and_ends(_COUNTS), *EVENTS, *_and_ends(_AMOUNTS), "saving"],
    "curves": [*_SUBJECT, "n", *_and_ends(METRICS), "empty_whitelists"],
    "fits": [
        *_SUBJECT,
        "metric",
        *_and_ends(_PARAMETERS),
        *("epsilon", "p", "r_squared", "rmse", "at_bound", "poor_fit"),
        *_CURVE_EVENTS,
    ],
    "replications": [
        *_ARM,
        "rep",
        "seed",
        "attempts",
        "successes",
        "hit",
        "attempts_to_target",
        *EVENTS,
        *_AMOUNTS,
    ],
    "periods": [*_ARM, "rep", "period", "attempts", "successes", *EVENTS, "cost", "gain"],
    "mapped": [*_ARM, "rep", "period", "row", "id", "success"],
    "associations": ["dataset", *associations.COLUMNS],
}


def mean_interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The mean and its 95% Student interval, which one value cannot give."""
    mean = float(np.mean(values)) if len(values) else np.nan
    if len(values) < 2:
        return mean, np.nan, np.nan
    margin = float(stats.t.ppf(0.975, len(values) - 1) * np.std(values, ddof=1) / np.sqrt(len(values)))
    return mean, max(0.0, mean - margin), mean + margin


def rate_interval(hits: int, trials: int) -> tuple[float, float, float]:
    """The rate and its exact 95% interval."""
    interval = stats.binomtest(hits, trials).proportion_ci()
    return hits / trials, interval.low, interval.high


def _with_ends(name: str, values: tuple[float, float, float]) -> dict[str, float]:
    return dict(zip([name, *_ends(name)], values, strict=True))


def make_tables(
    design: Design, tasks: Sequence[ReplicationTask], results: Results
) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in _COLUMNS}
    for subject in design.subjects:
        if curves := [results[task.keys[0]] for task in design.curve_tasks(subject)]:
            rows["curves"] += _curve_rows(subject, curves)
            rows["fits"] += _fit_rows(design, subject, curves, results)
    for task in tasks:
        for arm, key in zip(task.arms, task.keys, strict=True):
            rounds = _period_rows(task, arm, results[key])
            rows["periods"] += rounds
            rows["mapped"] += _mapped_rows(task, arm, results[key], design.pools[task.subject.dataset])
            rows["replications"].append(_replication_row(task, arm, results[key], rounds))
    for measured in design.association_tasks:
        dataset = {"dataset": measured.subject.dataset}
        rows["associations"] += [dataset | row for row in results[measured.keys[0]]]
    rows["summary"] += _summary_rows(pd.DataFrame(rows["replications"], columns=_COLUMNS["replications"]))
    _add_savings(rows["summary"])
    names = ["curves", "fits"]
    if design.kind == "run":
        names += ["summary", "replications", "periods", "associations"]
    if rows["mapped"]:
        names.append("mapped")
    return {name: _rounded(pd.DataFrame(rows[name], columns=_COLUMNS[name])) for name in names}


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Round to six decimals. An amount so small that it would lose digits keeps six, and a target stays exact."""
    result = table.round(_DIGITS)
    for name in table.columns.intersection(_and_ends(_AMOUNTS)):
        if table[name].dtype == float:
            significant = [float(f"{amount:.{_DIGITS}g}") for amount in table[name]]
            result[name] = result[name].where(table[name] >= _SMALL_AMOUNT, significant)
    if "target" in table:
        result["target"] = table["target"]
    return result


def _named(subject: DatasetModel) -> dict[str, Any]:
    return {"dataset": subject.dataset, "model": subject.learner.name}


def _named_arm(task: ReplicationTask, arm: Arm) -> dict[str, Any]:
    goal = {"target": arm.goal.target, "periods": arm.goal.periods}
    return _named(task.subject) | {"policy": arm.policy.name, "rep": task.rep} | goal


def _period_rows(task: ReplicationTask, arm: Arm, played: Replication) -> list[dict[str, Any]]:
    rows = []
    for index, events in enumerate(played["events"]):
        row = _named_arm(task, arm)
        row["period"] = index + 1
        row["attempts"] = played["attempts"][index]
        row["successes"] = played["successes"][index]
        row["cost"] = played["cost"][index]
        row["gain"] = played["gain"][index]
        row |= {event: int(event in events) for event in EVENTS}
        rows.append(row)
    return rows


def _mapped_rows(
    task: ReplicationTask, arm: Arm, played: Replication, pool: Pool
) -> Iterator[dict[str, Any]]:
    """Each attempt of a replication that kept its rows. Rows count from 1."""
    labels = labels_of(pool)
    for period, rows in enumerate(played["rows"], start=1):
        for row in rows:
            attempt = {
                "period": period,
                "row": row + 1,
                "id": str(pool.ids[row]),
                "success": int(labels[row]),
            }
            yield _named_arm(task, arm) | attempt


def _replication_row(
    task: ReplicationTask, arm: Arm, played: Replication, rounds: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    row = _named_arm(task, arm)
    for name in ("attempts", "successes", "cost", "gain", *EVENTS):
        row[name] = sum(each[name] for each in rounds)
    row["seed"] = task.seed
    row["hit"] = int(played["hit"])
    row["attempts_to_target"] = played["attempts_to_target"]
    row["cost_to_target"] = played["cost_to_target"]
    return row


def _curve_rows(subject: DatasetModel, curves: Sequence[Mapping[str, Any]]) -> Iterator[dict[str, Any]]:
    for index, size in enumerate(curves[0]["n"]):
        row = _named(subject) | {"n": size}
        for metric in METRICS:
            known = [each[metric][index] for each in curves if each[metric][index] is not None]
            mean, low, high = mean_interval(known)
            row |= _with_ends(metric, (mean, low, min(high, 1.0)))
        yield row | {"empty_whitelists": sum(each["whitelist_failure"][index] is None for each in curves)}


def _fit_rows(
    design: Design, subject: DatasetModel, curves: Sequence[Mapping[str, Any]], results: Results
) -> Iterator[dict[str, Any]]:
    events = {event: sum(each["events"].get(event, 0) for each in curves) for event in _CURVE_EVENTS}
    for metric in METRICS:
        fit = design.fit(subject, metric, results)
        row = _named(subject) | {"metric": metric} | events
        for name in _PARAMETERS:
            row |= _with_ends(name, (getattr(fit, name), *getattr(fit, f"{name}_interval")))
        model = fit.error_model()
        row |= {"epsilon": model.epsilon, "p": model.p, "r_squared": fit.r_squared, "rmse": fit.rmse}
        yield row | {"at_bound": " ".join(fit.at_bound), "poor_fit": int(fit.poor_fit)}


def _summary_rows(replications: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for arm, group in replications.groupby(_ARM, sort=False):
        row = dict(zip(_ARM, arm, strict=True)) | {"reps": len(group)}
        for name in ("attempts", "attempts_to_target", *_AMOUNTS):
            row |= _with_ends(name, mean_interval(group[name].tolist()))
        row |= _with_ends("hit_rate", rate_interval(int(group["hit"].sum()), len(group)))
        yield row | {event: int(group[event].sum()) for event in EVENTS}


def _add_savings(summary: list[dict[str, Any]]) -> None:
    """Give each row the share of no-learning's cost that it saves, unless the capacity cut no-learning short."""
    case_of = itemgetter(*_SUBJECT, "target", "periods")
    baselines = {case_of(row): row for row in summary if row["policy"] == BASELINE}
    for row in summary:
        baseline = baselines.get(case_of(row))
        if baseline and baseline["cost"] and not baseline[OVER_CAPACITY]:
            row["saving"] = 1 - row["cost"] / baseline["cost"]
