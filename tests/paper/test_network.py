"""`ltc reproduce network`, on fewer graphs than even the quick run's."""

import shutil

import pandas as pd
import pytest
from pypdf import PdfReader

from learning_to_cover.paper.network import run as network_study
from learning_to_cover.paper.network.claims import claims
from learning_to_cover.paper.network.results import read_network_results


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("network")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(network_study, "_QUICK", (2, 1))
        patch.setattr(network_study, "_PERIODS", (2, 3))
        network_study.run_network_study(folder, quick=True)
    return folder


@pytest.fixture
def folder(stored, tmp_path):
    return shutil.copytree(stored, tmp_path / "copy")


def test_page_one_gives_the_stored_totals(ltc, folder):
    assert ltc("report", folder).code == 0
    page = " ".join(PdfReader(folder / "report.pdf").pages[0].extract_text().split())
    totals = pd.read_csv(folder / "plans.csv").query("target == 200").groupby("method")["total"].last()
    assert f"{totals['no-learning']} facilities without learning, and {totals['tight']} with" in page
    assert {path.name for path in folder.glob("figures/*.png")} == {"openings.png", "regrets.png"}


def test_verdicts_follow_the_results(folder):
    assert claims(read_network_results(folder))[0].verdict.startswith("Holds")
    plans = pd.read_csv(folder / "plans.csv")
    plans.assign(expected_coverage=2 * plans["target"]).to_csv(folder / "plans.csv", index=False)
    growth = claims(read_network_results(folder))[0]
    assert (growth.verdict, growth.measured[:4]) == ("Does not hold", "100%")


def test_a_missing_table_names_the_remedy(ltc, folder):
    (folder / "core.csv").unlink()
    result = ltc("report", folder)
    assert (result.code, "ltc reproduce network" in result.err) == (2, True)
