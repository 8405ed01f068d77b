import json
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.naive_bayes import GaussianNB

from learning_to_cover import Campaign, InputError, ShortfallWarning, run_study
from learning_to_cover.campaign import stored
from tables import sites

FRAME = sites().set_axis([f"site {i}" for i in range(600)])
FEATURES, OUTCOMES = FRAME.drop(columns="enrolled"), FRAME["enrolled"]


def begin(features=FEATURES, **settings):
    return Campaign(features, **{"target": 100, "model": "logistic"} | settings)


def finish(campaign, outcomes=OUTCOMES):
    while not campaign.done:
        campaign.tell(outcomes.loc[campaign.ask()])
    return campaign


@pytest.mark.parametrize(("policy", "rate"), [("calibrated", None), ("certified", "10%")])
def test_a_live_campaign_is_the_simulated_one(tmp_path, no_pdf, policy, rate):
    study = run_study(
        FRAME, label="enrolled", target=100, policies=policy, expected_rate=rate, reps=2, jobs=1, out=tmp_path
    )
    assert len(study.replications) == 2
    for row in study.replications.itertuples():
        status = finish(begin(model="forest", seed=row.seed, policy=policy, expected_rate=rate)).status()
        assert (status.attempts, status.successes) == (row.attempts, row.successes)


def test_asking_twice_gives_the_same_batch_and_order_of_telling_is_free():
    first, second = begin(), begin()
    assert first.ask().equals(first.ask()) and first.ask().equals(second.ask())
    first.tell(OUTCOMES.loc[first.ask()])
    second.tell(OUTCOMES.loc[second.ask()[::-1]].astype(int).to_dict())
    assert first.ask().equals(second.ask())


INDEXES = {
    "text": FRAME.index,
    "numbers": pd.Index(np.arange(600)[::-1] * 3),
    "times": pd.date_range("2026-01-01", periods=600, freq="h"),
    "tuples": pd.MultiIndex.from_product([["a", "b"], range(300)], names=["x", "y"]),
}


@pytest.mark.parametrize("kind", INDEXES)
def test_saving_at_every_step_changes_nothing(tmp_path, kind):
    features, outcomes = FEATURES.set_axis(INDEXES[kind]), OUTCOMES.set_axis(INDEXES[kind])
    features["opened"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(600) * 37 % 500, unit="D")
    features.iloc[::7] = features.iloc[::7].assign(reach=np.nan, region=None, opened=pd.NaT)
    campaign, path = begin(features), tmp_path / "saved.json"
    while not campaign.done:
        batch = campaign.ask()
        campaign.save(path)
        campaign = Campaign.load(path)
        assert campaign.ask().equals(batch)
        campaign.tell(outcomes.loc[batch])
        campaign.save(path)
        campaign = Campaign.load(path)
    unbroken = finish(begin(features), outcomes)
    assert campaign.status() == unbroken.status() and campaign.history().equals(unbroken.history())


def test_bad_outcomes_are_refused_and_nothing_is_recorded():
    campaign = begin()
    with pytest.raises(InputError, match="Call ask"):
        campaign.tell(OUTCOMES)
    told = OUTCOMES.loc[campaign.ask()]
    for bad, message in [
        (OUTCOMES, "Not in the batch"),
        (told.iloc[1:], f"No outcome for {told.index[0]}"),
        (told.astype(object).where(told), "Blank or unreadable"),
        (told * 2, "Blank or unreadable"),
        (pd.concat([told, told.iloc[:1]]), "told twice"),
        (told.to_numpy(), "must be a Series"),
    ]:
        with pytest.raises(InputError, match=message):
            campaign.tell(bad)
    assert campaign.status().attempts == 0 and campaign.ask().equals(told.index)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"target": 601}, "600 candidates"),
        ({"target": 0}, "target"),
        ({"periods": 1}, "periods"),
        ({"risk": 5}, "risk"),
        ({"seed": -1}, "seed"),
        ({"policy": "greedy"}, "calibrated or certified"),
        ({"expected_rate": 5}, "expected rate"),
        ({"expected_rate": "0%"}, "expected rate"),
        ({"expected_rate": "few%"}, "expected rate"),
        ({"expected_rate": "nan"}, "expected rate"),
        ({"features": FEATURES.set_axis([0] * 600)}, "repeats"),
        ({"offline": FEATURES}, "together"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        begin(**settings)


def test_skipped_rows_return_and_dropped_rows_do_not():
    campaign = begin(target=590)
    batch = campaign.ask()
    campaign.tell(OUTCOMES.loc[batch[10:]], skipped=batch[:5], dropped=batch[5:10])
    with pytest.warns(ShortfallWarning, match="cannot give"):
        later = finish(campaign).history().query("period > 1").index
    assert set(batch[:10]) & set(later) == set(batch[:5])
    assert campaign.status().attempts == 595
    with pytest.raises(InputError, match="short of its target"):
        campaign.ask()


def test_a_correction_with_replan_undoes_the_mistake():
    right, wrong = begin(), begin()
    truth = OUTCOMES.loc[right.ask()]
    right.tell(truth)
    wrong.tell(truth.loc[wrong.ask()] ^ (np.arange(len(truth)) < 9))
    asked = wrong.ask()
    wrong.correct(truth.iloc[:9])
    assert wrong.ask().equals(asked) and "corrected" in wrong.status().rounds[-1].reason
    wrong.correct({}, replan=True)
    assert wrong.ask().equals(right.ask())
    with pytest.raises(InputError, match="none to correct"):
        wrong.correct({"nobody": True})


def test_offline_outcomes_steer_the_pilot_and_do_not_count(tmp_path):
    earlier = sites(300, seed=5)
    earlier["region"] = earlier["region"].str.upper()
    campaign = begin(offline=earlier.drop(columns="enrolled"), offline_outcomes=earlier["enrolled"])
    assert campaign.status().successes == 0
    campaign.save(tmp_path)
    saved = stored.load(tmp_path / "campaign.json")
    assert list(saved.features["region"].cat.categories) == ["east", "north", "south"]
    assert OUTCOMES.loc[campaign.ask()].mean() > OUTCOMES.mean() + 0.1
    assert finish(campaign).status().reached


def test_opening_a_campaign_imports_no_model(tmp_path, monkeypatch):
    (tmp_path / "named_in_a_campaign.py").write_text("from sklearn.naive_bayes import GaussianNB as Name")
    monkeypatch.syspath_prepend(tmp_path)
    campaign = begin(model=GaussianNB())
    campaign.tell(OUTCOMES.loc[campaign.ask()])
    campaign.save(tmp_path)
    path = tmp_path / "campaign.json"
    assert Campaign.load(path, model=GaussianNB()).ask().equals(campaign.ask())
    path.write_text(json.dumps(json.loads(path.read_text()) | {"model": "named_in_a_campaign:Name"}))
    assert Campaign.load(path).status().attempts > 0
    with pytest.raises(InputError, match="never runs code"):
        Campaign.load(path).ask()
    assert "named_in_a_campaign" not in sys.modules


def test_other_files_are_never_replaced_and_damage_is_named(tmp_path):
    (mine := tmp_path / "notes.json").write_text("{}")
    with pytest.raises(InputError, match="not a saved campaign"):
        begin().save(mine)
    begin().save(path := tmp_path / "one.json")
    with pytest.raises(InputError, match="another campaign"):
        begin(target=7).save(path)
    content = json.loads(path.read_text())
    for change, message in [
        ({"format_version": 3}, "Upgrade"),
        ({"policy": "os:getcwd"}, "damaged.*calibrated or certified"),
        ({"changes": [{"kind": "other"}]}, r"damaged \(changes.0: "),
        ({"ids": [1]}, "damaged"),
        ({"rounds": 3}, r"damaged \(rounds: "),
        ({"sheets": {"id_column": "site"}}, r"damaged \(sheets.outcome_column: "),
    ]:
        path.write_text(json.dumps(content | change))
        with pytest.raises(InputError, match=message):
            Campaign.load(path)


def test_running_a_script_again_does_not_wipe_the_saved_outcomes(tmp_path):
    campaign = begin()
    campaign.tell(OUTCOMES.loc[campaign.ask()])
    campaign.save(f"{tmp_path}/trial/")
    with pytest.raises(InputError, match="more rounds"):
        begin().save(tmp_path / "trial" / "campaign.json")
    assert Campaign.load(tmp_path / "trial").status() == campaign.status()
