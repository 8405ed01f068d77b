"""What the paper's policies share: a batch size from an error model, and rows from the whitelist."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from learning_to_cover.learning.whitelist import ONE_CLASS, Whitelist
from learning_to_cover.policies.policy import Batch, Situation
from learning_to_cover.theory import ErrorModel


@dataclass(frozen=True)
class Scheduled(ABC):
    """`hindsight_curve` is the learning curve, which a real campaign would not know in advance.

    The paper has neither a capacity nor pending rows, so these policies plan for neither.
    """

    hindsight_curve: ErrorModel
    rule: Whitelist = field(default_factory=Whitelist)

    @abstractmethod
    def size(self, situation: Situation) -> int: ...

    def choose(self, situation: Situation) -> Batch:
        trainer, available = situation.trainer, situation.available
        classifier = trainer.classifier(situation.tried, situation.outcomes)
        explored = self.rule.explored(
            trainer.pool, available, len(situation.tried), situation.random("explore")
        )
        size = self.size(situation)
        rows, events = self.rule.draw(classifier, available, explored, size, situation.random("draw"))
        stuck = classifier is None and len(situation.tried) > 0
        return Batch(rows, (*events, ONE_CLASS) if stuck else events)
