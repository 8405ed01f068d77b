from itertools import combinations, product

import pytest

from learning_to_cover.study.verdicts import HitRate, random_picks_chance


@pytest.mark.parametrize(
    ("hits", "trials", "verdict"),
    [
        (100, 100, "confirmed"),
        (99, 100, "consistent"),
        (90, 100, "consistent"),
        (89, 100, "missed"),
        (6, 6, "consistent"),
    ],
)
def test_the_verdict_follows_the_interval(hits, trials, verdict):
    assert HitRate.sampled(hits, trials).verdict(0.05) == verdict


def test_an_exact_chance_is_confirmed_or_missed():
    assert HitRate.exact(0.9).verdict(0.1) == "confirmed"
    assert HitRate.exact(0.8995).verdict(0.1) == "missed"


def test_rounding_never_carries_a_number_across_the_promise():
    assert HitRate.sampled(96, 100).text(0.05) == "96% (90–99%)"
    assert HitRate.sampled(99, 100).text(0.05) == "99.0% (94.6–100.0%)"
    assert HitRate.exact(0.9512).text(0.05) == "95.1% (exact)"
    assert HitRate.exact(0.89996).text(0.1) == "89.996% (exact)"


@pytest.mark.parametrize("replacement", [False, True])
def test_the_chance_of_random_picks_is_that_of_enumeration(replacement):
    labels = [1, 1, 1, 0, 0, 0, 0]
    draws = list(product(labels, repeat=4) if replacement else combinations(labels, 4))
    share = sum(sum(draw) >= 2 for draw in draws) / len(draws)
    assert random_picks_chance(7, 3, 2, 4, replacement=replacement) == pytest.approx(share)
