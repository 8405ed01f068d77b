"""Time whole commands, with start-up and the report, against a plain script and against an earlier version.

    git worktree add ../released 66f7677
    python benchmarks/speed.py --released ../released

curves      `ltc curve` against plain.py, and both with scikit-learn-intelex's forest if that is installed
calibrated  `ltc run default --policy calibrated` against the earlier version
million     million.py against the earlier version
demo        `ltc run digits`, which `make demo` runs, against the earlier version

Name some of these parts to run only those. CPU time includes worker processes, and Windows does not report it.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from learning_to_cover import load_pool
from learning_to_cover.data import encode

BENCHMARKS = Path(__file__).resolve().parent
TODAY = BENCHMARKS.parent
LTC = ["-m", "learning_to_cover"]
PLAIN = str(BENCHMARKS / "plain.py")
DATASETS = ["bank", "default", "occupancy", "online"]
CURVE_REPS = 10  # the default of `ltc curve`
INTELEX_FOREST = "sklearnex.ensemble:RandomForestClassifier"
STUDIES = {
    "calibrated": [*LTC, "run", "default", "--policy", "calibrated"],
    "million": [str(BENCHMARKS / "million.py")],
    "demo": [*LTC, "run", "digits"],
}
PARTS = ["curves", *STUDIES]


@dataclass(frozen=True)
class Seconds:
    cpu: float
    wall: float

    def columns(self, baseline: "Seconds") -> str:
        """Both times, and how many times as fast as the baseline each is."""
        cpu_ratio = baseline.cpu / self.cpu
        wall_ratio = baseline.wall / self.wall
        return f"{self.cpu:.1f} | {cpu_ratio:.2f} | {self.wall:.1f} | {wall_ratio:.2f}"


def children_cpu() -> float:
    """The CPU seconds of all finished child processes, with those of their own children."""
    times = os.times()
    return math.nan if os.name == "nt" else times.children_user + times.children_system


def timed(arguments: list[str], clone: Path = TODAY) -> Seconds:
    """Run Python with the package of this clone."""
    paths = filter(None, [str(clone / "harness"), os.environ.get("PYTHONPATH")])
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    cpu_before = children_cpu()
    wall_before = time.perf_counter()
    finished = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True)
    if finished.returncode:
        sys.exit(f"python {' '.join(arguments)} failed:\n{finished.stderr.decode(errors='replace')}")
    return Seconds(children_cpu() - cpu_before, time.perf_counter() - wall_before)


def flag(name: str, value: object) -> list[str]:
    return [] if value is None else [name, str(value)]


def write_encoded(dataset: str, path: Path) -> None:
    """The plain script gets the very columns that our models do, with the outcome last."""
    pool = load_pool(dataset)
    table = pd.DataFrame(encode(pool.features).matrix)
    table["outcome"] = pd.Series(pool.labels).to_numpy(dtype=int)
    table.to_csv(path, index=False)


def time_plain(table: Path, library: str, reps: int, args: argparse.Namespace) -> Seconds:
    """With --plain-reps, the time of that many replications is scaled up, and start-up counts once."""
    command = [PLAIN, str(table), "--library", library, *flag("--jobs", args.jobs), "--reps"]
    if args.plain_reps is None:
        return timed([*command, str(reps)])
    start_up = timed([*command, "0"])
    some = timed([*command, str(args.plain_reps)])
    scale = reps / args.plain_reps
    cpu = start_up.cpu + scale * (some.cpu - start_up.cpu)
    wall = start_up.wall + scale * (some.wall - start_up.wall)
    return Seconds(cpu, wall)


def compare_curves(scratch: Path, args: argparse.Namespace) -> None:
    has_intelex = find_spec("sklearnex") is not None
    if not has_intelex:
        print("\nscikit-learn-intelex is not installed, so it is left out.")
    reps = args.reps or CURVE_REPS
    print("\n| Dataset | Command | CPU s | Times as fast | Wall s | Times as fast |")
    print("|---|---|--:|--:|--:|--:|")
    for dataset in args.dataset or DATASETS:
        table = scratch / f"{dataset}.csv"
        write_encoded(dataset, table)
        ours = [*LTC, "curve", dataset, "--reps", str(reps), *flag("--jobs", args.jobs), "--out"]
        plain = time_plain(table, "sklearn", reps, args)
        times = {"plain script": plain, "ltc curve": timed([*ours, str(scratch / dataset)])}
        if has_intelex:
            out = scratch / f"{dataset}-intelex"
            times["plain script, intelex"] = time_plain(table, "sklearnex", reps, args)
            times["ltc curve, intelex"] = timed([*ours, str(out), "--model", INTELEX_FOREST])
        for name, seconds in times.items():
            print(f"| {dataset} | {name} | {seconds.columns(plain)} |", flush=True)


def cost_of_calibrated(results: Path) -> str:
    """Its mean attempts and its hit rate, as two columns."""
    summary = pd.read_csv(results / "summary.csv").set_index("policy")
    return f"{summary.at['calibrated', 'attempts']:,.1f} | {summary.at['calibrated', 'hit_rate']:.0%}"


def compare_versions(study: str, scratch: Path, args: argparse.Namespace) -> None:
    command = [*STUDIES[study], *flag("--reps", args.reps), *flag("--jobs", args.jobs), "--out"]
    print(f"\n| {study} | CPU s | Times as fast | Wall s | Times as fast | Attempts | Hit rate |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    times = {}
    for version, clone in {"earlier": args.released, "today": TODAY}.items():
        out = scratch / f"{study}-{version}"
        times[version] = timed([*command, str(out)], clone)
        speed = times[version].columns(times["earlier"])
        print(f"| {version} | {speed} | {cost_of_calibrated(out)} |", flush=True)


def parsed_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=PARTS)
    parser.add_argument("--released", type=Path, help="a folder or git worktree with the earlier version")
    parser.add_argument(
        "--dataset", action="append", help="trace curves on this one only; it can be repeated"
    )
    parser.add_argument("--reps", type=int, help="replications, in place of each command's default")
    parser.add_argument("--plain-reps", type=int, help="time only this many of plain.py, and scale up")
    parser.add_argument("--jobs", type=int, help="worker processes, in place of every core")
    args = parser.parse_args()
    if not set(args.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if any(count is not None and count < 1 for count in (args.reps, args.plain_reps)):
        parser.error("--reps and --plain-reps must be 1 or more")
    has_released = args.released and (args.released / "harness" / "learning_to_cover").is_dir()
    if set(args.parts) & set(STUDIES) and not has_released:
        parser.error("--released must name a folder that holds the earlier harness/learning_to_cover")
    return args


def main() -> None:
    args = parsed_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        for part in args.parts:
            if part == "curves":
                compare_curves(Path(scratch), args)
            else:
                compare_versions(part, Path(scratch), args)


if __name__ == "__main__":
    main()
