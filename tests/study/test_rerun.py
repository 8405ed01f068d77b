"""The command that `ltc report` prints for unfinished results goes on with them."""

import shlex
from pathlib import Path

import pytest

from learning_to_cover import InputError, RunError, run_study
from learning_to_cover.common.folder import read_manifest
from learning_to_cover.common.rerun import rerun_advice
from learning_to_cover.common.results import ResultsFolder
from learning_to_cover.paper.empirical import run as empirical
from learning_to_cover.paper.storage import compute_and_store
from tables import SMALL, sites


def stop(*_, **__):
    raise RunError("Stopped.")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("learning_to_cover.common.commands._on_windows", lambda: False)


def printed_words(result):
    assert result.code == 2 and "not finished" in result.err
    return shlex.split(result.err.partition("Run it again: ltc ")[2])


@pytest.mark.parametrize("typed_in", ["my results", "elsewhere/deeper"])
def test_it_finishes_the_study_from_wherever_it_is_typed(ltc, tmp_path, monkeypatch, no_pdf, typed_in):
    sites().to_csv("my sites.csv", index=False)
    sites(rows=80, seed=1).to_csv("earlier.csv", index=False)
    Path("enrolled").touch()  # The label is no file, whatever lies beside the table.
    study = (
        "run",
        "my sites.csv",
        *SMALL,
        "--offline",
        "earlier.csv",
        "--policy",
        "no-learning",
        "--reps",
        2,
    )
    with monkeypatch.context() as patch:
        patch.setattr("learning_to_cover.study.runner.make_tables", stop)
        assert ltc(*study, "--data-dir", ".", "--out", "my results").code == 1

    Path(typed_in).mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(typed_in)
    words = printed_words(ltc("report", tmp_path / "my results"))
    assert words[words.index("--data-dir") + 1] == str(tmp_path)
    result = ltc(*words)
    assert result.code == 0 and "2 of 2 are already saved" in result.err
    manifest = read_manifest(tmp_path / "my results")
    assert manifest["complete"] and "data_dir" not in manifest


@pytest.mark.parametrize("part", ["theory", "network"])
def test_a_reproduction_keeps_quick_and_out(ltc, part):
    with pytest.raises(RunError):
        compute_and_store(Path("my part"), part, stop, {}, quick=True, digits=3)
    assert printed_words(ltc("report", "my part")) == ["reproduce", part, "--quick", "--out", "my part"]


def test_the_papers_protocol_names_the_folder_above_it(monkeypatch):
    Path("paper-quick.toml").write_text('data = ["digits"]\nmodels = ["logistic"]\n')
    monkeypatch.setattr(empirical, "bundled", lambda name: Path())
    monkeypatch.setattr(empirical, "_papers_protocol", lambda ours: ours)
    monkeypatch.setattr("learning_to_cover.study.runner.local_workers", stop)
    compute = empirical.compute

    def only_the_protocol(design, folder, *arguments, **settings):
        if folder.name == empirical.PROTOCOL:
            compute(design, folder, *arguments, **settings)

    monkeypatch.setattr(empirical, "compute", only_the_protocol)
    with pytest.raises(RunError):
        empirical.run_empirical_study(Path("paper"), quick=True, jobs=1)
    with pytest.raises(InputError, match=r"ltc reproduce --quick --out paper$"):
        ResultsFolder.open(Path("paper", empirical.PROTOCOL), ["run"])


def test_a_study_of_python_objects_gets_no_command(ltc, monkeypatch):
    monkeypatch.setattr("learning_to_cover.study.runner.local_workers", stop)
    with pytest.raises(RunError):
        run_study(sites(), label="enrolled", out="mine")
    assert "the same Python call again, with out='mine'" in ltc("report", "mine").err


def test_an_edited_manifest_cannot_add_a_second_command():
    advice = rerun_advice(Path("out"), {"command": "ltc run digits ; echo"})
    assert advice == "Run it again: ltc run digits ';' echo --out out"
    assert rerun_advice(Path("out"), {"command": "ltc 'run"}) == "Run the same command again, with --out out"
