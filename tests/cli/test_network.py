"""`ltc network` and its functions, as a user meets them."""

import doctest
import json

import pandas as pd
import pytest

from learning_to_cover.common.errors import InputError
from learning_to_cover.network import public as networks
from learning_to_cover.network.public import evaluate_network_plan, plan_network

IDS = ["007", "7", "NA", "=1+1", "Zoë", "a, b"]
EDGES = pd.DataFrame(
    [(name, f"c{2 * k + step}") for k, name in enumerate(IDS) for step in range(3)],
    columns=["facility", "customer"],
)
SETTING = {"target": 13, "periods": 2, "risk": 0.1, "epsilon": 0.01, "rate": 0.5}


@pytest.fixture
def edges(tmp_path):
    EDGES.to_csv(tmp_path / "edges.csv", index=False)
    return tmp_path / "edges.csv"


@pytest.fixture
def network(ltc, edges):
    def run(*flags, **changes):
        setting = [f"--{name}={value}" for name, value in (SETTING | changes).items() if value is not None]
        return ltc("network", edges, *setting, *flags)

    return run


def test_json_has_the_ids_as_typed(network):
    answer = json.loads(network("--json").out)
    assert sorted(each for ids in answer["schedule"] for each in ids) == sorted(IDS)
    assert (answer["total"], len(answer["schedule"])) == (6, 2)
    assert 12.8 < answer["expected_coverage"] < 13
    assert 0.9 <= answer["hit_interval"][0] <= answer["hit_probability"] <= answer["hit_interval"][1] < 1


def test_written_rounds_are_safe_and_read_back(network, tmp_path):
    rounds = tmp_path / "rounds.csv"
    planned = json.loads(network("--json", "--out", rounds).out)
    assert rounds.read_text("utf-8-sig").startswith("period,facility\n")
    assert "'=1+1" in rounds.read_text("utf-8-sig")
    assert json.loads(network("--json", "--evaluate", rounds, periods=None).out) == planned | {
        "method": "given"
    }


def test_out_never_replaces_the_input(network, edges, tmp_path):
    before = edges.read_bytes()
    (tmp_path / "link.csv").symlink_to(edges)
    for out in (edges, tmp_path / "link.csv"):
        result = network("--out", out)
        assert (result.code, "is an input" in result.err) == (2, True)
    assert edges.read_bytes() == before


def test_row_order_column_order_case_and_repeats_change_nothing(network, edges):
    plain = network("--json", target=5).out
    assert json.loads(plain)["total"] == 2
    messy = pd.concat([EDGES, EDGES[:4]]).sample(frac=1, random_state=0)[["customer", "facility"]]
    edges.write_text(messy.rename(columns=str.upper).to_csv(index=False, sep=";") + "c99;\n", "utf-8")
    result = network("--json", target=5)
    assert result.out == plain
    assert "4 repeated edges" in result.err
    assert "row 24" in result.err


def test_ids_that_look_the_same_are_one_and_near_ones_are_flagged(network, edges):
    edges.write_text(
        "facility,customer\nLe Mans,Zoe\u0308\nLe\u00a0Mans,Zoë\nLe Mans,Bo\nLe Mans,BO\n", "utf-8"
    )
    result = network("--json", target=3)
    assert json.loads(result.out)["schedule"] == [["Le Mans"], []]
    assert "'BO' and 'Bo'" in result.err
    assert "at most 3 customers" in network(target=4).err


def test_other_column_names_and_no_header(network, edges):
    plain = network("--json").out
    assert json.loads(plain)["total"] == 6
    EDGES.to_csv(edges, index=False, header=["clinic", "town"])
    assert "--facility and --customer" in network().err
    assert network("--json", "--facility", "clinic", "--customer", "town").out == plain
    EDGES.to_csv(edges, index=False, header=False)
    assert network("--json", "--no-header").out == plain


@pytest.mark.parametrize(
    ("content", "message"),
    [("", "is empty"), ("facility,customer\n", "no rows"), ("facility,customer\na,\n", "No row")],
)
def test_a_file_without_edges(network, edges, content, message):
    edges.write_text(content)
    result = network()
    assert (result.code, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"target": 14}, "at most 13 customers"),
        ({"target": 0}, "target must be"),
        ({"epsilon": 0.4}, "most that can be promised"),
        ({"method": "paper"}, "Use the method tight"),
        ({"method": "tite"}, "Did you mean 'tight'"),
        ({"epsilon": 1, "periods": 1}, "2 periods or more"),
        ({"periods": None}, "--periods is missing"),
        ({"risk": 5}, "give 0.05 for 5%"),
        ({"seed": -1}, "seed must be"),
        ({"draws": 3}, "draws must be"),
        ({"time-limit": 0}, "time_limit must be"),
        ({"out": "no/such/folder.csv"}, "Make it first"),
    ],
)
def test_bad_input_names_its_cause(network, changes, message):
    result = network(**changes)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_compare_sets_each_cost_beside_its_chance(network):
    answer = json.loads(network("--compare", "--json", target=9).out)
    assert answer["plans"]["fully-learned"]["total"] == 3
    assert list(answer["skipped"]) == ["paper"]
    text = network("--compare", target=9).out
    assert all(words in text for words in ("Round 2", "Lower bound", "hit probability", "paper: left out"))


def test_a_paper_plan_that_leans_on_a_hub_is_flagged(network, edges):
    rows = [("hub", f"h{k}") for k in range(200)] + [(f"f{k}", f"c{k}") for k in range(150)]
    pd.DataFrame(rows, columns=EDGES.columns).to_csv(edges, index=False)
    result = network(method="paper", target=50, epsilon=0.4, periods=1)
    assert all(words in result.err for words in ("each: hub.", "degree assumption", "falls short of the 90%"))
    tight = network(target=50, epsilon=0.4, periods=1)
    assert tight.code == 0
    assert "does not rely on that assumption" in tight.err
    assert "falls short" not in tight.err


@pytest.mark.parametrize(("epsilon", "printed", "meets"), [(0.1005, "89.95%", False), (0.1, "90.00%", True)])
def test_an_exact_chance_is_printed_as_it_is(network, tmp_path, epsilon, printed, meets):
    rounds = tmp_path / "rounds.csv"
    rounds.write_text("period,facility\n1,007\n")
    result = network("--evaluate", rounds, target=3, epsilon=epsilon)
    assert f"Hit probability: {printed} for 90% asked (exact)" in result.out
    assert ("falls short of the 90%" in result.err) is not meets
    answer = json.loads(network("--evaluate", rounds, "--json", target=3, epsilon=epsilon).out)
    assert (answer["hit_probability"], answer["draws"], answer["meets_risk"]) == (
        round(1 - epsilon, 4),
        0,
        meets,
    )


def test_a_dataframe_gets_its_own_values_back():
    frame = pd.DataFrame({"customer": list("abcd"), "Facility": [10, 10, 9, 10]}, index=[5, 5, 6, 7])
    assert plan_network(frame, 3, 2, 0.1, 0.05, 0.5).schedule == ((10,), ())


def test_a_plan_of_your_own():
    found = evaluate_network_plan(EDGES, [["007"], [], ["7"]], 5, 0.1, epsilon=0.4, rate=1)
    assert found.expected_coverage == pytest.approx(2 * 0.6 + 2 * 0.8 + 1 - 0.4 * 0.2)
    assert found.hit_probability == pytest.approx(0.6 * 0.8)
    assert not found.meets_risk


@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        ([["07"]], "not in the edge list"),
        ([["7"], ["7"]], "more than once"),
        (["007", "7"], "a list of facilities for each period"),
        ([[]], "opens no facility"),
        (pd.DataFrame({"period": [0], "facility": ["7"]}), "from 1 to"),
    ],
)
def test_a_bad_plan_of_your_own(schedule, message):
    with pytest.raises(InputError, match=message):
        evaluate_network_plan(EDGES, schedule, 5, 0.1, 0.4, 0.5)


def test_docstring_example():
    assert doctest.testmod(networks) == (0, 3)
