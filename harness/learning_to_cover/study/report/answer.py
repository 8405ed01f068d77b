"""A study's findings in plain words: what learning saves, how often the target was met, and what to use."""

import pandas as pd

from learning_to_cover.common.text import counted, percent
from learning_to_cover.study.results import BASELINE, Case, StudyResults

Finding = tuple[str, str]  # a headline, and what stands behind it


def span(values: list[float]) -> str:
    """'45%' or '45% to 77%'."""
    low, high = f"{min(values):.0%}", f"{max(values):.0%}"
    return low if low == high else f"{low} to {high}"


def hits(row: pd.Series) -> str:
    return f"{round(row['hit_rate'] * row['reps']):,} of {row['reps']:,}"


def choice(results: StudyResults, row: pd.Series) -> str:
    """A policy's name, with its model where the study has several."""
    named = len(results.models) > 1 and row["policy"] != BASELINE
    return f"{row['policy']} ({row['model']})" if named else str(row["policy"])


def findings(results: StudyResults) -> list[Finding]:
    cases = results.main_cases()
    found = [_one_saving(results, cases[0]) if len(cases) == 1 else _savings(results, cases)]
    found += _schedule(results, cases)
    if len(cases) == 1 and len(results.spec["periods"]) > 1:
        found += _rounds(results, cases[0])
    found += _caveats(results, cases)
    return found


def _promise(results: StudyResults) -> str:
    return f"{percent(1 - results.spec['risk'])} confidence"


def _one_saving(results: StudyResults, case: Case) -> Finding:
    goal = f"{counted(case.target, 'success', 'successes')} in {counted(case.periods, 'round')}"
    best, baseline = case.recommended(), case.policy(BASELINE)
    if best is None:
        return (
            "No policy tried here kept the promise.",
            f"None reached {goal} with {_promise(results)}, leaving aside benchmarks that know every label.",
        )
    outcome = (
        f"took {best['attempts']:,.0f} attempts on average, and met the target in {hits(best)} replications"
    )
    if baseline is None:
        return (
            f"Use {choice(results, best)}.",
            f"For {goal}, it {outcome}. Add no-learning to see what that saves.",
        )
    random = (
        f"For {goal} with {_promise(results)}, picking at random takes {baseline['attempts']:,.0f} attempts."
    )
    if best["policy"] == BASELINE:
        where = f"in {counted(case.periods, 'round')}" if len(results.spec["periods"]) > 1 else "here"
        return (
            f"Learning saves nothing {where}.",
            f"{random} That met the target in {hits(best)} replications, and no policy that learns kept the "
            "promise for less. It takes knowing the success rate in advance.",
        )
    return (
        f"Learning saves {case.saving(best):.0%} of the attempts.",
        f"{random} We recommend {choice(results, best)}, the cheapest policy that keeps the promise: it {outcome}.",
    )


def _savings(results: StudyResults, cases: list[Case]) -> Finding:
    best = [(case, row) for case in cases if (row := case.recommended()) is not None]
    if not best:
        return "No policy tried here kept the promise.", f"None met the target with {_promise(results)}."
    savings = [saving for case, row in best if (saving := case.saving(row)) is not None]
    where = f"all {len(cases)}" if len(best) == len(cases) else f"{len(best)} of the {len(cases)}"
    headline = f"Learning saves {span(savings)} of the attempts." if savings else "What keeps the promise."
    if savings and max(savings) <= 0:
        headline = "Learning saves nothing here."
    against = f", set against random picks at the same {_promise(results)}" if savings else ""
    return headline, (
        f"That is for the cheapest policy that keeps the promise, on {where} datasets{against}. It met the "
        f"target in {span([row['hit_rate'] for _, row in best])} of replications. The table below recommends "
        "one for each dataset."
    )


def _schedule(results: StudyResults, cases: list[Case]) -> list[Finding]:
    rows = [(case, row) for case in cases if (row := case.policy("algorithm1")) is not None]
    if not rows:
        return []
    kept = sum(bool(row["keeps"]) for _, row in rows)
    verb = "keeps" if kept == len(rows) else "misses"
    where = f" on {len(rows) - kept} of {len(rows)} datasets" if 0 < kept < len(rows) else ""
    if len(rows) == 1:
        only = rows[0][1]
        text = f"It planned {only['attempts']:,.0f} attempts and met the target in {hits(only)} replications."
    else:
        text = f"It met the target within its rounds in {span([row['hit_rate'] for _, row in rows])} of replications."
    savings = [saving for case, row in rows if (saving := case.saving(row, "attempts_to_target")) is not None]
    if savings and min(savings) > 0:
        text += (
            " If it may go on one row at a time until the target is met, which is the cost that the paper "
            f"reports, it saves {span(savings)}."
        )
    if len(results.models) > 1:
        text += f" These figures are for the {results.models[0]} model."
    return [(f"The paper's schedule (algorithm1) {verb} the promise{where}.", text)]


def _rounds(results: StudyResults, main: Case) -> list[Finding]:
    same = [case for case in results.cases() if case.target == main.target]
    parts = [
        f"{row['attempts']:,.0f} attempts in {case.periods} rounds (met in {hits(row)})"
        for case in same
        if (row := case.policy("calibrated")) is not None
    ]
    return (
        [("What one more round is worth.", f"The calibrated policy took {', '.join(parts)}.")]
        if parts
        else []
    )


def _caveats(results: StudyResults, cases: list[Case]) -> list[Finding]:
    found = []
    best = [(case, row) for case in cases if (row := case.recommended()) is not None]
    if names := [case.dataset for case, row in best if row["policy"] not in ("calibrated", BASELINE)]:
        found.append(
            (
                "In a live campaign, use calibrated.",
                f"The policy recommended for {', '.join(names)} is told the learning curve in advance, which a "
                "real campaign is not.",
            )
        )
    if (reps := results.spec["reps"]) * results.spec["risk"] < 3:
        text = f"{counted(reps, 'replication')} cannot confirm {_promise(results)}. Raise --reps before you rely on it."
        found.append(("The hit rates are rough.", text))
    return found
