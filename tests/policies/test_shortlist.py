import numpy as np
import pytest

from learning_to_cover.learning.logistic import Logistic
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.calibrated import outlook
from learning_to_cover.policies.calibrated.policy import Calibrated
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.stakes.stakes import PLAIN, Stakes
from learning_to_cover.study.simulation import simulate
from tables import candidates, sites

POOL, LABELS = candidates(sites(4_000))
COSTS = Stakes(costs=np.linspace(1, 2, len(LABELS)))


class Recording(Logistic):
    def __init__(self):
        self.shortlists = []

    def cross_fit_best(self, pool, rows, outcomes, rng, shortlist):
        self.shortlists.append(shortlist)
        return super().cross_fit_best(pool, rows, outcomes, rng, shortlist)


def shortlists_in_a_campaign(target, stakes=PLAIN):
    learner = Recording()
    loop = Loop(len(LABELS), Goal(target, 2, 0.05), Calibrated(), policy_name="calibrated", stakes=stakes)
    simulate(loop, Trainer(POOL, learner, seed=0), LABELS)
    return learner.shortlists


def test_a_small_pool_gets_no_shortlist():
    assert shortlists_in_a_campaign(130) == []


def test_a_small_target_in_a_large_pool_gets_one(monkeypatch):
    monkeypatch.setattr(outlook, "_LEAST_SHORTLIST", 3_000)
    monkeypatch.setattr(outlook, "_SHORTLIST_MARGIN", 5)
    assert shortlists_in_a_campaign(130) == [3_000]


@pytest.mark.parametrize(("target", "stakes"), [(500, PLAIN), (130, COSTS)], ids=["large target", "costs"])
def test_there_is_none_where_a_low_score_may_be_needed(monkeypatch, target, stakes):
    monkeypatch.setattr(outlook, "_LEAST_SHORTLIST", 3_000)
    monkeypatch.setattr(outlook, "_SHORTLIST_MARGIN", 5)
    assert shortlists_in_a_campaign(target, stakes) == []
