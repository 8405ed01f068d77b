"""The paper's two figures on real data, laid out as its text and captions describe them."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from learning_to_cover.paper.empirical.results import MODEL, SCHEDULES, policy_rows, samples_required
from learning_to_cover.study.results import BASELINE, StudyResults, select
from learning_to_cover.typeset.style import literal, panels

_BOXES = {  # label, fill and hatch
    BASELINE: ("No learning", "#bdbdbd", ""),
    **{
        policy: (f"Learning, with {fit}", fill, hatch)
        for (policy, fit), fill, hatch in zip(
            SCHEDULES.items(), ("#7fa6cc", "#f0c08a"), ("", "////"), strict=True
        )
    },
}
_BOX_WIDTH = 0.27
_MEASURED_COLOUR = "#1f4e79"
_FIT_COLOUR = "#d62020"  # Red, as in the paper's caption.


def samples_required_figure(results: StudyResults) -> Figure:
    """The samples required on each dataset, without learning and with it: means, and 90% of replications."""
    figure, (axes,) = panels(1, 1, 2.6)
    names = list(results.datasets)
    for place, (policy, (_, fill, hatch)) in enumerate(_BOXES.items()):
        for case, row in policy_rows(results, policy):
            costs = samples_required(results, row)
            low, high = costs.quantile([0.05, 0.95])
            x = names.index(case.dataset) + (place - 1) * _BOX_WIDTH
            axes.bar(x, costs.mean(), _BOX_WIDTH, color=fill, hatch=hatch, edgecolor="white")
            axes.vlines(x, low, high, color="black")
            axes.annotate(
                f"{costs.mean():,.0f}", (x, high), (0, 2), textcoords="offset points", ha="center", size=7
            )
    labels = [f"{literal(case.dataset)}\nm = {case.target:,}" for case in results.main_cases()]
    axes.set_xticks(range(len(names)), labels)
    axes.set_ylabel("Samples required")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.margins(y=0.1)
    axes.grid(axis="x", visible=False)
    keys = [
        Patch(facecolor=fill, hatch=hatch, edgecolor="white", label=label)
        for label, fill, hatch in _BOXES.values()
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure


def classification_error_figure(results: StudyResults) -> Figure:
    """A panel for each dataset: the mean classification error, its best fit, and the fit that is printed."""
    figure, all_axes = panels(len(results.datasets), 2, 1.9 if len(results.datasets) > 2 else 2.4)
    for letter, axes, (name, dataset) in zip("abcdefgh", all_axes, results.datasets.items(), strict=False):
        curve = select(results.curves, dataset=name, model=MODEL)
        fit = select(results.fits, dataset=name, model=MODEL, metric="classification_error").iloc[0]
        printed = dataset["printed"]
        sizes = np.linspace(curve["n"].min(), curve["n"].max(), 200)
        ours = fit["gamma"] / (sizes + 1) ** fit["r"] + fit["beta"]
        theirs = printed["gamma"] / sizes ** printed["r"] + printed["beta"]
        axes.plot(curve["n"], curve["classification_error"], "o", color=_MEASURED_COLOUR, label="Mean error")
        axes.plot(sizes, ours, color=_FIT_COLOUR, label="Best fit of γ/nʳ + β")
        axes.plot(sizes, theirs, "--", color="grey", label="The fit that the paper prints")
        formula = f"{fit['gamma']:.2f} / n$^{{{fit['r']:.3f}}}$ + {fit['beta']:.2f}"
        axes.text(0.98, 0.95, formula, color=_FIT_COLOUR, ha="right", va="top", transform=axes.transAxes)
        axes.set(title=f"({letter}) {literal(name)}", xlabel="Sample size", ylabel="Classification error")
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
