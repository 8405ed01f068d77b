"""Campaigns with costs, values and customers, through the commands."""

import json

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from sklearn.metrics.pairwise import haversine_distances

from tables import sites

RANDOM = np.random.default_rng(1)
SITES = sites(260).set_axis(pd.Index([f"s{i}" for i in range(260)], name="site"))
SITES["price"] = RANDOM.integers(1, 900, 260)
SITES[["up", "across"]] = RANDOM.uniform([47, 2], [48, 3], (260, 2)).round(4)
OUTCOMES = SITES.pop("enrolled")
CUSTOMERS = pd.DataFrame(RANDOM.uniform([47, 2], [48, 3], (500, 2)).round(4), columns=["lat", "lon"])
CUSTOMERS["people"] = RANDOM.integers(1, 99, 500)
IS_NEAR = (
    6371.0088
    * haversine_distances(np.radians(SITES[["up", "across"]]), np.radians(CUSTOMERS[["lat", "lon"]]))
    <= 6
)
START = (
    "campaign",
    "start",
    "sites.csv",
    "--id",
    "site",
    "--periods",
    3,
    "--model",
    "logistic",
    "--out",
    "c",
)


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SITES[:220].to_csv("sites.csv")
    SITES[220:].to_csv("more.csv", sep=";", decimal=",")
    CUSTOMERS.to_csv("customers.csv", index=False)


def status(ltc):
    return json.loads(ltc("campaign", "status", "c", "--json").out)


def fill(path):
    batch = pd.read_csv(path)
    batch.assign(outcome=batch["site"].map(OUTCOMES)).to_csv(path, index=False)
    return list(batch["site"])


def people_near(labels):
    return CUSTOMERS["people"][IS_NEAR[SITES.index.get_indexer(labels)].any(axis=0)].sum()


def test_a_campaign_on_a_map_needs_its_files_only_once(ltc, tmp_path):
    places = ("--customers", "customers.csv", "--radius", 6, "--latitude", "up", "--longitude", "across")
    started = ltc(
        *START, *places, "--weight", "people", "--cost", "price", "--drop", "price", "--target", "30%"
    )
    assert started.code == 0
    (tmp_path / "customers.csv").unlink()
    tried = fill("c/batch-1.csv")
    assert f"for a total price of {SITES['price'][tried].sum():,}." in started.out
    assert ltc("campaign", "add", "c", "more.csv").code == 0
    assert "Expected gain: " in ltc("campaign", "next", "c").out
    assert ltc("campaign", "amend", "c", "--target", "40%").code == 0

    found = status(ltc)
    successes = [label for label in tried if OUTCOMES[label]]
    assert found["units"] == {"counts": "customers", "gain_name": "people", "cost_name": "price"}
    assert found["target"] == pytest.approx(0.4 * CUSTOMERS["people"].sum())
    assert (found["gain"], found["cost"]) == (people_near(successes), SITES["price"][tried].sum())
    assert found["most_gain"] == people_near([*successes, *SITES.index.difference(tried)])
    assert "People covered" in ltc("campaign", "status", "c").out

    assert ltc("report", "c").code == 0
    text = " ".join(" ".join(page.extract_text() for page in PdfReader("c/report.pdf").pages).split())
    assert f"{found['gain']:,.0f} people" in text and "within 6 km of a success" in text


def test_an_edge_list_goes_with_offline_outcomes_and_added_candidates(ltc):
    rows, customers = np.nonzero(IS_NEAR)
    edges = pd.DataFrame({"from": SITES.index[rows], "to": customers})
    edges[rows < 220].to_csv("edges.csv", index=False)
    edges[rows >= 220].to_csv("more-edges.csv", index=False)
    SITES[:40].assign(enrolled=OUTCOMES).to_csv("earlier.csv")
    linked = ("--covers", "edges.csv", "--facility", "from", "--customer", "to")
    assert ltc(*START, *linked, "--offline", "earlier.csv", "--label", "enrolled", "--target", 100).code == 0
    assert status(ltc)["most_gain"] == IS_NEAR[40:220].any(axis=0).sum()
    assert "Add --covers" in ltc("campaign", "add", "c", "more.csv").err
    assert ltc("campaign", "add", "c", "more.csv", "--covers", "more-edges.csv").code == 0
    assert status(ltc)["most_gain"] == IS_NEAR[40:].any(axis=0).sum()


def test_a_bad_cost_is_named_by_its_own_row_and_leaves_no_folder(ltc, tmp_path):
    SITES.assign(price=SITES["price"].mask(SITES.index == "s50")).to_csv("sites.csv")
    SITES[:40].assign(enrolled=OUTCOMES).to_csv("earlier.csv")
    refused = ltc(
        *START, "--cost", "price", "--offline", "earlier.csv", "--label", "enrolled", "--target", 20
    )
    assert "Row 52 of sites.csv (id 's50') has a blank cost" in " ".join(refused.err.split())
    assert not (tmp_path / "c").exists()


def test_a_wholly_blank_batch_is_taken_only_as_pending(ltc):
    ltc(*START, "--value", "price", "--target", "9,000")
    size = status(ltc)["rounds"][0]["size"]
    assert "has no outcomes yet" in ltc("campaign", "next", "c", "--blank", "no").err
    assert ltc("campaign", "next", "c", "--blank", "pending").code == 0
    assert (status(ltc)["pending"], len(status(ltc)["rounds"])) == (size, 2)
    tried = fill("c/batch-1.csv")
    assert status(ltc)["gain"] == SITES["price"][tried][OUTCOMES[tried]].sum()
