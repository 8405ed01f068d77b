"""A study's figures."""

import math
from collections.abc import Sequence
from itertools import count, product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from learning_to_cover.policies.registry import entry_for
from learning_to_cover.study.results import BASELINE, Case, StudyResults, of_row, select
from learning_to_cover.study.units import StudyUnits
from learning_to_cover.typeset.style import FIRST_USER_SERIES, drawing, literal, panels, series

Look = dict[str, Any]  # keywords for matplotlib's `plot`

METRIC_NAMES = {"classification_error": "classification error", "whitelist_failure": "whitelist failure rate"}
_THOUSANDS = StrMethodFormatter("{x:,.0f}")
_AMOUNTS = StrMethodFormatter("{x:,.12g}")
_PROMISE_LINE: Look = {"color": "black", "linewidth": 0.7, "linestyle": "--"}
_MOST_TICKS = 8
_FEW_TICKS = 3  # For numbers so wide that more would touch.
_WIDE_TICKS_FROM = 1e6
_ROOM_FOR_NAMES = 0.4  # Under a bar that ends below this hit rate, a name could run into the axis.
# Widths of text, in characters.
_TITLE_WIDTH = 40
_NAME_WIDTH = 30
_LEGEND_WIDTH = 100
_LEGEND_KEY_WIDTH = 7
# Heights, in inches.
_TEXT_LINE_HEIGHT = 0.16
_BOX_PLOT_MARGIN = 0.75
_TALLEST_FIGURE = 9.2  # What a page holds above a caption.


def overview(results: StudyResults) -> Figure:
    """The one figure that sums a study up, ready to show or save outside a report.

    Args:
        results: A finished study.

    Returns:
        Cost against hit rate for a run, or the learning curves for a study of curves alone. It is drawn
        for the study's first model.
    """
    model = results.models[0]
    with drawing(results.names):
        if results.summary.empty:
            figure = learning_curves(results, list(results.datasets), model)
        else:
            figure = cost_and_hit_rate(results, results.main_cases(), model)
        figure.draw_without_rendering()  # Ticks are made when first drawn, and must be made in our style.
    return figure


def policy_looks(policies: Sequence[str]) -> dict[str, Look]:
    """The look of each policy. A built-in one always has the same, and users' take the next ones free."""
    free = count(FIRST_USER_SERIES)
    looks = {}
    for policy in policies:
        index = entry_for(policy).series
        looks[policy] = series(next(free) if index is None else index)
    return looks


def _as_point(look: Look, *, filled: bool = True) -> Look:
    """A series' look as a lone marker. A star is drawn larger, to look as heavy as the others."""
    return look | {
        "linestyle": "none",
        "markersize": 10 if look["marker"] == "*" else 6.5,
        "markerfacecolor": look["color"] if filled else "none",
    }


def _legend(figure: Figure, entries: dict[str, Look], most_columns: int = 4) -> None:
    """Put a legend under the figure, in as many columns as fit. The figure grows to hold a tall one."""
    handles = [Line2D([], [], **look) for look in entries.values()]
    labels = [literal(name, _NAME_WIDTH) for name in entries]
    lines = "\n".join(labels).splitlines()
    column_width = max(map(len, lines)) + _LEGEND_KEY_WIDTH
    columns = min(most_columns, _LEGEND_WIDTH // column_width)
    extra_lines = max(0, math.ceil(len(lines) / columns) - 2)  # Every figure has room for two.
    figure.set_figheight(figure.get_figheight() + extra_lines * _TEXT_LINE_HEIGHT)
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def _amount_ticks(axis: Axis, most: int) -> None:
    """Ticks for counts or for a user's amounts, which may be fractions or billions."""
    largest = axis.get_view_interval()[1]
    axis.set_major_locator(MaxNLocator(_FEW_TICKS if largest >= _WIDE_TICKS_FROM else most, integer=True))
    axis.set_major_formatter(_AMOUNTS)


def _counts_from_zero(axes: Axes) -> None:
    axes.set_xlim(0, axes.get_xlim()[1] * 1.03)
    _amount_ticks(axes.xaxis, 5)


def _name_points(axes: Axes, rows: pd.DataFrame, units: StudyUnits) -> None:
    """Name the two policies that a reader compares, at the foot of their bars and clear of each other."""
    named = rows[rows["policy"].isin(["calibrated", BASELINE])].drop_duplicates("policy")
    width = axes.get_xlim()[1]
    close = len(named) > 1 and np.ptp(named["cost"]) < width / 4
    for _, row in named.iterrows():
        leftward = row["cost"] > width / 2
        crowded = close and row["policy"] == BASELINE
        below = row["hit_rate_low"] >= _ROOM_FOR_NAMES
        points_left = 2 if below else 8
        points_away = 24 if crowded else 4
        axes.annotate(
            f"{row['policy']}\n{units.cost_number(row['cost'])}",
            (row["cost"], row["hit_rate_low"]),
            (-points_left if leftward else 8, -points_away if below else points_away),
            textcoords="offset points",
            ha="right" if leftward else "left",
            va="top" if below else "bottom",
            fontsize=7,
        )


def cost_and_hit_rate(results: StudyResults, cases: Sequence[Case], model: str) -> Figure:
    """A panel for each case, with a point for each policy at its mean cost and its hit rate."""
    units = results.units
    row_height = 3.0 if len(cases) <= 2 else 2.05
    figure, axes = panels(len(cases), 2, row_height, sharey=True)
    looks = policy_looks(results.spec["policies"])
    for axis, case in zip(axes, cases, strict=True):
        axis.axhline(1 - results.spec["risk"], **_PROMISE_LINE)
        rows = case.rows_of_model(model)
        for _, row in rows.iterrows():
            look = _as_point(looks[row["policy"]], filled=row["verdict"] != "missed")
            axis.vlines(
                row["cost"], row["hit_rate_low"], row["hit_rate_high"], color=look["color"], linewidth=0.8
            )
            axis.plot(row["cost"], row["hit_rate"], **look)
        title = literal(f"{case.dataset}: target {units.gain_number(case.target)}", _TITLE_WIDTH)
        axis.set(title=title, ylim=(-0.07, 1.08), xlabel=literal(f"Mean {units.cost_axis}", _TITLE_WIDTH))
        axis.yaxis.set_major_formatter(PercentFormatter(1))
        _counts_from_zero(axis)
        _name_points(axis, rows, units)
    for axis in axes[::2]:
        axis.set_ylabel("Target met")
    entries = {policy: _as_point(look) for policy, look in looks.items()}
    entries["promise"] = _PROMISE_LINE
    _legend(figure, entries, most_columns=5 if len(entries) <= 5 else 4)
    return figure


def _round_ticks(least: float, most: float) -> list[int]:
    """Ticks for a logarithmic axis: 1, 2, 5, 10, 20 and so on, thinned out when they are many."""
    round_numbers = [digit * 10**power for power, digit in product(range(7), (1, 2, 5))]
    ticks = [number for number in round_numbers if round(least) <= number <= round(most)]
    step = 1 + len(ticks) // _MOST_TICKS
    return ticks[::step]


def learning_curves(results: StudyResults, datasets: Sequence[str], model: str) -> Figure:
    """Both errors against the rows tried, with their fits, in a row of two panels for each dataset."""
    figure, axes = panels(2 * len(datasets), 2, 2.5 if len(datasets) == 1 else 1.85)
    measured = {"color": series(0)["color"], "marker": "o", "markersize": 3, "linestyle": "none"}
    entries = {"measured mean": measured, "our fit": {"color": series(1)["color"]}}
    for axis, (dataset, metric) in zip(axes, product(datasets, METRIC_NAMES), strict=True):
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
        axis.set(title=literal(f"{dataset}: {METRIC_NAMES[metric]}", _TITLE_WIDTH), xscale="log")
        axis.set_ylim(0, min(1.02, max(0.01, axis.get_ylim()[1] * 1.05)))
        axis.set_xticks(_round_ticks(sizes[0], sizes[-1]))
        axis.xaxis.set_major_formatter(_THOUSANDS)
        axis.xaxis.set_minor_formatter(NullFormatter())
        axis.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    for axis in axes[-2:]:
        axis.set_xlabel("Rows tried")
    _legend(figure, entries)
    return figure


def _box_plot_height(results: StudyResults, cases: int) -> float:
    """The height of one case's box plots in a figure of `cases` cases, with room for every policy's name."""
    policies = results.spec["policies"]
    most_lines = max(len(literal(policy, _NAME_WIDTH).splitlines()) for policy in policies)
    usual_height = 0.17 if cases > 2 else 0.28
    box_height = max(usual_height, most_lines * _TEXT_LINE_HEIGHT)
    return _BOX_PLOT_MARGIN + box_height * len(policies)


def box_plots_that_fit(results: StudyResults, most: int) -> int:
    """How many cases' box plots fit on one page, up to `most`."""
    for cases in range(most, 1, -1):
        if cases * _box_plot_height(results, cases) <= _TALLEST_FIGURE:
            return cases
    return 1


def cost_distributions(results: StudyResults, cases: Sequence[Case], model: str) -> Figure:
    """Box plots of each policy's cost and cost to target, in a row of two panels for each case."""
    figure, axes = panels(2 * len(cases), 2, _box_plot_height(results, len(cases)), sharex="row")
    for case, left, right in zip(cases, axes[::2], axes[1::2], strict=True):
        rows = [row for _, row in select(results.summary, **_goal(case), model=model).iterrows()]
        for axis, cost in ((left, "cost"), (right, "cost_to_target")):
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
            axis.set_yticks(range(1, len(rows) + 1), [""] * len(rows))
        left.set_yticklabels(
            [f"{literal(row['policy'], _NAME_WIDTH)} ({row['hit_rate']:.0%})" for row in rows]
        )
        left.set_title(literal(f"{case.dataset}: {results.units.cost_axis}", 32))
        right.set_title(results.units.to_target_label)
        _counts_from_zero(left)
    return figure


def _goal(case: Case) -> dict[str, object]:
    """The values that pick a case's rows out of the summary."""
    return {"dataset": case.dataset, "target": case.target, "periods": case.periods}


def cost_by(results: StudyResults, cases: Sequence[Case], model: str, varying: str) -> Figure:
    """Cost and hit rate against `varying`, which is 'periods' or 'target'. The other is the case's."""
    figure, axes = panels(2 * len(cases), 2, 2.6 if len(cases) == 1 else 1.9)
    looks = policy_looks(results.spec["policies"])
    for case, cost, hits in zip(cases, axes[::2], axes[1::2], strict=True):
        fixed = {name: value for name, value in _goal(case).items() if name != varying}
        table: pd.DataFrame = select(results.summary, **fixed, model=model)
        for policy, rows in table.groupby("policy", sort=False):
            cost.plot(rows[varying], rows["cost"], **looks[policy])
            hits.plot(rows[varying], rows["hit_rate"], **looks[policy])
        hits.axhline(1 - results.spec["risk"], color="black", linewidth=0.6)
        cost.set(
            title=literal(f"{case.dataset}: mean {results.units.cost_axis}", _TITLE_WIDTH),
            ylim=(0, cost.get_ylim()[1] * 1.05),
        )
        hits.set(title="Target met", ylim=(-0.05, 1.05))
        cost.yaxis.set_major_formatter(_AMOUNTS)
        hits.yaxis.set_major_formatter(PercentFormatter(1))
        for axis in (cost, hits):
            axis.set_xlabel("Rounds" if varying == "periods" else "Target")
            _amount_ticks(axis.xaxis, 6)
    _legend(figure, looks)
    return figure
