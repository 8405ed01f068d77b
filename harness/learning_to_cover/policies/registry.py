"""The policies' names, and what each is told in hindsight. It imports nothing, so reports can use it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    summary: str
    hindsight: str = ""


_CURVE = "the learning curve"
POLICIES = {
    "no-learning": Entry(
        "One random batch, of the smallest size that reaches the target with the stated confidence.",
        "the number of successes in the pool",
    ),
    "algorithm1-printed": Entry("Algorithm 1, with the fit that the paper prints for the dataset.", _CURVE),
    "algorithm1": Entry(
        "The paper's schedule, fixed in advance from the fitted whitelist failure rate.", _CURVE
    ),
    "semi-adaptive": Entry("Algorithm 1, with the last batch sized for the successes still needed.", _CURVE),
    "adaptive": Entry("Algorithm 1 solved again in every round, for the successes still needed.", _CURVE),
    "calibrated": Entry(
        "A random pilot, then batches drawn with known chances, then the shortest run of the ranking that "
        "its own outcomes show to be enough."
    ),
    "fully-learned": Entry(
        "A benchmark: rows ranked by five-fold cross-validation and opened best first, up to the target.",
        "every label",
    ),
}
DEFAULT_POLICIES = ("no-learning", "algorithm1", "calibrated", "fully-learned")
NEED_A_FIT = ("algorithm1", "semi-adaptive", "adaptive")
