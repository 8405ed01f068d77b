"""Values that need their column to be understood: shorthand, codes, centuries and day counts."""

import numpy as np
import pandas as pd
import pytest

from learning_to_cover.data import TableOptions, load_pool, read_table
from learning_to_cover.data.columns.quantities import numbers_in

SHORTHAND = [
    (["51", "39%", "30 %", "86"], [0.51, 0.39, 0.3, 0.86]),
    (["51", "12", "30", "86%"], [0.51, 0.12, 0.3, 0.86]),
    (["0.51", "39%", "30%", "1"], [0.51, 0.39, 0.3, 1]),
    (["0.51", "39%", "30%", "86"], [0.51, 0.39, 0.3, 0.86]),
    (["0.8", "0.5%", "1.2%", "2.5", "0"], [0.008, 0.005, 0.012, 0.025, 0]),
    (["-12", "5%", "-3%", "20 percent"], [-0.12, 0.05, -0.03, 0.2]),
    (["1.5", "120%", "90%", "0.8"], [1.5, 1.2, 0.9, 0.8]),
    (["<0.5", "<0.5", "<0.5", "1.2", "7"], [0.5, 0.5, 0.5, 1.2, 7]),
    (["≤ 0,5", "1,2", "7", "8", ">=90"], [0.5, 1.2, 7, 8, 90]),
    (["0", "1", "2", "3+"], [0, 1, 2, 3]),
    (["less than 5 kg", "7 kg", "9 kg", "8 kg", "~12 kg"], [5, 7, 9, 8, 12]),
    (["<1%", "5%", "12"], [0.01, 0.05, 0.12]),
    (["350K", "4.1M", "950"], [350e3, 4.1e6, 950]),
    (["350k", "20k"], [350e3, 20e3]),
    (["$1.5m", "$2B", "($3k)"], [1.5e6, 2e9, -3e3]),
    (["1,5 Mio. €", "300 Tsd. €"], [1.5e6, 3e5]),
    (["2 million", "1.2bn", "10K+"], [2e6, 1.2e9, 1e4]),
    (["5 m", "12 m"], [5, 12]),
    (["300 K", "295 K"], [300, 295]),
]


def notes_on(pool, name):
    return " ".join(note for note in pool.notes if f"'{name}'" in note)


@pytest.mark.parametrize(("cells", "values"), SHORTHAND)
def test_shorthand_is_read_in_features_and_in_amounts(pool_of, cells, values):
    pool = pool_of(";", x=cells)
    np.testing.assert_allclose(pool.features["x"], values, rtol=1e-15)
    assert notes_on(pool, "x")
    notes = []
    amounts = numbers_in(read_table(pd.DataFrame({"x": cells})), "x", TableOptions(), notes)
    np.testing.assert_allclose(amounts, values, rtol=1e-15)
    assert notes


@pytest.mark.parametrize(
    "cells",
    [
        ["<=50K", ">50K"],
        ["<18", "18-30", "31-65", "65+"],
        ["<5", "5", ">5"],
        ["1", "1+", "2", "2+"],
        ["3M", "6M", "1Y", "2Y"],
        ["2M", "500mM"],
        ["12A", "12B", "14K"],
        ["A+", "B+", "AB"],
        ["02139", "10001", "94110"],
        ["001", "002", "120"],
        ["0012", "345", "7"],
        ["1E3", "2E5", "4E1"],
        ["2E5", "123", "456"],
    ],
)
def test_bands_and_codes_stay_categories(pool_of, cells):
    assert list(pool_of(x=cells * 5).features["x"]) == cells * 5


@pytest.mark.parametrize(
    "cells",
    [["01", "02", "12"], ["1E3", "1E4"], ["2E5", "15", "7000"], ["2.5E+3", "1e5"], ["0", "100", "0.5"]],
)
def test_months_and_powers_stay_numbers(pool_of, cells):
    assert list(pool_of(x=cells).features["x"]) == [float(cell) for cell in cells]


def test_a_name_can_show_codes_and_the_user_can_overrule_it(pool_of):
    columns = {"ZIP code": [10001, 94110], "state_code": ["01", "48"], "zip_income": [10001, 94110]}
    assert list(pool_of(**columns).kinds.values())[:3] == ["category", "category", "number"]
    assert list(pool_of(options={"number": "x"}, x=["02139", "10001"]).features["x"]) == [2139, 10001]
    assert "--category" in notes_on(pool_of(dx=["250.1", "250.10", "401.9"]), "dx")


@pytest.mark.parametrize(
    ("form", "reason"),
    [
        (lambda i: f"{110 + i}/{60 + i}", "two numbers"),
        (lambda i: f"{40 + i}-{90 + i}", "two numbers"),
        (lambda i: f"{i}h {i}m", "two numbers"),
        (lambda i: f"{i + 1} {('kg', 'lb')[i % 2]}", "numbers in several units"),
        (lambda i: f"{'$€'[i % 2]}{i + 1}", "numbers in several units"),
        (lambda i: f"{100 + i}{'ACDEFGHJ'[i % 8]}", "an id"),
    ],
)
def test_a_column_is_left_out_for_a_true_reason(pool_of, form, reason):
    assert pool_of(x=[form(i) for i in range(30)]).dropped["x"].startswith(reason)


@pytest.mark.parametrize(
    "cells",
    [["C1CCCCC1", "c1ccccc1", "CCO"], ["NA", "EU", "APAC"], ["NA", "EMEA", "LATAM"], ["Na", "Fe", "Cl"]],
)
def test_category_keeps_values_as_typed_and_a_note_says_so(pool_of, cells):
    assert list(pool_of(options={"category": "x"}, x=cells).features["x"]) == cells
    assert "--category" in notes_on(pool_of(x=cells), "x")


def test_a_plain_blank_stays_blank(pool_of):
    assert not notes_on(pool_of(x=["NA", "north", "south"]), "x")
    assert not notes_on(pool_of(x=["NA", "Y", "N"]), "x")
    assert pool_of(options={"category": "x"}, x=["NA", "1", "2"]).features["x"].isna().sum() == 1
    assert pool_of(options={"category": "x"}, x=["#N/A", "", "EU", "US"]).features["x"].isna().sum() == 2


@pytest.mark.parametrize(
    ("name", "years", "is_noted"),
    [
        ("x", [1935, 1949, 1950, 1973], True),
        ("x", range(1925, 2006, 4), True),
        ("expiry", [2026, 2040, 2055], True),
        ("expiry", [2026, 2035], True),
        ("date_of_birth", [1931, 1938, 1945], True),
        ("x", [1975, 1999, 2000, 2020], False),
    ],
)
@pytest.mark.parametrize("form", ["25/03/{:02}", "25-Mar-{:02} 00:00"])
def test_years_of_two_digits_form_one_run(pool_of, name, years, is_noted, form):
    pool = pool_of(**{name: [form.format(year % 100) for year in years]})
    assert list(pool.features[name]) == [pd.Timestamp(year, 3, 25) for year in years]
    assert bool(notes_on(pool, name)) == is_noted


@pytest.mark.parametrize("written", [1, 150, 299])
@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%d %b %y"])
def test_day_counts_among_dates_are_dates(pool_of, written, form):
    days = pd.date_range("2020-01-25", periods=300)
    counts = (days - pd.Timestamp("1899-12-30")).days
    pool = pool_of(x=[*days[:written].strftime(form), *counts[written:]])
    assert list(pool.features["x"]) == list(days)
    assert "day counts" in notes_on(pool, "x")


def test_one_stray_date_does_not_turn_salaries_into_dates(pool_of):
    assert pool_of(x=["2020-01-25", *range(20_000, 69_000, 1700)]).kinds["x"] == "number"


@pytest.mark.parametrize("cell", ["9999-12-31", "31/12/9999", "0001-01-01", "0000-00-00", "12020-01-01"])
def test_a_date_out_of_range_is_a_blank_with_a_note(pool_of, cell):
    pool = pool_of(x=[cell] * 5 + list(pd.date_range("2020-01-01", periods=20).strftime("%Y-%m-%d")))
    assert pool.kinds["x"] == "date" and list(pool.features["x"].isna()) == [True] * 5 + [False] * 20
    assert "blank" in notes_on(pool, "x")


@pytest.mark.parametrize(
    ("name", "options", "is_right"),
    [
        ("percent_sign_missing", {}, lambda table: table.share.agg(["min", "max"]).tolist() == [0.1, 0.86]),
        ("below_limit", {}, lambda table: table.crp[0] == 0.5 and table.crp.notna().all()),
        ("measures_called_ids", {}, lambda table: table.budget[:2].tolist() == [3.4e6, 643e3]),
        (
            "codes_as_numbers",
            {},
            lambda table: len(table.zip.cat.categories) == 5 and table.plate[0] == "1E3",
        ),
        ("smiles_case", {"category": "smiles"}, lambda table: table.smiles.nunique() == 3),
        ("region_NA", {"category": "region"}, lambda table: table.region.nunique() == 3),
        ("birth_two_digit_year", {}, lambda table: table.born.dt.year.between(1935, 1973).all()),
        ("label_pending", {}, lambda table: len(table) == 55),
    ],
)
def test_the_shared_cases(shared_data, name, options, is_right):
    path = shared_data.parent / "cases" / f"{name}.csv"
    if not path.is_file():
        pytest.skip("needs the files in ../shared/cases")
    pool = load_pool(path, TableOptions(label="enrolled", id="site", **options))
    assert pool.labels.sum() == 15 and is_right(pool.features)
