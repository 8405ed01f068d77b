"""Playing the campaigns that are not yet stored."""

import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from joblib import Parallel, delayed

from learning_to_cover.common.seeds import child_seed
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.no_learning import fixed_size
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.study.digest import algorithms_digest, digest_of
from learning_to_cover.study.journal import Journal
from learning_to_cover.study.simulation import play
from pools import candidates_of, pool_named
from promise.cases import Setup

Record = dict[str, Any]


def run_missing(journal: Journal, setups: list[Setup], policies: Sequence[str], reps: int, jobs: int) -> None:
    """Go through every case once for each replication, so that a run that is cut short is balanced."""
    calls = []
    for replication in range(reps):
        for setup in setups:
            missing = [policy for policy in policies if _key(setup, policy, replication) not in journal]
            if missing:
                calls.append(delayed(_replicate)(setup, missing, replication))
    finished = Parallel(jobs, return_as="generator_unordered")(calls)
    for done, records in enumerate(finished, start=1):
        journal.add(records)
        if done % len(setups) == 0:
            print(f"{done:,} of {len(calls):,}", file=sys.stderr, flush=True)


def _key(setup: Setup, policy: str, replication: int) -> str:
    return digest_of(algorithms_digest(), asdict(setup), policy, replication)


def _replicate(setup: Setup, policies: list[str], replication: int) -> dict[str, Record]:
    """The policies share a seed. A record describes itself, so the report needs neither tables nor models."""
    pool = pool_named(setup.pool)
    candidates, labels = candidates_of(pool), pool.labels
    seed = child_seed(0, "guarantee", setup.pool, setup.target, replication)
    trainer = Trainer(candidates, learner_for(setup.model), seed)
    goal = Goal(setup.target, setup.periods, setup.risk, setup.expected_rate)
    shared = {
        **asdict(setup),
        "digest": algorithms_digest(),
        "replication": replication,
        "random_batch": fixed_size(len(labels), int(labels.sum()), setup.target, setup.risk),
    }
    records = {}
    for policy in policies:
        loop = play(POLICIES[policy].build(), goal, trainer, labels)
        records[_key(setup, policy, replication)] = {**shared, "policy": policy, **_result(loop)}
    return records


def _result(loop: Loop) -> Record:
    """A campaign that met its target early has no last round, and one of two rounds has no middle round."""
    stated = [each.batch.hit_probability for each in loop.rounds]
    periods = loop.goal.periods
    in_the_middle = [probability for probability in stated[1 : periods - 1] if probability is not None]
    return {
        "attempts": len(loop.tried),
        "hit": loop.reached,
        "stated_last": stated[-1] if len(stated) == periods else None,
        "stated_middle": min(in_the_middle, default=None),
    }
