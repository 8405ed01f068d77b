"""The overview of a study of many datasets: one figure, with a row for each dataset."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from learning_to_cover.study.report import marks
from learning_to_cover.study.results import BASELINE, Case, StudyResults, hit_rate, select
from learning_to_cover.typeset.style import GREY_SERIES, literal, panels, series, shortened

MOST_PANELS = 4  # With more datasets than this, a panel for each does not fit on page one.
MOST_ROWS = 30
_MOST_TALL_ROWS = 14  # Up to here, a name may take two lines.
_NAME_WIDTH = 34  # characters
_SPREAD = 0.56  # of a row's height, over which its policies are set apart
_MARKER_SIZE = 4.5
# Heights, in inches.
_TALL_ROW, _SHORT_ROW = 0.33, 0.16
_MARGINS = 1.0


def _rows_of(names: Sequence[str], columns: int) -> tuple[Figure, list[Axes]]:
    """A figure whose panels share a named row for each dataset."""
    lines, height = (2, _TALL_ROW) if len(names) <= _MOST_TALL_ROWS else (1, _SHORT_ROW)
    figure, axes = panels(columns, columns, _MARGINS + height * len(names), sharey=True)
    labels = [literal(shortened(name, _NAME_WIDTH, lines), _NAME_WIDTH) for name in names]
    axes[0].set_yticks(range(len(names)), labels, fontsize=7)
    axes[0].set_ylim(len(names) - 0.5, -0.5)
    for axis in axes:
        axis.grid(visible=False, axis="y")
        axis.tick_params(axis="y", length=0)
        axis.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        for row in range(0, len(names), 2):
            axis.axhspan(row - 0.5, row + 0.5, color="#f3f3f3", linewidth=0, zorder=0)
    return figure, axes


def costs_and_hit_rates(results: StudyResults, cases: Sequence[Case], model: str) -> Figure:
    """Each policy's cost, as a share of no-learning's or else of the dearest policy's, beside its hit rate."""
    figure, (costs, hits) = _rows_of([case.dataset for case in cases], columns=2)
    looks = marks.policy_looks(results.spec["policies"])
    spread = np.linspace(-_SPREAD / 2, _SPREAD / 2, len(looks)) if len(looks) > 1 else [0.0]
    offsets = dict(zip(looks, spread, strict=True))
    for position, case in enumerate(cases):
        rows, baseline = case.rows_of_model(model), case.policy(BASELINE)
        whole = rows["cost"].max() if baseline is None else baseline["cost"]
        for _, row in rows.iterrows():
            look = marks.as_point(looks[row["policy"]], row["verdict"], _MARKER_SIZE)
            height, rate = position + offsets[row["policy"]], hit_rate(row)
            costs.plot(row["cost"] / whole if whole else np.nan, height, **look)
            hits.hlines(height, rate.low, rate.high, color=look["color"], linewidth=0.7)
            hits.plot(rate.value, height, **look)
    hits.axvline(1 - results.spec["risk"], **marks.PROMISE_LINE)
    hits.set(title="Hit rate", xlim=(-0.04, 1.04))
    against = BASELINE if BASELINE in looks else "the dearest"
    costs.set_title(f"{results.units.cost_noun.capitalize()}, against {against}")
    costs.set_xlim(0, costs.get_xlim()[1] * 1.02)
    marks.legend(figure, marks.policy_keys(looks))
    return figure


def curve_ends(results: StudyResults, datasets: Sequence[str], model: str) -> Figure:
    """The failure rate of a random row, beside that of the whitelist where each learning curve ends."""
    figure, (axis,) = _rows_of(datasets, columns=1)
    random, learned = marks.as_point(series(GREY_SERIES)), marks.as_point(series(0))
    for position, name in enumerate(datasets):
        pool = results.datasets[name]
        last = select(results.curves, dataset=name, model=model).iloc[-1]
        axis.plot(1 - pool["positives"] / pool["rows"], position, **random)
        ends = last["whitelist_failure_low"], last["whitelist_failure_high"]
        axis.plot(ends, [position, position], color=learned["color"], linewidth=0.7)
        axis.plot(last["whitelist_failure"], position, **learned)
    axis.set(title="Failure rate", xlim=(-0.02, 1.02))
    marks.legend(figure, {"a random row": random, "the whitelist at the end": learned})
    return figure
