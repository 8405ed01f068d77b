"""The baseline of speed.py: learning curves as a researcher would write them. It draws no report.

Run it as: python benchmarks/plain.py TABLE [--reps 10] [--jobs -1] [--library sklearn|sklearnex]

TABLE is a CSV file of numbers whose last column is the outcome.
"""

import argparse
from importlib import import_module

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

STEPS = 50
BATCH = 10


def curve(features: np.ndarray, labels: np.ndarray, library: str, seed: int) -> list[tuple[float, float]]:
    """Both errors after each batch, with a fit and a predict over the whole pool at each step."""
    forest = import_module(f"{library}.ensemble").RandomForestClassifier(100, random_state=seed, n_jobs=1)
    rng = np.random.default_rng(seed)
    tried = np.zeros(len(labels), dtype=bool)
    scores = np.ones(len(labels))
    errors = []
    for _ in range(STEPS):
        untried = rng.permutation(np.flatnonzero(~tried))
        listed = untried[scores[untried] > 0.5]
        if len(listed) < BATCH:
            listed = untried[np.argsort(-scores[untried])]
        tried[listed[:BATCH]] = True
        if 0 < labels[tried].mean() < 1:
            scores = forest.fit(features[tried], labels[tried]).predict_proba(features)[:, 1]
        predicted = scores[~tried] > 0.5
        truth = labels[~tried]
        whitelist_failure = (predicted & ~truth).sum() / max(1, predicted.sum())
        errors.append(((predicted != truth).mean(), whitelist_failure))
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("table")
    parser.add_argument("--reps", type=int, default=10)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--library", choices=["sklearn", "sklearnex"], default="sklearn")
    args = parser.parse_args()
    import_module(f"{args.library}.ensemble")  # This counts as start-up, whatever the replications.
    table = pd.read_csv(args.table).to_numpy(np.float32)
    features = np.ascontiguousarray(table[:, :-1])
    labels = table[:, -1] == 1
    calls = (delayed(curve)(features, labels, args.library, seed) for seed in range(args.reps))
    curves = Parallel(args.jobs)(calls)
    if curves:
        print(np.mean(curves, axis=0))


if __name__ == "__main__":
    main()
