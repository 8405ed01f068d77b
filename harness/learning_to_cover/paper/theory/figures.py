"""The figures of the theory report."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from learning_to_cover.paper.theory.results import CASE, AsymptoticResults, TheoryResults, batch_sizes
from learning_to_cover.typeset.style import GREY_SERIES, panels, series

LEARNING_METHODS = ("algorithm1", "exact", "semi-adaptive", "adaptive", "dp")


def _legend_below(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels))


def exponents(results: TheoryResults) -> Figure:
    """Theorem 1's exponent, against the rate of learning and against the periods."""
    figure, (by_rate, by_periods) = panels(2, 2, 2.5, sharey=True)
    table = results.exponents.pivot(index="rate", columns="periods", values="exponent")
    for index, periods in enumerate((2, 3, 5, 12)):
        by_rate.plot(table[periods], label=f"{periods} rounds", markevery=(3, 4), **series(index))
    for index, rate in enumerate((0.25, 0.5, 1.0, 2.0)):
        by_periods.plot(table.loc[rate], label=f"r = {rate:g}", **series(index))
    by_rate.set(
        title="Against the rate of learning", xlabel="Rate r", ylabel="Regret exponent", ylim=(0, 1.03)
    )
    by_periods.set(title="Against the rounds", xlabel="Rounds T", xticks=table.columns)
    by_rate.legend()
    by_periods.legend(ncols=2, loc="upper right", borderaxespad=0)
    return figure


def methods(results: TheoryResults) -> Figure:
    """Each method's regret against the periods, with a panel for each target."""
    by_target = list(results.regret_by_method().groupby("target"))
    figure, axes = panels(len(by_target), 2, 2.8)
    for panel, (target, table) in zip(axes, by_target, strict=True):
        periods = table.index.get_level_values("periods")
        for index, method in enumerate(LEARNING_METHODS):
            panel.plot(periods, table[method], label=method, fillstyle="none", **series(index))
        panel.set(title=f"Target {target:,.0f}", xlabel="Rounds", ylabel="Regret (attempts)", xticks=periods)
        panel.set_ylim(bottom=0)
    _legend_below(figure, axes[0])
    return figure


def attempts(results: TheoryResults) -> Figure:
    """Each method's expected attempts, stacked by period, with a row for each target."""
    learning = results.methods[results.methods["method"].isin(LEARNING_METHODS)]
    by_size = list(learning.groupby(["target", "periods"]))
    horizons = sorted(results.methods["periods"].unique())
    shades = colormaps["Blues"](np.linspace(1, 0.2, int(horizons[-1])))
    figure, axes = panels(len(by_size), len(horizons), 1.9, sharex=True, sharey="row")
    for panel, ((target, periods), rows) in zip(axes, by_size, strict=True):
        batches = np.array([batch_sizes(schedule) for schedule in rows["schedule"]])
        earlier = batches.cumsum(axis=1) - batches
        for index in range(int(periods)):
            look = {"color": shades[index], "edgecolor": "white", "linewidth": 0.4}
            label = f"round {index + 1}"
            panel.bar(rows["method"], batches[:, index], bottom=earlier[:, index], label=label, **look)
        panel.axhline(target, color="black", linestyle=":", linewidth=0.8)
        panel.set(title=f"T = {periods:g}", ylabel=f"Attempts for {target:,.0f}")
        panel.tick_params(axis="x", labelrotation=90)
        panel.grid(visible=False, axis="x")
        panel.label_outer()
    _legend_below(figure, axes[-1])
    return figure


def regrets(measured: pd.DataFrame) -> Figure:
    """Regret against the target beside Theorem 1's slope, with a panel for each case."""
    cases = list(measured.groupby(CASE, sort=False))
    figure, axes = panels(len(cases), 3, 1.6, sharex=True, sharey=True)
    for panel, ((rate, p, periods), rows) in zip(axes, cases, strict=True):
        table = rows.pivot(index="target", columns="method", values="regret")
        for index, method in ((GREY_SERIES, "no-learning"), (0, "algorithm1"), (1, "buffered")):
            if method in table:
                panel.loglog(table[method], label=method, fillstyle="none", **series(index))
        line = table["algorithm1"].iloc[-1] * (table.index / table.index[-1]) ** rows["exponent"].iloc[0]
        panel.loglog(table.index, line, color="black", linewidth=0.7, label="slope of Theorem 1")
        panel.set(title=f"r = {rate:g}, p = {p:g}, T = {periods:g}", xlabel="Target", ylabel="Regret")
        panel.minorticks_off()
        panel.label_outer()
    _legend_below(figure, axes[0])
    return figure


def convergence(results: TheoryResults) -> Figure:
    """How the whitelist approaches the Bayes classifier's as the sample grows."""
    figure, (level, gap) = panels(2, 2, 2.6)
    table = results.convergence.set_index("n")
    band = table["whitelist_failure_low"], table["whitelist_failure_high"]
    level.fill_between(table.index, *band, color="0.85", label="middle 80% of replications")
    level.semilogx(table["whitelist_failure"], label="mean", **series(0))
    level.plot(table["bayes_failure"], color="black", linestyle=":", label="Bayes classifier")
    level.set(title="Failure rate of the whitelist", xlabel="Sample size n")
    level.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    gap.loglog(table["disagreement"], label="share of rows classed otherwise", **series(1))
    gap.loglog(table["gap"], label="absolute gap in failure rate", **series(0))
    line = table["gap"].iloc[-1] * (table.index / table.index[-1]) ** -0.5
    gap.loglog(table.index, line, color="black", linewidth=0.7, label="slope −½")
    gap.set(title="Distance from the Bayes classifier", xlabel="Sample size n")
    gap.set_ylim(bottom=table["gap"].min() / 5)
    level.minorticks_off()
    level.legend()
    gap.minorticks_off()
    gap.legend(loc="lower left")
    return figure


def exploration(results: AsymptoticResults) -> Figure:
    """The distance from the Bayes classifier in the pool with a category, with and without exploration."""
    figure, (gap, disagreement) = panels(2, 2, 2.3, sharey=True)
    for index, (exploring, label) in enumerate(((True, "with an exploration set"), (False, "without"))):
        table = results.category_pool(exploring=exploring).set_index("n")
        gap.loglog(table["gap"], label=label, **series(index))
        disagreement.loglog(table["disagreement"], **series(index))
    explored = results.category_pool(exploring=True).set_index("n")["gap"]
    line = explored.iloc[-1] * (explored.index / explored.index[-1]) ** -0.5
    gap.loglog(explored.index, line, color="black", linewidth=0.7, label="slope −½")
    gap.set(title="Absolute gap in failure rate", xlabel="Sample size n")
    disagreement.set(title="Share of rows classed otherwise", xlabel="Sample size n")
    gap.minorticks_off()
    disagreement.minorticks_off()
    _legend_below(figure, gap)
    return figure
