"""A study laid out: its pools and models, checked before any work starts, and the tasks that they make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.seeds import child_seed
from learning_to_cover.data import Pool
from learning_to_cover.learning.associations import draw_sample
from learning_to_cover.learning.candidates import Candidates, Outcomes
from learning_to_cover.learning.curve_fit import CurveFit, fit_curve
from learning_to_cover.learning.learner import Learner
from learning_to_cover.policies.named import NamedPolicy, require_handled
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import Told
from learning_to_cover.policies.stakes.terms import PLAIN_TERMS, Terms
from learning_to_cover.study.digest import digest_of
from learning_to_cover.study.maps import MAPPED_REP
from learning_to_cover.study.offline import Offline
from learning_to_cover.study.simulation import Lateness
from learning_to_cover.study.spec import Spec
from learning_to_cover.study.targets import require_room, targets_meant
from learning_to_cover.study.tasks import (
    FOLDS,
    Arm,
    AssociationTask,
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
    """`kind` is 'run', or 'curve' for learning curves alone.

    `terms` has the pools' costs, values or customers, and `offline` their offline rows.
    """

    kind: str
    spec: Spec
    pools: Mapping[str, Pool]
    learners: Sequence[Learner]
    policies: Sequence[NamedPolicy]
    terms: Mapping[str, Terms] = field(default_factory=dict)
    offline: Mapping[str, Offline] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.spec.batch > self.spec.max_samples:
            raise InputError(
                f"batch ({self.spec.batch}) must be at most max-samples ({self.spec.max_samples})."
            )
        for name, pool in self.pools.items():
            terms = self.terms_of(name)
            for policy in self.policies:
                require_handled(policy.name, terms.stakes)
            targets = self.targets(name)
            if targets and self.spec.capacity:
                require_room(name, targets[-1], terms, len(pool), self.spec.capacity, min(self.spec.periods))
            if self._tells(Told.PRINTED_CURVE) and not pool.printed:
                raise InputError(f"The paper prints no fit for {name}. Leave out algorithm1-printed.")
        for policy in self.policies:
            if min(self.spec.periods) < policy.entry.least_periods:
                raise InputError(
                    f"The {policy.name} policy needs {policy.entry.least_periods} periods or more: "
                    "one to learn, and one to finish."
                )

    def terms_of(self, name: str) -> Terms:
        return self.terms.get(name, PLAIN_TERMS)

    def _tells(self, fact: Told) -> bool:
        """Whether any policy of the study is told this."""
        return any(fact in policy.entry.told for policy in self.policies)

    @cached_property
    def subjects(self) -> list[DatasetModel]:
        return [
            DatasetModel(name, self._fingerprint(name), each) for name in self.pools for each in self.learners
        ]

    def _fingerprint(self, name: str) -> str:
        """It stands for a dataset's candidates and its offline rows."""
        if name in self.offline:
            return digest_of(self.pools[name].fingerprint, self.offline[name].fingerprint)
        return self.pools[name].fingerprint

    def targets(self, name: str) -> list[float]:
        labels = labels_of(self.pools[name])
        return (
            targets_meant(self.spec.target, name, labels, self.terms_of(name)) if self.kind == "run" else []
        )

    def shared_data(self) -> dict[str, SharedData]:
        has_users_policy = any(policy.template is not None for policy in self.policies)
        keep_frame = has_users_policy or any(learner.needs_frame for learner in self.learners)
        data = {}
        for name, pool in self.pools.items():
            offline = self.offline.get(name)
            features = offline.features if offline else pool.features
            candidates = Candidates.from_features(features, size=len(pool), keep_frame=keep_frame)
            earlier_outcomes = offline.outcomes if offline else None
            data[name] = SharedData(candidates, labels_of(pool), self.terms_of(name).stakes, earlier_outcomes)
        return data

    @cached_property
    def association_tasks(self) -> list[AssociationTask]:
        """One for each dataset that has enough successes and failures. Learning curves alone have none."""
        if self.kind != "run":
            return []
        tasks = []
        for name, pool in self.pools.items():
            sample = draw_sample(pool.features, labels_of(pool), self.spec.seed)
            if sample:
                subject = DatasetModel(name, pool.fingerprint, self.learners[0])
                tasks.append(AssociationTask(subject, sample, self.spec.seed))
        return tasks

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
        terms = self.terms_of(subject.dataset)
        return [
            ReplicationTask(
                subject,
                rep,
                child_seed(spec.seed, "replication", rep),
                arms,
                hindsight,
                lateness,
                terms.fingerprint,
                is_mapped=rep == MAPPED_REP and terms.geography is not None,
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
