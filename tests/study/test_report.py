import io
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from scipy import stats

from learning_to_cover import draw_report, load_pool, run_study
from learning_to_cover.data import TableOptions
from learning_to_cover.paper.empirical.claims import claims
from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.study.report.answer import findings
from learning_to_cover.study.report.figures import (
    box_plots_that_fit,
    cost_distributions,
    overview,
    policy_looks,
)
from learning_to_cover.study.report.rounds import ladders
from learning_to_cover.study.results import StudyResults
from tables import pdf_text, sites

NAME = "=Ré #x $a_b$ [red]<b>../日本"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    pool = load_pool(sites().assign(**{"#c $1$ <i>": 1}), TableOptions(label="enrolled"), name=NAME)
    small = {"models": "logistic", "reps": 6, "curve_reps": 3, "max_samples": 60, "jobs": 1}
    return run_study(pool, periods=[3, 2], out=tmp_path_factory.mktemp("study") / "out", **small)


@pytest.fixture
def folder(study, tmp_path):
    return shutil.copytree(study.folder, tmp_path / "copy")


def test_page_one_answers_with_the_summarys_numbers(study):
    rows = study.summary.query("periods == 3").set_index("policy")
    page = pdf_text(study.report, page=0)
    assert f"picking at random takes {rows.loc['no-learning', 'attempts']:,.0f} attempts" in page
    assert f"{rows.loc['calibrated', 'attempts']:,.0f} attempts in 3 rounds" in page
    assert "6 replications cannot confirm 95%" in page
    assert f"{rows.loc['no-learning', 'exact_chance']:.1%} (exact), which confirms" in page


def test_a_users_text_stays_text(study):
    assert set(study.summary["dataset"]) == {NAME}
    assert "'=Ré" in (study.folder / "summary.csv").read_text(encoding="utf-8")
    assert NAME[:-2] in pdf_text(study.report) and "#c $1$ <i>" in pdf_text(study.report)
    assert NAME[:-2] in pdf_text(study.folder / "figures" / "cost-and-hit-rate.pdf")
    assert [path.name for path in study.folder.parent.iterdir()] == ["out"]


def test_figures_are_vectors_and_saved_one_by_one(study):
    names = {path.stem for path in (study.folder / "figures").glob("*.pdf")}
    assert names == {
        "cost-and-hit-rate",
        "round-savings",
        "associations",
        "learning-curves",
        "cost-distributions",
        "cost-by-periods",
    }
    assert not any(page.images for page in PdfReader(study.report).pages)


def test_report_redraws_without_data_or_scikit_learn(study, folder):
    for name in ("report.pdf", "journal.jsonl"):
        (folder / name).unlink()
    script = (
        "import sys; from learning_to_cover.cli import main; sys.exit(main() or 'sklearn' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, "report", folder], check=True)
    assert pdf_text(folder / "report.pdf") == pdf_text(study.report)


def test_a_damaged_folder_is_named(ltc, folder):
    pd.read_csv(folder / "summary.csv").drop(columns="hit_rate").to_csv(folder / "summary.csv", index=False)
    assert "are damaged or were edited" in ltc("report", folder).err
    (folder / "summary.csv").unlink()
    assert "Cannot read" in ltc("report", folder).err
    (folder / "manifest.json").write_text(json.dumps({"format_version": 99}))
    assert "Upgrade" in ltc("report", folder).err
    assert ltc("report", folder / "nowhere").code == 2


def set_row(results, policy, **values):
    results.summary.loc[results.summary["policy"] == policy, list(values)] = list(values.values())


def test_only_a_live_policy_that_did_not_miss_is_recommended(study):
    results = StudyResults.read(study.folder)
    set_row(results, "algorithm1", cost=1, hit_rate=1, hit_rate_low=0.96, hit_rate_high=1)
    set_row(results, "calibrated", cost=9000, hit_rate=0.93, hit_rate_low=0.86, hit_rate_high=0.97)
    assert results.main_cases()[0].recommended()["policy"] == "calibrated"
    headline, text = findings(results)[0]
    assert headline == "Learning saves nothing in 3 rounds."
    assert "93% (86–97%), which is consistent with the promise but does not confirm it" in text
    set_row(results, "calibrated", hit_rate_high=0.94)
    assert findings(results)[0][0] == "No policy is recommended."


@pytest.mark.parametrize(("spread", "doubted"), [(1, False), (40, True)])
@pytest.mark.parametrize(
    ("cost", "doubt"), [("cost", "could be chance"), ("cost_to_target", "may owe nothing to the model")]
)
def test_a_saving_within_the_noise_is_said_to_be(study, cost, doubt, spread, doubted):
    results = StudyResults.read(study.folder)
    played = results.replications
    played[cost] = 100.0
    played.loc[played["policy"] == "calibrated", cost] = 90 + spread * (-1.0) ** played["rep"]
    set_row(results, "no-learning", cost=100)
    set_row(results, "calibrated", cost=90, hit_rate_high=1)
    assert (f"The saving {doubt}." in dict(findings(results))) == doubted


def test_each_round_saves_on_the_one_before_with_a_paired_interval(study):
    results = StudyResults.read(study.folder)
    (ladder,) = ladders(results, "calibrated")
    assert [step.label for step in ladder.steps] == ["random picks", "2 rounds", "3 rounds"]
    costs = study.replications.query("policy == 'calibrated'").pivot(index="rep", columns="periods")["cost"]
    interval = stats.ttest_rel(costs[2], costs[3]).confidence_interval()
    assert ladder.steps[2].saved == pytest.approx((costs[2].mean() - costs[3].mean(), *interval))
    printed = pdf_text(study.folder / "figures" / "round-savings.pdf")
    assert printed.count("consistent") + printed.count("missed") == 2


@pytest.mark.filterwarnings("ignore:Glyph")
def test_twelve_datasets_share_one_overview_with_names_that_do_not_touch(study):
    results = StudyResults.read(study.folder)
    names = [f"the regional network of hospitals and clinics, number {number}" for number in range(12)]
    results.manifest["datasets"] = dict.fromkeys(names, results.datasets[NAME])
    summary = pd.concat(results.summary.assign(dataset=name) for name in names).reset_index(drop=True)
    figure = overview(replace(results, summary=summary))
    labels = figure.axes[0].get_yticklabels()
    assert [label.get_text().split()[-1] for label in labels] == [str(number) for number in range(12)]
    boxes = [label.get_window_extent() for label in labels]
    assert not any(upper.overlaps(lower) for upper, lower in pairwise(boxes))
    assert figure.get_figheight() < 5.5  # inches: page one keeps room for the answer


def test_verdicts_follow_the_results(folder):
    results = StudyResults.read(folder)
    results.manifest["models"] = {"forest": "forest"}
    results.manifest["datasets"][NAME]["printed"] = {
        "gamma": 1,
        "r": 1,
        "beta": 0.9,
        "rows": 600,
        "positives": 1,
        "features": 4,
    }
    for table in (results.summary, results.replications, results.fits, results.curves):
        table["model"] = "forest"

    def verdict(words):
        return next(found for claim, _, found in claims(results) if words in claim)

    set_row(results, "no-learning", attempts_to_target=1000)
    set_row(results, "algorithm1", attempts_to_target=490, hit_rate=1, hit_rate_high=1)
    assert verdict("more than half") == verdict("our whitelist fit") == "Holds"
    set_row(results, "algorithm1", attempts_to_target=510, hit_rate=0, hit_rate_high=0.1)
    assert verdict("more than half") == verdict("our whitelist fit") == "Does not hold"
    assert verdict("printed fits") == "Does not hold"
    assert verdict("meets the target") == "Not counted"


def test_curve_writes_both_errors_and_their_fits(ltc, sites_csv, tmp_path):
    flags = ("--label", "enrolled", "--reps", 3, "--max-samples", 40, "--jobs", 1, "--exploration", 0.2)
    result = ltc("curve", sites_csv, *flags, "--out", tmp_path / "o")
    assert result.code == 0 and "whitelist_failure" in result.out
    assert pd.read_csv(tmp_path / "o" / "curves.csv")["n"].tolist() == [10, 20, 30, 40]
    fit = pd.read_csv(tmp_path / "o" / "fits.csv").set_index("metric").loc["whitelist_failure"]
    assert fit["gamma"] + fit["beta"] == pytest.approx(1 - sites()["enrolled"].mean(), abs=1e-5)
    titles = [axes.get_title("left") for axes in overview(StudyResults.read(tmp_path / "o")).axes]
    assert titles == ["sites: classification error", "sites: whitelist failure rate"]
    assert "How fast a model learns sites" in pdf_text(tmp_path / "o" / "report.pdf", page=0)


@pytest.mark.parametrize(("last", "said"), [(0.9, True), (0.25, False), (float("nan"), False)])
def test_a_curve_that_rises_again_is_summed_up_with_its_best_point(ltc, sites_csv, tmp_path, last, said):
    out = tmp_path / "o"
    ltc(
        "curve", sites_csv, "--label", "enrolled", "--reps", 2, "--max-samples", 40, "--jobs", 1, "--out", out
    )
    failure = pd.Series([0.5, 0.3, 0.2, last])
    pd.read_csv(out / "curves.csv").assign(
        whitelist_failure=failure, whitelist_failure_low=failure - 0.05, whitelist_failure_high=failure + 0.05
    ).to_csv(out / "curves.csv", index=False)
    assert ltc("report", out).code == 0
    assert ("After 30 attempts, only 20% of its whitelist" in pdf_text(out / "report.pdf", page=0)) == said


def rename_policies(folder, names):
    """Make the stored study look as if it had run other policies."""
    for table in ("summary", "replications", "periods"):
        path = folder / f"{table}.csv"
        pd.read_csv(path).replace({"policy": names}).to_csv(path, index=False)
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["spec"]["policies"] = [names.get(name, name) for name in manifest["spec"]["policies"]]
    (folder / "manifest.json").write_text(json.dumps(manifest))


def without_spaces(text):
    return "".join(text.split())


def test_users_policies_are_in_every_table_and_figure(folder):
    short, long = "_mine:$\\Top$", "a_laboratory.policies.experimental:TopRankedWithPilot"
    rename_policies(folder, {"algorithm1": short, "fully-learned": long})
    text = without_spaces(pdf_text(draw_report(folder)))
    costs, schedules = text.split("Thesavingisin")[1].split("Meanattemptsandsuccesses")
    for name in (short, long):
        assert name in costs and name in schedules.split("Whatonemoreround")[0].split("Figure")[0]
        assert f"{name}.Apolicyofyourown." in text
        for figure in ("cost-and-hit-rate", "cost-distributions", "cost-by-periods"):
            assert name in without_spaces(pdf_text(folder / "figures" / f"{figure}.pdf"))
    assert "Fully-learned" not in text


def test_every_policy_has_its_own_marker_and_built_in_ones_keep_theirs():
    looks = policy_looks([*(f"mine:Policy{number}" for number in range(30)), *POLICIES])
    assert len({look["marker"] for look in looks.values()}) == 30 + len(POLICIES)
    assert policy_looks(["algorithm1-printed"])["algorithm1-printed"] == looks["algorithm1-printed"]


@pytest.mark.parametrize(("policy", "told"), [("adaptive", True), ("greedy", False), ("mine:Top", False)])
def test_only_a_policy_that_is_told_the_curve_is_said_to_be(folder, policy, told):
    rename_policies(folder, {"algorithm1": policy})
    results = StudyResults.read(folder)
    set_row(results, policy, cost=1, hit_rate=1, hit_rate_high=1)
    text = " ".join(text for _, text in findings(results))
    assert f"The policy {policy} took 1 attempt" in text
    assert f"recommend {policy}" not in text
    assert ("is told the learning curve" in text) == told


@pytest.mark.filterwarnings("ignore:Glyph")
def test_the_overview_of_a_run_plots_each_policy_outside_a_report(study):
    figure = overview(StudyResults.read(study.folder))
    figure.savefig(io.BytesIO(), format="svg")
    points = {tuple(line.get_xydata()[0]) for line in figure.axes[0].lines if len(line.get_xydata()) == 1}
    rows = study.summary.query("periods == 3")
    chances = rows["exact_chance"].fillna(rows["hit_rate"])
    assert np.array(sorted(points)) == pytest.approx(
        np.array(sorted(zip(rows["attempts"], chances, strict=True)))
    )


def test_box_plots_of_many_policies_are_split_to_fit_a_page(folder):
    results = StudyResults.read(folder)
    assert box_plots_that_fit(results, most=4) == 4
    results.spec["policies"].extend(f"mine:Policy{number}" for number in range(10))
    cases = results.main_cases() * box_plots_that_fit(results, most=4)
    assert cost_distributions(results, cases, "logistic").get_figheight() < 10
