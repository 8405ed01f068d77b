"""The figure of what each further round saves, in a study of several targets or numbers of rounds."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from learning_to_cover.common.text import counted
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.registry import LIVE_POLICIES
from learning_to_cover.study.report import marks
from learning_to_cover.study.report.wording import policy_and_model, rate_and_verdict
from learning_to_cover.study.results import BASELINE, BENCHMARK, Case, StudyResults
from learning_to_cover.typeset.document import Document
from learning_to_cover.typeset.style import COLOURS, GREY_SERIES, literal, panels, shortened

_LINE_HEIGHT, _MARGINS = 0.19, 0.7  # inches
_MOST_LINES = 42  # What a page holds.
_TITLE_WIDTH = 60  # characters


class Step(NamedTuple):
    """A bar of the figure, and what it saves on the bar above it: a mean and its 95% interval."""

    label: str
    row: pd.Series
    saved: tuple[float, float, float] | None


class Ladder(NamedTuple):
    """The steps of one dataset and target, from the fewest rounds to the most."""

    title: str
    steps: list[Step]


def add_round_savings(document: Document, results: StudyResults) -> None:
    """Add the figure, if the study has several goals for a dataset and something to compare."""
    policy = _shown_policy(results)
    has_one_goal = len(list(results.cases())) == len(results.datasets)
    found = [] if policy is None or has_one_goal else ladders(results, policy)
    if not found:
        return
    name = policy_and_model(results, found[0].steps[-1].row)
    caption = (
        f"What each further round saves, for {name}. A bar is the mean {results.units.cost_noun}, and each "
        "target has its own scale. A saving is the fall from the bar above, with its 95% interval over the "
        "replications. An interval that holds 0 leaves the saving in doubt."
    )
    for number, shown in enumerate(_pages(found), start=1):
        suffix = f"-{number}" if number > 1 else ""
        document.figure(round_savings(results, shown), f"round-savings{suffix}", caption)


def _shown_policy(results: StudyResults) -> str | None:
    """The first policy that a live campaign can run, or else the first that is not there for comparison."""
    policies = [name for name in results.spec["policies"] if name not in (BASELINE, BENCHMARK)]
    live = [name for name in policies if name in LIVE_POLICIES]
    return next(iter(live + policies), None)


def ladders(results: StudyResults, policy: str) -> list[Ladder]:
    """A ladder for each dataset and target that has two steps or more."""
    order = list(results.datasets)
    cases = sorted(results.cases(), key=lambda case: (order.index(case.dataset), case.target, case.periods))
    found = []
    for (dataset, target), group in groupby(cases, key=lambda case: (case.dataset, case.target)):
        steps: list[Step] = []
        for label, row in _labelled_rows(list(group), policy):
            saved = results.fall_in_cost(steps[-1].row, row) if steps else None
            steps.append(Step(label, row, saved))
        if len(steps) > 1:
            title = f"{shortened(dataset, _TITLE_WIDTH)}: target {results.units.target_number(target)}"
            found.append(Ladder(title, steps))
    return found


def _labelled_rows(cases: list[Case], policy: str) -> Iterator[tuple[str, pd.Series]]:
    """Random picks, which are all that one round allows, and then the policy at each number of rounds."""
    baseline = cases[0].policy(BASELINE)
    if baseline is not None and not baseline[OVER_CAPACITY]:
        yield "random picks", baseline
    for case in cases:
        if (row := case.policy(policy)) is not None:
            yield counted(case.periods, "round"), row


def _pages(found: list[Ladder]) -> Iterator[list[Ladder]]:
    per_page = max(1, _MOST_LINES // (1 + max(len(ladder.steps) for ladder in found)))
    for start in range(0, len(found), per_page):
        yield found[start : start + per_page]


def _saving_text(results: StudyResults, step: Step) -> str:
    if step.saved is None:
        return ""
    mean, low, high = step.saved
    if pd.isna(low):
        return _signed(results, mean)
    return f"{_signed(results, mean)} ({_signed(results, low)} to {_signed(results, high)})"


def _signed(results: StudyResults, cost: float) -> str:
    sign = "−" if cost < 0 else ""
    return sign + results.units.cost_number(abs(cost))


def round_savings(results: StudyResults, shown: list[Ladder]) -> Figure:
    """A bar for each step, with its cost, its saving and its hit rate on the same line."""
    lines = sum(1 + len(ladder.steps) for ladder in shown)
    figure, axes = panels(3, 3, _MARGINS + _LINE_HEIGHT * lines, sharey=True, width_ratios=(5, 3, 4))
    bars, savings, hits = axes
    labels = {}
    line = 0
    for ladder in shown:
        title = bars.text(0, line, literal(ladder.title, 2 * _TITLE_WIDTH), va="center", weight="bold")
        title.set_in_layout(False)  # It may run on over the other columns.
        longest = max(step.row["cost"] for step in ladder.steps) or 1
        for step in ladder.steps:
            line += 1
            labels[line] = step.label
            colour = COLOURS[GREY_SERIES if step.row["policy"] == BASELINE else 0]
            bar = bars.barh(line, step.row["cost"] / longest, height=0.7, color=colour)
            bars.bar_label(bar, [results.units.cost_number(step.row["cost"])], padding=3)
            savings.text(0, line, _saving_text(results, step), va="center")
            hits.text(0, line, rate_and_verdict(results, step.row), va="center")
        line += 1
    bars.set_yticks(list(labels), list(labels.values()))
    bars.set(xlim=(0, 1.3), ylim=(lines - 0.5, -0.6))
    for axis, heading in zip(axes, (f"Mean {results.units.cost_noun}", "Saving", "Hit rate"), strict=True):
        marks.as_column(axis, heading)
    return figure
