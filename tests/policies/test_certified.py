"""The certified policy meets the conditions of its theorem. test_certificate.py tests the theorem."""

from dataclasses import dataclass, replace

import joblib
import numpy as np
import pytest

from learning_to_cover.learning.candidates import Candidates
from learning_to_cover.learning.models import learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.policies.certified import policy as certified_policy
from learning_to_cover.policies.certified.certificate import certified_rows
from learning_to_cover.policies.certified.policy import Certified
from learning_to_cover.policies.certified.standing import CERTIFIED, INDEPENDENT_DRAW
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.rounds import Round
from learning_to_cover.study.simulation import play
from tables import candidates, sites

POOL, LABELS = candidates(sites(800))


def trainer(seed=0, pool=POOL, offline=None):
    return Trainer(pool, learner_for("logistic"), seed, offline)


def up_to_the_draw(goal, seed=0):
    """A loop whose waiting batch is the draw."""
    loop = Loop(POOL.size, goal, Certified())
    shared = trainer(seed)
    for _ in range(goal.periods - 2):
        loop.tell(LABELS[loop.ask(shared).rows])
    assert INDEPENDENT_DRAW in loop.ask(shared).events
    return loop


@dataclass
class Reading:
    """Hashes of the reader with all that it can reach and its rates, and then of each question and answer."""

    start: str
    steps: list[str]
    rows_read: list[np.ndarray]


def reading_of(loop, drawn, labels, monkeypatch):
    """What the reader sees and says if the draw had been `drawn`. It is made to read to the end."""
    readings = []

    def watched(draw, reader, rates, needed, risk):
        reading = Reading(joblib.hash((reader, rates, draw.chances, risk)), [], [])
        readings.append(reading)

        def watched_reader(read):
            answer = reader(read)
            reading.steps.append(joblib.hash((read, answer)))
            reading.rows_read.append(read.rows)
            return answer

        return certified_rows(draw, watched_reader, rates, 10**9, risk)

    monkeypatch.setattr(certified_policy, "certified_rows", watched)
    draw_round = Round(replace(loop.waiting, rows=drawn), labels[drawn].astype(np.intp))
    replace(loop, rounds=[*loop.rounds, draw_round], waiting=None).ask(trainer())
    (reading,) = readings
    return reading


@pytest.mark.parametrize("periods", [2, 3])
@pytest.mark.parametrize("step", [0, 1])
def test_the_reader_cannot_tell_apart_campaigns_that_differ_only_in_unread_rows(periods, step, monkeypatch):
    loop = up_to_the_draw(Goal(200, periods, 0.05))
    batch = loop.waiting
    first = reading_of(loop, batch.rows, LABELS, monkeypatch)

    took_part = loop.available[batch.chances[loop.available] < 1]
    unread = np.delete(took_part, first.rows_read[step])
    rng = np.random.default_rng(0)
    drawn_again = unread[rng.random(len(unread)) < batch.chances[unread] / 2]
    drawn = np.concatenate([drawn_again, batch.rows[~np.isin(batch.rows, unread)]])
    labels = LABELS.copy()
    labels[unread] = ~labels[unread]
    second = reading_of(loop, drawn, labels, monkeypatch)

    assert first.start == second.start
    assert first.steps[: step + 1] == second.steps[: step + 1]
    assert first.steps != second.steps


@pytest.mark.parametrize("periods", [2, 3])
def test_rows_are_drawn_independently_with_the_chances_recorded(periods):
    """The size of the draw has the mean and the spread of independent coins. An even draw has no spread."""
    surprises = []
    for seed in range(60):
        loop = up_to_the_draw(Goal(120, periods, 0.05), seed)
        chances = loop.waiting.chances[loop.available]
        assert chances.min() > 0
        assert set(loop.available[chances == 1]) <= set(loop.waiting.rows)
        surprises.append((len(loop.waiting.rows) - chances.sum()) / np.sqrt(chances @ (1 - chances)))
    assert np.mean(surprises) == pytest.approx(0, abs=0.45)
    assert np.std(surprises) == pytest.approx(1, abs=0.33)


@pytest.mark.parametrize("periods", [2, 3, 5])
@pytest.mark.parametrize("risk", [1e-6, 0.05, 0.5])
def test_it_draws_and_then_certifies_with_any_rounds_and_risk(periods, risk):
    loops = [play(Certified(), Goal(120, periods, risk), trainer(seed), LABELS) for seed in range(4)]
    finished = [loop for loop in loops if len(loop.rounds) == periods]
    assert finished
    for loop in finished:
        assert INDEPENDENT_DRAW in loop.rounds[-2].batch.events
        assert CERTIFIED in loop.rounds[-1].batch.events
    fewest_hits = {1e-6: 4, 0.05: 3, 0.5: 1}[risk]
    assert sum(loop.reached for loop in loops) >= fewest_hits


def test_a_smaller_risk_costs_more_and_a_good_model_leaves_most_rows_alone():
    costs = [len(play(Certified(), Goal(120, 3, risk), trainer(), LABELS).tried) for risk in (0.5, 1e-6)]
    assert costs[0] < costs[1]
    assert costs[0] < POOL.size / 2


@pytest.mark.parametrize("periods", [2, 3])
@pytest.mark.parametrize("misleading", [False, True])
def test_earlier_outcomes_keep_the_promise_even_if_wrong(periods, misleading):
    frame = sites(800)
    pool = Candidates.from_features(POOL.frame, size=600)
    labels, offline = np.split(frame["enrolled"].to_numpy(), [600])
    for seed in range(3):
        told = trainer(seed, pool, offline ^ misleading)
        assert play(Certified(), Goal(100, periods, 0.001), told, labels).reached


@pytest.mark.parametrize("periods", [2, 3, 5])
@pytest.mark.parametrize(("rows", "successes"), [(1, 1), (2, 1), (3, 3), (12, 5), (150, 1), (150, 150)])
def test_it_finds_every_success_of_a_tiny_or_one_class_pool(periods, rows, successes):
    pool = Candidates.from_features(POOL.frame.iloc[:rows])
    labels = np.arange(rows) < successes
    assert play(Certified(), Goal(successes, periods, 1e-6), trainer(0, pool), labels).reached


@pytest.mark.parametrize("periods", [2, 3])
def test_a_pool_with_no_success_is_attempted_whole_and_owned_up_to(periods):
    loop = play(Certified(), Goal(20, periods, 0.01), trainer(), np.zeros(POOL.size, dtype=bool))
    assert len(loop.tried) == POOL.size
    last = loop.rounds[-1].batch
    assert last.hit_probability is None or last.hit_probability < 0.5
