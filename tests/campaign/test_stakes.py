"""Campaigns with costs, values and customers, from Python."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from learning_to_cover import Campaign, InputError
from tables import sites

RANDOM = np.random.default_rng(0)
FRAME = sites(340).set_axis([f"s{i}" for i in range(340)])
FRAME["price"] = RANDOM.integers(0, 900, 340)
FRAME["patients"] = RANDOM.integers(0, 60, 340)
OUTCOMES = FRAME.pop("enrolled")
FEATURES, MORE = FRAME[:300], FRAME[300:]
EDGES = pd.DataFrame({"facility": FRAME.index.repeat(4), "customer": RANDOM.integers(0, 700, 4 * 340)})
EDGES["weight"] = EDGES["customer"] % 7 + 0.5
OWN_EDGES, MORE_EDGES = EDGES[: 4 * 300], EDGES[4 * 300 :]
KINDS = {
    "cost": {"cost": "price", "target": 40},
    "value": {"cost": "price", "value": "patients", "target": 1200.5},
    "covers": {"cost": "price", "covers": OWN_EDGES, "target": "25%"},
}


def begin(features=FEATURES, **settings):
    return Campaign(features, **{"periods": 3, "model": "logistic"} | settings)


def batches(campaign):
    asked = []
    while not campaign.done:
        asked.append(list(campaign.ask()))
        campaign.tell(OUTCOMES[asked[-1]])
    return asked


def gain_of(kind, successes):
    if kind == "covers":
        return EDGES[EDGES["facility"].isin(successes)].drop_duplicates("customer")["weight"].sum()
    return FRAME["patients"][successes].sum() if kind == "value" else len(successes)


@pytest.mark.parametrize("policy", ["calibrated", "certified"])
def test_unit_stakes_give_the_plain_batches(policy):
    ones = pd.Series(1, index=FEATURES.index)
    one_each = pd.DataFrame({"facility": FEATURES.index, "customer": range(300)})
    plain = batches(begin(target=50, policy=policy))
    assert len(plain) == 3
    for stakes in ({"cost": ones, "value": ones}, {"cost": ones, "covers": one_each}):
        assert batches(begin(target=50, policy=policy, **stakes)) == plain


@pytest.mark.parametrize("kind", KINDS)
def test_an_untidy_campaign_adds_up_and_survives_saving(kind, tmp_path):
    campaign = begin(**KINDS[kind], capacity=70)
    first = campaign.ask()
    campaign.tell(OUTCOMES[first[4:]], pending=first[:3], skipped=first[3:4])
    campaign.add(MORE, **({"covers": MORE_EDGES} if kind == "covers" else {}))
    campaign.record({"s300": True, "s301": False})
    campaign.correct({first[0]: True, first[4]: not OUTCOMES[first[4]]})
    campaign.save(tmp_path)
    loaded = Campaign.load(tmp_path)
    assert loaded.status() == campaign.status()
    asked = batches(loaded)
    assert asked == batches(campaign) and max(map(len, asked)) <= 70

    told = loaded.history()["outcome"]
    successes = list(told.index[told == "yes"])
    status = loaded.status()
    assert status.cost == FRAME["price"][told.index[told != "skip"]].sum()
    assert status.gain == pytest.approx(gain_of(kind, successes))
    assert status.gain_with_pending == pytest.approx(gain_of(kind, [*successes, *first[1:3]]))
    assert sum(each.gain for each in status.rounds) == pytest.approx(status.gain - gain_of(kind, ["s300"]))
    assert status.reached == (status.gain >= status.target)
    assert json.loads(json.dumps(asdict(status)))["units"]["cost_name"] == "price"


def test_targets_are_totals_or_shares_of_the_total():
    total = FEATURES["patients"].sum()
    campaign = begin(value="patients", target="10%")
    assert campaign.status().target == pytest.approx(total / 10)
    campaign.amend(target="1,500")
    assert "0 patients for a target of 1,500" in str(campaign.status())
    campaign.amend(target="20%")
    assert campaign.status().target == pytest.approx(total / 5)
    campaign.record(dict.fromkeys(FEATURES.index[:100], False))
    left = FEATURES["patients"][100:].sum()
    with pytest.raises(InputError, match=f"can give at most {left:,}"):
        campaign.amend(target=left + 1)
    assert begin(target="10%").status().target == 30


def test_a_capacity_is_judged_by_the_largest_values():
    most = FEATURES["patients"].nlargest(6).sum()
    begin(value="patients", target=most, capacity=2)
    with pytest.raises(InputError, match=f"cannot give {most + 1} patients. That takes at least 4 rounds"):
        begin(value="patients", target=most + 1, capacity=2)


def test_the_target_may_rest_on_the_values_of_pending_rows():
    campaign = begin(value="patients", target=2000, periods=2)
    campaign.tell(OUTCOMES[campaign.ask()])
    last = campaign.ask()
    campaign.tell({}, pending=last)
    status = campaign.status()
    assert status.rests_on_pending and 0 < status.hit_probability < 1
    assert f"still needed, {2000 - status.gain:,.0f} patients, is" in str(status)
    campaign.correct(dict.fromkeys(last[1:], False))
    assert not campaign.status().rests_on_pending and campaign.status().hit_probability == 0


def test_offline_rows_may_be_in_the_edge_list_and_cover_nobody():
    campaign = begin(covers=EDGES, target=300, offline=MORE, offline_outcomes=OUTCOMES[MORE.index])
    assert campaign.status().gain == 0
    assert campaign.status().most_gain == pytest.approx(gain_of("covers", FEATURES.index))
    assert batches(campaign)


@pytest.mark.parametrize(
    ("kind", "more", "options", "message"),
    [
        ("cost", MORE.assign(price=-1), {}, "s300.*negative cost"),
        ("cost", MORE, {"value": "patients"}, "began without --value"),
        ("cost", MORE, {"latitude": "size"}, "--latitude has no meaning"),
        ("covers", MORE, {}, "need an edge list"),
        ("covers", MORE, {"covers": MORE_EDGES.assign(weight=99)}, "two weights"),
    ],
)
def test_a_refused_addition_changes_nothing(kind, more, options, message):
    campaign = begin(**KINDS[kind])
    before = campaign.status()
    with pytest.raises(InputError, match=message):
        campaign.add(more, **options)
    assert campaign.status() == before


def test_certified_refuses_shared_customers_at_the_start_and_later():
    with pytest.raises(InputError, match=r"cannot work with customers\. Use the policy calibrated"):
        begin(**KINDS["covers"], policy="certified")
    one_each = pd.DataFrame({"facility": FEATURES.index, "customer": range(300)})
    campaign = begin(covers=one_each, target=40, policy="certified")
    with pytest.raises(InputError, match="cannot work with customers"):
        campaign.add(MORE[:1], covers=pd.DataFrame({"facility": ["s300"], "customer": [0]}))
    assert campaign.status().untried == 300


def test_saving_refuses_to_replace_a_campaign_with_other_costs(tmp_path):
    begin(cost="price", target=40).save(tmp_path)
    with pytest.raises(InputError, match="holds another campaign"):
        begin(cost="patients", target=40).save(tmp_path)


@pytest.mark.parametrize(
    ("key", "value", "fault"),
    [
        ("costs", [1.0], "terms.costs holds 1 numbers"),
        ("cost_name", "", "one of costs and cost_name"),
        ("column_names", {"covers": "edges.csv"}, "terms.column_names may name only"),
        ("edges", "not packed", "edges cannot be unpacked"),
        ("served", [1] * 300, "does not hold the 300 edges"),
    ],
)
def test_damaged_terms_are_named(tmp_path, key, value, fault):
    path = tmp_path / "campaign.json"
    begin(**KINDS["covers"]).save(path)
    content = json.loads(path.read_text())
    terms = content["terms"]
    (terms if key in terms else terms["gain"])[key] = value
    path.write_text(json.dumps(content))
    with pytest.raises(InputError, match=f"damaged.*{fault}"):
        Campaign.load(path)
