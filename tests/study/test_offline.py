import json

import pandas as pd
import pytest

from learning_to_cover import Campaign, InputError, TableOptions, run_study
from tables import SMALL, pdf_text, sites

QUICK = {"target": 40, "models": "logistic", "policies": "calibrated", "reps": 1, "jobs": 1}


@pytest.fixture
def earlier_csv(tmp_path):
    path = tmp_path / "earlier.csv"
    sites(150, seed=1).to_csv(path, index=False)
    return path


def test_a_replication_is_the_campaign_with_that_seed(tmp_path, no_pdf):
    table, earlier = sites(), sites(150, seed=1)
    study = run_study(table, label="enrolled", offline=earlier, out=tmp_path, **QUICK | {"jobs": 2})
    campaign = Campaign(
        table.drop(columns="enrolled"),
        40,
        3,
        seed=int(study.replications["seed"][0]),
        model="logistic",
        offline=earlier.drop(columns="enrolled"),
        offline_outcomes=earlier["enrolled"],
    )
    rounds = []
    while not campaign.done:
        outcomes = table["enrolled"][campaign.ask()]
        campaign.tell(outcomes)
        rounds.append([len(outcomes), outcomes.sum()])
    assert pd.read_csv(tmp_path / "periods.csv")[["attempts", "successes"]].to_numpy().tolist() == rounds


def test_the_paper_s_schedules_count_offline_rows(sites_csv, earlier_csv, tmp_path, no_pdf):
    settings = QUICK | {"policies": ["algorithm1", "adaptive"], "curve_reps": 2, "max_samples": 60}
    first_batches = []
    for name, offline in {"without": None, "with": earlier_csv}.items():
        run_study(sites_csv, label="enrolled", offline=offline, out=tmp_path / name, **settings)
        first_batches.append(pd.read_csv(tmp_path / name / "periods.csv").query("period == 1")["attempts"])
    assert first_batches[0].tolist() != first_batches[1].tolist()
    assert first_batches[1].nunique() == 1


def test_a_study_resumes_with_the_same_offline_rows_only(ltc, sites_csv, earlier_csv, tmp_path):
    out = tmp_path / "out"
    command = ("run", sites_csv, *SMALL, "--reps", 2, "--out", out)
    assert ltc(*command, "--offline", earlier_csv).code == 0
    assert "150 offline rows" in pdf_text(out / "report.pdf")
    assert "--offline" in json.loads((out / "manifest.json").read_text())["command"]
    journal = (out / "journal.jsonl").read_bytes()
    moved = earlier_csv.rename(tmp_path / "moved.csv")
    assert ltc(*command, "--offline", moved).code == 0
    assert (out / "journal.jsonl").read_bytes() == journal
    sites(150, seed=2).to_csv(moved, index=False)
    for other in (("--offline", moved), ()):
        assert "differs in its offline rows" in ltc(*command, *other).err


def test_a_spec_names_its_offline_table_from_its_own_folder(sites_csv, earlier_csv, tmp_path, no_pdf):
    spec = tmp_path / "spec.toml"
    spec.write_text('data = ["sites.csv"]\noffline = "earlier.csv"\n')
    study = run_study(spec, label="enrolled", out=tmp_path / "out", **QUICK)
    manifest = json.loads((study.folder / "manifest.json").read_text())
    assert manifest["datasets"]["sites"]["offline"]["rows"] == 150


def test_candidates_that_are_offline_rows_are_left_out_by_id(tmp_path, no_pdf):
    table = sites().assign(site=[f"s{row}" for row in range(600)])
    options = TableOptions(label="enrolled", id="site")
    overlapping = run_study(table, options, offline=table[:100], out=tmp_path / "a", **QUICK)
    apart = run_study(table[100:], options, offline=table[:100], out=tmp_path / "b", **QUICK)
    assert overlapping.replications.equals(apart.replications)


@pytest.mark.parametrize("rows", [3, 600])
def test_copies_of_candidates_are_refused_without_ids(rows, tmp_path):
    earlier = pd.concat([sites()[:rows], sites(50, seed=1)], ignore_index=True)
    with pytest.raises(InputError, match=f"repeats {rows} rows"):
        run_study(sites(), label="enrolled", offline=earlier, out=tmp_path, **QUICK)


def test_rows_that_are_alike_by_chance_are_not_copies(tmp_path, no_pdf):
    table, earlier = sites().round(), sites(150, seed=1).round()
    assert len(run_study(table, label="enrolled", offline=earlier, out=tmp_path / "a", **QUICK).summary)
    with pytest.raises(InputError, match="repeats"):
        run_study(table, label="enrolled", offline=table, out=tmp_path / "b", **QUICK)
