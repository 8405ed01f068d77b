"""Bring a trial site within 18 km of a million people, at the least cost. The report draws a map."""

from pathlib import Path

from learning_to_cover import run_study

EXAMPLES = Path(__file__).parent

study = run_study(
    EXAMPLES / "sites.csv",
    label="enrolled",
    cost="cost",
    customers=EXAMPLES / "towns.csv",
    radius=18,
    weight="population",
    target=1_000_000,
    models="logistic",
    reps=20,
)

print(study.summary[["policy", "attempts", "cost", "hit_rate"]].round(2).to_string(index=False))
print(f"Report: {study.report}")
