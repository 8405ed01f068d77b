"""How a study's output words a hit rate, a policy and a range of shares."""

from collections.abc import Iterable

import pandas as pd

from learning_to_cover.study.results import BASELINE, NO_MODEL, StudyResults, hit_rate
from learning_to_cover.study.verdicts import Verdict

LEAST_SAVING = 0.005  # A smaller one would print as 0%.
_CLAUSES = {
    Verdict.CONFIRMED: "which confirms the promise",
    Verdict.CONSISTENT: "which is consistent with the promise but does not confirm it",
    Verdict.MISSED: "which misses the promise",
}


def share_text(share: float) -> str:
    """A share in whole percents, with a true minus sign."""
    return f"{round(100 * share)}%".replace("-", "−")


def share_range(shares: Iterable[float]) -> str:
    """The least and the greatest of some shares, as '45%' or '45% to 77%'."""
    ordered = sorted(shares)
    low, high = share_text(ordered[0]), share_text(ordered[-1])
    return low if low == high else f"{low} to {high}"


def rate_text(results: StudyResults, row: pd.Series) -> str:
    """A row's hit rate, as '96% (90–99%)' or '95.1% (exact)'."""
    return hit_rate(row).text(results.spec["risk"])


def rate_and_verdict(results: StudyResults, row: pd.Series) -> str:
    """A row's hit rate and verdict, as '96% (90–99%), consistent'."""
    return f"{rate_text(results, row)}, {row['verdict']}"


def rate_clause(results: StudyResults, row: pd.Series) -> str:
    """The same inside a sentence: 'a hit rate of 74% (64–82%), which misses the promise'."""
    return f"a hit rate of {rate_text(results, row)}, {_CLAUSES[row['verdict']]}"


def verdict_tally(rows: Iterable[pd.Series]) -> str:
    """How many rows have each verdict, as 'confirmed on 1, consistent on 3'."""
    verdicts = [row["verdict"] for row in rows]
    return ", ".join(f"{each} on {verdicts.count(each)}" for each in Verdict if each in verdicts)


def policy_and_model(results: StudyResults, row: pd.Series) -> str:
    """A policy's name, with its model where the study has several."""
    named = len(results.models) > 1 and row["policy"] not in (BASELINE, NO_MODEL)
    return f"{row['policy']} ({row['model']})" if named else str(row["policy"])
