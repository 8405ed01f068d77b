"""The report's section on our stricter setting and our policies."""

from learning_to_cover.paper.empirical.protocol import saving_text
from learning_to_cover.paper.empirical.results import judged_hit_rate, policy_rows, share_after_last_round
from learning_to_cover.study.report.pages import add_answer
from learning_to_cover.study.results import BASELINE, StudyResults
from learning_to_cover.typeset.document import Document, Text, bold

_BANK = "bank"
_BANK_BEFORE_THE_CALL = "bank-no-duration"


def setting_findings(results: StudyResults) -> list[Text]:
    """Page one's word on what follows the paper's protocol, with what bank's saving owes to `duration`."""
    text = "Later sections draw no candidate twice, add our own policy, and measure where the plan goes off."
    risk = results.spec["risk"]
    calibrated = {
        case.dataset: f"{saving_text(case, row, 'cost')} of the attempts, at a hit rate of {judged_hit_rate(row, risk)}"
        for case, row in policy_rows(results, "calibrated")
    }
    schedule = {case.dataset: saving_text(case, row) for case, row in policy_rows(results, "algorithm1")}
    if {_BANK, _BANK_BEFORE_THE_CALL} <= calibrated.keys() & schedule.keys():
        text += (
            " Bank's 'duration' is known only after the call, so we also run bank without it. With it, our "
            f"calibrated policy saves {calibrated[_BANK]}. Without it, it saves {calibrated[_BANK_BEFORE_THE_CALL]}. "
            f"Algorithm 1, going on until the target is met, saves {schedule[_BANK]} of the samples required with "
            f"it and {schedule[_BANK_BEFORE_THE_CALL]} without."
        )
    return [[bold("Ours. "), text]]


def setting_section(document: Document, results: StudyResults) -> None:
    """Add our setting, a study's usual answer, and the paper's schedule beside our policy."""
    document.heading("Ours: a stricter setting, and our policies")
    drawn_once = "" if results.spec["replacement"] else "No candidate is drawn twice. "
    document.paragraph(
        f"This setting is ours. {drawn_once}A policy pays for every attempt that it commits, and must meet the "
        "target within its rounds. Algorithm 1 is the paper's schedule, and the calibrated policy is ours. "
        "The data, curves, costs and method at the end of the report are those of this setting."
    )
    _side_by_side(document, results)
    add_answer(document, results)


def _side_by_side(document: Document, results: StudyResults) -> None:
    risk = results.spec["risk"]
    calibrated = {case.dataset: row for case, row in policy_rows(results, "calibrated")}
    rows = []
    for case, schedule in policy_rows(results, "algorithm1"):
        baseline = case.policy(BASELINE)
        if baseline is None or case.dataset not in calibrated:
            continue
        for row in (baseline, schedule, calibrated[case.dataset]):
            is_baseline = row is baseline
            rows.append(
                [
                    case.dataset if is_baseline else "",
                    row["policy"],
                    f"{row['attempts']:,.0f}",
                    "" if is_baseline else saving_text(case, row, "cost"),
                    judged_hit_rate(row, risk),
                    f"{row['attempts_to_target']:,.0f}",
                    "" if is_baseline else saving_text(case, row),
                    f"{share_after_last_round(results, row):.0%}",
                ]
            )
    if rows:
        document.table(
            [
                "Dataset",
                "Policy",
                "Attempts",
                "Saving",
                "Hit rate",
                "To target",
                "Saving",
                "After the last round",
            ],
            rows,
            "Both costs in our setting, with the forest. Attempts are committed within the rounds, and their "
            "saving means little where the promise is missed. To target is our reading of the paper's samples "
            "required, and the last column is the share of it that falls after the last round.",
            align="llrrlrrr",
            rules=range(3, len(rows), 3),
        )
