"""How long `load_pool` takes beside `pandas.read_csv`, and how much memory it needs.

    python benchmarks/loading.py [--rows N] [--kinds KIND ...] [--file PATH LABEL ...]

It makes up a CSV file of each kind, or takes the files that are named. Both readers run in turn in one new
process, and the least CPU time of each counts. It exits with 1 if a ratio is over 4. Needs Linux or macOS, and
about 400 bytes of temporary disk a row.
"""

import argparse
import csv
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from learning_to_cover.data import TableOptions, load_pool

MOST_RATIO = 4
REPEATS = 3
ROWS_AT_ONCE = 50_000
WIDE_COLUMNS = 500
WIDE_SHORTENING = 10  # The wide table has a tenth of the rows, so that it has as many cells as the mixed one.
REGIONS = ["north", "south", "east", "west", ""]

Columns = dict[str, np.ndarray]
Result = TypeVar("Result")


def rounded_numbers(random: np.random.Generator, size: int, count: int) -> Columns:
    """Whole numbers and numbers with four decimals, in turn."""
    return {
        f"x{i}": random.normal(0, 50, size).round(4) if i % 2 else random.integers(0, 9999, size)
        for i in range(count)
    }


def numeric(random: np.random.Generator, size: int) -> Columns:
    return rounded_numbers(random, size, 30)


def precise(random: np.random.Generator, size: int) -> Columns:
    """Floats with all of their 16 or 17 digits."""
    return {f"x{i}": random.normal(0, 50, size) for i in range(15)}


def wide(random: np.random.Generator, size: int) -> Columns:
    return rounded_numbers(random, size, WIDE_COLUMNS)


def mixed(random: np.random.Generator, size: int) -> Columns:
    """38 columns of numbers, 8 small categories, one of 50,000 values, and a date."""
    table = rounded_numbers(random, size, 38)
    table["x1"] = np.where(random.random(size) < 0.1, np.nan, table["x1"])
    for i in range(8):
        table[f"c{i}"] = random.choice(REGIONS, size)
    table["town"] = np.char.add("town ", random.integers(0, 50_000, size).astype(str))
    table["day"] = np.datetime64("2020-01-01") + random.integers(0, 1500, size)
    return table


def quoted(random: np.random.Generator, size: int) -> Columns:
    """Numbers and words, some of which hold the delimiter or a quote. Every word is written in quotes."""
    table = rounded_numbers(random, size, 10)
    for i in range(8):
        table[f"c{i}"] = random.choice([*REGIONS, "Paris, Texas"], size)
    table["pipe"] = random.choice(['5" steel', '8" steel', "none"], size)
    return table


def dated(random: np.random.Generator, size: int) -> Columns:
    """Numbers, ISO dates, day-first dates, and a time that is different in nearly every row."""
    table = rounded_numbers(random, size, 10)
    days = pd.date_range("2020-01-01", periods=1500)
    table["opened"] = random.choice(days.strftime("%Y-%m-%d"), size)
    table["closed"] = random.choice(days.strftime("%d/%m/%Y"), size)
    table["seen"] = np.datetime64("2020-01-01T00:00:00") + random.integers(0, 10**8, size)
    return table


KINDS = {make.__name__: make for make in (numeric, precise, mixed, wide, quoted, dated)}


def write_table(path: Path, kind: str, rows: int) -> None:
    """Write a table of one kind, between a column of ids and a label."""
    random = np.random.default_rng(0)
    if kind == "wide":
        rows //= WIDE_SHORTENING
    quoting = csv.QUOTE_NONNUMERIC if kind == "quoted" else csv.QUOTE_MINIMAL
    for start in range(0, rows, ROWS_AT_ONCE):
        size = min(ROWS_AT_ONCE, rows - start)
        labels = random.choice(["yes", "no"], size, p=[0.1, 0.9])
        table = pd.DataFrame({"id": np.arange(start, start + size), **KINDS[kind](random, size), "y": labels})
        table.to_csv(path, mode="a" if start else "w", header=not start, index=False, quoting=quoting)


@dataclass(frozen=True)
class Usage:
    rows: int
    seconds: float
    pandas_seconds: float
    megabytes: float


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6


def measure(path: Path, label: str) -> Usage:
    """Load a file once for its memory, and then with both readers for their times."""
    options = TableOptions(label=label)
    rows = len(load_pool(path, options))
    megabytes = peak_megabytes()
    with path.open(errors="replace") as lines:
        delimiter = max(",;\t", key=next(lines).count)
    ours, theirs = [], []
    for _ in range(REPEATS):
        ours.append(cpu_seconds(lambda: load_pool(path, options)))
        theirs.append(cpu_seconds(lambda: pd.read_csv(path, sep=delimiter)))
    return Usage(rows, min(ours), min(theirs), megabytes)


def in_new_process(work: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as worker:
        return worker.submit(work, *arguments).result()


def made_up_files(kinds: list[str], rows: int) -> Iterator[tuple[Path, str]]:
    """A file of each kind with the name of its label. Each is removed when the next is asked for."""
    for kind in kinds:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"{kind}.csv"
            in_new_process(write_table, path, kind, rows)
            yield path, "y"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--file", nargs=2, action="append", default=[], metavar=("PATH", "LABEL"))
    settings = parser.parse_args()
    named_files = [(Path(path), label) for path, label in settings.file]

    print(
        f"{'file':<24} {'rows':>9} {'MB':>6} {'load_pool s':>11} {'read_csv s':>10} {'ratio':>5} {'peak MB':>8}"
    )
    ratios = []
    for path, label in named_files or made_up_files(settings.kinds, settings.rows):
        usage = in_new_process(measure, path, label)
        ratios.append(usage.seconds / usage.pandas_seconds)
        size = f"{usage.rows:>9,} {path.stat().st_size / 1e6:>6.1f}"
        times = f"{usage.seconds:>11.3f} {usage.pandas_seconds:>10.3f} {ratios[-1]:>5.1f}"
        print(f"{path.stem[:24]:<24} {size} {times} {usage.megabytes:>8,.0f}", flush=True)
    if max(ratios) > MOST_RATIO:
        sys.exit(f"Loading a file took over {MOST_RATIO} times as long as pandas.read_csv.")


if __name__ == "__main__":
    main()
