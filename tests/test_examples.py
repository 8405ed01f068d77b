import re
import runpy

import pandas as pd
import pytest

from first_hour import ROOT, enter_scratch_clone, shorten_studies, skip_drawing

EXAMPLES = ROOT / "examples"
SCRIPTS = sorted(path.name for path in EXAMPLES.glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_script_runs_and_prints_figures(script, tmp_path, monkeypatch, capsys):
    enter_scratch_clone(tmp_path, monkeypatch)
    skip_drawing(monkeypatch)
    shorten_studies(monkeypatch)
    runpy.run_path(str(tmp_path / "examples" / script), run_name="__main__")
    assert re.search(r"\d", capsys.readouterr().out)


def test_the_tables_are_those_that_their_script_makes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(EXAMPLES / "make_tables.py"))
    made = sorted(path.name for path in tmp_path.iterdir())
    assert made == sorted(path.name for path in EXAMPLES.glob("*.csv"))
    for name in made:
        pd.testing.assert_frame_equal(pd.read_csv(name), pd.read_csv(EXAMPLES / name))


def test_the_index_lists_every_script():
    index = (EXAMPLES / "README.md").read_text(encoding="utf-8")
    assert [script for script in SCRIPTS if f"]({script})" not in index] == []
