"""The report's section on where Algorithm 1's plan and its outcomes part, and why."""

import pandas as pd

from learning_to_cover.common.text import counted
from learning_to_cover.learning.whitelist import SHORT_WHITELIST
from learning_to_cover.paper.empirical.results import (
    CAUSES,
    EmpiricalResults,
    judged_hit_rate,
    policy_rows,
    rounds_of_schedule,
    successes_lost,
)
from learning_to_cover.study.results import StudyResults, select
from learning_to_cover.study.tasks import FOLDS
from learning_to_cover.study.verdicts import HitRate, Verdict
from learning_to_cover.typeset.document import Document, Text, bold, with_minus

_POLICY = "algorithm1"
_NOT_RUN = "–"


def misses_section(document: Document, results: EmpiricalResults) -> None:
    """Add the rounds of Algorithm 1, and its control and causes if the folder holds them."""
    if not any(policy_rows(results.ours, _POLICY)):
        return
    document.heading("Ours: Algorithm 1's plan beside its outcomes")
    document.paragraph(
        "This analysis is ours. It takes Algorithm 1 with the forest and our whitelist fit, since that fit is of "
        "the rate that the schedule depends on."
    )
    if results.control is not None and results.protocol is not None:
        _control(document, results.ours, results.protocol, results.control)
    _rounds(document, results)
    if results.causes is not None:
        _causes(document, results.ours, results.causes)


def _control(document: Document, ours: StudyResults, protocol: StudyResults, control: pd.DataFrame) -> None:
    risk = ours.spec["risk"]
    with_replacement = {
        case.dataset: judged_hit_rate(row, risk) for case, row in policy_rows(protocol, _POLICY)
    }
    rows = []
    agreeing = 0
    too_small = []
    for case, row in policy_rows(ours, _POLICY):
        played = select(control, dataset=case.dataset).iloc[0]
        sampled = HitRate.sampled(played["hits"], played["campaigns"])
        agreeing += sampled.low <= played["computed_chance"] <= sampled.high
        computed = HitRate.exact(played["computed_chance"])
        if computed.verdict(risk) == Verdict.MISSED:
            too_small.append(case.dataset)
        rows.append(
            [
                case.dataset,
                f"{computed.text(risk)}, {computed.verdict(risk)}",
                f"{sampled.text(risk)}, {sampled.verdict(risk)}",
                judged_hit_rate(row, risk),
                with_replacement.get(case.dataset, _NOT_RUN),
            ]
        )
    document.paragraph(
        bold("The control. "),
        f"We play the same schedule in the same loop {counted(int(control['campaigns'].iloc[0]), 'time')}, and "
        "let every attempt fail at the planned rate, as Assumption 3 has it. The computed chance lies in the "
        f"control's interval on {agreeing} of {counted(len(rows), 'dataset')}.",
    )
    if too_small:
        document.paragraph(
            bold("The schedule itself. "),
            f"The computed chance is below the promise on: {', '.join(too_small)}. There the schedule would miss "
            "even if the fitted curve were right. The paper's guarantee is for large targets.",
        )
    document.table(
        ["Dataset", "Computed", "Control", "Real outcomes", "Real, with replacement"],
        rows,
        "Algorithm 1's chance of meeting the target within its rounds, with 95% intervals. The run with "
        "replacement is the paper's protocol, and has a fit and a schedule of its own.",
    )


def _rounds(document: Document, results: EmpiricalResults) -> None:
    header = ["Dataset", "Round", "Batch", "Planned", "Actual", "Short whitelist"]
    caption = (
        "Planned and actual failure rates in each round. Short whitelist is the share of replications in which "
        "the whitelist held fewer rows than the batch."
    )
    replaced: dict[str, pd.DataFrame] = {}
    if results.protocol is not None:
        header += ["Planned, with replacement", "Actual, with replacement"]
        for case, row in policy_rows(results.protocol, _POLICY):
            replaced[case.dataset] = rounds_of_schedule(results.protocol, row)
    rows: list[list[str]] = []
    rules = []
    for case, row in policy_rows(results.ours, _POLICY):
        rules.append(len(rows))
        for period, played in rounds_of_schedule(results.ours, row).iterrows():
            cells = [case.dataset if period == 1 else "", str(period), f"{played['attempts']:,.0f}"]
            cells += [*_rates(played), f"{played[SHORT_WHITELIST]:.0%}"]
            if case.dataset in replaced and period in replaced[case.dataset].index:
                cells += _rates(replaced[case.dataset].loc[period])
            rows.append(cells + [_NOT_RUN] * (len(header) - len(cells)))
    document.table(header, rows, caption, align="l".ljust(len(header), "r"), rules=rules[1:])


def _rates(played: pd.Series) -> list[str]:
    return [f"{played['planned']:.1%}", f"{played['actual']:.1%}"]


def _causes(document: Document, ours: StudyResults, causes: pd.DataFrame) -> None:
    batch = ours.spec["batch"]
    document.paragraph(
        bold("Four causes. "),
        "In each round we go from the planned failure rate to the batch's, one change at a time. Each change, "
        "times the batch, is a number of successes lost. They add up to the whole gap, and another order of "
        "the changes would share it out differently.",
    )
    meanings = [
        f"From the fitted curve to the whitelist of a model that made as many attempts, in batches of {batch:,}.",
        f"From that model to the campaign's own, which learned from the schedule's batches. Up to here the tried "
        f"rows are put back, each judged by a model that did not see it ({FOLDS} folds).",
        "The rows that earlier rounds tried leave the whitelist.",
        "A whitelist that is shorter than the batch is filled up with the next-highest scores.",
    ]
    document.bullets([bold(f"{cause}. "), meaning] for cause, meaning in zip(CAUSES, meanings, strict=True))
    rows = [
        _causes_row(case.dataset, case.target, select(causes, dataset=case.dataset))
        for case in ours.main_cases()
    ]
    diagnosed = counted(causes["rep"].nunique(), "replication")
    document.table(
        ["Dataset", "Target", "Planned", *CAUSES, "Left"],
        rows,
        f"Successes planned, lost to each cause, and left: means of {diagnosed} in our setting. A negative loss "
        "is a gain, and the largest loss is in bold. Brackets hold 95% bootstrap intervals, where the "
        "replications are enough for them.",
        align="lrrrrrrr",
    )


def _causes_row(dataset: str, target: float, campaigns: pd.DataFrame) -> list[Text]:
    planned = (campaigns["attempts"] * (1 - campaigns["planned"])).sum() / campaigns["rep"].nunique()
    lost = successes_lost(campaigns)
    cells: list[Text] = [dataset, f"{target:,}", _whole(planned)]
    for _, loss in lost.iterrows():
        mean = _whole(loss["mean"])
        is_largest = loss["mean"] == lost["mean"].max() and round(loss["mean"]) > 0
        interval = (
            f" ({_whole(loss['low'])}\u00a0to\u00a0{_whole(loss['high'])})" if pd.notna(loss["low"]) else ""
        )
        cells.append([bold(mean) if is_largest else mean, interval])
    return [*cells, _whole(planned - lost["mean"].sum())]


def _whole(number: float) -> str:
    return with_minus(f"{round(number):,}")
