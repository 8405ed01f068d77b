"""Why Algorithm 1 misses: each round's failure rate, taken from the plan to the pool one change at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from learning_to_cover.common.seeds import stream
from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.learning.learner import one_class, stratified_folds
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.algorithm1 import Algorithm1
from learning_to_cover.policies.policy import Goal, no_rows
from learning_to_cover.study.digest import digest_of
from learning_to_cover.study.simulation import play
from learning_to_cover.study.tasks import FOLDS, DatasetModel, SharedData
from learning_to_cover.theory import ErrorModel

_SOURCE_DIGEST = digest_of(Path(__file__).read_text(encoding="utf-8"))  # So that no stale result is used.


@dataclass(frozen=True)
class CausesTask:
    """One campaign of Algorithm 1, diagnosed.

    Its result has these failure rates for each round:

    - `planned`: the fitted curve at the attempts made so far.
    - `small_batches`: the whitelist of a model that learned from as many attempts, made in the curve's small
      batches, with the tried rows put back.
    - `large_batches`: the whitelist of the campaign's own model, with the tried rows put back.
    - `depleted`: that whitelist without the tried rows, which is the one that the batch is drawn from.
    - `filled`: the batch, in expectation. A short whitelist is filled up with the next-highest scores.
    - `actual`: the batch that was drawn.

    The rate of an empty whitelist is None.
    """

    subject: DatasetModel
    rep: int
    seed: int
    goal: Goal
    curve: ErrorModel
    rule: Whitelist
    small_batch: int

    @property
    def keys(self) -> list[str]:
        settings = (asdict(self.goal), asdict(self.curve), asdict(self.rule), self.small_batch)
        return [self.subject.key("causes", _SOURCE_DIGEST, self.seed, settings)]

    def run(self, data: SharedData) -> list[Any]:
        labels = data.labels
        trainer = Trainer(data.candidates, self.subject.learner, self.seed)
        loop = play(Algorithm1(self.curve, self.rule), self.goal, trainer, labels)
        batches = [each.attempted for each in loop.rounds]
        samples = [np.concatenate([no_rows(), *batches[:played]]) for played in range(len(batches))]
        small_samples = self._in_small_batches(data, [len(sample) for sample in samples])
        rounds = []
        for batch, sample, small_sample in zip(batches, samples, small_samples, strict=True):
            whitelist = self._whitelist(trainer, labels, sample)
            small_whitelist = self._whitelist(trainer, labels, small_sample)
            rates = {
                "planned": self.curve.failure(len(sample)),
                "small_batches": _failure(labels, small_whitelist, self._put_back(data, small_sample)),
                "large_batches": _failure(labels, whitelist, self._put_back(data, sample)),
                "depleted": _failure(labels, whitelist),
                "filled": _failure(labels, batch if len(whitelist) < len(batch) else whitelist),
                "actual": _failure(labels, batch),
            }
            rounds.append({"attempts": len(batch), "whitelist": len(whitelist), **rates})
        return [rounds]

    def _in_small_batches(self, data: SharedData, sizes: Sequence[int]) -> Iterator[Rows]:
        """The sample of the learning curve's loop, as it reaches each of these rising sizes."""
        rng = stream(self.seed, "small batches")
        unexplored = np.zeros(len(data.labels), dtype=bool)
        tried = no_rows()
        for size in sizes:
            while len(tried) < size:
                classifier = None
                if not one_class(data.labels[tried]):
                    classifier = self.subject.learner.fit(data.candidates, tried, data.labels[tried], rng)
                count = min(self.small_batch, size - len(tried))
                rows, _ = self.rule.draw(classifier, _untried(data.labels, tried), unexplored, count, rng)
                tried = np.concatenate([tried, rows])
            yield tried

    def _whitelist(self, trainer: Trainer, labels: Outcomes, sample: Rows) -> Rows:
        """The untried rows that a model of this sample lists. Without a model, that is all of them."""
        untried = _untried(labels, sample)
        classifier = trainer.classifier(sample, labels[sample])
        return untried if classifier is None else untried[classifier.above(untried, self.rule.threshold)]

    def _put_back(self, data: SharedData, sample: Rows) -> Rows:
        """The tried rows that would be listed if they were untried.

        A model remembers the rows that it learned from, so each is judged by one that did not see it.
        """
        outcomes = data.labels[sample]
        if one_class(outcomes):
            return sample
        rng = stream(self.seed, "put back", len(sample))
        folds = stratified_folds(outcomes, FOLDS, rng)
        listed = np.zeros(len(sample), dtype=bool)
        for fold in np.unique(folds):
            left_out = folds == fold
            seen = outcomes[~left_out]
            if one_class(seen):
                listed[left_out] = seen[0]
            else:
                classifier = self.subject.learner.fit(data.candidates, sample[~left_out], seen, rng)
                listed[left_out] = classifier.above(sample[left_out], self.rule.threshold)
        return sample[listed]

    def __str__(self) -> str:
        return f"{self.subject}, causes of misses {self.rep} (seed {self.seed})"


def _untried(labels: Outcomes, tried: Rows) -> Rows:
    return np.delete(np.arange(len(labels)), tried)


def _failure(labels: Outcomes, *parts: Rows) -> float | None:
    """The share of these rows that fail, or None if there are none."""
    rows = np.concatenate(parts)
    return 1 - float(labels[rows].mean()) if len(rows) else None
