"""A study's figures."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter, StrMethodFormatter

from learning_to_cover.study.report import marks, overviews
from learning_to_cover.study.report.marks import policy_looks
from learning_to_cover.study.report.wording import rate_and_verdict
from learning_to_cover.study.results import BASELINE, Case, StudyResults, hit_rate, of_row, select
from learning_to_cover.study.units import StudyUnits
from learning_to_cover.typeset.style import drawing, literal, panels, series, shortened

METRIC_NAMES = {"classification_error": "classification error", "whitelist_failure": "whitelist failure rate"}
_THOUSANDS = StrMethodFormatter("{x:,.0f}")
_MOST_TICKS = 8
_ROOM_FOR_NAMES = 0.4  # Under a bar that ends below this hit rate, a name could run into the axis.
_ROOM_ON_THE_RIGHT = 1.35  # times a point's cost
_TITLE_WIDTH = 38  # characters
# Heights, in inches.
_BOX_PLOT_MARGIN = 0.8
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
        datasets = list(results.datasets)[: overviews.MOST_ROWS]
        if not results.summary.empty:
            figure = cost_and_hit_rate(results, results.main_cases(), model)
        elif len(datasets) > overviews.MOST_PANELS:
            figure = overviews.curve_ends(results, datasets, model)
        else:
            figure = learning_curves(results, datasets, model)
        figure.draw_without_rendering()  # Ticks are made when first drawn, and must be made in our style.
    return figure


def _title(dataset: str, subject: str) -> str:
    """A panel's title. A long name takes a line of its own."""
    title = literal(f"{dataset}: {subject}", _TITLE_WIDTH)
    if "\n" not in title:
        return title
    return f"{literal(shortened(dataset, _TITLE_WIDTH), _TITLE_WIDTH)}\n{literal(subject, _TITLE_WIDTH)}"


def _plot_hit_rate(axes: Axes, x: float, row: pd.Series, look: marks.Look) -> None:
    """A row's hit rate with its interval, as a marker that is filled by its verdict."""
    rate = hit_rate(row)
    axes.vlines(x, rate.low, rate.high, color=look["color"], linewidth=0.8)
    axes.plot(x, rate.value, **marks.as_point(look, row["verdict"]))


def _name_points(axes: Axes, rows: pd.DataFrame, units: StudyUnits) -> None:
    """Name the two policies that a reader compares, at the foot of their bars and clear of each other."""
    named = rows[rows["policy"].isin(["calibrated", BASELINE])].drop_duplicates("policy")
    width = axes.get_xlim()[1]
    close = len(named) > 1 and np.ptp(named["cost"]) < width / 4
    if close:  # The two names point away from each other, so the dearer one needs room on its right.
        axes.set_xlim(0, max(width, _ROOM_ON_THE_RIGHT * named["cost"].max()))
    for _, row in named.iterrows():
        leftward = row.name == named["cost"].idxmin() if close else row["cost"] > width / 2
        foot = hit_rate(row).low
        below = foot >= _ROOM_FOR_NAMES
        points_left = 2 if below else 8
        axes.annotate(
            f"{row['policy']}\n{units.cost_number(row['cost'])}",
            (row["cost"], foot),
            (-points_left if leftward else 8, -6 if below else 6),
            textcoords="offset points",
            ha="right" if leftward else "left",
            va="top" if below else "bottom",
            fontsize=7,
        )


def cost_and_hit_rate(results: StudyResults, cases: Sequence[Case], model: str) -> Figure:
    """A panel for each case, with a point for each policy at its mean cost and its hit rate.

    Many cases get a row each in place of a panel.
    """
    if len(cases) > overviews.MOST_PANELS:
        return overviews.costs_and_hit_rates(results, cases[: overviews.MOST_ROWS], model)
    units = results.units
    row_height = 3.0 if len(cases) <= 2 else 2.05
    figure, axes = panels(len(cases), 2, row_height, sharey=True)
    looks = policy_looks(results.spec["policies"])
    for axis, case in zip(axes, cases, strict=True):
        axis.axhline(1 - results.spec["risk"], **marks.PROMISE_LINE)
        rows = case.rows_of_model(model)
        for _, row in rows.iterrows():
            _plot_hit_rate(axis, row["cost"], row, looks[row["policy"]])
        title = _title(case.dataset, f"target {units.target_number(case.target)}")
        axis.set(title=title, ylim=(-0.07, 1.08), xlabel=literal(f"Mean {units.cost_axis}", _TITLE_WIDTH))
        axis.yaxis.set_major_formatter(PercentFormatter(1))
        marks.counts_from_zero(axis)
        _name_points(axis, rows, units)
    for axis in axes[::2]:
        axis.set_ylabel("Hit rate")
    marks.legend(figure, marks.policy_keys(looks))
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
        axis.set(title=_title(dataset, METRIC_NAMES[metric]), xscale="log")
        axis.set_ylim(0, min(1.02, max(0.01, axis.get_ylim()[1] * 1.05)))
        axis.set_xticks(_round_ticks(sizes[0], sizes[-1]))
        axis.xaxis.set_major_formatter(_THOUSANDS)
        axis.xaxis.set_minor_formatter(NullFormatter())
        axis.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    for axis in axes[-2:]:
        axis.set_xlabel("Rows tried")
    marks.legend(figure, entries)
    return figure


def _box_plot_height(results: StudyResults) -> float:
    """The height of one case's box plots, with room for every policy's name."""
    policies = results.spec["policies"]
    most_lines = max(len(literal(policy, marks.NAME_WIDTH).splitlines()) for policy in policies)
    usual_height = 0.17 if len(results.main_cases()) > 2 else 0.28
    box_height = max(usual_height, most_lines * marks.TEXT_LINE_HEIGHT)
    return _BOX_PLOT_MARGIN + box_height * len(policies)


def box_plots_that_fit(results: StudyResults, most: int) -> int:
    """How many cases' box plots fit on one page, up to `most`."""
    for cases in range(most, 1, -1):
        if cases * _box_plot_height(results) <= _TALLEST_FIGURE:
            return cases
    return 1


def cost_distributions(results: StudyResults, cases: Sequence[Case], model: str) -> Figure:
    """Box plots of each policy's cost and cost to target, in a row of two panels for each case."""
    figure, axes = panels(2 * len(cases), 2, _box_plot_height(results), sharex="row")
    for case, left, right in zip(cases, axes[::2], axes[1::2], strict=True):
        rows = [row for _, row in case.rows_of_model(model).iterrows()]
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
        left.set_yticklabels([literal(row["policy"], marks.NAME_WIDTH) for row in rows])
        right.set_yticklabels([rate_and_verdict(results, row) for row in rows], fontsize=7)
        right.yaxis.tick_right()
        right.tick_params(axis="y", length=0)
        left.set_title(literal(shortened(case.dataset, 2 * _TITLE_WIDTH), 2 * _TITLE_WIDTH))
        left.set_xlabel(
            literal(results.units.cost_axis[0].upper() + results.units.cost_axis[1:], _TITLE_WIDTH)
        )
        right.set_xlabel(results.units.to_target_label)
        marks.counts_from_zero(left)
    return figure


def _goal(case: Case) -> dict[str, object]:
    """The values that pick a case's rows out of the summary."""
    return {"dataset": case.dataset, "target": case.target, "periods": case.periods}


def cost_by(results: StudyResults, cases: Sequence[Case], model: str, varying: str) -> Figure:
    """Cost and hit rate against `varying`, which is 'periods' or 'target'. The other is the case's."""
    figure, axes = panels(2 * len(cases), 2, 2.6 if len(cases) == 1 else 1.9)
    looks = policy_looks(results.spec["policies"])
    summary = results.judged_summary()
    for case, cost, hits in zip(cases, axes[::2], axes[1::2], strict=True):
        fixed = {name: value for name, value in _goal(case).items() if name != varying}
        table: pd.DataFrame = select(summary, **fixed, model=model).sort_values(varying, kind="stable")
        for policy, rows in table.groupby("policy", sort=False):
            cost.plot(rows[varying], rows["cost"], **looks[policy])
            rates = [hit_rate(row).value for _, row in rows.iterrows()]
            line: marks.Look = looks[policy] | {"marker": ""}
            hits.plot(rows[varying], rates, **line)
            for _, row in rows.iterrows():
                _plot_hit_rate(hits, row[varying], row, looks[policy])
        hits.axhline(1 - results.spec["risk"], **marks.PROMISE_LINE)
        cost.set(
            title=_title(case.dataset, f"mean {results.units.cost_axis}"),
            ylim=(0, cost.get_ylim()[1] * 1.05),
        )
        hits.set(title="Hit rate", ylim=(-0.05, 1.05))
        cost.yaxis.set_major_formatter(marks.AMOUNTS)
        hits.yaxis.set_major_formatter(PercentFormatter(1))
        for axis in (cost, hits):
            axis.set_xlabel("Rounds" if varying == "periods" else "Target")
            marks.amount_ticks(axis.xaxis, 6)
    marks.legend(figure, marks.policy_keys(looks))
    return figure
