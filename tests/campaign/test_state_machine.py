"""Any mix of a campaign's steps, against a plain record of what was told."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import settings, strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from learning_to_cover import Campaign, InputError
from learning_to_cover.campaign.change_words import described_changes
from tables import sites

FRAME = sites(200).set_axis([f"s{i}" for i in range(200)])
FEATURES = FRAME.drop(columns="enrolled")
FIRST_SIZE = 120
WORDS = st.sampled_from(["yes", "no", "pending", "skip", "drop"])
PICK = st.integers(0, 999)


class Machine(RuleBasedStateMachine):
    def __init__(self, policy):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.goal = {"target": 40, "periods": 3, "capacity": None}
        self.campaign = Campaign(FEATURES[:FIRST_SIZE], model="logistic", policy=policy, **self.goal)
        self.size = FIRST_SIZE
        self.words = {}  # the latest word for each label
        self.waiting = None
        self.rounds = 0

    def teardown(self):
        self.folder.cleanup()

    def labels(self, *words):
        return [label for label, word in self.words.items() if word in words]

    def free(self):
        return [label for label in FEATURES.index[: self.size] if self.words.get(label, "skip") == "skip"]

    @precondition(lambda self: not self.campaign.done)
    @rule()
    def ask(self):
        batch = list(self.campaign.ask())
        if self.waiting is None:
            assert len(set(batch)) == len(batch) <= (self.goal["capacity"] or self.size)
            assert set(batch) <= set(self.free())
            self.waiting = batch
        assert batch == self.waiting

    @precondition(lambda self: not self.campaign.done)
    @rule(pattern=st.lists(WORDS, min_size=2, max_size=5))
    def tell(self, pattern):
        self.ask()
        told = {label: pattern[place % len(pattern)] for place, label in enumerate(self.waiting)}
        pending = [label for label in told if told[label] == "pending"]
        self.campaign.tell({label: told[label] for label in told if label not in pending}, pending=pending)
        self.words |= told
        self.waiting = None
        self.rounds += 1

    @precondition(lambda self: self.words)
    @rule(pick=PICK, word=WORDS)
    def correct(self, pick, word):
        label = list(self.words)[pick % len(self.words)]
        self.campaign.correct({label: word})
        self.words[label] = word
        if self.waiting and label in self.waiting and word != "skip":
            self.waiting = [each for each in self.waiting if each != label] or None

    @precondition(lambda self: self.labels("pending"))
    @rule(every=st.integers(1, 3))
    def settle(self, every):
        settled = FRAME["enrolled"][self.labels("pending")[::every]]
        self.campaign.correct(settled)
        self.words |= settled.map({True: "yes", False: "no"}).to_dict()

    @rule(pick=PICK, word=WORDS)
    def record(self, pick, word):
        label = FEATURES.index[pick % self.size]
        if word != "skip" and label in self.free() and label not in (self.waiting or []):
            self.campaign.record({label: word})
            self.words[label] = word
        else:
            with pytest.raises(InputError):
                self.campaign.record({label: word})

    @rule(target_=st.integers(10, 70), periods=st.integers(2, 6), capacity=st.sampled_from([None, 15, 40]))
    def amend(self, target_, periods, capacity):
        try:
            self.campaign.amend(target=target_, periods=periods, capacity=capacity or "none")
        except InputError:
            return  # The invariant checks that a refusal changed nothing.
        self.goal = {"target": target_, "periods": periods, "capacity": capacity}

    @precondition(lambda self: self.size < len(FEATURES))
    @rule(count=st.integers(1, 20))
    def add(self, count):
        more = FEATURES[self.size : self.size + count]
        self.campaign.add(more)
        self.size += len(more)

    @rule()
    def save_and_load(self):
        before = self.campaign
        before.save(Path(self.folder.name))
        self.campaign = Campaign.load(self.folder.name)
        assert self.campaign.status() == before.status()
        assert self.campaign.history().equals(before.history())
        assert described_changes(self.campaign._state) == described_changes(before._state)

    @invariant()
    def the_counts_agree(self):
        status = self.campaign.status()
        assert {key: getattr(status, key) for key in self.goal} == self.goal
        assert status.attempts == len(self.labels("yes", "no", "pending"))
        assert status.successes == len(self.labels("yes"))
        assert sorted(status.pending_ids) == sorted(self.labels("pending"))
        assert status.untried == len(self.free())
        assert status.attempts == status.outside_attempts + sum(each.attempts or 0 for each in status.rounds)
        over = status.successes >= status.target or self.rounds >= status.periods or not self.free()
        assert status.done == (over and self.waiting is None)
        assert f"{status.successes} of {status.target} successes" in str(status)

    @invariant()
    def no_outcome_is_lost_and_no_row_is_attempted_twice(self):
        outcomes = self.campaign.history()["outcome"]
        taken = outcomes[outcomes != "skip"]
        assert taken.index.is_unique
        assert taken.to_dict() == {label: word for label, word in self.words.items() if word != "skip"}


@pytest.mark.filterwarnings("ignore::learning_to_cover.ShortfallWarning")
@pytest.mark.parametrize("policy", ["calibrated", "certified"])
def test_any_mix_of_steps_keeps_the_books(policy):
    run_state_machine_as_test(
        lambda: Machine(policy), settings=settings(max_examples=12, stateful_step_count=20)
    )
