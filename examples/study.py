"""A study on your table: what would learning have saved? Put your own file and columns in place of these."""

from pathlib import Path

from learning_to_cover import run_study

SITES = Path(__file__).with_name("sites.csv")

study = run_study(SITES, label="enrolled", target=60, periods=3, models="logistic", reps=20)

print(study.summary[["policy", "attempts", "hit_rate"]].to_string(index=False))
print(f"Report: {study.report}")
