import json

import pandas as pd
import pytest

from learning_to_cover import InputError, reproduce
from learning_to_cover.common.files import bundled
from learning_to_cover.common.folder import write_manifest
from learning_to_cover.paper.empirical import run as reproduction
from tables import pdf_text


def test_the_papers_spec_runs_to_a_pdf_with_verdicts(ltc, shared_data, tmp_path, monkeypatch):
    spec = (bundled("experiments") / "paper-quick.toml").read_text(encoding="utf-8")
    smaller = spec.replace(', "default", "occupancy", "online"', "").replace(', "logistic"', "")
    smaller = smaller.replace("curve_reps = 3", "curve_reps = 2\nmax_samples = 80")
    (tmp_path / "paper-quick.toml").write_text(smaller.replace("3000", "200"), encoding="utf-8")
    monkeypatch.setattr(reproduction, "bundled", lambda name: tmp_path)
    monkeypatch.setenv("LTC_DATA_DIR", str(shared_data / "uci"))
    monkeypatch.chdir(tmp_path)

    result = ltc("reproduce", "--quick", "--reps", 2, "--jobs", 1)

    folder = tmp_path / "results" / "empirical-quick"
    assert result.code == 0 and "report.pdf" in result.out
    summary = pd.read_csv(folder / "summary.csv").set_index("policy")
    assert len(summary) == 7 and set(summary["target"]) == {452}
    assert summary.loc["no-learning", "attempts"] == 4_016
    assert summary.loc["algorithm1-printed", "hit_rate"] == 0
    text = pdf_text(folder / "report.pdf")
    assert "Does not hold" in text and "ltc reproduce --quick --reps 2" in text


@pytest.mark.parametrize("part", ["theory", "network"])
def test_a_quick_run_never_replaces_a_full_one(tmp_path, part):
    write_manifest(tmp_path, part, {"quick": False, "complete": True})
    with pytest.raises(InputError, match="holds a full reproduction"):
        reproduce(part, quick=True, out=tmp_path)
    assert json.loads((tmp_path / "manifest.json").read_text())["complete"]


def test_a_misspelt_part_gets_a_hint(ltc):
    result = ltc("reproduce", "theroy")
    assert result.code == 2 and "Did you mean 'theory'?" in result.err
