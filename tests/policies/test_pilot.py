"""The first batch, with and without a user's guess of the success rate."""

import numpy as np
import pytest

from learning_to_cover import InputError
from learning_to_cover.learning.candidates import Candidates
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.registry import POLICIES
from tables import candidates, sites

POOL, _ = candidates(sites(5000))


def pilot(goal, policy="calibrated", pool=POOL):
    loop = Loop(pool.size, goal, POLICIES[policy].build())
    return len(loop.ask(Trainer(pool, None, 0)).rows)


@pytest.mark.parametrize("policy", ["calibrated", "certified", "greedy"])
def test_a_lower_expected_rate_gives_a_larger_pilot(policy):
    sizes = [pilot(Goal(100, 3, 0.05, rate), policy) for rate in (1, 0.3, 0.1, 0.03)]
    assert (np.diff(sizes) >= 0).all()
    assert 0 < 2 * sizes[0] < sizes[-1]


@pytest.mark.parametrize("periods", [2, 3, 5])
def test_an_absurdly_low_guess_leaves_rows_for_later_rounds(periods):
    assert pilot(Goal(100, periods, 0.05, 1e-12)) < 0.75 * POOL.size


def test_more_rounds_take_a_smaller_pilot():
    assert pilot(Goal(100, 2, 0.05)) > pilot(Goal(100, 3, 0.05)) > pilot(Goal(100, 5, 0.05))


def test_the_pilot_stops_growing_with_the_pool():
    def pilot_among(rows):
        blank = Candidates(np.zeros((rows, 1), dtype=np.float32), np.zeros((rows, 0), dtype=int), rows)
        return pilot(Goal(1_000, 3, 0.05), pool=blank)

    assert pilot_among(5_000) < pilot_among(30_000) == pilot_among(300_000)


@pytest.mark.parametrize("rate", [None, 0.001, 1])
@pytest.mark.parametrize("target", [1, 5, 12])
def test_the_pilot_fits_a_tiny_pool(rate, target):
    tiny, _ = candidates(sites(12))
    assert 1 <= pilot(Goal(target, 3, 0.05, rate), pool=tiny) <= 12


@pytest.mark.parametrize("rate", [0, -0.1, 5, float("nan")])
def test_an_expected_rate_must_be_a_share(rate):
    with pytest.raises(InputError, match="expected rate"):
        Goal.checked(100, 3, 0.05, rate)
