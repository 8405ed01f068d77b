"""The units of work. Each is a pure function of its arguments, and yields one stored result for each key."""

import warnings
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.associations import Sample, associations
from learning_to_cover.learning.candidates import Candidates, Outcomes, Rows, Scores
from learning_to_cover.learning.curve import trace_curve
from learning_to_cover.learning.learner import Learner, fit_if_possible, stratified_folds
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.named import NamedPolicy
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import Told
from learning_to_cover.policies.stakes.stakes import PLAIN, Stakes
from learning_to_cover.study.digest import algorithms_digest, digest_of
from learning_to_cover.study.simulation import ON_TIME, Lateness, simulate
from learning_to_cover.theory import ErrorModel

FOLDS = 5


class NoModelWarning(UserWarning):
    """A study shows one warning of each category, so this one needs its own."""


@dataclass(frozen=True, eq=False)
class SharedData:
    """What every task on a dataset shares. It goes to each worker once.

    `offline` holds the outcomes of the rows that follow the pool's in `candidates`.
    """

    candidates: Candidates
    labels: Outcomes
    stakes: Stakes = PLAIN
    offline: Outcomes | None = None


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
        if not len(held_out):
            return [[]]
        classifier = fit_if_possible(self.subject.learner, data.candidates, others, data.labels[others], rng)
        if classifier is None:
            message = "A fold of the fully-learned benchmark has too few successes or failures for the model."
            warnings.warn(f"{message} Its rows all get the same score.", NoModelWarning, stacklevel=1)
            return [[float(data.labels[others].mean())] * len(held_out)]
        return [classifier.scores(held_out).round(8).tolist()]

    def __str__(self) -> str:
        return f"{self.subject}, fold {self.fold + 1} of the fully-learned benchmark (seed {self.seed})"


@dataclass(frozen=True, eq=False)
class AssociationTask:
    """The columns of a dataset that go with success. It uses none of the study's models, and no policy sees it."""

    subject: DatasetModel
    sample: Sample
    seed: int

    @property
    def keys(self) -> list[str]:
        names = list(self.sample.features)  # A fingerprint ignores how they are spelled.
        return [digest_of(algorithms_digest(), self.subject.fingerprint, "associations", names, self.seed)]

    def run(self, data: SharedData) -> list[Any]:
        return [associations(self.sample, self.seed)]

    def __str__(self) -> str:
        return f"{self.subject.dataset}, the columns that go with success (seed {self.seed})"


@dataclass(frozen=True, eq=False)
class Hindsight:
    """What a study has worked out from every label. A policy gets only the parts that its entry lists.

    Attributes:
        scores: Every row's cross-validated score, if a policy needs them.
        score_keys: The keys of the folds behind `scores`, which stand for them in a result's key.
    """

    rule: Whitelist
    fitted_curve: ErrorModel | None = None
    printed_curve: ErrorModel | None = None
    scores: Scores | None = None
    score_keys: tuple[str, ...] = ()

    def facts(self, labels: Outcomes) -> dict[Told, object]:
        return {
            Told.RANDOM_SIZE: labels,
            Told.FITTED_CURVE: self.fitted_curve,
            Told.PRINTED_CURVE: self.printed_curve,
            Told.LABELS: labels,
            Told.CROSS_VALIDATED_SCORES: self.scores,
            Told.WHITELIST_RULE: self.rule,
        }

    def key_parts(self, told: tuple[Told, ...]) -> list[str]:
        """These facts as text. Those that follow from the labels alone are already in the data's key."""
        parts = {
            Told.FITTED_CURVE: self.fitted_curve,
            Told.PRINTED_CURVE: self.printed_curve,
            Told.CROSS_VALIDATED_SCORES: self.score_keys,
            Told.WHITELIST_RULE: self.rule,
        }
        return [repr(parts[fact]) for fact in told if fact in parts]


@dataclass(frozen=True, eq=False)
class Arm:
    """A policy at one goal."""

    policy: NamedPolicy
    goal: Goal

    def new_loop(self, hindsight: Hindsight, labels: Outcomes, stakes: Stakes = PLAIN) -> Loop:
        policy = self.policy.build(hindsight.facts(labels))
        may_repeat = hindsight.rule.replacement and Told.WHITELIST_RULE in self.policy.entry.told
        return Loop(
            len(labels), self.goal, policy, policy_name=self.policy.name, may_repeat=may_repeat, stakes=stakes
        )


@dataclass(frozen=True, eq=False)
class ReplicationTask:
    """Several arms on one seed. Those that open the same rows share their fits.

    Attributes:
        terms_fingerprint: It stands for the costs, values or customers, which travel with the data.
        is_mapped: Whether the results keep the rows that were attempted, for a map.
    """

    subject: DatasetModel
    rep: int
    seed: int
    arms: tuple[Arm, ...]
    hindsight: Hindsight
    lateness: Lateness = ON_TIME
    terms_fingerprint: str = ""
    is_mapped: bool = False

    @property
    def keys(self) -> list[str]:
        return [self._key(arm) for arm in self.arms]

    def _key(self, arm: Arm) -> str:
        told = self.hindsight.key_parts(arm.policy.entry.told)
        settings = (asdict(arm.goal), asdict(self.lateness), self.terms_fingerprint, self.is_mapped)
        return self.subject.key("replication", self.seed, arm.policy.identity, settings, told)

    def run(self, data: SharedData) -> list[Any]:
        trainer = Trainer(data.candidates, self.subject.learner, self.seed, data.offline)
        loops = (arm.new_loop(self.hindsight, data.labels, data.stakes) for arm in self.arms)
        return [simulate(loop, trainer, data.labels, self.lateness, self.is_mapped) for loop in loops]

    def __str__(self) -> str:
        return f"{self.subject}, replication {self.rep} (seed {self.seed})"
