"""All there is to know about each built-in policy, in one entry.

An entry names its class and does not import it, so a report can read the registry without loading a model.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from learning_to_cover.policies.policy import Policy


class Told(Enum):
    """What a study can hand to a policy's class. The value says what a real campaign would not know of it."""

    RANDOM_SIZE = "how many random picks the target takes"
    FITTED_CURVE = "the learning curve"
    PRINTED_CURVE = "the learning curve, as the paper prints it"
    LABELS = "every label"
    CROSS_VALIDATED_SCORES = "scores learned from them"
    WHITELIST_RULE = ""  # A setting of the study, and no hindsight.


@dataclass(frozen=True)
class Entry:
    """A policy's description, how it is built and how it is drawn.

    Attributes:
        summary: What it does, in a sentence.
        maker: Its class, as `module:Name` inside this folder.
        told: The arguments of that class, in order.
        series: Its colour and marker, as an index for `typeset.style.series`. None for a user's policy.
        live: Whether a live campaign can run it.
        least_periods: The fewest rounds that it works with.
        proved: Whether its promise is the theorem of docs/certified.md.
        handles: Which of "costs", "values" and "customers" it can work with.
    """

    summary: str
    maker: str = ""
    told: tuple[Told, ...] = ()
    series: int | None = None
    live: bool = False
    least_periods: int = 1
    proved: bool = False
    handles: tuple[str, ...] = ("costs", "values", "customers")

    @property
    def hindsight(self) -> str:
        """What it is told that a real campaign would not know, in words. It is empty for most policies."""
        return ", and ".join(fact.value for fact in self.told if fact.value)

    def build(self, facts: Mapping[Told, object] | None = None) -> "Policy":
        """A new policy, handed the facts that this entry lists and no others."""
        policy_class = resolve_name(f"learning_to_cover.policies.{self.maker}")
        known = facts or {}
        return policy_class(*(known[fact] for fact in self.told))


POLICIES = {
    "no-learning": Entry(
        "One random batch, of the smallest size that reaches the target with the stated confidence.",
        maker="no_learning:NoLearning",
        told=(Told.RANDOM_SIZE, Told.WHITELIST_RULE),
        series=5,
    ),
    "no-model": Entry(
        "The calibrated policy with no model. It chooses by cost, value and overlap alone.",
        maker="no_model:NoModel",
        series=9,
        least_periods=2,
    ),
    "algorithm1-printed": Entry(
        "Algorithm 1, with the fit that the paper prints for the dataset.",
        maker="algorithm1:Algorithm1",
        told=(Told.PRINTED_CURVE, Told.WHITELIST_RULE),
        handles=(),
        series=3,
    ),
    "algorithm1": Entry(
        "The paper's schedule, fixed in advance from the fitted whitelist failure rate.",
        maker="algorithm1:Algorithm1",
        told=(Told.FITTED_CURVE, Told.WHITELIST_RULE),
        handles=(),
        series=1,
    ),
    "semi-adaptive": Entry(
        "Algorithm 1, with the last batch sized for the successes still needed.",
        maker="semi_adaptive:SemiAdaptive",
        told=(Told.FITTED_CURVE, Told.WHITELIST_RULE),
        handles=(),
        series=2,
    ),
    "adaptive": Entry(
        "Algorithm 1 solved again in every round, for the successes still needed.",
        maker="adaptive:Adaptive",
        told=(Told.FITTED_CURVE, Told.WHITELIST_RULE),
        handles=(),
        series=4,
    ),
    "greedy": Entry(
        "A random pilot, then the top of the ranking in each round. It sizes the last batch by trusting "
        "the model's probabilities.",
        maker="greedy:Greedy",
        series=7,
        least_periods=2,
    ),
    "calibrated": Entry(
        "A random pilot, then batches drawn with known chances, then the shortest run of the ranking that "
        "its own outcomes show to be enough.",
        maker="calibrated.policy:Calibrated",
        series=0,
        live=True,
        least_periods=2,
    ),
    "certified": Entry(
        "A random pilot, then a batch in which each row is drawn on its own, then the rows that this draw "
        "proves to be enough.",
        maker="certified.policy:Certified",
        series=8,
        live=True,
        least_periods=2,
        proved=True,
        handles=("costs", "values"),
    ),
    "fully-learned": Entry(
        "A benchmark: rows ranked by five-fold cross-validation and opened best first, up to the target.",
        maker="fully_learned:FullyLearned",
        told=(Told.LABELS, Told.CROSS_VALIDATED_SCORES),
        series=6,
    ),
}
DEFAULT_POLICIES = ("no-learning", "algorithm1", "calibrated", "fully-learned")
LIVE_POLICIES = tuple(name for name, entry in POLICIES.items() if entry.live)
_USERS_POLICY = Entry("A policy of your own.")


def entry_for(name: str) -> Entry:
    """The entry of a built-in policy, or the one that stands for any policy of a user's."""
    return POLICIES.get(name, _USERS_POLICY)
