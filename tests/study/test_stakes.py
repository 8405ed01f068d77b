"""Studies with costs, values and customers."""

import shutil

import numpy as np
import pandas as pd
import pytest

from learning_to_cover import InputError, run_study
from tables import pdf_text, sites, stored_tables

ROWS = 240
QUICK = {"label": "enrolled", "models": "logistic", "reps": 2, "jobs": 1}
FAIR = ["no-learning", "no-model", "calibrated", "fully-learned"]


def priced_sites():
    rng = np.random.default_rng(1)
    price, patients = rng.lognormal(size=(2, ROWS)).round(2)
    return sites(ROWS).assign(price=price, patients=patients)


def own_customers():
    """An edge list with one customer for each facility."""
    return pd.DataFrame({"facility": range(ROWS), "customer": range(ROWS)})


def shared_customers(seed):
    customers = np.random.default_rng(seed).integers(300, size=3 * ROWS)
    return pd.DataFrame({"facility": np.tile(range(ROWS), 3), "customer": customers}).drop_duplicates()


def measured(folder):
    """A study's tables without the verdicts, since only a count of successes has an exact chance."""
    summary = pd.read_csv(folder / "summary.csv", dtype=str).drop(columns=["exact_chance", "verdict"])
    return stored_tables(folder) | {"summary": summary.to_csv()}


@pytest.mark.parametrize("target", [None, "11%", 50])
def test_unit_stakes_give_the_results_of_the_plain_study(tmp_path, no_pdf, target):
    table = sites(ROWS)
    ones = pd.Series(1.0, index=table.index)
    settings = QUICK | {"target": target, "policies": [*FAIR, "greedy"], "reps": 1}
    plain = run_study(table, out=tmp_path / "plain", **settings)
    run_study(table, cost=ones, value=ones, out=tmp_path / "units", **settings)
    run_study(table, covers=own_customers(), out=tmp_path / "covers", **settings)
    assert measured(tmp_path / "units") == measured(plain.folder)
    assert measured(tmp_path / "covers") == measured(plain.folder)
    assert plain.summary["cost"].equals(plain.summary["attempts"])


class InOrder:
    """Ten rows a round, from the top of the table."""

    def choose(self, situation):
        return situation.available[:10]


def test_cost_and_gain_are_those_of_the_rows_attempted(tmp_path, no_pdf):
    table = priced_sites()
    totals = (table["patients"] * table["enrolled"]).cumsum()
    last = 10 + int(table["enrolled"][10:].argmax())  # The first success of round 2.
    settings = QUICK | {"cost": "price", "value": "patients", "policies": ["no-learning", InOrder()]}
    study = run_study(table, target=[round(totals[last], 2), 80.5], out=tmp_path, **settings)
    random, met, _, missed = (row for _, row in study.summary.iterrows())
    assert (met["attempts"], met["attempts_to_target"], met["hit_rate"]) == (20, last + 1, 1)
    assert met["cost"] == pytest.approx(table["price"][:20].sum())
    assert met["cost_to_target"] == pytest.approx(table["price"][: last + 1].sum())
    assert met["gain"] == pytest.approx(totals[19])
    assert met["saving"] == pytest.approx(1 - met["cost"] / random["cost"], abs=1e-6)
    assert (missed["target"], missed["hit_rate"]) == (80.5, 0)
    assert missed["cost_to_target"] > missed["cost"]


def test_the_default_policies_are_the_fair_ones_and_need_no_curve(tmp_path, no_pdf):
    study = run_study(priced_sites(), cost="price", out=tmp_path, **QUICK)
    assert study.summary["policy"].tolist() == FAIR
    assert study.curves.empty and "over_capacity" not in study.fits


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cost": "price", "policies": "algorithm1"}, "algorithm1 cannot work with costs"),
        ({"cost": "price", "target": 20.5}, "whole number"),
        ({"value": "patients", "target": 5000}, "5,000"),
        ({"value": "patients", "target": 80, "capacity": 1}, "Even if every attempt succeeded"),
    ],
)
def test_what_cannot_work_is_refused_before_any_work(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        run_study(priced_sites(), out=tmp_path / "out", **QUICK, **settings)
    assert not (tmp_path / "out").exists()


def test_a_study_resumes_until_its_edges_change(tmp_path, no_pdf):
    def journal_after(edges, out):
        run_study(sites(ROWS), covers=edges, target=60, policies="greedy", out=tmp_path / out, **QUICK)
        return (tmp_path / out / "journal.jsonl").read_bytes()

    first = journal_after(shared_customers(0), "out")
    before = stored_tables(tmp_path / "out")
    assert journal_after(shared_customers(0), "out") == first
    journal_after(shared_customers(1), "out")
    journal_after(shared_customers(1), "fresh")
    assert stored_tables(tmp_path / "out") == stored_tables(tmp_path / "fresh") != before
    with pytest.raises(InputError, match="kind of gain"):
        run_study(sites(ROWS), target=60, out=tmp_path / "out", **QUICK)


def test_changed_costs_are_computed_again_and_small_ones_keep_their_digits(tmp_path, no_pdf):
    table, prices = sites(ROWS), priced_sites()["price"]
    settings = QUICK | {"policies": "no-learning", "out": tmp_path}
    before = run_study(table, cost=prices, **settings).summary
    after = run_study(table, cost=prices / 1e9, **settings).summary
    assert after["cost"].item() == pytest.approx(before["cost"].item() / 1e9, rel=1e-5)


def test_workers_and_a_cluster_give_the_tables_of_one_process(tmp_path, no_pdf):
    def tables_from(out, **where):
        stakes = {"cost": "price", "covers": shared_customers(0), "target": 60}
        settings = QUICK | stakes | {"policies": ["no-learning", "greedy"]} | where
        return stored_tables(run_study(priced_sites(), out=tmp_path / out, **settings).folder)

    alone = tables_from("alone")
    assert tables_from("workers", jobs=2) == alone
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "threads_per_worker": 1}
    with distributed.LocalCluster(**local, local_directory=tmp_path) as cluster:
        assert tables_from("cluster", jobs=None, scheduler=cluster.scheduler_address) == alone


def test_a_spec_with_coordinates_is_mapped_without_its_sources(ltc, tmp_path):
    rng = np.random.default_rng(2)
    source, out = tmp_path / "source", tmp_path / "out"
    source.mkdir()
    table = priced_sites().assign(latitude=rng.uniform(48, 49, ROWS), longitude=rng.uniform(2, 3, ROWS))
    table.to_csv(source / "sites.csv", index=False)
    towns = {"latitude": rng.uniform(48, 49, 400), "longitude": rng.uniform(2, 3, 400), "people": 25}
    pd.DataFrame(towns).to_csv(source / "towns.csv", index=False)
    keys = 'data = ["sites.csv"]\ncustomers = "towns.csv"\nradius = 6\nweight = "people"\ncost = "price"\n'
    (source / "spec.toml").write_text(keys)
    flags = ["--label", "enrolled", "--model", "logistic", "--reps", 2, "--jobs", 1, "--target", "20%"]
    result = ltc("run", source / "spec.toml", *flags, "--out", out)
    assert result.code == 0 and "2,000" in result.out and "successes" not in result.out
    shutil.rmtree(source)
    (out / "report.pdf").unlink()
    assert ltc("report", out).code == 0
    first_page = pdf_text(out / "report.pdf", page=0)
    assert "people" in first_page and "price" in first_page
    assert "successes" not in first_page and "attempts" not in first_page.lower()
    assert "Replication 1 of" in pdf_text(out / "report.pdf")

    mapped = pd.read_csv(out / "mapped.csv")
    spent = table["price"].to_numpy()[mapped["row"] - 1]
    played = pd.read_csv(out / "replications.csv").query("rep == 1")
    assert spent.sum() == pytest.approx(played["cost"].sum())
    (out / "places-sites.npz").write_bytes(b"torn")
    assert "missing or damaged" in ltc("report", out).err
