"""The figures of the network report."""

from collections.abc import Sequence
from itertools import product

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from learning_to_cover.paper.network.results import NetworkResults, Optima
from learning_to_cover.typeset.style import GREY_SERIES, panels, series

REGRETS = {
    "expected_excess": "Expected coverage − m",
    "reached_excess": "Customers in reach − m",
    "extra_openings": "Openings − fully learned",
}


def _target_axis(panel: Axes, targets: list[int]) -> None:
    """Label the targets, at a slant so that they do not collide."""
    panel.set_xlabel("Target m")
    panel.set_xticks(targets, [f"{target:,}" for target in targets], rotation=45)


def _finish(figure: Figure, axes: Sequence[Axes]) -> Figure:
    """Give every panel round ticks on its logarithmic axis, and put one legend below them."""
    for panel in axes:
        panel.minorticks_off()
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        panel.yaxis.set_major_formatter("{x:,.0f}")
    handles, labels = axes[-1].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3)
    return figure


def openings(results: NetworkResults) -> Figure:
    """Openings in each period, with a row of panels for the least target and one for the greatest."""
    ends, horizons = (results.targets[0], results.targets[-1]), results.horizons
    figure, axes = panels(len(ends) * len(horizons), len(horizons), 2.0, sharey="row")
    cases = product(ends, horizons)
    for panel, (target, periods) in zip(axes, cases, strict=True):
        steps = range(1, periods + 1)
        for index, method, label in (
            (GREY_SERIES, "core", "core model"),
            (0, "paper", "paper"),
            (1, "tight", "tight"),
        ):
            sizes = results.openings(method, periods).loc[target]
            panel.semilogy(steps, sizes, label=label, fillstyle="none", **series(index))
        panel.set(title=f"m = {target:,}, T = {periods}", xlabel="Round", xticks=steps)
    for panel in axes[:: len(horizons)]:
        panel.set_ylabel("Facilities opened")
    return _finish(figure, axes)


def regrets(results: NetworkResults) -> Figure:
    """Regret against the target, with a panel for each way to count it."""
    figure, axes = panels(len(REGRETS), len(REGRETS), 2.9, sharey=True)
    for panel, (column, title) in zip(axes, REGRETS.items(), strict=True):
        for colour, method in enumerate(("paper", "tight")):
            for index, (periods, means) in enumerate(results.means(method, column).items()):
                look = series(index) | {"color": series(colour)["color"]}
                fill = "full" if method == "paper" else "none"
                panel.loglog(means, label=f"{method}, T = {periods}", fillstyle=fill, **look)
        panel.loglog(results.means("no-learning", column), label="no-learning", **series(GREY_SERIES))
        panel.set_title(title)
        _target_axis(panel, results.targets)
    axes[0].set_ylabel("Customers, or facilities")
    return _finish(figure, axes)


def brackets(results: NetworkResults, optima: Optima) -> Figure:
    """The heuristic's regret beside the band that holds the buffered optimum's, at the paper's risk."""
    horizons, targets = results.horizons, results.targets
    figure, axes = panels(len(horizons), len(horizons), 2.7, sharey=True)
    for panel, periods in zip(axes, horizons, strict=True):
        heuristic, floor, ceiling, true_floor = (
            optima.regrets("fixed", column)[periods]
            for column in ("heuristic", "floor", "ceiling", "true_floor")
        )
        panel.loglog(heuristic, label="paper's heuristic", **series(0))
        panel.fill_between(
            targets, floor, ceiling, color=series(1)["color"], label="buffered optimum lies here"
        )
        panel.loglog(true_floor, label="floor on the true optimum", **series(GREY_SERIES))
        panel.set_title(f"T = {periods}")
        _target_axis(panel, targets)
    axes[0].set_ylabel(REGRETS["extra_openings"])
    return _finish(figure, axes)
