import json
import shutil
from dataclasses import replace

import pytest
from pypdf import PdfReader
from scipy.special import expit

from learning_to_cover.common.errors import InputError
from learning_to_cover.paper.theory.claims import claims
from learning_to_cover.paper.theory.convergence import LogisticPool, replications
from learning_to_cover.paper.theory.report import draw_theory_report
from learning_to_cover.paper.theory.results import GROWTH_CASE, convergence_slope, read_theory_results
from learning_to_cover.paper.theory.run import run_theory_study


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("theory")
    run_theory_study(out, quick=True)
    return out


@pytest.fixture(scope="module")
def results(folder):
    return read_theory_results(folder)


def page_texts(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages]


def test_the_report_answers_on_page_one(folder):
    pages = page_texts(draw_theory_report(folder))
    assert "1,746 attempts without learning" in pages[0] and "Verdict" in pages[0]
    assert "ltc reproduce theory --quick" in " ".join(pages)
    assert "Appendix" in " ".join(pages)
    assert len(list(folder.glob("figures/*.pdf"))) == 6


def test_the_whitelist_approaches_the_bayes_classifier(results):
    assert results.convergence["gap"].iloc[-1] < results.convergence["gap"].iloc[0] / 5
    assert convergence_slope(results.convergence, "disagreement") == pytest.approx(-0.5, abs=0.1)


def verdict(results, words):
    (found,) = [claim.verdict for claim in claims(results) if words in claim.claim]
    return found


def with_tables(results, **tables):
    return replace(results, asymptotic=replace(results.asymptotic, **tables))


@pytest.mark.parametrize(
    "words",
    [
        "with r ≤ 1",
        "with r > 1",
        "exponent with offline data",
        "exponent with bought data",
        "adaptive policy's regret",
    ],
)
def test_an_exponent_fails_when_regret_grows_faster(results, words):
    growth = results.asymptotic.growth
    steeper = growth.assign(regret=growth["regret"] * growth["target"] ** 0.1)
    assert verdict(results, words) == "Holds"
    assert verdict(with_tables(results, growth=steeper), words) == "Does not hold"


def test_the_other_verdicts_on_large_targets_follow_the_results(results):
    growth, laws = results.asymptotic.growth, results.asymptotic.batch_laws
    changed = with_tables(
        results,
        growth=growth.assign(miss_probability=2 * growth["risk"], schedule="5 5 5"),
        batch_laws=laws.assign(coefficient=laws["coefficient"] + 0.02),
        exploration=results.asymptotic.exploration.assign(gap=0.01),
    )
    for words in (
        "meets the risk",
        "replanned",
        "growth of each batch",
        "those batches",
        "an exploration set",
    ):
        assert (verdict(results, words), verdict(changed, words)) == ("Holds", "Does not hold")


def test_the_printed_offline_coefficients_fail_and_the_corrected_ones_pass(results):
    mended = replace(results, offline=results.offline.assign(printed=results.offline["corrected"]))
    for words in ("coefficient with offline data", "coefficient with bought data"):
        assert (verdict(results, words), verdict(mended, words)) == ("Does not hold", "Holds")


def test_the_percentages_of_the_text_are_shares_of_total_attempts(results):
    measured = {claim.claim: claim.measured for claim in claims(results)}
    # The extremes are 126 of 193 attempts and 1,047 of 1,746; then 130 against 126, and 129 against 117.
    # As printed, the upper ones are 1,050 of 1,746, and 128 against 118.
    saving = measured["Learning saves 30–40% of the attempts"]
    excess = measured["Algorithm 1 is within 3–8% of the optimum at m = 100"]
    assert saving == "34.7% to 40.0% (as printed, 34.7% to 39.9%)"
    assert excess == "3.2% to 10.3% (as printed, 3.2% to 8.5%)"
    assert verdict(results, "3–8%") == "Holds in 3 of 5"
    assert verdict(results, "1–2%") == "Holds"


@pytest.mark.parametrize(
    "words", ["Algorithm 1's regret has", "at a fixed risk", "99% of the time", "no exploration set"]
)
def test_a_claim_that_its_test_cannot_decide_is_not_counted(results, words):
    assert verdict(results, words) == "Not counted"


def test_the_risk_shrinks_faster_than_the_theorems_ask_and_is_met(results):
    growth = results.asymptotic.growth.query("method != 'algorithm1'")
    assert (growth["miss_probability"] <= growth["risk"] * 1.001).all()
    for _, rows in growth.groupby(GROWTH_CASE):
        share_of_limit = rows["risk"] / rows["target"] ** (rows["learning_exponent"] - 1)
        assert (share_of_limit.diff().dropna() < 0).all()


def test_an_exploration_set_of_every_row_gives_the_failure_rate_of_the_pool():
    pool = LogisticPool(rows=2000, periods=1, reps=1, level_effects=(-1.0, 1.0), exploration=100.0)
    failure = expit(-pool.features() @ (pool.weights + pool.level_effects))
    ((explored,),) = replications(pool)
    ((unexplored,),) = replications(replace(pool, exploration=0.0))
    assert explored["whitelist_failure"] == pytest.approx(failure.mean())
    assert unexplored["whitelist_failure"] < failure.mean() - 0.1


def test_a_folder_without_the_asymptotic_tables_still_draws(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    for name in ("batch_laws", "growth", "exploration"):
        (copy / f"{name}.csv").unlink()
    manifest = json.loads((copy / "manifest.json").read_text())
    del manifest["category_pool"]
    (copy / "manifest.json").write_text(json.dumps(manifest))
    text = " ".join(page_texts(draw_theory_report(copy)))
    assert "These results lack the tables" in text
    assert "(Theorem 4)" not in text


def test_damaged_or_unfinished_results_are_refused(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "methods.csv").write_text("target\n100\n")
    with pytest.raises(InputError, match=r"methods\.csv: it is missing or damaged"):
        draw_theory_report(copy)
    manifest = json.loads((copy / "manifest.json").read_text())
    (copy / "manifest.json").write_text(json.dumps(manifest | {"complete": False}))
    with pytest.raises(InputError, match="not finished"):
        draw_theory_report(copy)
