import json

import pandas as pd

from learning_to_cover import run_study
from tables import SMALL, pdf_text


def test_the_rate_sizes_the_pilot_and_is_in_the_report(ltc, sites_csv, tmp_path):
    pilots = {}
    for rate in ("2%", "0.9"):
        out = tmp_path / rate
        flags = ("--policy", "certified", "--reps", 2, "--expected-rate", rate, "--out", out)
        assert ltc("run", sites_csv, *SMALL, *flags).code == 0
        pilots[rate] = pd.read_csv(out / "periods.csv").query("period == 1")["attempts"].mean()
    assert pilots["2%"] > pilots["0.9"]
    assert json.loads((tmp_path / "2%" / "manifest.json").read_text())["spec"]["expected_rate"] == 0.02
    report = pdf_text(tmp_path / "2%" / "report.pdf")
    assert "expected rate of 2%" in report and "certified" in report


def test_each_rate_has_its_folder_however_it_is_written(sites_csv, tmp_path, monkeypatch, no_pdf):
    monkeypatch.chdir(tmp_path)
    settings = {"label": "enrolled", "policies": "no-learning", "reps": 1, "jobs": 1}
    (tmp_path / "spec.toml").write_text('data = "sites.csv"\nexpected_rate = "0.7%"\n')
    from_spec = run_study("spec.toml", **settings).folder
    assert run_study(sites_csv, expected_rate=0.007, **settings).folder == from_spec
    assert run_study(sites_csv, **settings).folder != from_spec


def test_a_bad_rate_is_named(ltc, sites_csv, tmp_path):
    (tmp_path / "spec.toml").write_text('data = "sites.csv"\nexpected_rate = 5\n')
    for arguments in ([sites_csv, "--expected-rate", 5], [tmp_path / "spec.toml"]):
        result = ltc("run", *arguments, *SMALL)
        assert result.code == 2 and "Give 0.05 or 5%" in result.err
