"""The report of a live campaign."""

from pathlib import Path

import numpy as np
import pandas as pd

from learning_to_cover.campaign.change_words import described_changes
from learning_to_cover.campaign.engine import Engine
from learning_to_cover.campaign.folders import with_late_outcomes
from learning_to_cover.campaign.progress_figure import progress_figure, success_rate
from learning_to_cover.campaign.promise import is_on_course
from learning_to_cover.campaign.report_words import against_the_pilot, method_in_words, why_short
from learning_to_cover.campaign.round_table import amount_columns, header_and_rows
from learning_to_cover.campaign.state import State
from learning_to_cover.campaign.status import CampaignStatus, RoundStatus, rests_on_theorem
from learning_to_cover.campaign.stored import FILE_NAME
from learning_to_cover.common.text import counted, listed, percent
from learning_to_cover.learning.associations import associations, draw_sample
from learning_to_cover.typeset.associations import add_associations
from learning_to_cover.typeset.coverage_map import draw_map
from learning_to_cover.typeset.document import Document, bold
from learning_to_cover.typeset.style import drawing

_UNKNOWN = "–"
_MOST_NOTES = 30  # A table with hundreds of columns must not fill pages with notes.
_MOST_PENDING_IDS = 500  # for each round: about a page
_MOST_PENDING_IN_TEXT = 60  # a few lines


def draw_campaign_report(folder: Path) -> Path:
    """Write the PDF report of the campaign in a folder, and return its path."""
    engine = Engine.load(folder / FILE_NAME)
    state = engine.state
    if state.sheets:
        with_late_outcomes(engine, folder)
    status = engine.status()
    subtitle = (
        f"Goal: {status.units.target_text(status.target)} from {len(state.ids):,} candidates, in "
        f"{counted(status.periods, 'round')}, with {percent(1 - status.risk)} confidence"
    )
    if status.capacity is not None:
        subtitle += f", and at most {counted(status.capacity, 'attempt')} a round"
    document = Document(folder, f"Campaign: {state.name}", subtitle)
    headline, *rest = str(status).splitlines()
    if status.done and not status.reached and not status.rests_on_pending:
        rest += why_short(status)
    elif state.terms.stakes.is_plain and not status.pending and not status.outside_attempts:
        rest += against_the_pilot(status, len(state.ids), has_offline=len(state.offline) > 0)
    document.answer([bold(headline), *rest])
    rows = [_table_row(each, status) for each in status.rounds]
    header = ["Round", "Batch", "Attempts", "Pending", "Expected", "Successes", "Yield", "Chance of target"]
    caption = (
        "The rounds. The expected successes and the chance of the target are as judged before each round. Before "
        "the last round, a figure is the estimated chance that the pool holds enough, within any capacity."
    )
    document.table(header, rows, caption, align="r" * len(header), appendix=None)
    _add_amounts(document, status)
    if any(each.attempts for each in status.rounds):
        _add_progress(document, status)
    _add_associations(document, state)
    if state.terms.geography is not None and status.attempts:
        _add_map(document, state, state.terms.geography.radius)
    if status.pending:
        document.heading("Attempts that are still pending")
        _add_pending(document, state)
    changes = described_changes(state)
    if changes:
        document.heading("Changes")
        document.bullets(changes)
    document.heading("Why each batch has its size")
    document.bullets([bold(f"Round {each.period}. "), each.reason] for each in status.rounds)
    document.heading("Method")
    document.paragraph(method_in_words(state))
    if state.notes:
        document.heading("Notes on the table")
        document.bullets(state.notes[:_MOST_NOTES])
        if len(state.notes) > _MOST_NOTES:
            document.paragraph(f"These are the first {_MOST_NOTES} of {len(state.notes):,} notes.")
    return document.save()


def _add_amounts(document: Document, status: CampaignStatus) -> None:
    """Add the table of what each round cost and gained, unless the campaign only counts."""
    amounts = amount_columns(status, unknown=_UNKNOWN)
    if not amounts:
        return
    periods = ("Round", [str(each.period) for each in status.rounds])
    header, rows = header_and_rows([periods, *amounts])
    caption = "The rounds, in the campaign's own units."
    if status.units.is_total:
        caption += " A round's gain is what it added to the successes before it."
    document.table(header, rows, caption, align="r" * len(header), appendix=None)


def _add_progress(document: Document, status: CampaignStatus) -> None:
    units = status.units
    caption = (
        f"Left: {units.gain_label} against {units.cost_label}, a point for each round. "
        "Right: each round's yield."
    )
    if status.outside_attempts:
        caption += " Attempts made outside any batch are counted from the start."
    with drawing([units.gain_label, units.cost_label]):
        document.figure(progress_figure(status), "progress", caption)


def _add_associations(document: Document, state: State) -> None:
    """Add the columns that go with success among the campaign's own attempts, if any does."""
    order = np.argsort(state.loop.tried)
    features = state.features.iloc[state.loop.tried[order]]
    sample = draw_sample(features, state.loop.outcomes[order], state.seed)
    if sample is None:
        return
    remark = (
        f"Only the {len(features):,} attempts with known outcomes are used. A campaign's attempts are not a "
        "plain random sample, since it favours candidates that look promising. Among all the candidates, the "
        "rates and even their direction may differ."
    )
    add_associations(document, {state.name: pd.DataFrame(associations(sample, state.seed))}, remark)


def _add_map(document: Document, state: State, radius: float) -> None:
    told = state.loop.told
    rows = np.concatenate([each.batch.rows for each in told])
    marks = np.concatenate([each.marks for each in told])
    periods = np.repeat(np.arange(len(told)), [len(each.marks) for each in told])
    caption = (
        "The attempts so far, by round and outcome, and the customers. A customer is covered if it is within "
        f"{radius:,g} km of a success."
    )
    document.figure(draw_map(state.terms, rows, periods, marks), "map", caption)


def _add_pending(document: Document, state: State) -> None:
    """List the pending attempts of each round, in the appendix if they are many."""
    rounds = []
    for period, told in enumerate(state.loop.told):
        if len(told.pending):
            where = f"Round {period}" if period else "Outside any batch"
            rounds.append((where, listed(state.ids[told.pending], _MOST_PENDING_IDS)))
    if len(state.loop.pending) > _MOST_PENDING_IN_TEXT:
        document.table(["Round", "Ids"], rounds, "The ids of the pending attempts.", appendix=True)
    else:
        document.bullets(f"{where}: {ids}." for where, ids in rounds)


def _table_row(status: RoundStatus, campaign: CampaignStatus) -> list[str]:
    counts = (
        status.period,
        status.size,
        status.attempts,
        status.pending,
        status.expected_successes,
        status.successes,
    )
    cells = [_UNKNOWN if count is None else f"{count:,.0f}" for count in counts]
    cells.append(f"{success_rate(status):.0%}" if status.attempts else _UNKNOWN)
    cells.append(_chance_cell(status, campaign))
    return cells


def _chance_cell(status: RoundStatus, campaign: CampaignStatus) -> str:
    if status.hit_probability is None:
        return _UNKNOWN
    if status.goal_changed:
        return "goal amended"
    if status.period < campaign.periods and is_on_course(status.hit_probability, campaign.risk):
        return "on course"
    if not rests_on_theorem(status):
        return percent(status.hit_probability)
    return f"at least {percent(status.hit_probability)}" if campaign.theorem_applies else "not proved"
