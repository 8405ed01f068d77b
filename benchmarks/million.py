"""A study of `calibrated` on a made-up table of a million rows and 30 columns, with a target of 1,000.

speed.py runs it with today's code and with an earlier version's. The table is made in memory, so that the speed of
reading a file plays no part.

Run it as: python benchmarks/million.py --out FOLDER [--reps 10] [--jobs N]
"""

import argparse

import numpy as np
import pandas as pd
from scipy.special import expit

from learning_to_cover import run_study

ROWS = 1_000_000
COLUMNS = 30
TARGET = 1_000


def made_up_table() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(ROWS, COLUMNS))).add_prefix("x")
    log_odds = table["x0"] + table["x1"] * table["x2"] + table["x3"] - 2
    table["y"] = rng.random(ROWS) < expit(log_odds)
    return table


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--out", required=True)
    parser.add_argument("--reps", type=int, default=10)
    parser.add_argument("--jobs", type=int)
    run_study(made_up_table(), label="y", policies="calibrated", target=TARGET, **vars(parser.parse_args()))
