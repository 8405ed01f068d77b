"""What a campaign says of its chance, and whether the theorem still covers a certified one."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from learning_to_cover import Campaign
from learning_to_cover.campaign import stored
from tables import pdf_text, sites

FRAME = sites().set_axis([f"site {i}" for i in range(600)])
FEATURES, OUTCOMES = FRAME.drop(columns="enrolled"), FRAME["enrolled"]


def begin(**settings):
    return Campaign(FEATURES, **{"target": 120, "model": "logistic", "policy": "certified"} | settings)


def play_until_out(campaign, period):
    """Answer truly until the batch of this round is out, and return that batch."""
    while len(campaign.status().rounds) < period:
        if campaign.status().waiting:
            campaign.tell(OUTCOMES[campaign.ask()])
        campaign.ask()
    return campaign.ask()


def told(campaign, period, outcome):
    history = campaign.history()
    return history.index[(history["period"] == period) & (history["outcome"] == outcome)][0]


def reopened(campaign, folder):
    campaign.save(folder)
    again = Campaign.load(folder)
    assert again.status() == campaign.status()
    return again


@pytest.mark.parametrize(
    ("chance", "outlook"),
    [
        (0.95, "On course for the 95% asked."),
        (0.7, "The estimated chance that the pool holds enough successes is 70%."),
        (0.3, "The target is in doubt. The estimated chance that the pool holds enough successes is 30%."),
    ],
)
def test_a_middle_round_doubts_the_target_only_below_even_odds(chance, outlook):
    campaign = begin(policy="calibrated")
    play_until_out(campaign, 2)
    status = campaign.status()
    pilot, middle = status.rounds
    status = replace(status, rounds=(pilot, replace(middle, hit_probability=chance)))
    assert str(status).splitlines()[-1] == outlook
    assert status.theorem_applies is None


@pytest.mark.parametrize("periods", [2, 3, 4])
@pytest.mark.parametrize("has_offline", [False, True])
def test_saving_a_certified_campaign_changes_no_batch(tmp_path, periods, has_offline):
    settings = {"periods": periods, "expected_rate": "30%"}
    if has_offline:
        earlier = sites(100, seed=5)
        settings |= {"offline": earlier.drop(columns="enrolled"), "offline_outcomes": earlier["enrolled"]}
    unbroken, campaign = begin(**settings), begin(**settings)
    while not campaign.done:
        batch = campaign.ask()
        assert batch.equals(unbroken.ask())
        campaign = reopened(campaign, tmp_path)
        saved = stored.load(tmp_path / "campaign.json").loop.waiting
        assert np.array_equal(saved.chances, unbroken._state.loop.waiting.chances)
        campaign.tell(OUTCOMES[batch])
        unbroken.tell(OUTCOMES[batch])
    status = campaign.status()
    assert status.theorem_applies and (status.policy, status.expected_rate) == ("certified", 0.3)


@pytest.mark.parametrize(
    ("out", "period", "old", "new", "cause"),
    [
        (2, 1, "yes", "no", None),
        (2, 1, "no", "drop", None),
        (2, 1, "no", "skip", "changes the candidates that took part"),
        (3, 1, "no", "yes", None),
        (3, 2, "no", "yes", None),
        (3, 1, "yes", "no", "a success of round 1 was taken back"),
        (3, 2, "yes", "no", "a success of round 2 was taken back"),
        (3, 2, "no", "skip", "rows of round 2 were skipped"),
    ],
)
def test_which_corrections_end_the_proof(tmp_path, out, period, old, new, cause):
    campaign = begin()
    play_until_out(campaign, out)
    campaign.correct({told(campaign, period, old): new})
    play_until_out(campaign, 3)
    status = reopened(campaign, tmp_path).status()
    assert status.theorem_applies == (cause is None)
    assert ("at least 95%, proved" in str(status)) == (cause is None)
    assert status.hit_probability == (None if cause else 0.95)
    assert (cause or "The theorem applies") in str(status)


def test_a_correction_that_is_undone_is_harmless():
    campaign = begin()
    play_until_out(campaign, 3)
    label = told(campaign, 2, "yes")
    campaign.correct({label: "no"})
    campaign.correct({label: "yes"})
    assert campaign.status().theorem_applies


def test_changes_before_the_draw_are_harmless():
    campaign = begin(periods=4)
    pilot = campaign.ask()
    campaign.tell(OUTCOMES[pilot[2:]], skipped=pilot[:1], dropped=pilot[1:2])
    campaign.ask()
    campaign.correct({pilot[0]: "no", told(campaign, 1, "yes"): "skip"}, replan=True)
    play_until_out(campaign, 3)
    assert campaign.status().theorem_applies


@pytest.mark.parametrize("in_time", [True, False])
def test_a_skipped_row_of_the_draw_can_be_made_up_until_the_last_batch_is_out(in_time):
    campaign = begin()
    draw = play_until_out(campaign, 2)
    campaign.tell(OUTCOMES[draw[1:]], skipped=draw[:1])
    assert campaign.status().why_unproved == "rows of round 2 were skipped or dropped"
    if not in_time:
        campaign.ask()
    campaign.correct(OUTCOMES[draw[:1]])
    assert campaign.status().theorem_applies == in_time


@pytest.mark.parametrize("succeeds", [True, False])
def test_the_last_batch_may_be_cut_short_only_at_the_target(succeeds):
    campaign = begin()
    last = play_until_out(campaign, 3)
    campaign.tell(dict.fromkeys(last[:-1], succeeds), skipped=last[-1:])
    assert campaign.status().theorem_applies == campaign.status().reached == succeeds


@pytest.mark.parametrize("period", [2, 3])
def test_a_second_try_at_either_batch_ends_the_proof(tmp_path, period):
    campaign = begin()
    play_until_out(campaign, period)
    campaign.correct({}, replan=True)
    assert f"round {period} was planned again" in reopened(campaign, tmp_path).status().why_unproved


@pytest.mark.parametrize("out", [1, 2, 3])
def test_the_model_may_not_change_between_the_draw_and_the_last_batch(tmp_path, out):
    campaign = begin()
    play_until_out(campaign, out)
    campaign.save(tmp_path)
    changed = Campaign.load(tmp_path, model="forest")
    assert reopened(changed, tmp_path).status().theorem_applies == (out != 2)


def test_the_commands_and_the_report_say_where_the_proof_stands(ltc, tmp_path):
    FEATURES.to_csv(tmp_path / "sites.csv", index_label="site")
    folder = tmp_path / "c"
    goal = ("--target", 120, "--periods", 3, "--policy", "certified", "--expected-rate", "30%")
    ltc(
        "campaign",
        "start",
        tmp_path / "sites.csv",
        "--id",
        "site",
        *goal,
        "--model",
        "logistic",
        "--out",
        folder,
    )
    for period in (1, 2):
        path = folder / f"batch-{period}.csv"
        batch = pd.read_csv(path)
        batch.assign(outcome=batch["site"].map(OUTCOMES)).to_csv(path, index=False)
        result = ltc("campaign", "next", folder)
    assert "Probability of reaching the target: at least 95%, proved." in result.out
    failure = told(Campaign.load(folder), 1, "no")
    assert "would then no longer apply" in ltc("campaign", "correct", folder, failure, "yes").err

    assert "The theorem no longer applies" in ltc("campaign", "replan", folder).out
    status = json.loads(ltc("campaign", "status", folder, "--json").out)
    assert status["theorem_applies"] is False and "round 3 was planned again" in status["why_unproved"]
    assert ltc("report", folder).code == 0
    report = pdf_text(folder / "report.pdf")
    assert status["why_unproved"] in report and "expected rate of 30%" in report
    assert "on course" in report and "checked by simulation" not in report
