"""Live campaigns on tables with text."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from learning_to_cover import Campaign, InputError
from learning_to_cover.campaign import stored
from learning_to_cover.data.encoding import text_columns
from papers import papers


def features_and_outcomes(**settings):
    table = papers(**settings).set_index("paper")
    return table.drop(columns="included"), table["included"]


def saved_features(folder):
    return stored.load(folder / "campaign.json").features


@pytest.mark.parametrize("language", ["English", "Thai"])
def test_a_saved_campaign_asks_for_the_same_batch(tmp_path, language):
    features, outcomes = features_and_outcomes(rows=800, language=language)
    features.loc["P0-3", "title"] = None
    campaign = Campaign(features, target=35)
    campaign.tell(outcomes[campaign.ask()])
    campaign.save(tmp_path)
    batch = campaign.ask()
    assert Campaign.load(tmp_path).ask().equals(batch)
    assert outcomes[batch].mean() > 0.7


def test_offline_text_guides_the_first_batch():
    features, outcomes = features_and_outcomes(rows=800)
    offline, offline_outcomes = features_and_outcomes(rows=80, seed=1)
    campaign = Campaign(features, target=35, offline=offline, offline_outcomes=offline_outcomes)
    assert outcomes[campaign.ask()].mean() > 0.5


@pytest.mark.parametrize("title", ["mouse", "2024", None])
def test_one_added_or_offline_row_is_text_too(tmp_path, title):
    features, _ = features_and_outcomes()
    row = pd.DataFrame({"title": [title], "pages": [7]}, index=["new"])
    offline = pd.concat([row, row.assign(pages=8)], ignore_index=True)
    campaign = Campaign(features, target=35, offline=offline, offline_outcomes=pd.Series([True, False]))
    campaign.add(row)
    with pytest.raises(InputError, match="repeated"):
        campaign.add(row)
    campaign.ask()
    campaign.save(tmp_path)
    saved = saved_features(tmp_path)
    assert text_columns(saved) == ["title"]
    assert saved["title"].fillna("").tolist()[200:] == [title or ""] * 3


def test_batch_files_show_the_text_as_it_was_typed(ltc, tmp_path):
    table = papers().drop(columns="included")
    table["title"] = table["title"].str.replace(" ", ',  "a"\n', n=1)
    table[:198].to_csv(tmp_path / "first.csv", index=False)
    table[198:].to_csv(tmp_path / "more.csv", index=False)
    folder = tmp_path / "campaign"
    settings = ("--id", "paper", "--target", 30, "--periods", 3, "--out", folder)
    start = ltc("campaign", "start", tmp_path / "first.csv", *settings)
    assert start.code == 0, start.err
    batch = pd.read_csv(folder / "batch-1.csv", index_col="paper")
    assert batch["title"].tolist() == table.set_index("paper")["title"][batch.index].tolist()
    assert ltc("campaign", "add", folder, tmp_path / "more.csv").code == 0
    assert saved_features(folder)["title"].str.contains(', "a" ').sum() == 200


def test_a_campaign_of_format_1_keeps_its_own_columns(ltc, tmp_path):
    """It was begun on `papers(60)`, and its titles were left out."""
    folder = shutil.copytree(Path(__file__).parents[1] / "stored" / "campaign-v1-text", tmp_path / "campaign")
    papers(30, seed=1).drop(columns="included").to_csv(tmp_path / "more.csv", index=False)
    assert ltc("campaign", "add", folder, tmp_path / "more.csv").code == 0
    first = pd.read_csv(folder / "batch-1.csv", index_col="paper")
    first["outcome"] = ["yes"] * 9 + ["no"] * (len(first) - 9)
    first.to_csv(folder / "batch-1.csv")
    assert ltc("campaign", "next", folder).code == 0
    assert list(saved_features(folder)) == ["pages"]
    assert pd.read_csv(folder / "batch-2.csv")["title"].notna().all()
