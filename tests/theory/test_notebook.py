"""How plans show in a notebook."""

from xml.etree import ElementTree

import pandas as pd
import pytest

from learning_to_cover import Comparison, compare_network_plans, compare_plans, plan, plan_network
from learning_to_cover.theory.notebook import chance

MARKUP = "<b>Smith & Sons</b>" + " of the long name" * 5
EDGES = pd.DataFrame({"facility": [MARKUP, MARKUP, "plain"], "customer": [1, 2, 3]})


def tables(shown):
    """Each table as a list of rows, and each row as the text of its cells by their column."""
    found = []
    for table in ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>"):
        header = [cell.text for cell in table.iter("th")]
        rows = [[cell.text for cell in row] for row in table.find("tbody")]
        found.append([dict(zip(header, row, strict=True)) for row in rows])
    return found


def test_a_plan_shows_its_cost_beside_its_chance():
    found = plan(100, 4, 0.01, 0.4, 0.5, method="exact")
    [[row]] = tables(found)
    assert (row["method"], row["total"], row["hit probability"]) == ("exact", "118", "99.05%")
    assert [int(batch) for batch in row["attempts in each round"].split("+")] == list(found.schedule)


def test_a_comparison_shows_each_method_and_why_any_is_left_out():
    comparison = compare_plans(10, 2, 0.05, epsilon=1, rate=0.5)
    plans, skipped = tables(comparison)
    assert [row["method"] for row in plans] == list(comparison.plans)
    assert skipped == [{"left out": "no-learning", "reason": comparison.skipped["no-learning"]}]


def test_a_reason_stays_text():
    [[row]] = tables(Comparison({}, {"exact": MARKUP + "\x1b"}))
    assert row["reason"] == MARKUP + r"\x1b"


def test_a_network_plan_shows_facility_ids_whole_and_as_text():
    [summary], periods = tables(plan_network(EDGES, 2, 1, 0.1, 0.01, 0.5))
    assert summary["total"] == "1"
    assert periods == [{"period": "1", "openings": "1", "facilities": MARKUP}]


def test_a_network_comparison_shows_each_method():
    plans, skipped = tables(compare_network_plans(EDGES, 3, 1, 0.1, 0.01, 0.5))
    assert [row["method"] for row in plans] == ["tight", "no-learning", "fully-learned"]
    assert [row["left out"] for row in skipped] == ["paper"]


@pytest.mark.parametrize(
    ("probability", "text"),
    [(0.9907, "99.07%"), (0.999999, "99.99%"), (1.0, "100.00%"), (3e-8, "under 0.01%"), (0.0, "0.00%")],
)
def test_a_chance_is_never_rounded_up(probability, text):
    assert chance(probability) == text
