"""A study laid out: its pools and models, checked before any work starts, and the tasks that they make."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.seeds import child_seed
from learning_to_cover.common.text import counted
from learning_to_cover.data import Pool
from learning_to_cover.learning.candidates import Candidates, Outcomes
from learning_to_cover.learning.curve_fit import CurveFit, fit_curve
from learning_to_cover.learning.learner import Learner
from learning_to_cover.policies.named import NamedPolicy
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import Told
from learning_to_cover.study.simulation import Lateness
from learning_to_cover.study.spec import Spec
from learning_to_cover.study.tasks import (
    FOLDS,
    Arm,
    CurveTask,
    DatasetModel,
    FoldTask,
    Hindsight,
    ReplicationTask,
    SharedData,
)
from learning_to_cover.theory import ErrorModel

Results = Mapping[str, Any]
_LEAST_CURVE_POINTS = 5  # enough to fit three parameters, however few successes the pool holds


def labels_of(pool: Pool) -> Outcomes:
    if pool.labels is None:
        raise InputError(f"{pool.name} was loaded without labels, and a study needs them.")
    return pool.labels


@dataclass(frozen=True, eq=False)
class Design:
    """`kind` is 'run', or 'curve' for learning curves alone."""

    kind: str
    spec: Spec
    pools: Mapping[str, Pool]
    learners: Sequence[Learner]
    policies: Sequence[NamedPolicy]

    def __post_init__(self) -> None:
        if self.spec.batch > self.spec.max_samples:
            raise InputError(
                f"batch ({self.spec.batch}) must be at most max-samples ({self.spec.max_samples})."
            )
        for name, pool in self.pools.items():
            self._require_room(name, max(self.targets(name), default=0))
            if self._tells(Told.PRINTED_CURVE) and not pool.printed:
                raise InputError(f"The paper prints no fit for {name}. Leave out algorithm1-printed.")
        for policy in self.policies:
            if min(self.spec.periods) < policy.entry.least_periods:
                raise InputError(
                    f"The {policy.name} policy needs {policy.entry.least_periods} periods or more: "
                    "one to learn, and one to finish."
                )

    def _require_room(self, name: str, target: int) -> None:
        """Refuse a target that the rounds could not hold even if every attempt succeeded."""
        capacity, periods = self.spec.capacity, min(self.spec.periods)
        if capacity is None or capacity * periods >= target:
            return
        raise InputError(
            f"A capacity of {capacity:,} allows {counted(capacity * periods, 'attempt')} in "
            f"{counted(periods, 'round')}, and the target on {name} is {target:,} successes. Even if every "
            f"attempt succeeded, that would take at least {math.ceil(target / capacity):,} rounds, or a "
            f"capacity of {math.ceil(target / periods):,}. Raise --periods or --capacity, or lower --target."
        )

    def _tells(self, fact: Told) -> bool:
        """Whether any policy of the study is told this."""
        return any(fact in policy.entry.told for policy in self.policies)

    @cached_property
    def subjects(self) -> list[DatasetModel]:
        return [
            DatasetModel(name, pool.fingerprint, each)
            for name, pool in self.pools.items()
            for each in self.learners
        ]

    def targets(self, name: str) -> list[int]:
        labels = labels_of(self.pools[name])
        return self.spec.targets_for(name, len(labels), int(labels.sum())) if self.kind == "run" else []

    def shared_data(self) -> dict[str, SharedData]:
        has_users_policy = any(policy.template is not None for policy in self.policies)
        keep_frame = has_users_policy or any(learner.needs_frame for learner in self.learners)
        return {
            name: SharedData(Candidates.from_features(pool.features, keep_frame=keep_frame), labels_of(pool))
            for name, pool in self.pools.items()
        }

    def curve_tasks(self, subject: DatasetModel) -> list[CurveTask]:
        """A curve stops at half the pool, and one that feeds a schedule also at the number of successes.

        Past that it measures running out, and no longer learning.
        """
        spec = self.spec
        if self.kind == "run" and not self._tells(Told.FITTED_CURVE):
            return []
        labels = labels_of(self.pools[subject.dataset])
        samples = min(spec.max_samples, len(labels) // 2)
        if self.kind == "run":
            samples = min(samples, max(int(labels.sum()), _LEAST_CURVE_POINTS * spec.batch))
        return [
            CurveTask(subject, rep, child_seed(spec.seed, "curve", rep), spec.rule, spec.batch, samples)
            for rep in range(1, spec.curve_reps + 1)
        ]

    def fold_tasks(self, subject: DatasetModel) -> list[FoldTask]:
        if not self._tells(Told.CROSS_VALIDATED_SCORES):
            return []
        return [FoldTask(subject, fold, self.spec.seed, self.spec.benchmark_rows) for fold in range(FOLDS)]

    def fit(self, subject: DatasetModel, metric: str, results: Results) -> CurveFit:
        """With n = attempts + 1. The whitelist fit starts at the failure rate of a random row."""
        curves = [results[task.keys[0]] for task in self.curve_tasks(subject)]
        sizes = np.array(curves[0]["n"]) + 1
        errors = np.array([each[metric] for each in curves], dtype=float)
        anchor = None
        if metric == "whitelist_failure":
            anchor = 1 - float(labels_of(self.pools[subject.dataset]).mean())
        if np.isnan(errors).all():
            errors[:] = anchor  # no row was ever whitelisted, so nothing was learned
        return fit_curve(sizes, errors, anchor=anchor, seed=self.spec.seed)

    def replication_tasks(self, subject: DatasetModel, results: Results) -> list[ReplicationTask]:
        """`results` holds the subject's curves and folds."""
        if not self.policies:
            return []
        spec = self.spec
        hindsight = self._hindsight(subject, results)
        arms = tuple(
            Arm(policy, Goal(target, periods, spec.risk, spec.expected_rate, spec.capacity))
            for target in self.targets(subject.dataset)
            for periods in sorted(spec.periods)
            for policy in self.policies
        )
        lateness = Lateness(spec.late_failures, spec.late_successes)
        return [
            ReplicationTask(
                subject, rep, child_seed(spec.seed, "replication", rep), arms, hindsight, lateness
            )
            for rep in range(1, spec.reps + 1)
        ]

    def _hindsight(self, subject: DatasetModel, results: Results) -> Hindsight:
        pool = self.pools[subject.dataset]
        fitted_curve = printed_curve = scores = None
        if self.curve_tasks(subject):
            fitted_curve = self.fit(subject, "whitelist_failure", results).error_model()
        if pool.printed:
            printed_curve = ErrorModel.from_fit(pool.printed.gamma, pool.printed.r, pool.printed.beta)
        folds = self.fold_tasks(subject)
        if folds:
            scores = np.zeros(len(pool))
            for task in folds:
                scores[task.rows(labels_of(pool))] = results[task.keys[0]]
        score_keys = tuple(task.keys[0] for task in folds)
        return Hindsight(self.spec.rule, fitted_curve, printed_curve, scores, score_keys)
