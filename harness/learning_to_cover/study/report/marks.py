"""What a study's figures share: the looks of policies and verdicts, legends and ticks."""

import math
from collections.abc import Sequence
from itertools import count
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from learning_to_cover.policies.registry import entry_for
from learning_to_cover.study.verdicts import Verdict
from learning_to_cover.typeset.style import FIRST_USER_SERIES, literal, series

Look = dict[str, Any]  # keywords for matplotlib's `plot`

AMOUNTS = StrMethodFormatter("{x:,.12g}")
PROMISE_LINE: Look = {"color": "black", "linewidth": 0.7, "linestyle": "--"}
TEXT_LINE_HEIGHT = 0.16  # inches
_FILLS = {Verdict.CONFIRMED: "full", Verdict.CONSISTENT: "left", Verdict.MISSED: "none"}
_VERDICT_KEY: Look = {"color": "#444444", "marker": "o"}
_FEW_TICKS = 3  # For numbers so wide that more would touch.
_WIDE_TICKS_FROM = 1e6
# Widths of text, in characters.
NAME_WIDTH = 30
_LEGEND_WIDTH = 100
_LEGEND_KEY_WIDTH = 7


def policy_looks(policies: Sequence[str]) -> dict[str, Look]:
    """The look of each policy. A built-in one always has the same, and users' take the next ones free."""
    free = count(FIRST_USER_SERIES)
    looks = {}
    for policy in policies:
        index = entry_for(policy).series
        looks[policy] = series(next(free) if index is None else index)
    return looks


def as_point(look: Look, verdict: str = Verdict.CONFIRMED, size: float = 6.5) -> Look:
    """A series' look as a lone marker, filled by its verdict. A star is larger, to look as heavy as the others."""
    return look | {
        "linestyle": "none",
        "markersize": 1.5 * size if look["marker"] == "*" else size,
        "markeredgewidth": 0.8,
        "fillstyle": _FILLS[Verdict(verdict)],
    }


def policy_keys(looks: dict[str, Look]) -> dict[str, Look]:
    """The legend of a figure of hit rates: the policies, the promise and the verdicts."""
    keys = {policy: as_point(look) for policy, look in looks.items()}
    keys["promise"] = PROMISE_LINE
    return keys | {verdict.value: as_point(_VERDICT_KEY, verdict) for verdict in Verdict}


def legend(figure: Figure, entries: dict[str, Look], most_columns: int = 4) -> None:
    """Put a legend under the figure, in as many columns as fit. The figure grows to hold a tall one."""
    handles = [Line2D([], [], **look) for look in entries.values()]
    labels = [literal(name, NAME_WIDTH) for name in entries]
    lines = "\n".join(labels).splitlines()
    column_width = max(map(len, lines)) + _LEGEND_KEY_WIDTH
    columns = min(most_columns, _LEGEND_WIDTH // column_width)
    extra_lines = max(0, math.ceil(len(lines) / columns) - 2)  # Every figure has room for two.
    figure.set_figheight(figure.get_figheight() + extra_lines * TEXT_LINE_HEIGHT)
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def amount_ticks(axis: Axis, most: int) -> None:
    """Ticks for counts or for a user's amounts, which may be fractions or billions."""
    largest = axis.get_view_interval()[1]
    axis.set_major_locator(MaxNLocator(_FEW_TICKS if largest >= _WIDE_TICKS_FROM else most, integer=True))
    axis.set_major_formatter(AMOUNTS)


def counts_from_zero(axes: Axes) -> None:
    axes.set_xlim(0, axes.get_xlim()[1] * 1.03)
    amount_ticks(axes.xaxis, 5)


def as_column(axes: Axes, heading: str) -> None:
    """Strip a panel down to its heading and its rows, like a column of a table."""
    axes.set(title=heading, xticks=[], frame_on=False)
    axes.grid(visible=False)
    axes.tick_params(length=0)
