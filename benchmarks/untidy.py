"""Do the live policies keep their promise when outcomes come late, or a round has a capacity?

    python benchmarks/untidy.py [--only late|capacity]    # run what is missing, then print a Markdown table

Each pattern of late outcomes must hit at least 183 of 200, for at most 1.4 times the attempts with no delay.
A loose capacity must hit as often, at any cost. A tight one may be too small for the promise, so it has no limit.

Results are saved under --out as they arrive, so the command resumes. It exits 1 if a limit is missed.
"""

import argparse
import math
import sys
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path
from statistics import mean

from joblib import Parallel, delayed

from learning_to_cover.common.seeds import child_seed
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import LIVE_POLICIES, POLICIES
from learning_to_cover.study.digest import algorithms_digest, digest_of
from learning_to_cover.study.journal import Journal
from learning_to_cover.study.simulation import ON_TIME, Lateness, play
from pools import candidates_of, pool_named
from promise.cases import REFERENCE_ATTEMPTS

TARGETS = {"churn": 177, "charity": 427, "mortgage": 71}
RISK = 0.05
LEAST_HIT_RATE = Fraction(183, 200)
MOST_RATIO = 1.4
PATTERNS = {
    "half the failures late": Lateness(failures=0.5),
    "half the successes late": Lateness(successes=0.5),
    "30% of both late": Lateness(failures=0.3, successes=0.3),
}
# What all the rounds hold together, as a multiple of the reference attempts of a campaign with no capacity.
TIGHT, LOOSE = 1.5, 3.0
HEADER = (
    "Table",
    "Policy",
    "Pattern",
    "Rounds",
    "Capacity",
    "Hits",
    "Attempts",
    "Ratio",
    "Too small",
    "Limits",
)


@dataclass(frozen=True)
class Setup:
    """A table, and what is untidy about its campaigns."""

    pool: str
    pattern: str
    periods: int
    lateness: Lateness = ON_TIME
    capacity: int | None = None


def tidy(pool: str, periods: int) -> Setup:
    return Setup(pool, "none", periods)


def setups_of(pool: str, only: str | None) -> list[Setup]:
    setups = [tidy(pool, 3)]
    if only != "capacity":
        setups += [Setup(pool, pattern, 3, lateness) for pattern, lateness in PATTERNS.items()]
    if only != "late":
        setups += [*with_capacities(pool, 3), tidy(pool, 5), *with_capacities(pool, 5)]
    return setups


def with_capacities(pool: str, periods: int) -> list[Setup]:
    even_round = REFERENCE_ATTEMPTS[pool][TARGETS[pool]] / periods
    return [
        Setup(pool, "tight capacity", periods, capacity=math.ceil(TIGHT * even_round)),
        Setup(pool, "loose capacity", periods, capacity=math.ceil(LOOSE * even_round)),
    ]


def key_of(setup: Setup, policy: str, replication: int) -> str:
    return digest_of(algorithms_digest(), asdict(setup), TARGETS[setup.pool], RISK, policy, replication)


def replicate(pool: str, missing: list[tuple[Setup, str]], replication: int) -> dict[str, dict]:
    """Every setup and policy plays on one seed, so the ratios are paired."""
    seed = child_seed(0, "untidy", pool, replication)
    trainer = Trainer(candidates_of(pool_named(pool)), learner_for("forest"), seed)
    records = {}
    for setup, policy in missing:
        goal = Goal(TARGETS[pool], setup.periods, RISK, capacity=setup.capacity)
        loop = play(POLICIES[policy].build(), goal, trainer, pool_named(pool).labels, setup.lateness)
        records[key_of(setup, policy, replication)] = {
            "attempts": len(loop.attempted),
            "hit": loop.reached,
            "too_small": any(OVER_CAPACITY in each.batch.events for each in loop.rounds),
        }
    return records


def run_missing(journal: Journal, policies: list[str], arguments: argparse.Namespace) -> None:
    calls = []
    for replication in range(arguments.reps):
        for pool in TARGETS:
            wanted = [(setup, policy) for policy in policies for setup in setups_of(pool, arguments.only)]
            missing = [each for each in wanted if key_of(*each, replication) not in journal]
            if missing:
                calls.append(delayed(replicate)(pool, missing, replication))
    for done, records in enumerate(Parallel(arguments.jobs, return_as="generator_unordered")(calls), start=1):
        journal.add(records)
        if done % len(TARGETS) == 0:
            print(f"{done:,} of {len(calls):,}", file=sys.stderr, flush=True)


def verdict(setup: Setup, hit_rate: Fraction, ratio: float) -> str:
    if setup.pattern == "tight capacity":
        return "none"
    missed = []
    if hit_rate < LEAST_HIT_RATE:
        missed.append("hits")
    if setup.lateness != ON_TIME and ratio > MOST_RATIO:
        missed.append("ratio")
    return f"MISSED: {' and '.join(missed)}" if missed else "met"


def table_row(journal: Journal, setup: Setup, policy: str, reps: int) -> list[str]:
    played = [journal[key_of(setup, policy, rep)] for rep in range(reps)]
    played_tidily = [journal[key_of(tidy(setup.pool, setup.periods), policy, rep)] for rep in range(reps)]
    hits = sum(each["hit"] for each in played)
    attempts = mean(each["attempts"] for each in played)
    ratio = attempts / mean(each["attempts"] for each in played_tidily)
    return [
        f"{setup.pool} at {TARGETS[setup.pool]}",
        policy,
        setup.pattern,
        str(setup.periods),
        str(setup.capacity or ""),
        f"{hits} of {reps}",
        f"{attempts:,.0f}",
        f"{ratio:.2f}",
        str(sum(each["too_small"] for each in played)) if setup.capacity else "",
        verdict(setup, Fraction(hits, reps), ratio),
    ]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", choices=["late", "capacity"], help="run one kind of setup (default: both)")
    parser.add_argument("--reps", type=int, default=200, help="replications of each case (default: 200)")
    parser.add_argument(
        "--policy", action="append", choices=LIVE_POLICIES, help="may be repeated (default: all)"
    )
    parser.add_argument("--jobs", type=int, default=-1, help="processes (default: one for each core)")
    parser.add_argument("--out", type=Path, default=Path("results/untidy"), help="where results are stored")
    arguments = parser.parse_args()
    if arguments.reps < 1 or arguments.jobs == 0:
        parser.error("--reps must be at least 1, and --jobs cannot be 0.")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    policies = list(dict.fromkeys(arguments.policy or LIVE_POLICIES))
    arguments.out.mkdir(parents=True, exist_ok=True)
    journal = Journal(arguments.out)
    run_missing(journal, policies, arguments)

    rows = [
        table_row(journal, setup, policy, arguments.reps)
        for pool in TARGETS
        for policy in policies
        for setup in setups_of(pool, arguments.only)
    ]
    for cells in (HEADER, ["---"] * len(HEADER), *rows):
        print(f"| {' | '.join(cells)} |")
    print(
        "\nThe ratio is to the attempts in as many rounds with no delay and no capacity. Too small counts the "
        "campaigns in which the capacity was too small for some round. The limits are "
        f"{math.ceil(LEAST_HIT_RATE * arguments.reps)} hits of {arguments.reps}, and with late outcomes a ratio "
        f"of {MOST_RATIO}."
    )
    return int(any(row[-1].startswith("MISSED") for row in rows))


if __name__ == "__main__":
    sys.exit(main())
