"""A campaign's changes in words, for its report."""

from collections import Counter
from itertools import groupby

from learning_to_cover.campaign.state import State
from learning_to_cover.common.text import counted, listed
from learning_to_cover.policies.changes import (
    OUTSIDE,
    Addition,
    Amendment,
    Change,
    Correction,
    NewModel,
    Replan,
)
from learning_to_cover.policies.marks import WORDS
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.rounds import PENDING

_SETTINGS = {"target": "the target", "periods": "the rounds", "risk": "the risk", "capacity": "the capacity"}


def described_changes(state: State) -> list[str]:
    """A sentence for each change, in order. The rows that settled between two batches share one."""
    sentences = []
    for period_out, group in groupby(state.loop.changes, key=lambda change: change.period_out):
        when = f"After batch {period_out} was out" if period_out else "Before the first batch"
        changes = list(group)
        settled = [each for each in changes if isinstance(each, Correction) and each.old_mark == PENDING]
        for change in changes:
            if not (isinstance(change, Correction) and change.old_mark == PENDING):
                sentences.append(f"{when}, {_clause(change, state)}.")
            elif change is settled[0]:
                sentences.append(f"{when}, {_settlement(settled)}.")
    return sentences


def _clause(change: Change, state: State) -> str:
    if isinstance(change, Correction):
        where = "outside any batch" if change.period == OUTSIDE else f"round {change.period}"
        old, new = WORDS[change.old_mark], WORDS[change.new_mark]
        return f"the outcome of {state.id_text(change.row)} ({where}) was corrected from {old} to {new}"
    if isinstance(change, Replan):
        return "that batch was given up, and its round was planned again"
    if isinstance(change, NewModel):
        return f"the model became {change.model}"
    if isinstance(change, Amendment):
        return f"the goal was amended: {_differences(change.old, change.new)}"
    if isinstance(change, Addition):
        return f"{counted(change.count, 'candidate was', 'candidates were')} added"
    ids = listed([state.id_text(row) for row in change.rows])
    return f"{counted(len(change.rows), 'row was', 'rows were')} recorded outside any batch: {ids}"


def _settlement(settled: list[Correction]) -> str:
    counts = Counter(WORDS[each.new_mark] for each in settled)
    outcomes = ", ".join(f"{count:,} as {word}" for word, count in counts.most_common())
    return f"{counted(len(settled), 'pending row was', 'pending rows were')} settled: {outcomes}"


def _differences(old: Goal, new: Goal) -> str:
    parts = []
    for setting, name in _SETTINGS.items():
        before, after = getattr(old, setting), getattr(new, setting)
        if before != after:
            parts.append(f"{name} from {_shown(before)} to {_shown(after)}")
    return ", ".join(parts)


def _shown(value: float | None) -> str:
    return "no limit" if value is None else f"{value:,.12g}"
