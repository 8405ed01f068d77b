"""A study laid out: its pools and models, checked before any work starts, and the tasks that they make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.seeds import child_seed
from learning_to_cover.data import Pool
from learning_to_cover.learning.candidates import Candidates, Outcomes
from learning_to_cover.learning.curve_fit import CurveFit, fit_curve
from learning_to_cover.learning.learner import Learner
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import NEED_A_FIT
from learning_to_cover.study.spec import Spec
from learning_to_cover.study.tasks import (
    FOLDS,
    Arm,
    CurveTask,
    DatasetModel,
    FoldTask,
    ReplicationTask,
    SharedData,
)
from learning_to_cover.theory import ErrorModel

Results = Mapping[str, Any]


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

    def __post_init__(self) -> None:
        if self.spec.batch > self.spec.max_samples:
            raise InputError(
                f"batch ({self.spec.batch}) must be at most max-samples ({self.spec.max_samples})."
            )
        for name, pool in self.pools.items():
            self.targets(name)
            if "algorithm1-printed" in self.policies and not pool.printed:
                raise InputError(f"The paper prints no fit for {name}. Leave out algorithm1-printed.")
        if "calibrated" in self.policies and min(self.spec.periods) < 2:
            raise InputError(
                "The calibrated policy needs 2 periods or more: one to learn, and one to finish."
            )

    @property
    def policies(self) -> tuple[str, ...]:
        return self.spec.policies if self.kind == "run" else ()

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
        keep_frame = any(learner.needs_frame for learner in self.learners)
        return {
            name: SharedData(Candidates.from_features(pool.features, keep_frame=keep_frame), labels_of(pool))
            for name, pool in self.pools.items()
        }

    def curve_tasks(self, subject: DatasetModel) -> list[CurveTask]:
        """A curve stops at half the pool, and one that feeds a schedule also at the number of successes.

        Past that it measures running out, and no longer learning.
        """
        spec = self.spec
        if self.kind == "run" and not set(spec.policies) & set(NEED_A_FIT):
            return []
        labels = labels_of(self.pools[subject.dataset])
        samples = min(spec.max_samples, len(labels) // 2)
        if self.kind == "run":
            samples = min(samples, max(int(labels.sum()), 5 * spec.batch))
        return [
            CurveTask(subject, rep, child_seed(spec.seed, "curve", rep), spec.rule, spec.batch, samples)
            for rep in range(1, spec.curve_reps + 1)
        ]

    def fold_tasks(self, subject: DatasetModel) -> list[FoldTask]:
        folds = range(FOLDS if "fully-learned" in self.policies else 0)
        return [FoldTask(subject, fold, self.spec.seed, self.spec.benchmark_rows) for fold in folds]

    def fit(self, subject: DatasetModel, metric: str, results: Results) -> CurveFit:
        """With n = attempts + 1. The whitelist fit starts at the failure rate of a random row."""
        curves = [results[task.keys[0]] for task in self.curve_tasks(subject)]
        sizes, errors = np.array(curves[0]["n"]) + 1, np.array([each[metric] for each in curves], dtype=float)
        anchor = (
            1 - float(labels_of(self.pools[subject.dataset]).mean())
            if metric == "whitelist_failure"
            else None
        )
        if np.isnan(errors).all():
            errors[:] = anchor  # no row was ever whitelisted, so nothing was learned
        return fit_curve(sizes, errors, anchor=anchor, seed=self.spec.seed)

    def replication_tasks(self, subject: DatasetModel, results: Results) -> list[ReplicationTask]:
        """`results` holds the subject's curves and folds."""
        if not self.policies:
            return []
        spec, pool, folds = self.spec, self.pools[subject.dataset], self.fold_tasks(subject)
        told: dict[str, dict[str, Any]] = {"fully-learned": {"folds": tuple(task.keys[0] for task in folds)}}
        if self.curve_tasks(subject):
            measured = self.fit(subject, "whitelist_failure", results).error_model()
            told |= {name: {"rule": spec.rule, "curve": measured} for name in NEED_A_FIT}
        if fit := pool.printed:
            told["algorithm1-printed"] = {
                "rule": spec.rule,
                "curve": ErrorModel.from_fit(fit.gamma, fit.r, fit.beta),
            }
        benchmark = None
        if folds:
            benchmark = np.zeros(len(pool))
            for task in folds:
                benchmark[task.rows(labels_of(pool))] = results[task.keys[0]]
        arms = tuple(
            Arm(policy, Goal(target, periods, spec.risk), **told.get(policy, {}))
            for target in self.targets(subject.dataset)
            for periods in sorted(spec.periods)
            for policy in spec.policies
        )
        return [
            ReplicationTask(subject, rep, child_seed(spec.seed, "replication", rep), arms, benchmark)
            for rep in range(1, spec.reps + 1)
        ]
