"""Small synthetic pools, and readers for what the commands write."""

import numpy as np
import pandas as pd
from pypdf import PdfReader
from scipy.special import expit

from learning_to_cover.data import load_pool
from learning_to_cover.learning.candidates import Candidates

TABLES = ("summary", "curves", "fits", "replications", "periods")
SMALL = ("--label", "enrolled", "--model", "logistic", "--curve-reps", 2, "--max-samples", 60, "--jobs", 1)


def sites(rows=600, signal=2.0, level=-1.2, seed=0):
    rng = np.random.default_rng(seed)
    size, reach = rng.normal(size=(2, rows)).round(4)
    region = rng.choice(["north", "south", "east"], rows)
    odds = level + signal * (size + 0.5 * reach + 0.5 * (region == "east"))
    return pd.DataFrame(
        {"size": size, "reach": reach, "region": region, "enrolled": rng.random(rows) < expit(odds)}
    )


def candidates(frame):
    pool = load_pool(frame.drop(columns="enrolled"), labelled=False)
    return Candidates.from_features(pool.features), frame["enrolled"].to_numpy()


def stored_tables(folder):
    return {name: (folder / f"{name}.csv").read_bytes() for name in TABLES}


def pdf_text(path, page=None):
    pages = PdfReader(path).pages
    return " ".join(
        " ".join(each.extract_text() for each in (pages if page is None else [pages[page]])).split()
    )
