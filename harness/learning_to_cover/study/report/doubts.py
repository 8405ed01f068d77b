"""What page one says of a saving that could be chance, or that may owe nothing to the model."""

from learning_to_cover.study.report.wording import LEAST_SAVING, share_range
from learning_to_cover.study.results import BASELINE, Case, StudyResults


def doubts_on_savings(results: StudyResults, cases: list[Case]) -> list[tuple[str, str]]:
    """The caveats on the recommended policy's saving in these cases."""
    found = []
    if where := _in_doubt(results, cases, "cost"):
        found.append(("The saving could be chance.", f"Its 95% interval {where}."))
    if results.units.is_plain and (where := _in_doubt(results, cases, "cost_to_target")):
        text = (
            "If random picks and the policy both stop at the last success needed, the saving's 95% interval "
            f"{where}. Add no-model to see what sizing the batches saves alone."
        )
        found.append(("The saving may owe nothing to the model.", text))
    return found


def _in_doubt(results: StudyResults, cases: list[Case], cost: str) -> str:
    """Words on the savings in this cost whose intervals are not wholly above 0, or none if all are."""
    intervals = [interval for case in cases if (interval := _interval(results, case, cost))]
    doubtful = [(low, high) for low, high in intervals if low <= 0]
    if not doubtful:
        return ""
    if len(cases) == 1:
        return f"is {share_range(doubtful[0])}"
    return f"is not wholly above 0 on {len(doubtful)} of the {len(cases)} datasets"


def _interval(results: StudyResults, case: Case, cost: str) -> tuple[float, float] | None:
    """The interval of the recommended policy's saving in this cost, if page one says that it saves."""
    best, baseline = case.recommended(), case.policy(BASELINE)
    if best is None or baseline is None or (case.saving(best) or 0) < LEAST_SAVING:
        return None
    _, low, high = results.fall_in_cost(baseline, best, cost)
    return low / baseline[cost], high / baseline[cost]
