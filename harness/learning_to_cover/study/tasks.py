"""The units of work. Each is a pure function of its arguments, and yields one stored result for each key."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from learning_to_cover.common.folder import library_versions
from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.curve import trace_curve
from learning_to_cover.learning.learner import Learner, one_class, stratified_folds
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.adaptive import Adaptive
from learning_to_cover.policies.algorithm1 import Algorithm1
from learning_to_cover.policies.calibrated import Calibrated
from learning_to_cover.policies.fully_learned import FullyLearned
from learning_to_cover.policies.no_learning import NoLearning
from learning_to_cover.policies.policy import Goal, Policy
from learning_to_cover.policies.semi_adaptive import SemiAdaptive
from learning_to_cover.study.simulation import simulate
from learning_to_cover.theory import ErrorModel

FOLDS = 5
_DECIDING_SOURCE = (
    "common/seeds.py",
    "theory/asymptotic.py",
    "theory/binomial.py",
    "theory/model.py",
    "data/encoding.py",
    "learning/*.py",
    "policies/*.py",
    "study/simulation.py",
    "study/tasks.py",
)


@cache
def algorithms_digest() -> str:
    """Changes with any code that decides a result, ours or a library's."""
    package = Path(__file__).parents[1]
    paths = [path for pattern in _DECIDING_SOURCE for path in sorted(package.glob(pattern))]
    return digest_of([path.read_text(encoding="utf-8") for path in paths], library_versions())


def digest_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class SharedData:
    """What every task on a dataset shares. It goes to each worker once."""

    candidates: Candidates
    labels: Outcomes


@dataclass(frozen=True, eq=False)
class DatasetModel:
    """A dataset and a model. `fingerprint` stands for the data, which travels apart."""

    dataset: str
    fingerprint: str
    learner: Learner

    @cached_property
    def _identity(self) -> str:
        return digest_of(algorithms_digest(), self.fingerprint, self.learner.identity)

    def key(self, *settings: object) -> str:
        return digest_of(self._identity, *settings)

    def __str__(self) -> str:
        return f"{self.dataset}, {self.learner.name}"


class Task(Protocol):
    @property
    def subject(self) -> DatasetModel: ...

    @property
    def keys(self) -> list[str]: ...

    def run(self, data: SharedData) -> list[Any]: ...


@dataclass(frozen=True)
class CurveTask:
    subject: DatasetModel
    rep: int
    seed: int
    rule: Whitelist
    batch: int
    max_samples: int

    @property
    def keys(self) -> list[str]:
        return [self.subject.key("curve", self.seed, asdict(self.rule), self.batch, self.max_samples)]

    def run(self, data: SharedData) -> list[Any]:
        sizes = {"batch": self.batch, "max_samples": self.max_samples, "seed": self.seed}
        return [trace_curve(data.candidates, data.labels, self.subject.learner, self.rule, **sizes)]

    def __str__(self) -> str:
        return f"{self.subject}, learning curve {self.rep} (seed {self.seed})"


@dataclass(frozen=True)
class FoldTask:
    """Scores for one fold of the fully-learned benchmark, from at most `most_rows` rows of the others."""

    subject: DatasetModel
    fold: int
    seed: int
    most_rows: int

    @property
    def keys(self) -> list[str]:
        return [self.subject.key("fold", self.fold, self.seed, self.most_rows)]

    def rows(self, labels: Outcomes) -> Rows:
        return np.flatnonzero(stratified_folds(labels, FOLDS, stream(self.seed, "folds")) == self.fold)

    def run(self, data: SharedData) -> list[Any]:
        rng, held_out = stream(self.seed, "fold", self.fold), self.rows(data.labels)
        others = rng.permutation(np.setdiff1d(np.arange(len(data.labels)), held_out))[: self.most_rows]
        if one_class(data.labels[others]) or not len(held_out):
            return [[float(data.labels[others].mean())] * len(held_out)]
        classifier = self.subject.learner.fit(data.candidates, others, data.labels[others], rng)
        return [classifier.scores(held_out).round(8).tolist()]

    def __str__(self) -> str:
        return f"{self.subject}, fold {self.fold + 1} of the fully-learned benchmark (seed {self.seed})"


@dataclass(frozen=True, eq=False)
class Arm:
    """A policy at one goal, with what it is told in hindsight."""

    policy: str
    goal: Goal
    rule: Whitelist | None = None
    curve: ErrorModel | None = None
    folds: tuple[str, ...] = ()

    @cached_property
    def settings(self) -> dict[str, Any]:
        return asdict(self)

    def build(self, labels: Outcomes, benchmark: Scores | None) -> Policy:
        if self.curve and self.rule:
            kind = {"semi-adaptive": SemiAdaptive, "adaptive": Adaptive}.get(self.policy, Algorithm1)
            return kind(self.curve, self.rule)
        if self.policy == "fully-learned" and benchmark is not None:
            return FullyLearned(benchmark, labels)
        return NoLearning(int(labels.sum())) if self.policy == "no-learning" else Calibrated()


@dataclass(frozen=True, eq=False)
class ReplicationTask:
    """Several arms on one seed. Those that open the same rows share their fits."""

    subject: DatasetModel
    rep: int
    seed: int
    arms: tuple[Arm, ...]
    benchmark: Scores | None

    @property
    def keys(self) -> list[str]:
        return [self.subject.key("replication", self.seed, arm.settings) for arm in self.arms]

    def run(self, data: SharedData) -> list[Any]:
        trainer = Trainer(data.candidates, self.subject.learner, self.seed)
        return [
            simulate(arm.build(data.labels, self.benchmark), arm.goal, trainer, data.labels)
            for arm in self.arms
        ]

    def __str__(self) -> str:
        return f"{self.subject}, replication {self.rep} (seed {self.seed})"
