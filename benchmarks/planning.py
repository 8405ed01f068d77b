"""Time `plan`, without the imports.

Run it as: python benchmarks/planning.py

It exits 1 if a case takes more processor time than its budget.
"""

import sys
import time

from threadpoolctl import threadpool_limits

from learning_to_cover.theory import plan

# method, target, periods, p, budget in seconds (None: shown for information)
CASES = (
    ("exact", 1_000, 6, 1.0, 2),
    ("exact", 100_000, 4, 1.0, 30),
    ("exact", 100_000, 4, 0.5, 30),
    ("exact", 100_000, 12, 1.0, None),
    ("exact", 1_000_000, 4, 1.0, None),
    ("dp", 1_000, 4, 1.0, 30),
    ("dp", 1_000, 4, 0.5, 30),
    ("dp", 1_000, 12, 1.0, None),
    ("algorithm1", 10**9, 12, 0.5, None),
    ("semi-adaptive", 10**9, 12, 0.5, None),
    ("adaptive", 10**9, 12, 0.5, None),
)


def main() -> int:
    print("epsilon 0.4, rate 0.5, risk 0.01, one thread")
    print("| method | target | periods | p | CPU s | wall s | budget s | proved |")
    print("|---|--:|--:|--:|--:|--:|--:|---|")
    over = False
    for method, target, periods, p, budget in CASES:
        with threadpool_limits(1):
            cpu_start = time.process_time()
            wall_start = time.perf_counter()
            found = plan(target, periods, risk=0.01, epsilon=0.4, rate=0.5, p=p, method=method)
            cpu = time.process_time() - cpu_start
            wall = time.perf_counter() - wall_start
        over |= budget is not None and cpu > budget
        proved = {True: "yes", False: "no", None: ""}[found.optimal]
        cells = method, f"{target:,}", periods, f"{p:g}", f"{cpu:.2f}", f"{wall:.2f}", budget or "", proved
        print("|", " | ".join(map(str, cells)), "|")
    return int(over)


if __name__ == "__main__":
    sys.exit(main())
