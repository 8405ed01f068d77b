"""Does the calibrated policy keep its promise, and at what cost? Prints the tables of docs/calibrated.md.

    python benchmarks/guarantee.py --data ../shared/data [PART]...

The data folder holds uci/ (UCI's own files) and other/ (hmeq.csv, HTRU_2.csv and the in-vehicle coupon table).
Results are saved under --out as they arrive, so the command resumes. It exits 1 if a check fails.
"""

import argparse
import sys
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.optimize import brentq
from scipy.special import expit
from scipy.stats import binom

from learning_to_cover.common.seeds import child_seed, stream
from learning_to_cover.data import TableOptions, load_pool
from learning_to_cover.learning.candidates import Candidates, Outcomes
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.calibrated.policy import Calibrated
from learning_to_cover.policies.no_learning import fixed_size
from learning_to_cover.policies.policy import Goal
from learning_to_cover.study.digest import algorithms_digest, digest_of
from learning_to_cover.study.journal import Journal
from learning_to_cover.study.simulation import play

OTHER = {
    "hmeq": ("hmeq.csv", TableOptions(label="BAD")),
    "HTRU_2": ("HTRU_2.csv", TableOptions(label="9", header=False)),
    "coupon": ("in-vehicle-coupon-recommendation.csv", TableOptions(label="Y")),
}
SYNTHETIC = {"weak 2%": (10_000, 0.02), "weak 6%": (5_800, 0.06)}
OFFLINE_ROWS = 300


@dataclass(frozen=True)
class Case:
    pool: str
    target: int
    periods: int = 3
    risk: float = 0.05
    model: str = "forest"
    offline: str = ""


MAIN = [
    ("bank", 452),
    ("default", 3_000),
    ("occupancy", 975),
    ("online", 1_233),
    ("bank", 150),
    ("online", 200),
    ("hmeq", 596),
    ("HTRU_2", 800),
    ("coupon", 1_268),
    ("bank shuffled", 452),
    ("online shuffled", 1_233),
    ("weak 2%", 60),
    ("weak 6%", 100),
    ("bank", 30),
    ("online", 30),
]
FEW = [("bank", 150), ("online", 200), ("hmeq", 596), ("weak 6%", 100)]
LOGISTIC = [*MAIN[:4], *FEW, ("bank shuffled", 452), ("bank", 30)]
PARTS = {
    "main": [Case(*each) for each in MAIN],
    "risk": [Case(*each, risk=risk) for each in FEW for risk in (0.01, 0.2)],
    "periods": [Case(*each, periods=periods) for each in FEW for periods in (2, 5)],
    "logistic": [Case(*each, model="logistic") for each in LOGISTIC],
    "offline": [Case("online", 200, offline=kind) for kind in ("random", "cherry-picked", "misleading")],
}
COST_LIMITS = {Case(*each): limit for each, limit in zip(MAIN, (3_100, 6_000, 1_120, 2_400), strict=False)}


@cache
def table(name: str, data: Path) -> tuple[pd.DataFrame, Outcomes]:
    rng = stream(0, "guarantee", name)
    if name in SYNTHETIC:
        rows, rate = SYNTHETIC[name]
        features = rng.normal(size=(rows, 12))
        signal = features[:, :4].sum(axis=1) / 4  # a standard deviation of 0.5 in the log-odds
        level = brentq(lambda level: expit(signal + level).mean() - rate, -20, 20)
        return pd.DataFrame(features).add_prefix("x"), rng.random(rows) < expit(signal + level)
    base = name.removesuffix(" shuffled")
    if base in OTHER:
        pool = load_pool(data / "other" / OTHER[base][0], OTHER[base][1])
    else:
        pool = load_pool(base, TableOptions(data_dir=str(data / "uci")))
    assert pool.labels is not None
    return pool.features, pool.labels if base == name else rng.permutation(pool.labels)


@cache
def candidates(name: str, offline: str, data: Path) -> tuple[Candidates, Outcomes, Outcomes | None]:
    """Offline rows leave the pool. Cherry-picked ones are mostly successes; misleading ones are also flipped."""
    features, labels = table(name, data)
    if not offline:
        return Candidates.from_features(features), labels, None
    weights = np.ones(len(labels)) if offline == "random" else np.where(labels, 20.0, 1.0)
    earlier = stream(0, offline).choice(len(labels), OFFLINE_ROWS, replace=False, p=weights / weights.sum())
    rest = np.setdiff1d(np.arange(len(labels)), earlier)
    pool = Candidates.from_features(features.iloc[np.concatenate([rest, earlier])], size=len(rest))
    return pool, labels[rest], labels[earlier] ^ (offline == "misleading")


def key(case: Case, seed: int) -> str:
    return digest_of(algorithms_digest(), asdict(case), seed)


def replicate(cases: list[Case], seed: int, data: Path) -> dict[str, list[int]]:
    """Cases that differ only in risk or periods, on one seed."""
    pool, labels, offline = candidates(cases[0].pool, cases[0].offline, data)
    trainer = Trainer(pool, learner_for(cases[0].model), seed, offline)
    loops = {
        case: play(Calibrated(), Goal(case.target, case.periods, case.risk), trainer, labels)
        for case in cases
    }
    return {key(case, seed): [len(loop.tried), int(loop.reached)] for case, loop in loops.items()}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", default=list(PARTS), metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--reps", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--out", type=Path, default=Path("results/guarantee"))
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    journal = Journal(args.out)

    def seeds(case: Case) -> list[int]:
        return [child_seed(args.seed, "guarantee", case.pool, case.target, rep) for rep in range(args.reps)]

    missing: dict[tuple[int, str, str], list[Case]] = {}
    for case in (case for part in args.parts for case in PARTS[part]):
        for seed in seeds(case):
            if key(case, seed) not in journal:
                missing.setdefault((seed, case.model, case.offline), []).append(case)
    calls = (delayed(replicate)(cases, seed, args.data) for (seed, *_), cases in missing.items())
    for done, results in enumerate(Parallel(args.jobs, return_as="generator_unordered")(calls), start=1):
        journal.add(results)
        if done % args.reps == 0:
            print(f"{done:,}/{len(missing):,}", file=sys.stderr)

    failures = []
    for part in args.parts:
        print(
            f"\n{part}\n\n| Pool | Target | Rounds | Risk | Hits of {args.reps} | Mean attempts | No learning |"
        )
        print("|---|--:|--:|--:|--:|--:|--:|")
        every = []
        for case in PARTS[part]:
            attempts, hits = np.array([journal[key(case, seed)] for seed in seeds(case)]).T
            labels = candidates(case.pool, case.offline, args.data)[1]
            baseline = fixed_size(len(labels), int(labels.sum()), case.target, case.risk)
            name = case.pool + f", {case.offline} offline rows" * bool(case.offline)
            cells = (
                f"{case.target:,} | {case.periods} | {case.risk:.0%} | {hits.sum()} | {attempts.mean():,.0f}"
            )
            print(f"| {name} | {cells} | {baseline:,} |")
            every += hits.tolist()
            limit = 1.15 * baseline if "shuffled" in case.pool else COST_LIMITS.get(case, np.inf)
            if hits.sum() < binom.ppf(0.02, args.reps, 1 - case.risk):
                failures.append(f"{case} hit {hits.sum()} times")
            if attempts.mean() > limit:
                failures.append(f"{case} took {attempts.mean():,.0f} attempts, over {limit:,.0f}")
        print(f"\nIn all: {sum(every):,} of {len(every):,} ({np.mean(every):.1%})")
        if part != "risk" and np.mean(every) < 0.95:
            failures.append(f"{part} hit {np.mean(every):.1%} in all")
    print("\n".join(["", *(f"FAILED: {each}" for each in failures)]))
    return bool(failures)


if __name__ == "__main__":
    import guarantee  # workers then find the cached tables by this module's name

    sys.exit(guarantee.main())
