import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from learning_to_cover import InputError, draw_report, reproduce
from learning_to_cover.common.files import bundled
from learning_to_cover.common.folder import write_manifest
from learning_to_cover.paper.empirical import run as reproduction
from learning_to_cover.paper.empirical.results import policy_rows, rounds_of_schedule, share_after_last_round
from learning_to_cover.study.results import StudyResults
from tables import pdf_text

STORED = Path(__file__).parents[1] / "stored" / "study-v1" / "results"


@pytest.fixture(scope="module")
def folder(shared_data, tmp_path_factory):
    """The quick reproduction, cut down to bank and the forest."""
    home = tmp_path_factory.mktemp("empirical")
    spec = (bundled("experiments") / "paper-quick.toml").read_text(encoding="utf-8")
    smaller = spec.replace(', "default", "occupancy", "online"', "").replace(', "logistic"', "")
    smaller = smaller.replace("curve_reps = 2", "curve_reps = 2\nmax_samples = 80")
    (home / "paper-quick.toml").write_text(smaller.replace("3000", "200"), encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reproduction, "bundled", lambda name: home)
        patch.chdir(home)
        reproduce(quick=True, reps=2, jobs=1, data_dir=shared_data / "uci")
    return home / "results" / "empirical-quick"


def test_the_report_opens_with_the_papers_protocol(folder):
    text = pdf_text(folder / "report.pdf")
    sections = [
        "That count is our reading",
        "Samples required to find",
        "Classification error on the untried",
    ]
    sections += ["Ours: a stricter setting", "The control.", "Four causes.", "ltc reproduce --quick --reps 2"]
    places = [text.index(section) for section in sections]
    assert places == sorted(places)


def test_the_protocol_draws_with_replacement_and_our_setting_without(folder):
    ours = pd.read_csv(folder / "summary.csv").set_index(["dataset", "policy"])
    protocol = pd.read_csv(folder / "protocol" / "summary.csv").set_index(["dataset", "policy"])
    assert ours.loc[("bank", "no-learning"), "attempts"] == 4_016
    assert protocol.loc[("bank", "no-learning"), "attempts"] == 4_212
    assert protocol.loc[("bank", "algorithm1-printed"), "hit_rate"] == 0
    assert set(ours.index.unique("dataset")) == {"bank", "bank-no-duration"}
    assert set(protocol.index.unique("dataset")) == {"bank"}


def test_the_diagnosed_campaign_is_the_studys_own(folder):
    results = StudyResults.read(folder)
    _, row = next(policy_rows(results, "algorithm1"))
    causes = pd.read_csv(folder / "causes.csv").query("dataset == 'bank'")
    played = results.periods.query("dataset == 'bank' and policy == 'algorithm1' and rep == 1")
    assert list((causes["attempts"] * (1 - causes["actual"])).round()) == list(played["successes"])
    assert list(causes["planned"]) == pytest.approx(
        list(rounds_of_schedule(results, row)["planned"]), abs=1e-4
    )
    assert share_after_last_round(results, row) == pytest.approx(
        1 - row["attempts"] / row["attempts_to_target"]
    )


def test_a_schedule_that_is_too_small_for_its_own_curve_is_named(folder):
    control = pd.read_csv(folder / "control.csv")
    too_small = ", ".join(control.query("computed_chance < 0.95")["dataset"])
    text = " ".join(pdf_text(folder / "report.pdf").split())
    assert (f"below the promise on: {too_small}" in text) == bool(too_small)


def test_a_missing_table_is_named_with_the_command_that_writes_it(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "causes.csv").unlink()
    with pytest.raises(InputError, match=r"causes\.csv.*ltc reproduce --quick --reps 2"):
        draw_report(copy)


def test_a_folder_of_format_1_draws_without_the_sections_that_it_has_no_data_for(tmp_path):
    copy = shutil.copytree(STORED, tmp_path / "copy")
    manifest = json.loads((copy / "manifest.json").read_text(encoding="utf-8"))
    manifest["spec"]["paper_claims"] = True
    (copy / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")
    text = pdf_text(draw_report(copy))
    assert "Ours: a stricter setting" in text
    assert "Samples required to find" not in text and "Four causes" not in text


@pytest.mark.parametrize("part", ["theory", "network"])
def test_a_quick_run_never_replaces_a_full_one(tmp_path, part):
    write_manifest(tmp_path, part, {"quick": False, "complete": True})
    with pytest.raises(InputError, match="holds a full reproduction"):
        reproduce(part, quick=True, out=tmp_path)
    assert json.loads((tmp_path / "manifest.json").read_text())["complete"]


def test_a_misspelt_part_gets_a_hint(ltc):
    result = ltc("reproduce", "theroy")
    assert result.code == 2 and "Did you mean 'theory'?" in result.err
