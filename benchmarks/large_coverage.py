"""The time and memory of each round of a live campaign with many facilities and customers.

    python benchmarks/large_coverage.py [--facilities N] [--customers N] [--radius KM] [--edge-list]

Every round is a real `ltc campaign` command in a process of its own, from start-up to the batch file. The
places are made up: they cluster around towns, so that facilities overlap. With --edge-list, the same customers
are given as a file of edges; add --radius 3.9 to keep that within a table's 5,000,000 rows. It exits with 1 if
a round takes a minute or 2 GB. Needs Linux or macOS.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.neighbors import BallTree

PERIODS = 3
TARGET = "30%"
TOWNS = 200
TOWN_DEGREES = 0.15  # the spread of a town's places
FEATURES = 8
EARTH_KM = 6371.0088
MOST_SECONDS = 60
MOST_MEGABYTES = 2000


@dataclass(frozen=True)
class Usage:
    wall_seconds: float
    cpu_seconds: float
    megabytes: float


def places(random: np.random.Generator, towns: np.ndarray, count: int) -> pd.DataFrame:
    centres = towns[random.integers(len(towns), size=count)]
    degrees = random.normal(centres, TOWN_DEGREES).round(5)
    return pd.DataFrame(degrees, columns=["latitude", "longitude"])


def write_tables(folder: Path, settings: argparse.Namespace) -> int:
    """Write the sites, their hidden outcomes, and the customers or the edges. Return the number of edges."""
    random = np.random.default_rng(0)
    towns = random.uniform([43, -1], [50, 8], size=(TOWNS, 2))
    site_places = places(random, towns, settings.facilities)
    customer_places = places(random, towns, settings.customers)

    sites = site_places.copy().rename_axis("site")
    for number in range(FEATURES):
        sites[f"x{number}"] = random.normal(size=len(sites)).round(3)
    sites["cost"] = random.lognormal(9, 0.5, len(sites)).round()
    sites.to_csv(folder / "sites.csv")
    succeeds = random.random(len(sites)) < expit(2 * sites["x0"] + sites["x1"] - 1)
    succeeds.rename("outcome").to_csv(folder / "outcomes.csv")

    population = random.integers(1, 500, settings.customers)
    tree = BallTree(np.radians(customer_places), metric="haversine")
    served = tree.query_radius(np.radians(site_places), settings.radius / EARTH_KM)
    linked = np.concatenate(served)
    if settings.edge_list:
        facilities = np.repeat(sites.index, [len(each) for each in served])
        edges = pd.DataFrame({"facility": facilities, "customer": linked, "population": population[linked]})
        edges.to_csv(folder / "edges.csv", index=False)
    else:
        customers = customer_places.assign(population=population).rename_axis("customer")
        customers.to_csv(folder / "customers.csv")
    return len(linked)


def measured(folder: Path, *arguments: str) -> Usage:
    """Run one `ltc campaign` command in the folder."""
    command = [sys.executable, "-m", "learning_to_cover", "campaign", *arguments]
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, code, usage = os.wait4(process.pid, 0)
    if code:
        sys.exit(f"ltc campaign {arguments[0]} failed.")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    megabytes = usage.ru_maxrss * bytes_per_unit / 1e6
    return Usage(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def start_arguments(settings: argparse.Namespace) -> list[str]:
    arguments = ["start", "sites.csv", "--id", "site", "--out", "campaign", "--cost", "cost"]
    arguments += ["--target", TARGET, "--periods", str(PERIODS), "--weight", "population"]
    if settings.edge_list:
        return [*arguments, "--covers", "edges.csv"]
    return [*arguments, "--customers", "customers.csv", "--radius", str(settings.radius)]


def fill_in(batch_file: Path, outcomes: pd.Series) -> int:
    """Write each row's outcome into a batch file. Return the number of rows."""
    batch = pd.read_csv(batch_file)
    batch["outcome"] = batch["site"].map(outcomes)
    batch.to_csv(batch_file, index=False)
    return len(batch)


def play(folder: Path, settings: argparse.Namespace) -> list[Usage]:
    """Play the campaign, and print what it took to choose each round's batch."""
    outcomes = pd.read_csv(folder / "outcomes.csv", index_col="site")["outcome"]
    print(f"{'round':>5} {'batch':>7} {'wall s':>7} {'CPU s':>7} {'peak MB':>8}")
    usages = []
    for period in range(1, PERIODS + 1):
        arguments = start_arguments(settings) if period == 1 else ["next", "campaign"]
        usage = measured(folder, *arguments)
        usages.append(usage)
        batch_file = folder / "campaign" / f"batch-{period}.csv"
        if not batch_file.exists():
            break
        size = fill_in(batch_file, outcomes)
        seconds = f"{usage.wall_seconds:>7.1f} {usage.cpu_seconds:>7.1f}"
        print(f"{period:>5} {size:>7,} {seconds} {usage.megabytes:>8,.0f}", flush=True)
    return usages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--facilities", type=int, default=50_000)
    parser.add_argument("--customers", type=int, default=500_000)
    parser.add_argument("--radius", type=float, default=5.0)
    parser.add_argument("--edge-list", action="store_true")
    settings = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A child's peak memory starts from its parent's, so the tables are made in another process.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as worker:
            edges = worker.submit(write_tables, folder, settings).result()
        print(f"{settings.facilities:,} facilities, {settings.customers:,} customers, {edges:,} edges")
        usages = play(folder, settings)
        print(f"campaign.json holds {(folder / 'campaign' / 'campaign.json').stat().st_size / 1e6:,.0f} MB.")
    if any(each.wall_seconds >= MOST_SECONDS or each.megabytes >= MOST_MEGABYTES for each in usages):
        sys.exit(f"A round took {MOST_SECONDS} seconds or {MOST_MEGABYTES:,} MB, or more.")


if __name__ == "__main__":
    main()
