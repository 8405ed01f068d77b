"""Reading costs, values, edges and customers, and the target and words that go with them."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from cyclopts import App
from sklearn.metrics.pairwise import haversine_distances

from learning_to_cover.cli.stakes_options import NO_STAKES, StakesFlags, stakes_arguments
from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, load_pool
from learning_to_cover.policies.stakes import reach
from learning_to_cover.policies.stakes.larger_pool import terms_of_larger_pool
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.reading import read_terms
from learning_to_cover.policies.stakes.target import target_total
from learning_to_cover.policies.stakes.terms import PLAIN_TERMS
from learning_to_cover.policies.stakes.units import amount_text, cost_label, cost_text, gain_label, gain_text

SITES = pd.DataFrame(
    {
        "size": [3.5, 1.5, 4.5, 2.5],
        "price": [10, 0, 30, 40],
        "lat": [48.1, 48.2, 48.3, 48.4],
        "lon": [11.1, 11.2, 11.3, 11.4],
    },
    index=list("abcd"),
)
EDGES = pd.DataFrame({"facility": list("aabcd"), "customer": list("xyyzw"), "weight": [1, 2, 2, 0, 7]})
HOMES = pd.DataFrame(
    {"Latitude": [48.1, 48.2, 48.21, 49], "Longitude": [11.1, 11.2, 11.2, 12], "n": [1, 2, 3, 4]}
)


def terms_of(sites=SITES, **options):
    return read_terms(load_pool(sites, labelled=False), StakesOptions(**options))


@pytest.fixture
def labelled(tmp_path):
    """Makes a file's pool with these costs. Its second row has no label."""

    def load(costs, keep_table=True, **reading):
        rows = zip("abcd", ["yes", "", "no", "yes"], [5, 1, 9, 2], costs, strict=True)
        path = tmp_path / "sites.csv"
        path.write_text(
            "site;won;size;price\n" + "".join(f"{a};{b};{c};{d}\n" for a, b, c, d in rows), "utf-8"
        )
        return load_pool(
            path, TableOptions(**{"label": "won", "id": "site"} | reading), keep_table=keep_table
        )

    return load


def test_nothing_asked_is_plain():
    assert terms_of() is PLAIN_TERMS


@pytest.mark.parametrize(
    ("cells", "reading", "costs"),
    [
        (["1", "", "0", "3"], {}, [1, 0, 3]),
        (["1", "", "0", "3"], {"drop": "price"}, [1, 0, 3]),
        (["1", "", "0", "3"], {"category": "price"}, [1, 0, 3]),
        (["7", "7", "7", "7"], {}, [7, 7, 7]),
        (["1.200,50 €", "", "3 €", "0,5 €"], {}, [1200.5, 3, 0.5]),
        (["$1,200.50", "", "$3", "0"], {}, [1200.5, 3, 0]),
        (["1.200", "", "3", "4"], {"decimal": "comma"}, [1200, 3, 4]),
        (["1.200", "", "3", "4"], {"decimal": "point"}, [1.2, 3, 4]),
        (["20240101", "", "20240102", "20240103"], {}, [20240101, 20240102, 20240103]),
    ],
)
def test_costs_follow_the_pools_rows_however_the_column_is_read(labelled, cells, reading, costs):
    terms = read_terms(labelled(cells, **reading), StakesOptions(cost="PRICE"))
    assert terms.stakes.costs.tolist() == costs
    assert terms.cost_name == "price"


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        ("", "blank"),
        ("N/A", "blank"),
        ("-2", "negative"),
        ("(2)", "negative"),
        ("ask", "unreadable"),
        ("inf", "overlarge"),
    ],
)
@pytest.mark.parametrize("noun", ["cost", "value"])
def test_a_bad_amount_names_its_row(labelled, cell, fault, noun):
    with pytest.raises(InputError, match=rf"Row 4 of sites.csv \(id 'c'\) has \w+ {fault} {noun}"):
        read_terms(labelled(["1", "2", cell, "4"]), StakesOptions(**{noun: "price"}))


def test_an_unclear_multiple_and_plain_numbers_do_not_mix(labelled):
    with pytest.raises(InputError, match=r"Row 5 .* '500' .* in one unit"):
        read_terms(labelled(["5m", "", "7m", "500"]), StakesOptions(cost="price"))


def test_the_label_is_no_value(labelled):
    with pytest.raises(InputError, match="is the label"):
        read_terms(labelled("1234"), StakesOptions(value="won"))


def test_a_pool_without_its_table_offers_its_features(labelled):
    options = StakesOptions(cost="price")
    assert read_terms(labelled("1294", keep_table=False), options).stakes.costs.tolist() == [1, 9, 4]
    with pytest.raises(InputError, match="keep_table=True"):
        read_terms(labelled("1294", keep_table=False, drop="price"), options)


def test_a_series_is_aligned_by_label(labelled):
    assert terms_of(value=SITES.price[::-1]).fingerprint == terms_of(value="price").fingerprint
    assert read_terms(labelled("1234"), StakesOptions(cost=SITES.price)).stakes.costs.tolist() == [10, 30, 40]
    with pytest.raises(InputError, match="no entry for 'a'"):
        terms_of(cost=SITES.price[1:])
    with pytest.raises(InputError, match=r"id 'b'.*blank cost"):
        terms_of(cost=SITES.price.replace(0, np.nan))
    with pytest.raises(InputError, match="numbered from 1"):
        read_terms(labelled("1234", id=None), StakesOptions(cost=pd.Series(range(5))))


def test_a_series_follows_the_frames_index_beside_an_id_column():
    frame = SITES.assign(site=list("dcba"), won=["yes", None, "no", "yes"])
    pool = load_pool(frame, TableOptions(label="won", id="site"))
    assert read_terms(pool, StakesOptions(cost=frame.price)).stakes.costs.tolist() == [10, 30, 40]


def test_edges_become_a_matrix_whatever_their_order_or_repeats():
    terms = terms_of(covers=EDGES)
    assert terms.customer_ids.tolist() == list("wxyz")
    assert terms.stakes.gain.weights.tolist() == [7, 1, 2, 0]
    assert terms.stakes.gain.serves.toarray().tolist() == [
        [0, 1, 1, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
        [1, 0, 0, 0],
    ]
    again = terms_of(covers=pd.concat([EDGES[::-1], EDGES]))
    assert again.fingerprint == terms.fingerprint
    assert again.stakes.gain.serves.max() == 1


def test_edges_of_a_row_without_a_label_are_left_out(labelled):
    by_id = read_terms(labelled("1234"), StakesOptions(covers=EDGES))
    by_number = read_terms(
        labelled("1234", id=None), StakesOptions(covers=EDGES.assign(facility=[1, 1, 2, 3, 4]))
    )
    assert by_id.stakes.gain.serves.sum(axis=1).tolist() == [2, 1, 1]
    assert by_number.fingerprint == by_id.fingerprint


def test_an_edge_list_may_have_no_header(tmp_path):
    EDGES.to_csv(tmp_path / "edges.csv", header=False, index=False)
    terms = terms_of(covers=tmp_path / "edges.csv", facility="1", customer="2", weight="3")
    assert terms.fingerprint == terms_of(covers=EDGES).fingerprint


def changed(frame, row, **cells):
    frame = frame.astype(object)
    frame.loc[row, list(cells)] = list(cells.values())
    return frame


def near(homes):
    return {"customers": homes, "radius": 3}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"covers": changed(EDGES, 2, facility="q")}, "Row 3 .* facility 'q', which is not among"),
        ({"covers": changed(EDGES, 2, facility="B")}, "Did you mean 'b'"),
        ({"covers": changed(EDGES, 2, weight=5)}, "'y' has two weights .* 2 in row 2 and 5 in row 3"),
        ({"covers": changed(EDGES, 4, weight=-1)}, "Row 5 .* negative weight"),
        ({"covers": EDGES.drop(columns="customer")}, "no column 'customer'"),
        ({"covers": [("a", "x")]}, "a path or a DataFrame"),
        (near(changed(HOMES, 1, Latitude=95)), "Row 2 .* latitude 95 .* outside -90 to 90"),
        (near(changed(HOMES, 1, Longitude=191)), "Row 2 .* outside -180 to 180"),
        (near(changed(HOMES, 1, Longitude=None)), "Row 2 .* blank longitude"),
        (near(changed(HOMES, 1, Longitude="11.2 N")), "Row 2 .* unreadable longitude"),
        (near(changed(HOMES, 1, Latitude=11.2, Longitude=48.2)), "Row 2 .*customers.* swapped"),
        (near(HOMES.set_axis(["lon", "lat", "n"], axis=1)), "Row 1 .* columns swapped"),
        (near(HOMES.assign(Latitude=50)), "No customer .* within 3 km"),
        (near(HOMES.assign(customer=list("xxyz"))), "'x' has two latitudes"),
        (near(HOMES.drop(columns="Latitude")), "--customer-latitude"),
        ({"customers": HOMES}, "needs --radius"),
        ({"customers": HOMES, "radius": 0}, "above 0"),
        ({"customers": HOMES, "radius": float("nan")}, "finite"),
        ({"radius": 3}, "--radius goes with --customers"),
        ({"value": "price", "weight": "n"}, "--weight goes with"),
        ({"value": "price", "covers": EDGES}, "Give one of them"),
        ({"cost": "prize"}, "Did you mean 'price'"),
        ({"cost": [1, 2, 3, 4]}, "a column's name or a Series"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        terms_of(**options)


@pytest.mark.parametrize("radius", [300, 3000, 30_000])
def test_reach_is_the_distance_on_the_sphere(monkeypatch, radius):
    monkeypatch.setattr(reach, "_PAIRS_AT_ONCE", 2000)
    places = np.random.default_rng(0).uniform([60, -180], [90, 180], (340, 2))
    frame = pd.DataFrame(places, columns=["site_lat", "siteLng"])
    terms = terms_of(frame[:40], customers=frame[40:], radius=radius)
    distances = (
        haversine_distances(np.radians(places[:40]), np.radians(terms.geography.customers)) * 6371.0088
    )
    assert np.array_equal(terms.stakes.gain.serves.toarray(), distances <= radius)


def test_too_many_edges_are_refused(monkeypatch):
    monkeypatch.setattr(reach, "MOST_EDGES", 10)
    with pytest.raises(InputError, match="Check that it is in km"):
        terms_of(customers=HOMES, radius=3000)


@pytest.mark.parametrize("homes", [HOMES, HOMES.assign(customer=list("zxyw"))])
def test_the_order_of_customers_changes_nothing(homes):
    terms = terms_of(**near(homes), weight="n")
    assert terms.stakes.gain.each(np.arange(4), np.zeros(4)).tolist() == [1, 5, 0, 0]
    assert terms_of(**near(homes[::-1]), weight="n").fingerprint == terms.fingerprint


@pytest.mark.parametrize("cells", [["-11.125", "-12.250"], ["-11,125", "-12,250"], ["11.125° W", "W 12.25"]])
def test_coordinates_as_people_write_them(cells):
    frame = pd.DataFrame({"lat": [1.5, 2.5], "lon": cells})
    assert terms_of(frame, **near(frame)).geography.facilities[:, 1].tolist() == [-11.125, -12.25]


@pytest.mark.parametrize(
    ("whole", "first", "further"),
    [
        ({"cost": "price", "value": "size"}, {}, {}),
        (near(HOMES), {}, {}),
        ({"covers": EDGES}, {"covers": EDGES[:3]}, {"covers": EDGES[3:]}),
        ({"covers": EDGES}, {"covers": EDGES[:3]}, {"covers": EDGES}),
    ],
)
def test_a_larger_pool_has_the_terms_of_the_whole(whole, first, further):
    terms = terms_of(SITES[:2], **whole | first)
    added = load_pool(SITES[2:], labelled=False)
    larger = terms_of_larger_pool(terms, SITES.index[:2], added, StakesOptions(**further))
    assert larger.fingerprint == terms_of(**whole).fingerprint


@pytest.mark.parametrize(
    ("further", "message"),
    [
        ({}, "Add --covers"),
        ({"covers": EDGES, "cost": "price"}, "began without --cost"),
        ({"covers": changed(EDGES, 0, weight=9)}, "Row 1 .* another weight"),
        ({"covers": changed(EDGES, 3, facility="a")}, "Row 4 .* already has"),
        ({"covers": EDGES.drop(columns="weight")}, "Row 4 .* no weight"),
    ],
)
def test_further_edges_cannot_change_the_past(further, message):
    terms = terms_of(SITES[:2], covers=EDGES[:3])
    with pytest.raises(InputError, match=message):
        terms_of_larger_pool(
            terms, SITES.index[:2], load_pool(SITES[2:], labelled=False), StakesOptions(**further)
        )


def test_targets():
    terms = terms_of(SITES.assign(price=SITES.price * 100), value="price")
    assert [target_total(given, terms) for given in (2.5, "6,000", "5e3", "10%", "100%")] == [
        2.5,
        6000,
        5000,
        800,
        8000,
    ]
    assert target_total("70%", terms_of(covers=EDGES.drop(columns="weight"))) == 2
    for given in ("", "many", "1,5", "0", -1, "nan", "inf", "101%", True, None):
        with pytest.raises(InputError, match="The target"):
            target_total(given, terms)


def test_a_target_beyond_reach_is_refused_with_the_total():
    terms = terms_of(**near(HOMES.rename(columns={"n": "patients"})), weight="patients")
    assert target_total("60%", terms) == 6
    with pytest.raises(InputError, match="candidates together cover only 6 patients, out of 10"):
        target_total("70%", terms)
    with pytest.raises(InputError, match="successes together cover only 5 patients"):
        target_total(6, terms, np.array([False, True, True, True]))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Patients", "5,000 patients"),
        ("population", "a total population of 5,000"),
        ("sales", "total sales of 5,000"),
        ("bonus", "a total bonus of 5,000"),
        ("Q3_rev ($)", "a total of 5,000 in 'Q3_rev ($)'"),
    ],
)
def test_totals_read_well_for_any_name(name, text):
    terms = terms_of(SITES.rename(columns={"price": name}), cost=name, value=name)
    assert gain_text(terms, 5000) == cost_text(terms, 5000) == text
    assert gain_label(terms) == cost_label(terms) == name


def test_counts_and_amounts_in_words():
    assert (gain_text(PLAIN_TERMS, 3), cost_text(PLAIN_TERMS, 1)) == ("3 successes", "1 attempt")
    assert gain_text(terms_of(**near(HOMES)), 2) == "2 customers"
    assert list(map(amount_text, [0, 100.0, 152.44, 0.0125, 6e6])) == [
        "0",
        "100",
        "152.4",
        "0.0125",
        "6,000,000",
    ]


def test_each_option_is_a_flag():
    app = App(result_action="return_value")

    @app.default
    def command(*, stakes: StakesFlags = NO_STAKES):
        return stakes_arguments(stakes)

    assert [each.name for each in fields(StakesFlags)] == [each.name for each in fields(StakesOptions)]
    typed = ["--customers", "a.csv", "--customer", "id", "--customer-latitude", "y", "--radius", "2.5"]
    assert app(typed) == {"customers": "a.csv", "customer": "id", "customer_latitude": "y", "radius": 2.5}
