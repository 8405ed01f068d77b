"""The theorem itself: on tiny pools, every draw is played and the exact chance of a miss is added up."""

from dataclasses import dataclass, fields, replace
from itertools import product

import numpy as np
import pytest

from learning_to_cover.policies.certified import certificate
from learning_to_cover.policies.certified.certificate import Draw, certified_rows

RISKS = (0.01, 0.05, 0.3, 0.5)
ALL_IN = 1e9  # The certificate cuts a guess down to the largest that it allows.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Tiny:
    labels: np.ndarray
    chances: np.ndarray
    target: int
    rates: np.ndarray
    values: np.ndarray | None = None

    def brought_by(self, rows):
        return (self.labels if self.values is None else self.labels * self.values)[rows].sum()

    def unread(self, read):
        return np.setdiff1d(np.arange(len(self.labels)), read.rows)

    def for_each_rate(self, guesses):
        return np.tile(guesses, (len(self.rates), 1))


def every_draw(pool):
    """Each draw that leaves the target unmet, with its probability and the successes still needed."""
    for coins in product([False, True], repeat=len(pool.labels)):
        drawn = np.array(coins)
        needed = pool.target - pool.brought_by(drawn)
        if needed > 0:
            probability = np.where(drawn, pool.chances, 1 - pool.chances).prod()
            yield Draw(pool.chances, drawn, drawn & pool.labels, pool.values), probability, needed


def miss_chance(pool, reader, risk):
    total = 0.0
    for draw, probability, needed in every_draw(pool):
        rows = certified_rows(draw, reader, pool.rates, needed, risk)
        assert not draw.drawn[rows].any() and len(set(rows)) == len(rows)
        total += probability * (pool.brought_by(rows) < needed)
    return total


def honest(pool):
    """It reads the likeliest drawn first, and guesses the success rate that it has seen."""

    def reader(read):
        unread = pool.unread(read)
        rate = (read.succeeded.sum() + 1) / (read.drawn.sum() + 2)
        return unread[[np.argmax(pool.chances[unread])]], pool.for_each_rate([rate])

    return reader


def erratic(pool):
    """It reads a few rows at a time, with guesses in and out of range. What it has read seeds its choices."""

    def reader(read):
        rng = np.random.default_rng([len(read.rows), *read.rows, *read.drawn.astype(int)])
        rows = rng.permutation(pool.unread(read))[: rng.integers(1, 4)]
        return rows, rng.uniform(-1, 3, (len(pool.rates), len(rows)))

    return reader


def hostile(pool):
    """It knows every label, reads the failures first, and stakes all that it may on each."""

    def reader(read):
        rows = np.argsort(pool.labels, kind="stable")
        return rows, pool.for_each_rate(np.full(len(rows), ALL_IN))

    return reader


def scheming(pool):
    """It knows every label, and adapts: it banks successes while they still leave the target unmet."""

    def reader(read):
        unread = pool.unread(read)
        wants_success = pool.brought_by(read.rows) < pool.target - 1
        row = unread[np.argmax(pool.labels[unread] == wants_success)]
        guess = 0.5 if pool.labels[row] and not read.drawn.any() else ALL_IN
        return np.array([row]), pool.for_each_rate([guess])

    return reader


def random_pool(seed):
    rng = np.random.default_rng(seed)
    successes = rng.integers(1, 5)
    labels = rng.permutation(np.arange(7) < successes)
    chances = rng.uniform(0.02, np.where(labels, 0.4, 0.9))
    rates = np.exp(rng.uniform(-3, 1, rng.integers(1, 4)))
    return Tiny(labels, chances, rng.integers(max(successes - 1, 1), successes + 1), rates)


def trap(none_drawn, successes=1, rates=(1.0,)):
    """Five failures, all left undrawn with the chance `none_drawn`, and successes that are hardly ever drawn."""
    labels = np.arange(5 + successes) >= 5
    chances = np.where(labels, 1e-4, 1 - none_drawn ** (1 / 5))
    return Tiny(labels, chances, successes, np.array(rates))


def worst_trap(risk):
    pools = [trap(share * risk) for share in (0.5, 0.99, 1.02, 1.5)]
    return max(miss_chance(pool, hostile(pool), risk) for pool in pools)


@pytest.mark.parametrize("make_reader", [honest, erratic, hostile, scheming])
def test_no_reader_misses_more_often_than_the_risk(make_reader):
    shares_of_risk = []
    for seed, risk in enumerate(RISKS * 3):
        pool = random_pool(seed)
        shares_of_risk.append(miss_chance(pool, make_reader(pool), risk) / risk)
    assert 0 < max(shares_of_risk) <= 1 + ROUNDING


@pytest.mark.parametrize("make_reader", [honest, erratic, hostile, scheming])
def test_no_reader_misses_a_total_of_values_more_often_than_the_risk(make_reader):
    for seed, risk in enumerate(RISKS * 2):
        pool = random_pool(seed)
        values = np.random.default_rng(seed).choice([0, 0.25, 1, 4], 7)
        pool = replace(pool, values=values, target=values[pool.labels].sum())
        assert miss_chance(pool, make_reader(pool), risk) <= risk + ROUNDING


def test_with_values_the_bound_is_as_tight_and_fails_when_weakened(monkeypatch):
    values = np.array([1, 2, 3, 0.5, 1, 0.001])
    below, above = (replace(trap(share * 0.05), values=values, target=0.001) for share in (0.99, 1.02))
    assert 0.049 < miss_chance(below, hostile(below), 0.05) <= 0.05
    assert miss_chance(above, hostile(above), 0.05) <= 0.05
    monkeypatch.setattr(certificate, "_threshold", lambda risk: -np.log(1.03 * risk))
    assert miss_chance(above, hostile(above), 0.05) > 0.05


@pytest.mark.parametrize("risk", [1e-6, *RISKS])
def test_a_hostile_reader_can_spend_nearly_all_the_risk_and_no_more(risk):
    assert 0.98 * risk < worst_trap(risk) <= risk


@pytest.mark.parametrize("make_reader", [hostile, scheming])
def test_the_bound_is_as_tight_with_several_rates_and_several_successes_needed(make_reader):
    pool = trap(0.95 * 0.05, successes=3, rates=(0.005, 0.01, 0.02))
    assert 0.9 * 0.05 < miss_chance(pool, make_reader(pool), 0.05) <= 0.05


@pytest.mark.parametrize("risk", RISKS)
def test_that_check_fails_when_the_threshold_is_weakened_by_three_percent(risk, monkeypatch):
    threshold = certificate._threshold
    monkeypatch.setattr(certificate, "_threshold", lambda risk: threshold(risk) - np.log(1.03))
    assert worst_trap(risk) > risk


def test_a_threshold_drawn_at_random_would_break_the_promise(monkeypatch):
    """The threshold is log(u / risk). A larger u misses less, so the right ends of u's range err low."""
    risk = 0.2
    pool = trap(0.99 * risk)
    misses = []
    for uniform in (0.2, 0.4, 0.6, 0.8, 1.0):
        monkeypatch.setattr(certificate, "_threshold", lambda risk, uniform=uniform: np.log(uniform / risk))
        misses.append(miss_chance(pool, hostile(pool), risk))
    assert 1.5 * risk < np.mean(misses) <= risk * (1 + np.log(1 / risk))


def test_a_reader_that_saw_the_draw_could_break_the_promise():
    labels = np.arange(7) == 6
    pool = Tiny(labels, np.where(labels, 0.01, 0.6), 1, np.ones(1))
    total = 0.0
    for draw, probability, needed in every_draw(pool):
        order = np.lexsort([draw.drawn, labels])
        answer = (order, pool.for_each_rate(np.full(7, ALL_IN)))
        rows = certified_rows(draw, lambda _, answer=answer: answer, pool.rates, needed, 0.2)
        total += probability * (not labels[rows].any())
    assert total > 0.7


def test_the_reader_is_handed_copies_of_what_it_has_read_and_nothing_else():
    rng = np.random.default_rng(0)
    drawn, labels = rng.random((2, 30)) < 0.5
    draw = Draw(np.full(30, 0.5), drawn, labels)  # It even holds the outcomes of the rows not drawn.
    order = rng.permutation(30)
    handed = []

    def reader(read):
        handed.append(read)
        return order[len(read.rows) :][:4], np.zeros((1, min(4, 30 - len(read.rows))))

    last_batch = certified_rows(draw, reader, np.ones(1), needed=30, risk=0.05)
    assert list(last_batch) == list(order[~drawn[order]])
    assert [len(read.rows) for read in handed] == list(range(0, 30, 4))
    for read in handed:
        rows = order[: len(read.rows)]
        arrays = [getattr(read, each.name) for each in fields(read)]
        expected = [rows, drawn[rows], (drawn & labels)[rows]]
        assert [array.tolist() for array in arrays] == [array.tolist() for array in expected]
        assert all(array.base is None for array in arrays)


@pytest.mark.parametrize("rows", [[], [0], [1, 1], [-1]])
def test_a_reader_must_name_unread_rows_once(rows):
    def reader(read):
        chosen = np.array(rows if len(read.rows) else [0], dtype=np.intp)
        return chosen, np.zeros((1, len(chosen)))

    nothing = np.zeros(3, dtype=bool)
    with pytest.raises(ValueError, match="unread rows"):
        certified_rows(Draw(np.full(3, 0.5), nothing, nothing), reader, np.ones(1), 1, 0.05)
