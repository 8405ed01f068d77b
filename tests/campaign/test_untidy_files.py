import json

import openpyxl
import pandas as pd
import pytest

from learning_to_cover import TableOptions, load_pool
from learning_to_cover.campaign.batch_formats import batch_workbook
from learning_to_cover.data import read_table
from learning_to_cover.policies.marks import WORDS, mark_of
from tables import pdf_text, sites

FRAME = sites()
FRAME.insert(0, "site", [f"{i:05d}" for i in range(600)])
TRUTH = dict(zip(FRAME["site"], FRAME.pop("enrolled").map({True: "WAHR", False: "não"}), strict=True))


def start(ltc, tmp_path, *flags):
    FRAME[:500].to_csv(tmp_path / "sites.csv", index=False)
    goal = ("--target", "8%", "--periods", 2, "--model", "logistic", "--out", tmp_path / "c")
    assert ltc("campaign", "start", tmp_path / "sites.csv", *goal, *flags).code == 0
    return tmp_path / "c"


def status(ltc, folder):
    return json.loads(ltc("campaign", "status", folder, "--json").out)


def fill(path, blank=0):
    batch = read_table(path).cells
    batch["outcome"] = batch["site"].map(TRUTH)
    batch.loc[batch.index < blank, "outcome"] = ""
    write = batch.to_excel if path.suffix == ".xlsx" else batch.to_csv
    write(path, index=False)
    return batch


@pytest.mark.parametrize("policy", ["calibrated", "certified"])
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_untidy_campaign(ltc, tmp_path, form, policy):
    folder = start(ltc, tmp_path, "--id", "site", "--format", form, "--policy", policy, "--capacity", 120)
    fill(folder / f"batch-1.{form}", blank=4)
    assert ltc("campaign", "next", folder, "--blank", "pending").code == 0
    assert status(ltc, folder)["pending"] == 4
    fill(folder / f"batch-1.{form}", blank=2)
    assert status(ltc, folder)["pending"] == 2
    settled = ltc("campaign", "next", folder)
    assert "Settled 2 pending rows" in settled.err and "stands" not in settled.err

    FRAME[500:].to_csv(tmp_path / "more.csv", index=False, sep=";", decimal=",")
    assert ltc("campaign", "add", folder, tmp_path / "more.csv").code == 0
    assert "repeats ids" in ltc("campaign", "add", folder, tmp_path / "more.csv").err
    (tmp_path / "own.csv").write_text("site,outcome\n500,won\n501,pending\n")
    assert ltc("campaign", "record", folder, tmp_path / "own.csv", "--success", "won").code == 0
    assert ltc("campaign", "correct", folder, "00501", "Won").code == 0
    assert list(fill(folder / f"batch-2.{form}"))[-2:] == ["estimated_chance", "outcome"]
    assert ltc("campaign", "next", folder).code == 0

    assert ltc("campaign", "amend", folder, "--target", 130, "--periods", 4).code == 0
    third = fill(folder / f"batch-3.{form}")
    assert list(third["region"]) == list(FRAME.set_index("site")["region"][third["site"]])
    other_form = {"csv": "xlsx", "xlsx": "csv"}[form]
    (folder / f"batch-1.{other_form}").write_bytes((folder / f"batch-1.{form}").read_bytes())
    fill(folder / f"batch-1.{other_form}", blank=1)
    assert ltc("campaign", "next", folder).code == 0
    now = status(ltc, folder)
    assert (now["pending"], now["outside_attempts"]) == (1, 2)
    assert ltc("report", folder).code == 0
    text = " ".join(pdf_text(folder / "report.pdf").split())
    assert "still pending" in text and "100 candidates were added" in text


def test_adding_without_ids_numbers_on_and_a_refusal_changes_nothing(ltc, tmp_path):
    folder = start(ltc, tmp_path)
    FRAME[500:501].to_csv(tmp_path / "one.csv", index=False)
    assert "numbered from 501" in ltc("campaign", "add", folder, tmp_path / "one.csv").err
    before = (folder / "campaign.json").read_bytes()
    assert "cell for cell" in ltc("campaign", "add", folder, tmp_path / "one.csv").err
    FRAME[501:].drop(columns="reach").to_csv(tmp_path / "bad.csv", index=False)
    assert "no column 'reach'" in ltc("campaign", "add", folder, tmp_path / "bad.csv").err
    assert (folder / "campaign.json").read_bytes() == before


def test_text_stays_text_in_a_workbook(tmp_path):
    ids = ["007", "=1+1", "https://example.org", "<r>x</r>", "a\x01b", "{=A1}"]
    table = pd.DataFrame({"id": ids, "=note": [*ids[:-1], "x" * 40_000], "outcome": ""})
    (tmp_path / "b.xlsx").write_bytes(batch_workbook(table, "estimated_chance"))
    sheet = openpyxl.load_workbook(tmp_path / "b.xlsx").active
    assert all(cell.data_type == "s" and not cell.hyperlink for cell in (*sheet["A"], *sheet["B"]))
    assert sheet.freeze_panes == "B2" and "pending" in sheet.data_validations.dataValidation[0].formula1
    assert list(read_table(tmp_path / "b.xlsx").cells["id"]) == ids


def test_other_languages_are_read_in_outcomes_only():
    assert {WORDS[mark_of(word)] for word in ("VRAI", "si\u0301", "Sì", "sim", "WAAR")} == {"yes"}
    assert {WORDS[mark_of(word)] for word in ("NÃO", "nao", "onwaar", "FALSO", "nein")} == {"no"}
    assert mark_of("s") is None
    frame = pd.DataFrame({"open": ["ja", "ja", "nein", "nein"], "won": ["oui", "non", "oui", "non"]})
    pool = load_pool(frame, TableOptions(label="won"))
    assert list(pool.labels) == [True, False, True, False] and set(pool.features["open"]) == {"ja", "nein"}
