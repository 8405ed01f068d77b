"""`ltc reproduce network`, on fewer graphs than even the quick run's."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from learning_to_cover.network.planning import solve
from learning_to_cover.network.problem import Problem
from learning_to_cover.paper.network import claims as network_claims, optima, run as network_study
from learning_to_cover.paper.network.results import read_network_results
from learning_to_cover.theory import ErrorModel
from network import oracles

RELEASED = Path(__file__).parents[1] / "stored" / "network-v1"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("network")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(network_study, "_QUICK", ((1, 1), 5))
        patch.setattr(network_study, "_PERIODS", (2,))
        network_study.run_network_study(folder, quick=True)
    return folder


@pytest.fixture
def folder(stored, tmp_path):
    return shutil.copytree(stored, tmp_path / "copy")


def test_page_one_gives_the_stored_totals(ltc, folder):
    assert ltc("report", folder).code == 0
    page = " ".join(PdfReader(folder / "report.pdf").pages[0].extract_text().split())
    totals = pd.read_csv(folder / "plans.csv").query("target == 1600").groupby("method")["total"].last()
    assert f"{totals['no-learning']:,} facilities without learning, and {totals['tight']} with" in page
    assert {path.stem for path in folder.glob("figures/*.png")} == {"openings", "regrets", "brackets"}


def claim(folder, opening):
    found = network_claims.claims(read_network_results(folder))
    return next(each for each in found if each.claim.startswith(opening))


def rewrite(folder, table, **columns):
    path = folder / f"{table}.csv"
    pd.read_csv(path).assign(**columns).to_csv(path, index=False)


def test_overlap_matters_in_the_graphs(folder):
    covers = read_network_results(folder).rows_of("fully-learned")
    assert (covers["lower_bound"] > 1.05 * covers["target"] / 3).all()


def test_a_plan_that_can_miss_is_never_shown_as_certain(folder):
    rewrite(folder, "stars", hit_probability=1)
    assert claim(folder, "Theorem 5: its algorithm meets").measured.endswith("is 99.99%.")


def test_growth_on_small_targets_is_not_counted(folder):
    assert not claim(folder, "The heuristic's regret").counted
    assert not claim(folder, "Theorem 5, p < 1").counted


@pytest.mark.parametrize(("power", "expected"), [(0.3, "Holds"), (1, "Does not hold")])
def test_verdicts_on_growth_follow_the_results(folder, monkeypatch, power, expected):
    monkeypatch.setattr(network_claims, "LEAST_JUDGED_TARGET", 800)
    rewrite(folder, "plans", total=lambda rows: (rows["method"] == "paper") * rows["target"] ** power)
    rewrite(folder, "plans", lower_bound=0)
    rewrite(
        folder,
        "brackets",
        ceiling=lambda rows: rows["target"] ** power,
        true_floor=lambda rows: rows["target"],
    )
    rewrite(folder, "stars", total=lambda rows: rows["true_floor"] + rows["target"] ** power)
    for opening in ("The heuristic's regret", "Theorem 5: if", "Theorem 5, p = 1", "Theorem 5, p < 1"):
        assert claim(folder, opening).verdict == expected


@pytest.mark.parametrize(
    ("opening", "table", "damage"),
    [
        ("Theorem 5: its algorithm meets", "stars", {"hit_probability": 0.98996}),
        ("The star algorithm", "small", {"star_optimum": 9}),
        ("Star graphs", "small", {"star_floor": 9}),
        ("Star graphs", "small", {"star_ceiling": 0}),
    ],
)
def test_the_other_verdicts_can_fail(folder, opening, table, damage):
    assert claim(folder, opening).verdict == "Holds"
    rewrite(folder, table, **damage)
    assert claim(folder, opening).verdict == "Does not hold"


@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_hold_the_enumerated_optima(seed):
    graph = oracles.random_graph(np.random.default_rng(seed), 7, 14)
    problem = Problem(graph, ErrorModel(0.3, 0.5), 5, 2, 0.2, degree_bound=1)
    plans = oracles.every_plan(7, 2)
    totals = (plans >= 0).sum(axis=1)
    chances, covered = oracles.outcomes(graph, oracles.failures(problem.model, plans))
    buffered = totals[chances @ covered >= 5 + optima.paper_buffer(problem)].min()
    true = totals[chances @ (covered >= 5) >= 0.8].min()
    found = next(optima.brackets(problem, solve(problem, "fully-learned"), [2]))
    assert found["floor"] <= buffered <= found["ceiling"] <= found["heuristic"]
    assert found["true_floor"] <= true


def test_the_star_floor_is_below_a_plan_that_meets_the_risk():
    problem = Problem(oracles.star_graph([1, 2, 3] * 200), ErrorModel(0.4, 0.5, 0.5), 300, 3, 0.01)
    even_odds = solve(replace(problem, risk=0.45), "tight").total
    assert 0.95 * even_odds < optima.star_gap(problem)["true_floor"] <= even_odds


def test_a_released_folder_still_draws(ltc, tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "released")
    assert ltc("report", folder).code == 0
    assert "covering 1,600 customers" in " ".join(
        PdfReader(folder / "report.pdf").pages[0].extract_text().split()
    )
    assert not claim(folder, "The heuristic's regret").counted


def test_a_missing_table_names_the_remedy(ltc, folder):
    (folder / "core.csv").unlink()
    result = ltc("report", folder)
    assert (result.code, "ltc reproduce network" in result.err) == (2, True)
