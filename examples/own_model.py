"""Your own model, set against a built-in one. Any scikit-learn classifier with `predict_proba` will do."""

from pathlib import Path

from sklearn.tree import DecisionTreeClassifier

from learning_to_cover import run_study

SITES = Path(__file__).with_name("sites.csv")

models = [DecisionTreeClassifier(min_samples_leaf=5), "logistic"]
study = run_study(SITES, label="enrolled", target=60, policies=["calibrated"], models=models, reps=20)

print(study.summary[["model", "attempts", "hit_rate"]].to_string(index=False))
print(f"Report: {study.report}")
