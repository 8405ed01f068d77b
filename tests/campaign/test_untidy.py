"""Pending rows, a capacity, amendments, added candidates and outside attempts, from Python."""

import json
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom
from sklearn.naive_bayes import GaussianNB

from learning_to_cover import Campaign, InputError, ShortfallWarning, load_pool
from learning_to_cover.campaign.change_words import described_changes
from learning_to_cover.campaign.status import status_of
from learning_to_cover.policies.policy import Batch
from tables import sites

FRAME = sites(340).set_axis([f"s{i}" for i in range(340)])
OUTCOMES = FRAME["enrolled"]
FEATURES, MORE = FRAME.drop(columns="enrolled")[:300], FRAME.drop(columns="enrolled")[300:]


def begin(features=FEATURES, **settings):
    return Campaign(features, **{"target": 50, "periods": 2, "model": "logistic"} | settings)


def at_last_batch(**settings):
    campaign = begin(**settings)
    campaign.tell(OUTCOMES[campaign.ask()])
    return campaign, campaign.ask()


def untried(campaign):
    return FEATURES.index.difference(campaign.history().index).difference(campaign.ask())


def test_pending_rows_count_are_listed_and_are_never_offered_again():
    campaign = begin(periods=3)
    batch = campaign.ask()
    campaign.tell(OUTCOMES[batch[3:]].to_dict() | {batch[2]: "Pending"}, pending=batch[:2])
    status = campaign.status()
    assert (status.attempts, status.pending, status.pending_ids) == (len(batch), 3, tuple(batch[:3]))
    assert f"3 attempts are pending: {', '.join(batch[:3])}." in str(status)
    assert json.loads(json.dumps(asdict(status)))["pending"] == 3
    assert not set(campaign.ask()) & set(batch)

    campaign.correct({batch[0]: True, batch[1]: False})
    assert campaign.status().successes == status.successes + 1
    assert list(campaign.history()["outcome"][:3]) == ["yes", "no", "pending"]
    assert described_changes(campaign._state) == [
        "After batch 2 was out, 2 pending rows were settled: 1 as yes, 1 as no."
    ]


@pytest.mark.parametrize("model", ["logistic", GaussianNB()])
def test_after_the_last_round_the_target_rests_on_pending_rows(tmp_path, model):
    campaign, batch = at_last_batch(model=model)
    campaign.tell({}, pending=batch)
    campaign.save(tmp_path)
    campaign = Campaign.load(tmp_path)  # A model of the user's is not named again.
    status = campaign.status()
    assert status.done and 0.5 < status.hit_probability <= 1
    assert "ended short" not in str(status) and "The estimated chance that they bring" in str(status)

    campaign.correct(dict.fromkeys(batch[1:], False))
    assert campaign.status().hit_probability == 0 and "ended short" in str(campaign.status())


def test_a_campaign_that_fell_short_says_how_to_go_on_and_does():
    campaign, batch = at_last_batch()
    campaign.tell(OUTCOMES[batch[:3]], skipped=batch[3:])
    assert "allow more rounds with `amend`, such as 3" in str(campaign.status())
    assert not campaign.status().warnings  # The last batch was not drawn at random.
    before = campaign.history()
    campaign.amend(periods=3)
    assert campaign.history().equals(before) and not campaign.status().warnings
    campaign.tell(OUTCOMES[campaign.ask()])
    assert campaign.status().reached


def test_a_campaign_with_no_candidate_left_points_to_add():
    campaign = begin(FEATURES[:20], target=15, periods=3)
    campaign.record(dict.fromkeys(FEATURES.index[:20], False))
    assert "To go on, bring in more candidates with `add`." in str(campaign.status())
    campaign.add(MORE)
    assert set(campaign.ask()) <= set(MORE.index)


def test_an_amendment_makes_the_waiting_probability_stale_until_it_is_replanned():
    campaign, batch = at_last_batch()
    campaign.amend(target=60)
    status = campaign.status()
    assert campaign.ask().equals(batch) and status.hit_probability is None
    assert "%" not in str(status) and "no longer holds" in str(status)
    campaign.amend(target=50)
    assert campaign.status().hit_probability >= 0.95
    campaign.amend(target=55)
    campaign.correct({}, replan=True)
    assert len(campaign.ask()) > len(batch) and campaign.status().hit_probability >= 0.95


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "nothing to amend"),
        ({"periods": 2}, "at least 3, not 2"),
        ({"target": 299}, "can give at most"),
        ({"risk": 5}, "risk must be"),
        ({"capacity": 0}, "capacity"),
        ({"capacity": 1, "target": 150}, r"at least \d+ rounds"),
    ],
)
def test_a_bad_amendment_changes_nothing(settings, message):
    campaign = begin(periods=3)
    for _ in range(2):
        campaign.tell(OUTCOMES[campaign.ask()])
    campaign.ask()
    before = campaign.status()
    with pytest.raises(InputError, match=message):
        campaign.amend(**settings)
    assert campaign.status() == before


@pytest.mark.filterwarnings("ignore::learning_to_cover.ShortfallWarning")
def test_a_capacity_holds_and_can_be_lifted():
    with pytest.raises(InputError, match="at least 5 rounds"):
        begin(capacity=12, periods=4)
    campaign = begin(capacity=10, periods=5)
    assert len(campaign.ask()) == 10 and "The capacity is 10 attempts a round." in str(campaign.status())
    campaign.amend(capacity="none", risk=0.1)
    assert campaign.status().capacity is None
    assert described_changes(campaign._state) == [
        "After batch 1 was out, the goal was amended: the risk from 0.05 to 0.1, the capacity from 10 to no limit."
    ]


def test_the_expected_rate_gives_the_rounds_that_random_picks_would_need(caplog):
    enough = next(rounds for rounds in range(1, 99) if binom.sf(49, 30 * rounds, 0.3) >= 0.95)
    begin(capacity=30, periods=enough, expected_rate=0.3)
    assert "random picks" not in caplog.text
    begin(capacity=30, periods=enough - 1, expected_rate=0.3)
    assert f"that takes {enough} rounds" in caplog.text


def test_a_middle_round_over_capacity_does_not_blame_the_pool():
    loop = begin(capacity=20, periods=3)._state.loop
    loop.waiting = Batch(np.arange(20), ("over_capacity",), "Why.", expected=8, hit_probability=0.3)
    assert "chance of reaching the target within the capacity is 30%" in str(status_of(loop))
    loop.waiting = replace(loop.waiting, events=())
    assert "pool holds enough successes is 30%" in str(status_of(loop))


def test_a_batch_that_the_capacity_cuts_short_warns():
    campaign = begin(capacity=26)
    with pytest.warns(ShortfallWarning):
        campaign.tell(OUTCOMES[campaign.ask()])
        campaign.ask()
    assert campaign.status().rounds[-1].over_capacity


def test_skipping_much_of_a_random_batch_warns_and_stays_in_the_status():
    campaign = begin()
    batch = campaign.ask()
    with pytest.warns(ShortfallWarning, match="drawn at random.*pending.*capacity") as caught:
        campaign.tell(OUTCOMES[batch[::2]], skipped=batch[1::2])
    assert str(caught[0].message) in str(campaign.status())
    campaign.correct(OUTCOMES[batch[3::2]])
    assert not campaign.status().warnings


def test_outside_attempts_count_and_bad_ones_are_refused_whole():
    campaign = begin(periods=3)
    told = campaign.ask()
    campaign.tell(OUTCOMES[told])
    first, second, third = untried(campaign)[:3]
    before = campaign.status()
    for bad, message in [
        ({"nobody": True}, "Not among the candidates: nobody"),
        ({told[0]: True}, "Use correct"),
        ({campaign.ask()[0]: True}, "waiting batch"),
        ({third: "skip"}, "not attempted"),
    ]:
        with pytest.raises(InputError, match=message):
            campaign.record({first: True} | bad)
    assert campaign.status() == before

    campaign.record({first: True, second: "pending", third: "drop"})
    status = campaign.status()
    assert (status.attempts, status.successes) == (before.attempts + 2, before.successes + 1)
    assert (status.outside_attempts, status.untried) == (2, before.untried - 3)
    assert campaign.history().loc[first].tolist() == [0, "yes"]


def test_added_rows_come_before_the_offline_rows():
    campaign = begin(offline=MORE[30:], offline_outcomes=OUTCOMES[330:])
    campaign.add(MORE[:30][["region", "reach", "size"]].assign(extra=1))
    features = campaign._state.features
    assert list(features) == list(FEATURES) and list(campaign._state.ids) == list(FRAME.index[:330])
    assert features.to_dict("list") == FRAME[list(FEATURES)].to_dict("list")


def test_added_columns_are_typed_like_the_campaigns():
    table = FEATURES.assign(
        grade=["1", "2", "x"] * 100, open=[True, False] * 150, since=pd.date_range("2020-01-01", periods=300)
    )
    campaign = begin(table)
    row = {
        "size": "$1,200.50",
        "reach": None,
        "region": "NORTH",
        "grade": 2,
        "open": True,
        "since": "25/12/2021",
    }
    campaign.add(pd.DataFrame(row, index=["a"]))
    campaign.add(table[:1].set_axis(["b"]).assign(region="west", size=3))
    features = campaign._state.features
    assert features.dtypes.map(lambda dtype: dtype.kind).equals(
        begin(table)._state.features.dtypes.map(lambda dtype: dtype.kind)
    )
    a, b = features.iloc[-2], features.iloc[-1]
    assert (a["size"], a["region"], a["grade"], a["since"]) == (
        1200.5,
        "north",
        "2",
        pd.Timestamp("2021-12-25"),
    )
    assert np.isnan(a["reach"]) and a["open"] == b["open"] == features["open"][0]
    assert (b["size"], b["region"]) == (3.0, "west")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (MORE.drop(columns="reach"), "no column reach"),
        (pd.concat([MORE, FEATURES[:1]]), "already in the campaign: s0"),
        (pd.concat([MORE, MORE[:1]]), "s300"),
        (MORE.assign(size="large"), "reads 'size' as numbers"),
        (MORE[:0], "no rows"),
        ([1], "must be a pandas DataFrame"),
    ],
)
def test_a_bad_addition_changes_nothing(more, message):
    campaign = begin()
    with pytest.raises(InputError, match=message):
        campaign.add(more)
    assert campaign.status().untried == len(campaign._state.features) == 300


def test_rows_of_a_file_without_ids_are_numbered_on(tmp_path):
    FEATURES.to_csv(tmp_path / "first.csv", index=False)
    MORE.to_csv(tmp_path / "more.csv", index=False)
    campaign = begin(load_pool(tmp_path / "first.csv", labelled=False))
    campaign.add(load_pool(tmp_path / "more.csv", labelled=False))
    assert list(campaign._state.ids) == list(range(1, 341))


@pytest.mark.parametrize(
    "change",
    [lambda c: c.amend(target=60), lambda c: c.add(MORE), lambda c: c.record({"s1": True})],
    ids=["amend", "add", "record"],
)
def test_a_changed_campaign_replaces_its_save_and_is_not_replaced_by_an_older_one(tmp_path, change):
    campaign = begin()
    campaign.save(tmp_path)
    older = Campaign.load(tmp_path)
    change(campaign)
    campaign.save(tmp_path)
    with pytest.raises(InputError, match="saving would lose"):
        older.save(tmp_path)
    assert Campaign.load(tmp_path).status() == campaign.status()
