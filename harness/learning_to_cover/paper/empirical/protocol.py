"""The report's first section: the paper's experiment, as its authors describe it."""

from collections.abc import Iterable

import pandas as pd

from learning_to_cover.common.text import counted, percent
from learning_to_cover.learning.whitelist import SHORT_WHITELIST
from learning_to_cover.paper.empirical.figures import classification_error_figure, samples_required_figure
from learning_to_cover.paper.empirical.results import (
    SCHEDULES,
    judged_hit_rate,
    policy_rows,
    share_after_last_round,
)
from learning_to_cover.study.results import Case, StudyResults, of_row
from learning_to_cover.typeset.document import PAPER, Document, Text, bold, with_minus

OUR_READING = (
    "The paper does not say what happens when a schedule falls short. We refit once and go on down the "
    "ranking until the target is met, and we stop any batch at the last success needed."
)


def saving_text(case: Case, row: pd.Series, cost: str = "attempts_to_target") -> str:
    """A row's saving over no learning, or a dash if there is nothing to compare it with."""
    saving = case.saving(row, cost)
    return "–" if saving is None else with_minus(f"{saving:.0%}")


def protocol_findings(results: StudyResults) -> list[Text]:
    """Page one's answer on the paper's protocol, under the fits that the paper prints."""
    rows = list(policy_rows(results, "algorithm1-printed"))
    risk = results.spec["risk"]
    savings = _listed((case, saving_text(case, row)) for case, row in rows)
    late = _listed((case, f"{share_after_last_round(results, row):.0%}") for case, row in rows)
    hits = _listed((case, judged_hit_rate(row, risk)) for case, row in rows)
    return [
        [
            bold("The paper's protocol. "),
            f"With its printed fits, learning cuts the samples required by: {savings}.",
        ],
        [
            bold("That count is our reading. "),
            f"{OUR_READING} The share of the count that falls after the last round: {late}.",
        ],
        [
            bold("Within the rounds. "),
            f"The schedule is meant to meet the target with probability {percent(1 - risk)}. Its hit rate, with "
            f"the 95% interval and the verdict: {hits}.",
        ],
    ]


def _listed(texts: Iterable[tuple[Case, str]]) -> str:
    return "; ".join(f"{case.dataset} {text}" for case, text in texts)


def protocol_section(document: Document, results: StudyResults) -> None:
    """Add the protocol, the paper's two figures, and the table behind the first."""
    spec = results.spec
    document.heading("The paper's experiment")
    document.paragraph(
        f"This section follows Section 5.2 and the appendix on the datasets in {PAPER}. The target m is a tenth "
        f"of the rows, in {counted(spec['periods'][0], 'round')}. In each round a random forest learns from the "
        "attempts so far, and Algorithm 1 draws its batch from the whitelist: the untried rows that the forest "
        "predicts to succeed. No learning draws from all rows. Both draw with replacement, so a row that is "
        "drawn twice counts twice."
    )
    document.figure(
        samples_required_figure(results),
        "samples-required",
        f"Samples required to find m successes, with learning and without. A bar is the mean of "
        f"{counted(spec['reps'], 'replication')}, and its line spans the middle 90% of them.",
    )
    document.paragraph(
        "The paper leaves two more points open. It does not say which fit sets the schedule, so we run both: "
        "the one that it prints, which is of the classification error, and ours of the whitelist's failure "
        "rate, which is what its Assumption 3 describes. Nor does it say what to do when the whitelist is "
        "shorter than the batch, where its Assumption 1 would give a row a chance above 1. We then take each "
        "of its rows once and go on to the next-highest scores, so such a batch repeats no row."
    )
    _costs_table(document, results)
    document.figure(
        classification_error_figure(results),
        "classification-error",
        f"Classification error on the untried rows, as the sample grows by {spec['batch']:,} draws from the "
        f"whitelist at a time. Points are means of {counted(spec['curve_reps'], 'replication')}. The red curve "
        "is their best fit. The paper does not state its range of sample sizes.",
    )


def _costs_table(document: Document, results: StudyResults) -> None:
    rows = [(case, row) for policy in SCHEDULES for case, row in policy_rows(results, policy)]
    cells = [
        [
            SCHEDULES[row["policy"]].capitalize(),
            case.dataset,
            f"{row['attempts_to_target']:,.0f}",
            saving_text(case, row),
            f"{share_after_last_round(results, row):.0%}",
            f"{of_row(results.periods, row)[SHORT_WHITELIST].mean():.0%}",
            judged_hit_rate(row, results.spec["risk"]),
        ]
        for case, row in rows
    ]
    document.table(
        [
            "Schedule from",
            "Dataset",
            "Samples required",
            "Saving",
            "After the last round",
            "Short whitelist",
            "Hit rate",
        ],
        cells,
        "Algorithm 1 under the paper's protocol. The saving is over no learning. After the last round is the "
        "share of the samples required that come once the rounds are over. Short whitelist is the share of rounds "
        "whose whitelist held fewer rows than the batch. The hit rate is the share of "
        "replications that met the target within the rounds, with its 95% interval.",
        align="llrrrrl",
        rules=[len(results.datasets)],
    )
