"""What a report says of a capacity and of late outcomes, in a study that has them."""

from learning_to_cover.common.text import counted, percent
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.registry import Told, entry_for
from learning_to_cover.study.results import BASELINE, Case, StudyResults, of_row


def capacity_finding(results: StudyResults, cases: list[Case]) -> list[tuple[str, str]]:
    """The capacity, and how often it was too small for each policy in these cases."""
    capacity = results.spec.get("capacity")
    if capacity is None:
        return []
    counts = []
    for policy in results.spec["policies"]:
        rows = [case.policy(policy) for case in cases]
        played = [of_row(results.replications, row) for row in rows if row is not None]
        too_small = sum(int((each[OVER_CAPACITY] > 0).sum()) for each in played)
        if too_small:
            counts.append(f"{too_small:,} of {sum(map(len, played)):,} replications of {policy}")
    if counts:
        text = f"It was too small for what the policy wanted in {', '.join(counts)}."
    else:
        text = "It was never too small for what a policy wanted."
    if len(results.summary) > len(cases) * len(results.spec["policies"]):
        text += " That is for the largest target, with the first model and number of rounds."
    if schedules := _schedules(results):
        text += (
            f" The paper's schedules ({schedules}) do not plan for a capacity: their batches are cut to it."
        )
    return [(f"A round holds at most {counted(capacity, 'attempt')}.", text)]


def lateness_finding(results: StudyResults) -> list[tuple[str, str]]:
    """The shares of the outcomes that came late, and how they were counted."""
    failures = results.spec.get("late_failures", 0)
    successes = results.spec.get("late_successes", 0)
    if not failures and not successes:
        return []
    text = (
        f"{percent(failures)} of the failures and {percent(successes)} of the successes were pending until the "
        "next batch was out. Every attempt counts toward the cost, and every success toward the target."
    )
    if schedules := _schedules(results):
        text += f" The paper's schedules ({schedules}) do not plan for pending outcomes."
    return [("Some outcomes came a round late.", text)]


def _schedules(results: StudyResults) -> str:
    """The names of the paper's policies in the study. They are the ones that draw from the whitelist."""
    others = [name for name in results.spec["policies"] if name != BASELINE]
    return ", ".join(name for name in others if Told.WHITELIST_RULE in entry_for(name).told)
