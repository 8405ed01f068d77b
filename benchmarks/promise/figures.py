"""The report's two figures."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy.stats import binomtest

from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.typeset.style import COLOURS, GREY_SERIES, drawing, panels, series

COST_FIGURE = "cost-and-hit-rate.png"
PROBABILITY_FIGURE = "stated-and-observed.png"

_BIN_EDGES = (0.2, 0.5, 0.75, 0.9, 0.95, 0.96, 0.98, 0.995)
_CLOSE_UP_FROM = 0.9
_GUIDE: dict[str, Any] = {"color": COLOURS[GREY_SERIES], "linewidth": 0.8, "linestyle": "--", "zorder": 1}
_DOTS_PER_INCH = 160


def draw_figures(summary: pd.DataFrame, campaigns: pd.DataFrame, folder: Path) -> None:
    with drawing():
        _cost_figure(summary).savefig(folder / COST_FIGURE, dpi=_DOTS_PER_INCH)
        _probability_figure(campaigns).savefig(folder / PROBABILITY_FIGURE, dpi=_DOTS_PER_INCH)


def _look(policy: str) -> dict[str, Any]:
    return series(POLICIES[policy].series) | {"linestyle": "none"}


def _cost_figure(summary: pd.DataFrame) -> Figure:
    """A panel for each policy, and a mark for each case that asked for 95%."""
    by_policy = summary.groupby("policy")
    figure, axes = panels(len(by_policy), columns=3, height=3.0, sharex=True, sharey=True)
    for panel, (policy, cases) in zip(axes, by_policy, strict=True):
        cases = cases[cases["group"] != "settings"]
        is_held_out = cases["group"] == "held-out"
        for label, shown, fill in (("Tuned on", ~is_held_out, "full"), ("Held out", is_held_out, "none")):
            if shown.any():
                points = cases.loc[shown, ["cost_to_random", "hit_rate"]].to_numpy().T
                panel.plot(*points, **_look(policy), fillstyle=fill, alpha=0.8, label=label)
        panel.axhline(0.95, **_GUIDE, label="95% asked")
        panel.axvline(1, **_GUIDE)
        panel.set_title(policy)
        panel.yaxis.set_major_formatter(PercentFormatter(1))
    axes[0].set_ylabel("Hit rate of a case")
    axes[0].set_xlim(left=0)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    figure.supxlabel("Mean attempts, as a multiple of random picks", fontsize="medium")
    return figure


def _probability_figure(campaigns: pd.DataFrame) -> Figure:
    """Campaigns of every group, in bins by what their last round stated. `greedy` states nothing."""
    figure, (whole, close_up) = panels(2, columns=2, height=3.0)
    stating = campaigns.dropna(subset="stated_last")
    _draw_bins(whole, stating, lowest=0)
    _draw_bins(close_up, stating[stating["stated_last"] >= _CLOSE_UP_FROM], lowest=_CLOSE_UP_FROM)
    whole.set_title("All last rounds")
    close_up.set_title(f"Those that stated {_CLOSE_UP_FROM:.0%} or more")
    whole.set_ylabel("Hit rate, with its exact 95% interval")
    whole.legend(loc="lower right")
    return figure


def _draw_bins(panel: Axes, campaigns: pd.DataFrame, lowest: float) -> None:
    panel.plot([lowest, 1], [lowest, 1], **_GUIDE, label="As stated")
    for policy, own in campaigns.groupby("policy"):
        bins = own.groupby(np.digitize(own["stated_last"], _BIN_EDGES))
        observed = bins["hit"].mean().to_numpy()
        intervals = [binomtest(int(hits.sum()), len(hits)).proportion_ci() for _, hits in bins["hit"]]
        errors = np.abs(np.array(intervals).T - observed)
        stated = bins["stated_last"].mean()
        panel.errorbar(stated, observed, errors, **_look(policy), elinewidth=0.8, label=policy)
    panel.set_xlabel("Probability that the last round stated")
    panel.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    panel.yaxis.set_major_formatter(PercentFormatter(1))
