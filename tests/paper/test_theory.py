import json
import shutil
from dataclasses import replace

import pytest
from pypdf import PdfReader

from learning_to_cover.common.errors import InputError
from learning_to_cover.paper.theory.claims import claims
from learning_to_cover.paper.theory.report import draw_theory_report
from learning_to_cover.paper.theory.results import read_theory_results
from learning_to_cover.paper.theory.run import run_theory_study


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("theory")
    run_theory_study(out, quick=True)
    return out


def test_the_report_answers_on_page_one(folder):
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(draw_theory_report(folder)).pages]
    assert "1,746 attempts without learning" in pages[0] and "Verdict" in pages[0]
    assert "ltc reproduce theory --quick" in pages[-1]
    assert len(list(folder.glob("figures/*.pdf"))) == 4


def test_the_whitelist_approaches_the_bayes_classifier(folder):
    results = read_theory_results(folder)
    assert results.convergence["gap"].iloc[-1] < results.convergence["gap"].iloc[0] / 5
    assert results.convergence_slope("disagreement") == pytest.approx(-0.5, abs=0.1)


def test_verdicts_follow_the_results(folder):
    def verdict(results, words):
        return next(claim.verdict for claim in claims(results) if words in claim.claim)

    results = read_theory_results(folder)
    steeper = results.regrets.assign(regret=results.regrets["regret"] * results.regrets["target"] ** 0.1)
    mended = results.offline.assign(printed=results.offline["corrected"])
    changed = replace(results, regrets=steeper, offline=mended)
    assert (verdict(results, "Theorem 1"), verdict(changed, "Theorem 1")) == ("Holds", "Does not hold")
    for theorem in ("Theorem 2", "Theorem 3"):
        assert (verdict(results, theorem), verdict(changed, theorem)) == ("Does not hold", "Holds")


def test_damaged_or_unfinished_results_are_refused(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "methods.csv").write_text("target\n100\n")
    with pytest.raises(InputError, match=r"methods\.csv: it is missing or damaged"):
        draw_theory_report(copy)
    manifest = json.loads((copy / "manifest.json").read_text())
    (copy / "manifest.json").write_text(json.dumps(manifest | {"complete": False}))
    with pytest.raises(InputError, match="not finished"):
        draw_theory_report(copy)
