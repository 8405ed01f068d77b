"""A study's findings in plain words: what learning saves, how often the target was met, and what to use."""

import pandas as pd

from learning_to_cover.common.text import counted, percent
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.registry import LIVE_POLICIES, entry_for
from learning_to_cover.study.report.conditions import capacity_finding, lateness_finding
from learning_to_cover.study.report.doubts import doubts_on_savings
from learning_to_cover.study.report.wording import (
    LEAST_SAVING,
    policy_and_model,
    rate_and_verdict,
    rate_clause,
    share_range,
    share_text,
    verdict_tally,
)
from learning_to_cover.study.results import BASELINE, BENCHMARK, NO_MODEL, Case, StudyResults, of_row
from learning_to_cover.study.verdicts import Verdict, trials_to_confirm

Finding = tuple[str, str]  # a headline, and what stands behind it
CaseRows = list[tuple[Case, pd.Series]]


def findings(results: StudyResults) -> list[Finding]:
    """The findings that page one gives, the main one first."""
    cases = results.main_cases()
    found = [_main_finding(results, cases)]
    found += doubts_on_savings(results, cases)
    found += _studies_only(results, cases)
    found += _without_a_model(results, cases)
    found += capacity_finding(results, cases)
    found += lateness_finding(results)
    found += _schedule(results, cases)
    if len(cases) == 1 and len(results.spec["periods"]) > 1:
        found += _rounds(results, cases[0])
    found += _few_replications_caveat(results)
    return found


def _confidence(results: StudyResults) -> str:
    return f"{percent(1 - results.spec['risk'])} confidence"


def _outcome(results: StudyResults, row: pd.Series) -> str:
    """A row's cost beside its hit rate, to follow the name of its policy."""
    return f"took {results.units.cost_text(row['cost'])} on average, with {rate_clause(results, row)}"


def _main_finding(results: StudyResults, cases: list[Case]) -> Finding:
    best = [(case, row) for case in cases if (row := case.recommended()) is not None]
    if not best:
        return "No policy is recommended.", _why_none(results, cases)
    if len(cases) == 1:
        return _one_saving(results, *best[0])
    return _savings(results, cases, best)


def _why_none(results: StudyResults, cases: list[Case]) -> str:
    live = [policy for policy in results.spec["policies"] if policy in LIVE_POLICIES]
    if not live:
        return f"A live campaign can run {' or '.join(LIVE_POLICIES)}, and this study ran none of them."
    text = f"Each one here that a live campaign can run missed the promise of {_confidence(results)}."
    if len(cases) == 1:
        for _, row in cases[0].rows[cases[0].rows["policy"].isin(live)].iterrows():
            text += f" The policy {policy_and_model(results, row)} {_outcome(results, row)}."
    return text


def _one_saving(results: StudyResults, case: Case, best: pd.Series) -> Finding:
    """The main finding of a study of one dataset."""
    units = results.units
    rounds = counted(case.periods, "round")
    goal = f"For {units.target_text(case.target)} in {rounds} with {_confidence(results)}"
    name = policy_and_model(results, best)
    baseline = case.policy(BASELINE)
    saving = case.saving(best)
    outcome = f"{_outcome(results, best)}.{_cheapest_confirmed(results, case, best)}"
    if baseline is None:
        return f"Use {name}.", f"{goal}, it {outcome} Add no-learning to see what that saves."
    if baseline[OVER_CAPACITY]:
        cut_short = f"The capacity is too small for picking at random, which {_outcome(results, baseline)}."
        return f"Use {name}.", f"{goal}, it {outcome} {cut_short}"
    random = f"{goal}, picking at random takes {units.cost_text(baseline['cost'])}, "
    random += f"with {rate_clause(results, baseline)}."
    if saving is None or saving < LEAST_SAVING:
        where = f"in {rounds}" if len(results.spec["periods"]) > 1 else "here"
        known = "what random picks bring" if units.is_total else "the success rate"
        return (
            f"Learning saves nothing {where}.",
            f"{random} That takes knowing {known} in advance. For a live campaign we recommend {name}: "
            f"it {outcome}",
        )
    return (
        f"{_saver(results)} saves {share_text(saving)} of the {units.cost_noun}.",
        f"{random} We recommend {name}: it {outcome}",
    )


def _cheapest_confirmed(results: StudyResults, case: Case, best: pd.Series) -> str:
    """A sentence on a dearer live policy whose promise is confirmed, if the recommended one's is not."""
    confirmed = case.cheapest_live(Verdict.CONFIRMED)
    if confirmed is None or best["verdict"] == Verdict.CONFIRMED:
        return ""
    return f" The policy {policy_and_model(results, confirmed)} {_outcome(results, confirmed)}."


def _saver(results: StudyResults) -> str:
    """What a saving is owed to. With costs, values or customers, part of it or all of it needs no model."""
    return "Learning" if results.units.is_plain else "Choosing with care"


def _savings(results: StudyResults, cases: list[Case], best: CaseRows) -> Finding:
    """The main finding of a study of several datasets."""
    savings = _known_savings(best, "cost")
    if not savings:
        headline = "What a live campaign can use."
    elif max(savings) < LEAST_SAVING:
        headline = "Learning saves nothing here."
    else:
        headline = f"{_saver(results)} saves {share_range(savings)} of the {results.units.cost_noun}."
    where = f"all {len(cases)}" if len(best) == len(cases) else f"{len(best)} of the {len(cases)}"
    against = f", set against random picks sized for {_confidence(results)}" if savings else ""
    names = " or ".join(dict.fromkeys(policy_and_model(results, row) for _, row in best))
    text = f"That is for the recommended policy, {names}, on {where} datasets{against}. {_hit_rates(best)}"
    if savings and min(savings) <= -LEAST_SAVING:
        text += " A negative saving is a cost above that of random picks."
    if len(best) < len(cases):
        text += " On the rest, each policy that a live campaign can run missed the promise."
    return headline, text


def _hit_rates(rows: CaseRows) -> str:
    """A sentence on a policy's hit rates and verdicts over several datasets."""
    rates = share_range(row["hit_rate"] for _, row in rows)
    low = share_text(min(row["hit_rate_low"] for _, row in rows))
    high = share_text(max(row["hit_rate_high"] for _, row in rows))
    tally = verdict_tally(row for _, row in rows)
    return f"Its hit rate was {rates}, with intervals from {low} to {high}: {tally}."


def _policy_rows(cases: list[Case], policy: str) -> CaseRows:
    """Each case that ran a policy, with that policy's row."""
    return [(case, row) for case in cases if (row := case.policy(policy)) is not None]


def _known_savings(rows: CaseRows, cost: str) -> list[float]:
    """The saving of each row, or none if one is unknown: a range over some would pass for one over all."""
    savings = [saving for case, row in rows if (saving := case.saving(row, cost)) is not None]
    return savings if len(savings) == len(rows) else []


def _studies_only(results: StudyResults, cases: list[Case]) -> list[Finding]:
    """The finding on a policy that did not miss and that no recommended one undercuts, but cannot run live."""
    rivals = [(case, row) for case in cases if (row := _cheapest_rival(case)) is not None]
    if not rivals:
        return []
    sentences = []
    for policy in dict.fromkeys(row["policy"] for _, row in rivals):
        rows = [(case, row) for case, row in rivals if row["policy"] == policy]
        if len(cases) == 1:
            _, only = rows[0]
            sentences.append(f"The policy {policy_and_model(results, only)} {_outcome(results, only)}.")
        else:
            where = f"{len(rows)} of the {len(cases)} datasets"
            sentences.append(f"That is {policy} on {where}. {_hit_rates(rows)}")
        if hindsight := entry_for(policy).hindsight:
            sentences.append(f"It is told {hindsight} in advance, which a live campaign is not.")
    return [("The cheapest policy that did not miss runs in studies only.", " ".join(sentences))]


def _cheapest_rival(case: Case) -> pd.Series | None:
    """The cheapest row that did not miss, leaving out the benchmark, if it is neither live nor the baseline."""
    rows = case.rows[(case.rows["verdict"] != Verdict.MISSED) & (case.rows["policy"] != BENCHMARK)]
    if rows.empty:
        return None
    cheapest = rows.loc[rows["cost"].idxmin()]
    return None if cheapest["policy"] in (*LIVE_POLICIES, BASELINE) else cheapest


def _without_a_model(results: StudyResults, cases: list[Case]) -> list[Finding]:
    """The finding on what the model adds, if the study ran the calibrated policy with it and without it."""
    blind = _policy_rows(cases, NO_MODEL)
    learned = _policy_rows(cases, "calibrated")
    if not blind or not learned:
        return []
    _, first_blind = blind[0]
    _, first_learned = learned[0]
    name = policy_and_model(results, first_learned)
    if len(cases) == 1:
        text = f"No-model {_outcome(results, first_blind)}. "
        text += f"The policy {name} {_outcome(results, first_learned)}."
    else:
        pairs = zip(learned, blind, strict=True)
        cheaper = sum(with_model["cost"] < without["cost"] for (_, with_model), (_, without) in pairs)
        text = f"The policy {name} cost less than no-model on {cheaper} of the {len(cases)} datasets. "
        text += f"{_hit_rates(learned)} No-model was {verdict_tally(row for _, row in blind)}."
    return [("The same policy without a model, and with one.", text)]


def _schedule(results: StudyResults, cases: list[Case]) -> list[Finding]:
    """The finding on the paper's schedule, if the study ran it."""
    rows = _policy_rows(cases, "algorithm1")
    if not rows:
        return []
    if len(rows) == 1:
        _, only = rows[0]
        text = f"It {_outcome(results, only)}."
    else:
        text = _hit_rates(rows)
    if savings := _known_savings(rows, "attempts_to_target"):
        late = share_range(_share_after_last_round(results, row) for _, row in rows)
        text += (
            " If it may go on one row at a time until the target is met, which is our reading of the paper's "
            f"cost, it saves {share_range(savings)}, and {late} of its attempts then come after the last round."
        )
    if len(results.models) > 1:
        text += f" These figures are for the {results.models[0]} model."
    return [("The paper's schedule (algorithm1).", text)]


def _share_after_last_round(results: StudyResults, row: pd.Series) -> float:
    """The share of a row's attempts to target that were made once its rounds were over."""
    played = of_row(results.replications, row)
    after = (played["attempts_to_target"] - played["attempts"]).clip(lower=0)
    return float(after.sum() / played["attempts_to_target"].sum())


def _rounds(results: StudyResults, main: Case) -> list[Finding]:
    """The finding on what the number of rounds changes, if the study ran the calibrated policy."""
    same_target = [case for case in results.cases() if case.target == main.target]
    same_target.sort(key=lambda case: case.periods)
    parts = [
        f"{results.units.cost_text(row['cost'])} in {case.periods} rounds, at {rate_and_verdict(results, row)}"
        for case, row in _policy_rows(same_target, "calibrated")
    ]
    if not parts:
        return []
    return [("Cost and hit rate by the number of rounds.", f"The calibrated policy took {'; '.join(parts)}.")]


def _few_replications_caveat(results: StudyResults) -> list[Finding]:
    """The caveat on a study with too few replications to confirm its confidence."""
    reps, needed = results.spec["reps"], trials_to_confirm(results.spec["risk"])
    if reps >= needed:
        return []
    text = (
        f"{counted(reps, 'replication')} cannot confirm {_confidence(results)}, which takes at least "
        f"{needed:,}. Raise --reps before you rely on it."
    )
    return [("The hit rates are rough.", text)]
