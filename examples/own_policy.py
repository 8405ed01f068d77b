"""Your own policy, set against two built-in ones. docs/your-own-policy.md explains it."""

from pathlib import Path

import numpy as np

from learning_to_cover import Situation, run_study

SITES = Path(__file__).with_name("sites.csv")


class TopRanked:
    """Attempt as many of the best-scored candidates as successes are needed, and more in the last round."""

    def __init__(self, last_round_margin: int = 3) -> None:
        self.last_round_margin = last_round_margin

    def choose(self, situation: Situation) -> np.ndarray:
        size = situation.needed
        if situation.periods_left == 1:
            size *= self.last_round_margin

        candidates = situation.random("order").permutation(situation.available)
        scores = situation.scores()
        if scores is None:  # There is no model until the outcomes hold a success and a failure.
            return candidates[:size]

        best_first = np.argsort(-scores[candidates], kind="stable")
        return candidates[best_first[:size]]


if __name__ == "__main__":
    policies = [TopRanked(), "greedy", "calibrated"]
    study = run_study(SITES, label="enrolled", target=60, policies=policies, models="logistic", reps=20)
    print(study.summary[["policy", "attempts", "hit_rate"]].to_string(index=False))
    print(f"Report: {study.report}")
