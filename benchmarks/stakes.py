"""Do the policies keep their promise with costs, values and customers, and what do they spend?

    python benchmarks/stakes.py [CASE]...    # run what is missing, then print a Markdown table

The case `geo` needs --geo, a folder with two tables from the 1990 California census. sites.csv has the columns
site, latitude, longitude and success, and the features. customers.csv has latitude, longitude and population.

Results are saved under --out as they arrive, so the command resumes. It exits 1 if a limit is missed.
"""

import argparse
import sys
from fractions import Fraction
from pathlib import Path
from statistics import mean

import numpy as np
from joblib import Parallel, delayed

from learning_to_cover.common.seeds import child_seed
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import POLICIES, Told
from learning_to_cover.policies.stakes.stakes import PLAIN
from learning_to_cover.study.digest import algorithms_digest, digest_of
from learning_to_cover.study.journal import Journal
from learning_to_cover.study.simulation import play
from pools import candidates_of
from stakes_cases import BLIND, CASES, case_of

COMPARED = ("calibrated", "certified", "greedy", BLIND, "no-model", "no-learning")
PERIODS = 3
RISK = 0.05
LEAST_HIT_RATE = Fraction(183, 200)
MOST_ON_GEO = 220
MOST_OF_BLIND = 0.45


def key_of(name: str, policy: str, replication: int) -> str:
    return digest_of(algorithms_digest(), "stakes", name, policy, replication)


def replicate(name: str, geo: Path | None, policies: list[str], replication: int) -> dict[str, dict]:
    """The policies play on one seed, so their costs are paired."""
    seed = child_seed(0, "stakes", name, replication)
    case = case_of(name, geo, seed)
    trainer = Trainer(candidates_of(case.pool), learner_for("forest"), seed)
    goal = Goal(case.target, PERIODS, RISK)
    records = {}
    for policy in policies:
        entry = POLICIES["calibrated" if policy == BLIND else policy]
        stakes = PLAIN if policy == BLIND else case.stakes
        built = entry.build({Told.RANDOM_SIZE: case.pool.labels, Told.WHITELIST_RULE: Whitelist()})
        loop = play(built, goal, trainer, case.pool.labels, stakes=stakes)
        record = {"cost": case.stakes.spent(loop.attempted), "hit": bool(loop.reached)}
        records[key_of(name, policy, replication)] = record
    return records


def run_missing(journal: Journal, wanted: dict[str, list[str]], arguments: argparse.Namespace) -> None:
    calls = []
    for replication in range(arguments.reps):
        for name, policies in wanted.items():
            missing = [policy for policy in policies if key_of(name, policy, replication) not in journal]
            if missing:
                calls.append(delayed(replicate)(name, arguments.geo, missing, replication))
    for done, records in enumerate(Parallel(arguments.jobs, return_as="generator_unordered")(calls), start=1):
        journal.add(records)
        print(f"{done:,} of {len(calls):,}", end="\r", file=sys.stderr, flush=True)


def verdict(name: str, policy: str, hit_rate: Fraction, costs: dict[str, float]) -> str:
    """Only the live policies have limits, and only `calibrated` has any on its cost."""
    if policy not in ("calibrated", "certified"):
        return ""
    missed = []
    if hit_rate < LEAST_HIT_RATE:
        missed.append("hits")
    most = MOST_ON_GEO if name == "geo" else MOST_OF_BLIND * costs.get(BLIND, np.inf)
    if policy == "calibrated" and costs[policy] > most:
        missed.append("cost")
    return f"MISSED: {' and '.join(missed)}" if missed else "met"


def table_rows(journal: Journal, name: str, policies: list[str], reps: int) -> list[list[str]]:
    played = {policy: [journal[key_of(name, policy, rep)] for rep in range(reps)] for policy in policies}
    costs = {policy: mean(each["cost"] for each in records) for policy, records in played.items()}
    rows = []
    for policy, records in played.items():
        hits = sum(each["hit"] for each in records)
        limits = verdict(name, policy, Fraction(hits, reps), costs)
        rows.append([name, policy, f"{costs[policy]:,.0f}", f"{hits} of {reps}", limits])
    return rows


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)} (default: all)")
    parser.add_argument("--geo", type=Path, help="the folder of the case geo")
    parser.add_argument("--reps", type=int, default=200, help="replications of each case (default: 200)")
    parser.add_argument("--policy", action="append", choices=COMPARED, help="may be repeated (default: all)")
    parser.add_argument("--jobs", type=int, default=-1, help="processes (default: one for each core)")
    parser.add_argument("--out", type=Path, default=Path("results/stakes"), help="where results are stored")
    arguments = parser.parse_args()
    if set(arguments.cases) - set(CASES):
        parser.error(f"Choose cases from {', '.join(CASES)}.")
    if "geo" in arguments.cases and not arguments.geo:
        parser.error("The case geo needs --geo.")
    if arguments.reps < 1 or arguments.jobs == 0:
        parser.error("--reps must be at least 1, and --jobs cannot be 0.")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    wanted = {}
    for name in arguments.cases or [name for name in CASES if name != "geo" or arguments.geo]:
        case = case_of(name, arguments.geo, seed=0)
        wanted[name] = [
            policy for policy in dict.fromkeys(arguments.policy or COMPARED) if case.suits(policy)
        ]
    arguments.out.mkdir(parents=True, exist_ok=True)
    journal = Journal(arguments.out)
    run_missing(journal, wanted, arguments)

    header = ["Case", "Policy", "Mean cost", "Hits", "Limits"]
    rows = [
        row
        for name, policies in wanted.items()
        for row in table_rows(journal, name, policies, arguments.reps)
    ]
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(cells)} |")
    return int(any(row[-1].startswith("MISSED") for row in rows))


if __name__ == "__main__":
    sys.exit(main())
