"""A study's figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from learning_to_cover.study.results import BASELINE, Case, StudyResults, of_row, select
from learning_to_cover.typeset.style import literal, panels, series

_LOOK = {
    "calibrated": 0,
    "algorithm1": 1,
    "semi-adaptive": 2,
    "adaptive": 4,
    "algorithm1-printed": 3,
    "no-learning": 5,
    "fully-learned": 6,
}
_THOUSANDS = StrMethodFormatter("{x:,.0f}")
METRIC_NAMES = {"classification_error": "classification error", "whitelist_failure": "whitelist failure rate"}


def _point(policy: str, *, filled: bool = True) -> dict[str, Any]:
    look = series(_LOOK.get(policy, 0))
    size = 10 if look["marker"] == "*" else 6.5
    return look | {
        "linestyle": "none",
        "markersize": size,
        "markerfacecolor": look["color"] if filled else "none",
    }


def _legend(figure: Figure, entries: dict[str, dict[str, Any]], columns: int = 4) -> None:
    handles = [Line2D([], [], **look) for look in entries.values()]
    figure.legend(handles, [literal(name) for name in entries], loc="outside lower center", ncols=columns)


def _counts_from_zero(axes: Axes) -> None:
    axes.set_xlim(0, axes.get_xlim()[1] * 1.03)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.xaxis.set_major_formatter(_THOUSANDS)


def _title(case: Case) -> str:
    return literal(f"{case.dataset}: target {case.target:,}", 40)


def _name_points(axes: Axes, rows: pd.DataFrame) -> None:
    """Name the two policies that a reader compares: below each, toward the middle, and clear of each other."""
    named = rows[rows["policy"].isin(["calibrated", BASELINE])].drop_duplicates("policy")
    width = axes.get_xlim()[1]
    close = len(named) > 1 and np.ptp(named["attempts"]) < 0.25 * width
    for _, row in named.iterrows():
        leftward = row["attempts"] > width / 2
        crowded = close and row["policy"] == BASELINE
        axes.annotate(
            f"{row['policy']}\n{row['attempts']:,.0f}",
            (row["attempts"], row["hit_rate_low"]),
            (-2 if leftward else 8, -24 if crowded else -4),
            textcoords="offset points",
            ha="right" if leftward else "left",
            va="top",
            fontsize=7,
        )


def cost_and_hit_rate(cases: Sequence[Case], model: str, risk: float) -> Figure:
    figure, axes = panels(len(cases), 2, 3.0 if len(cases) <= 2 else 2.05, sharey=True)
    entries: dict[str, dict[str, Any]] = {}
    for axis, case in zip(axes, cases, strict=True):
        axis.axhline(1 - risk, color="black", linewidth=0.7, linestyle="--")
        rows = case.rows[(case.rows["model"] == model) | (case.rows["policy"] == BASELINE)]
        for _, row in rows.iterrows():
            look = entries[row["policy"]] = _point(row["policy"], filled=bool(row["keeps"]))
            axis.vlines(
                row["attempts"], row["hit_rate_low"], row["hit_rate_high"], color=look["color"], linewidth=0.8
            )
            axis.plot(row["attempts"], row["hit_rate"], **look)
        axis.set(title=_title(case), ylim=(-0.07, 1.08), xlabel="Mean attempts")
        axis.yaxis.set_major_formatter(PercentFormatter(1))
        _counts_from_zero(axis)
        _name_points(axis, rows)
    for axis in axes[::2]:
        axis.set_ylabel("Target met")
    promise = {"promise": {"color": "black", "linewidth": 0.7, "linestyle": "--"}}
    _legend(figure, {name: _point(name) for name in entries} | promise, 5 if len(entries) < 5 else 4)
    return figure


def learning_curves(results: StudyResults, datasets: Sequence[str], model: str) -> Figure:
    figure, axes = panels(2 * len(datasets), 2, 2.5 if len(datasets) == 1 else 1.85)
    measured = {"color": series(0)["color"], "marker": "o", "markersize": 3, "linestyle": "none"}
    entries = {"measured mean": measured, "our fit": {"color": series(1)["color"]}}
    for axis, (dataset, metric) in zip(axes, [(d, m) for d in datasets for m in METRIC_NAMES], strict=True):
        curve = select(results.curves, dataset=dataset, model=model)
        fit = select(results.fits, dataset=dataset, model=model, metric=metric).iloc[0]
        sizes = np.geomspace(curve["n"].min(), curve["n"].max(), 100)
        axis.fill_between(
            curve["n"], curve[f"{metric}_low"], curve[f"{metric}_high"], color="#dde3ea", linewidth=0
        )
        axis.plot(curve["n"], curve[metric], **measured)
        axis.plot(sizes, fit["gamma"] / (sizes + 1) ** fit["r"] + fit["beta"], **entries["our fit"])
        printed = results.datasets[dataset]["printed"]
        if printed and metric == "classification_error":
            entries["the paper's fit"] = {"color": "black", "linestyle": "--", "linewidth": 1}
            axis.plot(
                sizes,
                printed["gamma"] / sizes ** printed["r"] + printed["beta"],
                **entries["the paper's fit"],
            )
        axis.set(title=literal(f"{dataset}: {METRIC_NAMES[metric]}", 40), xscale="log")
        axis.set_ylim(0, min(1.02, max(0.01, axis.get_ylim()[1] * 1.05)))
        ticks = [
            k * 10**e for e in range(7) for k in (1, 2, 5) if sizes[0] - 0.5 <= k * 10**e <= sizes[-1] + 0.5
        ]
        axis.set_xticks(ticks[:: 1 + len(ticks) // 8])
        axis.xaxis.set_major_formatter(_THOUSANDS)
        axis.xaxis.set_minor_formatter(NullFormatter())
        axis.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    for axis in axes[-2:]:
        axis.set_xlabel("Rows tried")
    _legend(figure, entries)
    return figure


def cost_distributions(results: StudyResults, cases: Sequence[Case], model: str) -> Figure:
    policies = len(results.spec["policies"])
    figure, axes = panels(
        2 * len(cases), 2, 0.75 + (0.17 if len(cases) > 2 else 0.28) * policies, sharex="row"
    )
    for case, pair in zip(cases, zip(axes[::2], axes[1::2], strict=True), strict=True):
        rows = [row for _, row in select(results.summary, **_goal(case), model=model).iterrows()]
        for axis, cost in zip(pair, ("attempts", "attempts_to_target"), strict=True):
            axis.boxplot(
                [of_row(results.replications, row)[cost] for row in rows],
                orientation="horizontal",
                whis=(5, 95),
                widths=0.6,
                patch_artist=True,
                boxprops={"facecolor": "#c9d6e4", "linewidth": 0.7},
                medianprops={"color": "black", "linewidth": 1.4},
                flierprops={"marker": ".", "markersize": 2},
            )
            axis.invert_yaxis()
            axis.set_yticks(range(1, policies + 1), [""] * policies)
        pair[0].set_yticklabels([f"{row['policy']} ({row['hit_rate']:.0%})" for row in rows])
        pair[0].set_title(literal(f"{case.dataset}: attempts", 32))
        pair[1].set_title("Attempts to target")
        _counts_from_zero(pair[0])
    return figure


def _goal(case: Case) -> dict[str, object]:
    return {"dataset": case.dataset, "target": case.target, "periods": case.periods}


def cost_by(results: StudyResults, cases: Sequence[Case], model: str, varying: str) -> Figure:
    """Cost and hit rate against `varying`, which is 'periods' or 'target'. The other is the case's."""
    figure, axes = panels(2 * len(cases), 2, 2.6 if len(cases) == 1 else 1.9)
    for case, (cost, hits) in zip(cases, zip(axes[::2], axes[1::2], strict=True), strict=True):
        fixed = {name: value for name, value in _goal(case).items() if name != varying}
        table: pd.DataFrame = select(results.summary, **fixed, model=model)
        for policy, rows in table.groupby("policy", sort=False):
            cost.plot(rows[varying], rows["attempts"], **series(_LOOK.get(policy, 0)))
            hits.plot(rows[varying], rows["hit_rate"], **series(_LOOK.get(policy, 0)))
        hits.axhline(1 - results.spec["risk"], color="black", linewidth=0.6)
        cost.set(title=literal(f"{case.dataset}: mean attempts", 40), ylim=(0, cost.get_ylim()[1] * 1.05))
        hits.set(title="Target met", ylim=(-0.05, 1.05))
        cost.yaxis.set_major_formatter(_THOUSANDS)
        hits.yaxis.set_major_formatter(PercentFormatter(1))
        for axis in (cost, hits):
            axis.set_xlabel("Rounds" if varying == "periods" else "Target")
            axis.xaxis.set_major_locator(MaxNLocator(6, integer=True))
            axis.xaxis.set_major_formatter(_THOUSANDS)
    _legend(figure, {policy: series(_LOOK.get(policy, 0)) for policy in results.spec["policies"]})
    return figure
