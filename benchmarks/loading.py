"""How loading time and memory grow with the size of a CSV file.

    python benchmarks/loading.py [ROWS ...]

Each size is loaded and encoded in a process of its own. Needs Linux or macOS, and about 400 bytes of
temporary disk a row.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from learning_to_cover.data import TableOptions, encode, load_pool

BLOCK = 50_000


def write_table(path: Path, rows: int) -> None:
    """Fifty columns: an id, 38 of numbers, 8 small categories, one of 50,000 values, a date and a label."""
    random = np.random.default_rng(0)
    for start in range(0, rows, BLOCK):
        size = min(BLOCK, rows - start)
        table = {"id": np.arange(start, start + size)}
        for i in range(38):
            table[f"x{i}"] = random.normal(0, 50, size).round(4) if i % 2 else random.integers(0, 9999, size)
        table["x1"] = np.where(random.random(size) < 0.1, np.nan, table["x1"])
        for i in range(8):
            table[f"c{i}"] = random.choice(["north", "south", "east", "west", ""], size)
        table["town"] = np.char.add("town ", random.integers(0, 50_000, size).astype(str))
        table["day"] = np.datetime64("2020-01-01") + random.integers(0, 1500, size)
        table["y"] = random.choice(["yes", "no"], size, p=[0.1, 0.9])
        pd.DataFrame(table).to_csv(path, mode="a" if start else "w", header=not start, index=False)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6


def measure(path: Path) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of loading and encoding a file."""
    start = time.process_time()
    encode(load_pool(path, TableOptions(label="y")).features)
    return time.process_time() - start, peak_megabytes()


def main(sizes: list[int]) -> None:
    print(f"{'rows':>10} {'file MB':>8} {'CPU s':>7} {'peak MB':>8} {'µs a row':>9}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for rows in sizes:
            with ProcessPoolExecutor(
                1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
            ) as worker:
                worker.submit(write_table, path, rows).result()
                seconds, memory = worker.submit(measure, path).result()
            size = path.stat().st_size / 1e6
            print(
                f"{rows:>10,} {size:>8.0f} {seconds:>7.1f} {memory:>8,.0f} {seconds / rows * 1e6:>9.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [100_000, 300_000, 1_000_000])
