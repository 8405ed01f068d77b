"""Time `ltc network` from its start to its JSON.

Run it as: python benchmarks/network.py [--small]

--small leaves out the graphs of 100,000 facilities. It exits 1 if a case takes more processor time or
memory than its budget. It needs Linux.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from learning_to_cover.common.seeds import stream
from learning_to_cover.paper.network.graphs import bounded_graph

SECONDS = {10_000: 20, 100_000: 300}
MEGABYTES = 2_000
# largest degree, target as a multiple of the facilities, p, method
CASES = ((3, 0.8, 1.0, "paper"), (3, 0.8, 1.0, "tight"), (3, 0.8, 0.5, "tight"), (10, 1.6, 1.0, "tight"))
SETTING = "--periods 3 --risk 0.01 --epsilon 0.4 --rate 0.5"


def write_edges(path: Path, facilities: int, degree: int) -> int:
    """Write a random edge list with degrees up to `degree`, and return its number of edges."""
    graph = bounded_graph(facilities, 2 * facilities, degree, stream(0, "benchmark", facilities, degree))
    rows, columns = graph.serves.nonzero()
    edges = {"facility": [f"F{row}" for row in rows], "customer": [f"C{column}" for column in columns]}
    pd.DataFrame(edges).to_csv(path, index=False)
    return graph.edges


def measure(path: Path, flags: str) -> tuple[dict, float, float, float]:
    """The answer, the processor and wall seconds, and the peak megabytes."""
    command = [sys.executable, "-m", "learning_to_cover", "network", str(path), "--json", *flags.split()]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        answer = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    return (
        json.loads(answer),
        usage.ru_utime + usage.ru_stime,
        time.perf_counter() - start,
        usage.ru_maxrss / 1e3,
    )


def main() -> int:
    print(f"{SETTING}; twice as many customers as facilities")
    print("| facilities | edges | target | p | method | opens | lower bound | hits | CPU s | wall s | MB |")
    print("|--:|--:|--:|--:|---|--:|--:|--:|--:|--:|--:|")
    sizes = [min(SECONDS)] if "--small" in sys.argv else list(SECONDS)
    over = False
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "edges.csv"
        for facilities in sizes:
            for degree, multiple, p, method in CASES:
                edges = write_edges(path, facilities, degree)
                target = round(multiple * facilities)
                plan, cpu, wall, memory = measure(
                    path, f"{SETTING} --target {target} --p {p} --method {method}"
                )
                over |= cpu > SECONDS[facilities] or memory > MEGABYTES
                print(
                    f"| {facilities:,} | {edges:,} | {target:,} | {p:g} | {method} | {plan['total']:,} | "
                    f"{plan['lower_bound']:,} | {plan['hit_probability']:.2%} | "
                    f"{cpu:.1f} | {wall:.1f} | {memory:.0f} |",
                    flush=True,
                )
    return int(over)


if __name__ == "__main__":
    sys.exit(main())
