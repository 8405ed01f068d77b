"""The section of a report that shows which columns go with success, from `learning/associations.py`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from learning_to_cover.typeset.document import Document
from learning_to_cover.typeset.style import COLOURS, drawing, literal, panels

_MOST_PANELS = 12
_MOST_FOR_ONE_DATASET = 6
_MOST_FOR_A_FEW_DATASETS = 3
_PANEL_HEIGHT = 1.3  # inches
_TITLE_WIDTH = 22  # characters
_GROUP_WIDTH = 28
_SHORT_NAME = 18
_BELOW_COLOUR = "#9db4cc"


def add_associations(document: Document, tables: Mapping[str, pd.DataFrame], remark: str) -> None:
    """Add one figure for all the datasets, or nothing if no column matters in any.

    Args:
        document: The report.
        tables: Each dataset's associations, under its name. A table is empty if no column matters.
        remark: The caption's last sentences, which say what rows were used.
    """
    found = [(name, table) for name, table in tables.items() if len(table)][:_MOST_PANELS]
    if not found:
        return
    most = _columns_for_each(len(found))
    shown = []
    for dataset, table in found:
        for feature in table["feature"].unique()[:most]:
            title = feature if len(tables) == 1 else f"{dataset}: {feature}"
            shown.append((title, table[table["feature"] == feature]))
    titles = [title for title, _ in shown]
    group_names = [name for _, rows in shown for name in rows["group"]]
    caption = f"{_what_is_shown(tables, most)} {remark}"
    document.heading("What goes with success")
    with drawing([*titles, *group_names]):
        across = _panels_across(len(shown), group_names)
        figure, axes = panels(len(shown), across, _PANEL_HEIGHT)
        for panel, (title, rows) in zip(axes, shown, strict=True):
            _draw_column(panel, title, rows)
        figure.supxlabel("Success rate among held-out rows", fontsize="medium")
        document.figure(figure, "associations", caption)


def _columns_for_each(datasets: int) -> int:
    if datasets == 1:
        return _MOST_FOR_ONE_DATASET
    return _MOST_FOR_A_FEW_DATASETS if datasets * _MOST_FOR_A_FEW_DATASETS <= _MOST_PANELS else 1


def _what_is_shown(tables: Mapping[str, pd.DataFrame], most: int) -> str:
    if len(tables) == 1:
        (table,) = tables.values()
        count = table["feature"].nunique()
        first = table.iloc[0]
        which = "The columns that matter"
        if count > most:
            which = f"The first {most} of {count} columns that matter"
        scope = (
            f"{which}, the most important first, measured on {int(first['held_out']):,} held-out rows. A small "
            f"forest, fitted to other rows for this figure alone, ranks a success above a failure in "
            f"{first['auc']:.0%} of their pairs."
        )
    else:
        count = sum(len(table) > 0 for table in tables.values())
        which = (
            "the most important column" if most == 1 else f"up to {most} columns, the most important first,"
        )
        each = "each" if count <= _MOST_PANELS else f"the first {_MOST_PANELS}"
        scope = (
            f"Some column matters in {count} of the {len(tables)} datasets. Shown: {which} of {each}, measured "
            "on rows held out from a small forest that was fitted for this figure alone."
        )
    return (
        f"{scope} A column matters if shuffling it worsens that forest's predictions, and its values differ in "
        "success rate. Of many values or words, only those that stand out are drawn. Dark bars pass the dotted "
        "overall rate, and thin lines are 95% intervals. These are associations, "
        "and not causes: changing a value need not change an outcome."
    )


def _draw_column(axes: Axes, title: str, rows: pd.DataFrame) -> None:
    """Draw a bar for each group of one column."""
    places = np.arange(len(rows))
    overall = rows["overall_rate"].iloc[0]
    colours = [COLOURS[0] if rate > overall else _BELOW_COLOUR for rate in rows["rate"]]
    axes.barh(places, rows["rate"], height=0.7, color=colours)
    axes.hlines(places, rows["rate_low"], rows["rate_high"], color=COLOURS[1], linewidth=1)
    axes.axvline(overall, color="black", linewidth=0.8, linestyle=":")
    axes.set_yticks(places, [_group_label(name) for name in rows["group"]], fontsize="small")
    axes.set_title(literal(title, _TITLE_WIDTH), fontsize="medium")
    axes.set_xlim(0, min(1, 1.05 * rows["rate_high"].max()))
    axes.invert_yaxis()
    axes.grid(visible=False, axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda rate, _: f"{100 * rate:g}%"))


def _group_label(name: str) -> str:
    """A group's name on one line. A long one loses its middle, since names often differ at one end only."""
    if len(name) > _GROUP_WIDTH:
        half = _GROUP_WIDTH // 2
        name = f"{name[:half]}…{name[-half:]}"
    return literal(name)


def _panels_across(count: int, group_names: list[str]) -> int:
    """Three, unless the names need more room or two make a square."""
    has_long_names = max(map(len, group_names)) > _SHORT_NAME
    return 2 if has_long_names or count == 4 else 3
