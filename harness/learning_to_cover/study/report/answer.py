"""A study's findings in plain words: what learning saves, how often the target was met, and what to use."""

import pandas as pd

from learning_to_cover.common.text import counted, percent
from learning_to_cover.policies.registry import entry_for
from learning_to_cover.study.report.conditions import capacity_finding, lateness_finding
from learning_to_cover.study.results import BASELINE, NO_MODEL, Case, StudyResults

Finding = tuple[str, str]  # a headline, and what stands behind it
# The rule of three: even with no miss in n replications, the risk may be as high as 3 / n.
_MISSES_TO_CONFIRM = 3


def _percent_range(values: list[float]) -> str:
    """The least and the greatest of some shares, as '45%' or '45% to 77%'."""
    low, high = f"{min(values):.0%}", f"{max(values):.0%}"
    return low if low == high else f"{low} to {high}"


def hit_count(row: pd.Series) -> str:
    """How many replications met the target, as '95 of 100'."""
    return f"{round(row['hit_rate'] * row['reps']):,} of {row['reps']:,}"


def policy_and_model(results: StudyResults, row: pd.Series) -> str:
    """A policy's name, with its model where the study has several."""
    named = len(results.models) > 1 and row["policy"] not in (BASELINE, NO_MODEL)
    return f"{row['policy']} ({row['model']})" if named else str(row["policy"])


def findings(results: StudyResults) -> list[Finding]:
    """The findings that page one gives, the main one first."""
    cases = results.main_cases()
    main = _one_saving(results, cases[0]) if len(cases) == 1 else _savings(results, cases)
    found = [main]
    found += _without_a_model(results, cases)
    found += capacity_finding(results, cases)
    found += lateness_finding(results)
    found += _schedule(results, cases)
    if len(cases) == 1 and len(results.spec["periods"]) > 1:
        found += _rounds(results, cases[0])
    found += _live_caveat(cases)
    found += _few_replications_caveat(results)
    return found


def _confidence(results: StudyResults) -> str:
    return f"{percent(1 - results.spec['risk'])} confidence"


def _one_saving(results: StudyResults, case: Case) -> Finding:
    """The main finding of a study of one dataset."""
    units = results.units
    goal = f"{units.gain_text(case.target)} in {counted(case.periods, 'round')}"
    best, baseline = case.recommended(), case.policy(BASELINE)
    if best is None:
        return (
            "No policy tried here kept the promise.",
            f"None reached {goal} with {_confidence(results)}, leaving aside benchmarks that know every label.",
        )
    outcome = f"took {units.cost_text(best['cost'])} on average, "
    outcome += f"and met the target in {hit_count(best)} replications"
    if baseline is None:
        return (
            f"Use {policy_and_model(results, best)}.",
            f"For {goal}, it {outcome}. Add no-learning to see what that saves.",
        )
    if baseline["over_capacity"]:
        return (
            f"Use {policy_and_model(results, best)}.",
            f"For {goal}, it {outcome}. The capacity is too small for picking at random, which met the target "
            f"in {hit_count(baseline)} replications with {units.cost_text(baseline['cost'])}.",
        )
    random = f"For {goal} with {_confidence(results)}, picking at random takes {units.cost_text(baseline['cost'])}."
    if best["policy"] == BASELINE:
        where = f"in {counted(case.periods, 'round')}" if len(results.spec["periods"]) > 1 else "here"
        known = "what random picks bring" if units.is_total else "the success rate"
        return (
            f"Learning saves nothing {where}.",
            f"{random} That met the target in {hit_count(best)} replications, and no policy that learns kept the "
            f"promise for less. It takes knowing {known} in advance.",
        )
    return (
        f"{_saver(results, [best])} saves {case.saving(best) or 0:.0%} of the {units.cost_noun}.",
        f"{random} We recommend {policy_and_model(results, best)}, "
        f"the cheapest policy that keeps the promise: it {outcome}.",
    )


def _saver(results: StudyResults, best: list[pd.Series]) -> str:
    """What a saving is owed to. With costs, values or customers, part of it or all of it needs no model."""
    if results.units.is_plain and all(row["policy"] != NO_MODEL for row in best):
        return "Learning"
    return "Choosing with care"


def _without_a_model(results: StudyResults, cases: list[Case]) -> list[Finding]:
    """The finding on what the model adds, if the study ran the calibrated policy with it and without it."""
    sentences = []
    for case in cases:
        blind, learned = case.policy(NO_MODEL), case.policy("calibrated")
        if blind is None or learned is None:
            return []
        opening = f"On {case.dataset}, no-model" if len(cases) > 1 else "No-model"
        sentences.append(
            f"{opening} took {results.units.cost_text(blind['cost'])} (met in {hit_count(blind)}), and "
            f"{policy_and_model(results, learned)} took {results.units.cost_text(learned['cost'])} "
            f"(met in {hit_count(learned)})."
        )
    return [("The same policy without a model, and with one.", " ".join(sentences))]


def _recommendations(cases: list[Case]) -> list[tuple[Case, pd.Series]]:
    """Each case that has a recommended policy, with that policy's row."""
    pairs = [(case, case.recommended()) for case in cases]
    return [(case, row) for case, row in pairs if row is not None]


def _policy_rows(cases: list[Case], policy: str) -> list[tuple[Case, pd.Series]]:
    """Each case that ran a policy, with that policy's row."""
    pairs = [(case, case.policy(policy)) for case in cases]
    return [(case, row) for case, row in pairs if row is not None]


def _known_savings(rows: list[tuple[Case, pd.Series]], cost: str) -> list[float]:
    """The saving of each row. Those with nothing to compare with are left out."""
    savings = [case.saving(row, cost) for case, row in rows]
    return [saving for saving in savings if saving is not None]


def _savings(results: StudyResults, cases: list[Case]) -> Finding:
    """The main finding of a study of several datasets."""
    best = _recommendations(cases)
    if not best:
        return "No policy tried here kept the promise.", f"None met the target with {_confidence(results)}."
    savings = _known_savings(best, "cost")
    if len(savings) < len(best):
        savings = []  # A range over some of the datasets would pass for one over all of them.
    if not savings:
        headline = "What keeps the promise."
    elif max(savings) <= 0:
        headline = "Learning saves nothing here."
    else:
        saver = _saver(results, [row for _, row in best])
        headline = f"{saver} saves {_percent_range(savings)} of the {results.units.cost_noun}."
    where = f"all {len(cases)}" if len(best) == len(cases) else f"{len(best)} of the {len(cases)}"
    against = f", set against random picks at the same {_confidence(results)}" if savings else ""
    hit_rates = _percent_range([row["hit_rate"] for _, row in best])
    return headline, (
        f"That is for the cheapest policy that keeps the promise, on {where} datasets{against}. It met the "
        f"target in {hit_rates} of replications. The table below recommends one for each dataset."
    )


def _schedule(results: StudyResults, cases: list[Case]) -> list[Finding]:
    """The finding on the paper's schedule, if the study ran it."""
    rows = _policy_rows(cases, "algorithm1")
    if not rows:
        return []
    kept = sum(row["verdict"] != "missed" for _, row in rows)
    verb = "keeps" if kept == len(rows) else "misses"
    where = f" on {len(rows) - kept} of {len(rows)} datasets" if 0 < kept < len(rows) else ""
    if len(rows) == 1:
        only = rows[0][1]
        text = f"It planned {only['attempts']:,.0f} attempts "
        text += f"and met the target in {hit_count(only)} replications."
    else:
        hit_rates = _percent_range([row["hit_rate"] for _, row in rows])
        text = f"It met the target within its rounds in {hit_rates} of replications."
    savings = _known_savings(rows, "attempts_to_target")
    if savings and min(savings) > 0:
        text += (
            " If it may go on one row at a time until the target is met, which is the cost that the paper "
            f"reports, it saves {_percent_range(savings)}."
        )
    if len(results.models) > 1:
        text += f" These figures are for the {results.models[0]} model."
    return [(f"The paper's schedule (algorithm1) {verb} the promise{where}.", text)]


def _rounds(results: StudyResults, main: Case) -> list[Finding]:
    """The finding on what the number of rounds changes, if the study ran the calibrated policy."""
    same_target = [case for case in results.cases() if case.target == main.target]
    parts = [
        f"{results.units.cost_text(row['cost'])} in {case.periods} rounds (met in {hit_count(row)})"
        for case, row in _policy_rows(same_target, "calibrated")
    ]
    if not parts:
        return []
    return [("What one more round is worth.", f"The calibrated policy took {', '.join(parts)}.")]


def _live_caveat(cases: list[Case]) -> list[Finding]:
    """The caveat on recommended policies that a live campaign cannot run, with the reason for each."""
    datasets_by_reason: dict[str, list[str]] = {}
    for case, row in _recommendations(cases):
        entry = entry_for(row["policy"])
        if entry.live or row["policy"] == BASELINE:
            continue
        if entry.hindsight:
            reason = f"is told {entry.hindsight} in advance, which a real campaign is not"
        else:
            reason = "runs in studies only"
        datasets_by_reason.setdefault(reason, []).append(case.dataset)
    if not datasets_by_reason:
        return []
    sentences = [
        f"The policy recommended for {', '.join(datasets)} {reason}."
        for reason, datasets in datasets_by_reason.items()
    ]
    return [("In a live campaign, use calibrated.", " ".join(sentences))]


def _few_replications_caveat(results: StudyResults) -> list[Finding]:
    """The caveat on a study with too few replications to confirm its confidence."""
    reps = results.spec["reps"]
    if reps * results.spec["risk"] >= _MISSES_TO_CONFIRM:
        return []
    text = (
        f"{counted(reps, 'replication')} cannot confirm {_confidence(results)}. "
        "Raise --reps before you rely on it."
    )
    return [("The hit rates are rough.", text)]
