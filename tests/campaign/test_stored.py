"""A campaign saved in format 1 must open in every later release. Never write tests/stored anew."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from learning_to_cover import Campaign
from learning_to_cover.campaign import stored
from tables import sites

TABLE = sites(200).set_axis([f"{i:03d}" for i in range(200)])


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "stored" / "campaign-v1", tmp_path / "c")


def test_it_opens_whole(folder):
    campaign = Campaign.load(folder)
    first, second = (pd.read_csv(folder / f"batch-{n}.csv", dtype=str).set_index("site") for n in (1, 2))
    status = campaign.status()
    state = stored.load(folder / "campaign.json")
    assert (status.target, status.periods, status.risk, state.model) == (45, 3, 0.05, "logistic")
    assert (status.attempts, status.successes, status.untried, status.hit_probability) == (50, 24, 129, 0.95)
    assert campaign.history()["outcome"].to_dict() == first["outcome"].to_dict()
    assert list(campaign.ask()) == list(second.index)
    assert list(state.ids) == list(TABLE.index[:180])
    assert list(state.offline) == list(TABLE["enrolled"][180:])
    assert state.loop.rounds[0].batch.chances.sum() == pytest.approx(52, abs=0.01)
    features = state.features
    assert list(features["size"]) == list(TABLE["size"]) and list(features["region"]) == list(TABLE["region"])
    assert list(np.flatnonzero(features["reach"].isna())) == list(range(0, 200, 17))
    assert features["opened"][1] == pd.Timestamp("2020-02-07")


def test_saving_it_again_keeps_every_key_and_value(folder):
    path = folder / "campaign.json"
    before = json.loads(path.read_text())
    Campaign.load(folder).save(folder / "again.json")
    after = json.loads((folder / "again.json").read_text())
    del before["versions"], after["versions"]
    added = {"format_version": 2, "policy": "calibrated", "expected_rate": None, "changes": []}
    added |= {"capacity": None, "outside": {"ids": [], "outcomes": []}, "terms": None}
    added["rounds"] = [each | {"estimates": None} for each in before["rounds"]]
    added["sheets"] = before["sheets"] | {
        "files": [each | {"copies": {}} for each in before["sheets"]["files"]]
    }
    added["sheets"] |= {"format": "csv", "words": {}, "reading": {}}
    assert after == before | added


def test_opening_it_leaves_the_file_as_it_is(ltc, folder):
    before = (folder / "campaign.json").read_bytes()
    assert "On course for the 95% asked." in ltc("campaign", "status", folder).out
    assert (folder / "campaign.json").read_bytes() == before


@pytest.mark.parametrize("recorded", [1, 2])
def test_it_goes_on_from_between_two_batches(folder, recorded):
    path = folder / "campaign.json"
    content = json.loads(path.read_text())
    second = content["rounds"][1]
    second["outcomes"] = ["yes" if TABLE["enrolled"][label] else "no" for label in second["ids"]]
    del content["rounds"][recorded:], content["sheets"]["files"][recorded:]
    path.write_text(json.dumps(content))

    campaign = Campaign.load(folder)
    assert not campaign.status().waiting and not campaign.done
    while not campaign.done:
        campaign.tell(TABLE["enrolled"][campaign.ask()])
    assert campaign.status().reached


def test_it_can_be_finished(ltc, folder):
    for period in (2, 3):
        batch = pd.read_csv(path := folder / f"batch-{period}.csv", dtype=str)
        estimate = ["estimated_chance"] if period == 3 else []  # Round 2's file was already out.
        assert list(batch) == ["site", "size", "reach", "region", "opened", *estimate, "outcome"]
        batch.assign(outcome=batch["site"].map(TABLE["enrolled"])).to_csv(path, index=False)
        assert ltc("campaign", "next", folder).code == 0
    campaign = Campaign.load(folder)
    told = campaign.history().query("outcome in ('yes', 'no')")
    assert campaign.done and campaign.status().successes == TABLE["enrolled"][told.index].sum()
