import csv
import json
import re

import pandas as pd
import pytest

from learning_to_cover import Campaign
from learning_to_cover.campaign import batch_files, stored
from learning_to_cover.data.matching import Matcher
from tables import pdf_text, sites

FRAME = sites()
FRAME.insert(0, "site", [f"{i:05d}" for i in range(600)])
TRUTH = dict(zip(FRAME["site"], FRAME["enrolled"].map({True: "yes", False: "no"}), strict=True))
START = ("--id", "site", "--target", 100, "--periods", 3, "--model", "logistic")


@pytest.fixture
def folder(ltc, tmp_path):
    FRAME.drop(columns="enrolled").to_csv(tmp_path / "sites.csv", index=False)
    assert ltc("campaign", "start", tmp_path / "sites.csv", *START, "--out", tmp_path / "c").code == 0
    return tmp_path / "c"


def read(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def filled(path):
    batch = read(path)
    return batch.assign(outcome=batch["site"].map(TRUTH))


def fill(path):
    filled(path).to_csv(path, index=False)


def status(ltc, folder):
    return json.loads(ltc("campaign", "status", folder, "--json").out)


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.startswith(".")}


def test_a_batch_has_the_users_columns_and_next_gives_its_reasons(ltc, folder):
    batch = read(folder / "batch-1.csv")
    assert list(batch) == ["site", "size", "reach", "region", "outcome"] and set(batch["outcome"]) == {""}
    fill(folder / "batch-1.csv")
    out = ltc("campaign", "next", folder).out
    assert f"{(filled(folder / 'batch-1.csv')['outcome'] == 'yes').sum()} of 100 successes" in out
    assert "Expected yield" in out and "On course for the 95% asked." in out
    assert not set(batch["site"]) & set(read(folder / "batch-2.csv")["site"])


@pytest.mark.parametrize("form", ["xlsx", "utf-16 with semicolons"])
def test_a_spreadsheets_changes_make_no_difference(ltc, folder, tmp_path, form):
    ltc("campaign", "start", tmp_path / "sites.csv", *START, "--out", tmp_path / "clean")
    fill(tmp_path / "clean" / "batch-1.csv")
    ltc("campaign", "next", tmp_path / "clean")
    sheet = filled(folder / "batch-1.csv").sort_values("size").astype({"site": int}).rename(columns=str.title)
    sheet["Outcome"] = sheet["Outcome"].map({"yes": " TRUE", "no": "n "})
    if form == "xlsx":
        sheet.to_excel(path := tmp_path / "done.xlsx", index=False)
    else:
        sheet[["Outcome", "Site"]].to_csv(
            path := tmp_path / "done.txt", sep=";", encoding="utf-16", index=False
        )
    assert ltc("campaign", "next", folder, path).code == 0
    assert files(folder)["batch-2.csv"] == files(tmp_path / "clean")["batch-2.csv"]
    before = files(folder)
    again = ltc("campaign", "next", folder, path)
    assert again.code == 0 and "already recorded" in again.err and files(folder) == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda b: b.assign(outcome=""), "no outcomes yet"),
        (lambda b: b.assign(outcome=["", *b["outcome"][1:]]), "no outcome for 1 row"),
        (lambda b: b.iloc[2:], "no outcome for 2 rows"),
        (lambda b: b.assign(outcome=["maybe", *b["outcome"][1:]]), r"'maybe' for id '\d+' \(row 2\)"),
        (lambda b: b.assign(site=["77777", *b["site"][1:]]), r"in no batch: '77777' \(row 2\)"),
        (lambda b: pd.concat([b, b.iloc[:1]]), "Repeated ids"),
        (lambda b: b.drop(columns="outcome"), "Unknown column 'outcome'"),
    ],
)
def test_a_bad_file_is_explained_and_nothing_changes(ltc, folder, spoil, message):
    spoil(filled(folder / "batch-1.csv")).to_csv(folder / "batch-1.csv", index=False)
    before = files(folder)
    result = ltc("campaign", "next", folder)
    assert result.code == 2 and re.search(message, result.err)
    assert files(folder) == before


def test_rows_not_attempted_cost_nothing(ltc, folder):
    batch = filled(folder / "batch-1.csv")
    batch.loc[:2, "outcome"] = ["skip", "Drop", ""]
    batch.to_csv(folder / "batch-1.csv", index=False)
    assert ltc("campaign", "next", folder, "--blank", "skip").code == 0
    now = status(ltc, folder)
    assert (now["attempts"], now["untried"]) == (len(batch) - 3, 600 - len(batch) + 2)


def test_next_twice_and_start_twice_lose_nothing(ltc, folder):
    fill(folder / "batch-1.csv")
    assert ltc("campaign", "next", folder).code == 0
    before = files(folder)
    assert "batch-2.csv has no outcomes yet" in ltc("campaign", "next", folder).err
    assert (
        "already holds" in ltc("campaign", "start", folder.parent / "sites.csv", *START, "--out", folder).err
    )
    assert files(folder) == before


@pytest.mark.parametrize("writes", [0, 1, 2])
def test_stopping_before_any_write_loses_nothing(ltc, folder, tmp_path, monkeypatch, writes):
    ltc("campaign", "start", tmp_path / "sites.csv", *START, "--out", tmp_path / "clean")
    for each in (folder, tmp_path / "clean"):
        fill(each / "batch-1.csv")
    ltc("campaign", "next", tmp_path / "clean")
    allowed, write = iter(range(writes)), stored.write_atomically

    def dying(path, content):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(stored, "write_atomically", dying)
        patch.setattr(batch_files, "write_atomically", dying)
        assert ltc("campaign", "next", folder).code == 130
    assert ltc("campaign", "next", folder).code == 0
    assert files(folder) == files(tmp_path / "clean")


def test_a_mistyped_outcome_is_corrected_by_command_or_by_editing(ltc, folder):
    fill(folder / "batch-1.csv")
    ltc("campaign", "next", folder)
    batch, successes = read(folder / "batch-1.csv"), status(ltc, folder)["successes"]
    first, second = batch.index[batch["outcome"] == "no"][:2]
    assert "no is now yes" in ltc("campaign", "correct", folder, int(batch["site"][first]), "yes").err
    batch.loc[second, "outcome"] = "yes"
    batch.to_csv(folder / "batch-1.csv", index=False)
    before = files(folder)["batch-2.csv"]
    assert ltc("campaign", "next", folder).code == 0
    assert status(ltc, folder)["successes"] == successes + 2
    assert ltc("campaign", "replan", folder).code == 0
    assert (
        status(ltc, folder)["batch_file"].endswith("batch-2-2.csv") and files(folder)["batch-2.csv"] == before
    )
    fill(folder / "batch-2-2.csv")
    assert "already has outcomes" in ltc("campaign", "replan", folder).err


def test_a_users_file_in_the_way_is_kept(ltc, folder):
    (folder / "batch-2.csv").write_text("mine")
    fill(folder / "batch-1.csv")
    assert "batch-2-2.csv" in ltc("campaign", "next", folder).out
    assert (folder / "batch-2.csv").read_text() == "mine"


def test_a_changed_table_is_noted_and_not_used(ltc, folder, tmp_path):
    clean = tmp_path / "clean"
    ltc("campaign", "start", tmp_path / "sites.csv", *START, "--out", clean)
    fill(clean / "batch-1.csv")
    assert "has changed" not in ltc("campaign", "next", clean).err
    (folder.parent / "sites.csv").write_text("site,size\n1,2\n")
    fill(folder / "batch-1.csv")
    result = ltc("campaign", "next", folder)
    assert result.code == 0 and "has changed" in result.err
    assert files(folder)["batch-2.csv"] == files(clean)["batch-2.csv"]


def test_a_change_to_a_cards_table_is_noted(ltc, folder, tmp_path):
    (tmp_path / "card.toml").write_text('format = 1\nfile = "sites.csv"\n')
    ltc("campaign", "start", tmp_path / "card.toml", *START, "--out", tmp_path / "d")
    assert "has changed" not in ltc("campaign", "status", tmp_path / "d").err
    (tmp_path / "sites.csv").write_text("site,size\n1,2\n")
    assert "sites.csv has changed" in ltc("campaign", "status", tmp_path / "d").err


def test_formulas_stay_text_and_labels_stay_out(ltc, tmp_path):
    frame = FRAME.assign(site="=A" + FRAME["site"], region="@" + FRAME["region"], outcome=FRAME["reach"] > 0)
    frame.to_csv(tmp_path / "t.csv", index=False)
    ltc("campaign", "start", tmp_path / "t.csv", *START, "--label", "enrolled", "--out", tmp_path / "c")
    path = tmp_path / "c" / "batch-1.csv"
    header, *rows = csv.reader(path.read_text().splitlines())
    assert header == ["site", "size", "reach", "region", "outcome", "ltc_outcome"]
    assert all(row[0].startswith("'=") and row[3].startswith("'@") for row in rows)
    assert min(float(row[1]) for row in rows) < 0
    read(path).assign(ltc_outcome="no").to_csv(path, index=False)
    assert ltc("campaign", "next", tmp_path / "c").code == 0


def test_earlier_attempts_train_the_model_and_are_not_offered_again(ltc, folder, tmp_path):
    FRAME.iloc[:150].astype({"site": int}).to_csv(tmp_path / "old.csv", index=False)
    offline = ("--offline", tmp_path / "old.csv", "--label", "enrolled", "--out", tmp_path / "o")
    result = ltc("campaign", "start", tmp_path / "sites.csv", *START, *offline)
    assert "150 candidates" in result.err and "earlier outcomes" in result.out
    assert status(ltc, tmp_path / "o")["untried"] == 450
    assert read(tmp_path / "o" / "batch-1.csv")["site"].astype(int).min() >= 150


@pytest.mark.parametrize(
    ("ids", "typed", "rows"),
    [
        (["007", "008"], "7", {0}),
        (["007", "07"], "7", {0, 1}),
        (["007", "7"], "7", {1}),
        (["12", "13"], "12.0", {0}),
        (["1234", "5"], "1,234", {0}),
        (["AB-1", "x"], "ab-1", {0}),
        (["123456789012", "923456789012"], "1.23457E+11", {0}),
        (["123456789012", "123456789013"], "1.23457E+11", {0, 1}),
        (["1234567890123456789", "5"], "1234567890123450000", {0}),
        (["10", "20"], "1", set()),
    ],
)
def test_reformatted_ids(ids, typed, rows):
    assert Matcher({each: row for row, each in enumerate(ids)}).rows(typed) == rows


def recorded(folder):
    return Campaign.load(folder).history()


@pytest.mark.parametrize("name", ["c/batch-1.csv", "c/batch-1.xlsx", "done.csv"])
def test_an_old_file_never_undoes_what_came_after_it(ltc, folder, name):
    path, first = folder.parent / name, filled(folder / "batch-1.csv")
    write = pd.DataFrame.to_excel if path.suffix == ".xlsx" else pd.DataFrame.to_csv
    first.loc[25:, "outcome"] = "skip"
    write(first, path, index=False)
    assert ltc("campaign", "next", folder, path).code == 0
    fill(folder / "batch-2.csv")
    ltc("campaign", "next", folder)
    ltc("campaign", "correct", folder, first["site"][0], "drop")
    before = recorded(folder)
    assert not before.index.is_unique  # a skipped row was offered again
    assert "Nothing has changed" in ltc("campaign", "next", folder, path).err
    assert recorded(folder).equals(before)
    first.loc[1, "outcome"] = before.loc[first["site"][1], "outcome"] = "drop"
    write(first, path, index=False)
    assert ltc("campaign", "next", folder, path).code == 0
    assert recorded(folder).equals(before)


def test_a_skipped_row_that_was_attempted_after_all_keeps_its_outcome(ltc, folder):
    first = filled(folder / "batch-1.csv")
    first.loc[25:, "outcome"] = "skip"
    first.to_csv(folder / "batch-1.csv", index=False)
    ltc("campaign", "next", folder)
    second = filled(folder / "batch-2.csv").set_index("site")
    site = min(set(first["site"]) & set(second.index))
    assert "Do not attempt it again" in ltc("campaign", "correct", folder, site, "yes").err
    second.loc[site, "outcome"] = "skip"
    second.to_csv(folder / "batch-2.csv")
    assert ltc("campaign", "next", folder).code == 0
    assert recorded(folder).loc[site].tolist() == [1, "yes"]


def test_a_workbook_beside_the_batch_is_found_and_watched(ltc, folder):
    batch = filled(folder / "batch-1.csv")
    batch.to_excel(folder / "batch-1.xlsx", index=False)
    batch.assign(outcome="drop").to_csv(folder / "batch-1.csv", index=False)
    assert "give different outcomes" in ltc("campaign", "next", folder).err
    batch.assign(outcome="").to_csv(folder / "batch-1.csv", index=False)
    assert "already has outcomes" in ltc("campaign", "replan", folder).err
    assert ltc("campaign", "next", folder).code == 0
    batch.loc[0, "outcome"] = "drop"
    batch.to_excel(folder / "batch-1.xlsx", index=False)
    assert ltc("campaign", "next", folder).code == 0
    assert list(recorded(folder)["outcome"]) == list(batch["outcome"])


def test_a_row_that_is_left_out_of_a_batch_file_gets_a_note(ltc, folder):
    path = folder / "batch-1.csv"
    filled(path).to_csv(path, index=False)
    path.write_text(path.read_text() + "\nNote: checked by phone\n")
    result = ltc("campaign", "next", folder)
    assert result.code == 0
    assert "of batch-1.csv: remarks below the table" in result.err


def test_one_running_sheet_serves_every_round(ltc, folder, tmp_path):
    sheet = FRAME.assign(outcome="").set_index("site")
    for period in (1, 2, 3):
        batch = filled(folder / f"batch-{period}.csv").set_index("site")
        sheet.loc[batch.index, "outcome"] = batch["outcome"]
        sheet.to_csv(tmp_path / "all.csv")
        assert ltc("campaign", "next", folder, tmp_path / "all.csv").code == 0
    assert recorded(folder)["outcome"].to_dict() == sheet.query("outcome != ''")["outcome"].to_dict()


def test_a_correction_is_announced_only_when_it_is_saved(ltc, folder):
    fill(folder / "batch-1.csv")
    ltc("campaign", "next", folder)
    read(folder / "batch-1.csv").iloc[:1].assign(outcome="drop").to_csv(folder / "batch-1.csv", index=False)
    filled(folder / "batch-2.csv").iloc[1:].to_csv(folder / "batch-2.csv", index=False)
    assert "Corrected" not in ltc("campaign", "next", folder).err
    assert "--blank takes" in ltc("campaign", "next", folder, "--blank", "yes").err
    said = ltc("campaign", "next", folder, "--blank", "no").err
    assert "is now drop" in said and "stands" not in said


def test_a_campaign_moves_with_its_table(ltc, folder, tmp_path):
    assert tmp_path.name not in (folder / "campaign.json").read_text()
    (moved := tmp_path / "moved").mkdir()
    folder = folder.rename(moved / "c")
    (moved / "sites.csv").write_text("site,size\n1,2\n")
    fill(folder / "batch-1.csv")
    result = ltc("campaign", "next", folder)
    assert result.code == 0 and "has changed" in result.err


def test_a_column_that_is_constant_among_earlier_outcomes_keeps_its_value(ltc, folder, tmp_path):
    old = FRAME.iloc[:40].assign(region="North", reach=2.5, enrolled=["skip", "", *["yes", "no"] * 19])
    old.to_csv(tmp_path / "old.csv", index=False)
    offline = ("--offline", tmp_path / "old.csv", "--label", "enrolled", "--out", tmp_path / "o")
    assert ltc("campaign", "start", tmp_path / "sites.csv", *START, *offline).code == 0
    earlier = stored.load(tmp_path / "o" / "campaign.json").features.iloc[562:]
    assert earlier[["region", "reach"]].to_numpy().tolist() == [["north", 2.5]] * 38


def test_a_partly_attempted_table_needs_no_ids(ltc, tmp_path):
    path = tmp_path / "t.csv"
    FRAME.assign(enrolled=FRAME["site"].map(TRUTH)[:100]).to_csv(path, index=False)
    offline = ("--offline", path, "--label", "enrolled", "--out", tmp_path / "o")
    assert ltc("campaign", "start", path, *START[2:], *offline).code == 0
    assert list(stored.load(tmp_path / "o" / "campaign.json").ids) == list(range(101, 601))


def test_the_report_of_a_failed_campaign_says_why(ltc, tmp_path):
    campaign = Campaign(FRAME[["size", "reach"]], target=100, periods=2, model="logistic")
    campaign.tell(FRAME["enrolled"][campaign.ask()])
    campaign.tell({}, skipped=(last := campaign.ask()))
    campaign.save(tmp_path)
    ltc("report", tmp_path)
    text = pdf_text(tmp_path / "report.pdf")
    assert "Goal: 100 successes" in text and "The rounds ran out" in text and f"{len(last)} went" in text
