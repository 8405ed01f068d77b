"""Is the figure of what goes with success silent on noise, right on planted effects, and cheap?

    python benchmarks/associations.py

It exits 1 if noise gets a figure too often.
"""

import sys
import time

import numpy as np
import pandas as pd
from scipy.special import expit

from learning_to_cover.data import TableOptions, load_pool
from learning_to_cover.learning.associations import COLUMNS, associations, draw_sample

FIRST_SEED = 1_000
NOISE_TABLES = {150: 100, 1_000: 100}  # rows: tables
PLANTED_TABLES = {300: 20, 2_000: 20}
MOST_FALSE_FIGURES = 0.03
WORDS = [f"word{number}" for number in range(40)]
# How the name of the best group begins.
PLANTED = {"age": ("18 to", "19 to"), "region": "east", "opened": "2020-01", "note": "has “word0”"}


def mixed_table(rows: int, rng: np.random.Generator) -> pd.DataFrame:
    """The columns of `PLANTED`, and six that never matter."""
    frame = pd.DataFrame(rng.normal(size=(rows, 6))).add_prefix("idle")
    frame["age"] = rng.integers(18, 60, rows)
    frame["region"] = rng.choice(["north", "south", "east", "west"], rows)
    frame["opened"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 730, rows), "D")
    frame["note"] = [" ".join(rng.choice(WORDS, 10)) for _ in range(rows)]
    return load_pool(frame, TableOptions(text=("note",)), labelled=False).features


def planted_log_odds(features: pd.DataFrame) -> pd.Series:
    age = (features["age"] - 39) / 12
    opened = (features["opened"] - pd.Timestamp("2021-01-01")).dt.days / 210
    has_word = features["note"].str.contains(r"\bword0\b").astype(float)
    return -1.5 - 0.8 * age - 0.8 * opened + 1.6 * (features["region"] == "east") + 1.6 * has_word


def measure(features: pd.DataFrame, outcomes: np.ndarray, seed: int) -> pd.DataFrame:
    sample = draw_sample(features, outcomes, seed)
    return pd.DataFrame(associations(sample, seed) if sample else [], columns=COLUMNS)


def false_figures(rows: int, tables: int) -> int:
    count = 0
    for seed in range(FIRST_SEED, FIRST_SEED + tables):
        rng = np.random.default_rng([seed, rows])
        count += not measure(mixed_table(rows, rng), rng.random(rows) < 0.3, seed).empty
    return count


def print_planted(rows: int, tables: int) -> None:
    found = right = idle = 0
    for seed in range(FIRST_SEED, FIRST_SEED + tables):
        rng = np.random.default_rng([seed, rows])
        features = mixed_table(rows, rng)
        outcomes = rng.random(rows) < expit(planted_log_odds(features).to_numpy())
        for name, groups in measure(features, outcomes, seed).groupby("feature"):
            if name not in PLANTED:
                idle += 1
                continue
            found += 1
            is_best = groups["group"].str.startswith(PLANTED[name])
            right += bool((groups["rate"] > groups["overall_rate"])[is_best].any())
    print(
        f"Planted, {rows:,} rows: {found} of {tables * len(PLANTED)} effects shown, {right} with the best "
        f"group above the overall rate; {idle} of {6 * tables} idle columns shown"
    )


def print_time(rows: int, columns: int) -> None:
    rng = np.random.default_rng(FIRST_SEED)
    features = pd.DataFrame(rng.normal(size=(rows, columns))).add_prefix("x")
    outcomes = rng.random(rows) < expit(features["x0"].to_numpy() - 2)
    start = time.process_time()
    measure(features, outcomes, FIRST_SEED)
    print(f"{rows:,} rows and {columns:,} columns: {time.process_time() - start:.1f} s of CPU")


def main() -> int:
    false = sum(false_figures(rows, tables) for rows, tables in NOISE_TABLES.items())
    total = sum(NOISE_TABLES.values())
    print(f"Noise: a figure for {false} of {total} tables")
    for rows, tables in PLANTED_TABLES.items():
        print_planted(rows, tables)
    print_time(1_000_000, 20)
    print_time(10_000, 1_000)
    return int(false > MOST_FALSE_FIGURES * total)


if __name__ == "__main__":
    sys.exit(main())
