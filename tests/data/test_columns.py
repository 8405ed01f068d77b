import numpy as np
import pandas as pd
import pytest

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, encode, is_blank, load_pool, parse_outcome


def mentions(pool, *words):
    return any(all(word in note for word in words) for note in pool.notes)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "12", "1,234"], [1234.5, 12, 1234]),
        (["1.234,5", "12", "1.234"], [1234.5, 12, 1234]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["0.125", "1.234"], [0.125, 1.234]),
        (["1 234", "1'234'567", "12,34,567"], [1234, 1234567, 1234567]),
        (["$1,200.50", "-$3", "($4)"], [1200.5, -3, -4]),
        (["−1,5 €", "2,5- €"], [-1.5, -2.5]),
        (["50%", "12.5 %"], [0.5, 0.125]),
        (["12 kg", "1.5e1kg", "3"], [12, 15, 3]),
        (["08:30", "14:15:00"], [8.5, 14.25]),
        (["1", "inf", "#DIV/0!", "2"], [1, np.nan, np.nan, 2]),
    ],
)
def test_numbers_are_read_as_written(pool_of, cells, values):
    np.testing.assert_array_equal(pool_of(";", x=cells).features["x"], values)


@pytest.mark.parametrize("cells", [["1d", "2h"], ["1_2", "3_4"], ["1-3", "4-8"], ["$5", "€6"], ["A1", "A2"]])
def test_codes_are_not_taken_for_numbers(pool_of, cells):
    assert pool_of(x=cells * 5).kinds["x"] == "category"


def test_an_unclear_mark_is_settled_by_the_table_or_the_user(pool_of):
    unclear = ["1.234", "987"]
    with pytest.raises(InputError, match=r"'1\.234' in 'x'.*--decimal"):
        pool_of(";", x=unclear)
    assert pool_of(";", {"decimal": "comma"}, x=unclear).features["x"][0] == 1234
    assert pool_of(";", x=unclear, z=["1,5", "2"]).features["x"][0] == 1234
    assert pool_of(";", x=unclear, z=["1.5", "2"]).features["x"][0] == 1.234
    assert pool_of(",", x=unclear).features["x"][0] == 1.234
    guessed = pool_of(",", x=["1,234", "987"])
    assert guessed.features["x"][0] == 1234 and mentions(guessed, "1,234", "--decimal")


def test_a_workbooks_own_numbers_ignore_the_decimal_flag(tmp_path):
    pd.DataFrame({"x": [1.234, 2.0], "z": ["1.234", "2"], "y": [0, 1]}).to_excel(
        tmp_path / "t.xlsx", index=False
    )
    pool = load_pool(tmp_path / "t.xlsx", TableOptions(label="y", decimal="comma"))
    assert list(pool.features.iloc[0]) == [1.234, 1234]


def test_stray_words_leave_a_column_numeric(pool_of):
    pool = pool_of(x=[*np.arange(30) / 4, "pending", "5h"])
    assert pool.kinds["x"] == "number" and pool.features["x"].isna().sum() == 2
    assert mentions(pool, "'pending'", "rows 32, 33")


@pytest.mark.parametrize(
    "cell",
    ["2024-03-25T14:05:00+02:00", "25/3/24 14:05", "Mon, March 25th, 2024 2:05 PM", "25. März 2024 14:05:00"],
)
def test_dates_keep_their_clock_time(pool_of, cell):
    assert pool_of(x=[cell, "2020-01-01"]).features["x"][0] == pd.Timestamp("2024-03-25 14:05")


def test_an_unclear_date_is_settled_by_the_table_or_the_user(pool_of):
    unclear = ["01/02/2024", "03/04/2024"]
    with pytest.raises(InputError, match=r"'01/02/2024' in 'x'.*--date-order"):
        pool_of(x=unclear)
    assert pool_of(options={"date_order": "mdy"}, x=unclear).features["x"][0].month == 1
    assert pool_of(x=unclear, z=["25/01/2024", "26/01/2024"]).features["x"][0].month == 2
    assert pool_of(options={"drop": "x"}, x=unclear).dropped == {"x": "asked to drop"}
    with pytest.raises(InputError, match="some dates are day first and some month first"):
        pool_of(x=[*unclear, "25/01/2024", "26/01/2024", "01/25/2024"], z=["25/01/2024"] * 5)


def test_a_spreadsheets_day_counts_are_dates_on_request(pool_of):
    assert pool_of(x=[45292, 45300]).kinds["x"] == "number"
    assert pool_of(options={"date": "x"}, x=[45292, 45300]).features["x"][0] == pd.Timestamp("2024-01-01")


def test_what_cannot_be_learned_from_is_left_out(pool_of):
    random, rows = np.random.default_rng(0), range(40)
    columns = {
        "counter": rows,
        "customerID": random.choice(10**6, 40, replace=False),
        "name": [f"site-{i}" for i in rows],
        "remark": [f"rang them {i % 30} times, no answer" for i in rows],
        "same": ["x"] * 40,
        "void": ["NA"] * 40,
        "budget": sorted(random.choice(10**6, 40, replace=False)),
        "region_id": [i % 4 for i in rows],
        "tick": ["x", "", "", ""] * 10,
    }
    pool = pool_of(**columns)
    assert [reason[:5] for reason in pool.dropped.values()] == [*["an id"] * 3, "free ", "const", "empty"]
    assert list(pool.kinds) == ["budget", "region_id", "tick", "filler"]
    assert mentions(pool, "Left out", "'remark'")
    kinds = pool_of(options={"number": "Counter", "category": "region_id"}, **columns).kinds
    assert (kinds["counter"], kinds["region_id"]) == ("number", "category")


def test_spellings_of_a_category_are_joined(pool_of):
    pool = pool_of(x=["North", "North", "north.", "Aa", "aa", "None"])
    assert list(pool.features["x"].cat.categories) == ["Aa", "None", "North", "aa"]
    assert mentions(pool, "'north.' as 'North'")


def test_outcomes_and_blanks():
    assert all(parse_outcome(cell) is True for cell in (" YES", "y", "True", "1", "1.0", 1.0, np.True_))
    assert all(parse_outcome(cell) is False for cell in ("No", "N", "FALSE", "0", "0,0", 0, False))
    assert all(parse_outcome(cell) is None for cell in ("", "2", "10", "0.5", "-1", "maybe", None, np.nan))
    assert all(map(is_blank, ("", " ", "na", "N/A", "?", "NULL", None, np.nan, pd.NA, pd.NaT)))
    assert not any(map(is_blank, ("0", "none", "no", 0)))


def test_other_labels_need_positive_and_one_class_may_have_two_spellings(pool_of):
    labels = [">50K", ">50K.", "<=50K", "<=50K", "<=50k."]
    with pytest.raises(InputError, match=r"'<=50K' \(2\), '>50K' \(1\).*--positive"):
        pool_of(y=labels)
    pool = pool_of(options={"positive": ">50k"}, y=labels)
    assert list(pool.labels) == [True, True, False, False, False]
    assert mentions(pool, "one class", "'>50K.'")
    assert list(pool_of(options={"positive": ["2", "-1"]}, y=["2.0", "1", "-1", "20"]).labels) == [1, 0, 1, 0]
    with pytest.raises(InputError, match="Did you mean 'won'"):
        pool_of(options={"positive": "wonn"}, y=["won", "lost"])


def test_rows_without_a_label_are_left_out_by_number(pool_of):
    pool = pool_of(y=["yes", "", "no", "?", "Y"])
    assert list(pool.ids) == [1, 3, 5] and list(pool.labels) == [True, False, True]
    assert mentions(pool, "no label", "rows 3, 5")


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"y": ["yes", "1", ""]}, {}, "one class only"),
        ({"y": ["", "NA"]}, {}, "is empty"),
        ({"k": ["a", "b", "a"]}, {"id": "k"}, "'a' in rows 2, 4"),
        ({"k": ["a", "", "NA"]}, {"id": "k"}, "blank in row 3"),
        ({"filler": ["a", "a"]}, {}, "no column to learn from"),
        ({"x": ["a", "b"]}, {"number": "x"}, "holds no numbers"),
        ({"x": ["a", "b"]}, {"drop": "y"}, "is the label"),
    ],
)
def test_an_unusable_table_is_refused(pool_of, columns, options, message):
    with pytest.raises(InputError, match=message):
        pool_of(options=options, **columns)


def test_a_leak_gets_a_warning_and_a_merely_good_column_does_not():
    random = np.random.default_rng(0)
    y = random.random(600) < 0.03
    columns = {
        "paid": np.where(y, 50, 0) + random.random(600),
        "signed": np.where(y, random.random(600), np.nan),
        "status": np.where(y, "won", random.choice(["open", "zombie"], 600)),
        "good": y + random.normal(0, 0.6, 600),
        "town": random.integers(0, 400, 600).astype(str).astype(object) + "ville-x",
    }
    notes = load_pool(pd.DataFrame(columns | {"y": y}), TableOptions(label="y")).notes
    assert [note.split("'")[1] for note in notes if "leak" in note] == ["paid", "signed", "status"]


def test_a_pool_without_labels_keeps_its_rows_index_and_cells_but_not_the_label():
    frame = pd.DataFrame({"x": [1.5, 1.5, 2.0], "y": [1, None, 0], "bag": [[1], [1], {}]}, index=list("abc"))
    pool = load_pool(frame, TableOptions(label="y"), labelled=False)
    assert pool.labels is None and list(pool.ids) == ["a", "b", "c"] and list(pool.features) == ["x", "bag"]
    assert list(pool.cells["x"]) == ["1.5", "1.5", "2"]
    assert list(pool.table.take([2, 0]).cells["x"]) == ["2", "1.5"]
    with pytest.raises(InputError, match="reset_index"):
        load_pool(frame.set_axis(list("aab")), labelled=False)


def test_encoding_is_finite_and_keeps_the_order_of_extreme_numbers():
    steps = np.arange(4.0)
    features = pd.DataFrame(
        {"huge": [-1.7e308, 0, 1e300, 1.7e308], "tiny": steps * 1e-12, "far": 1.7e9 + steps}
    )
    matrix = encode(features).matrix
    assert matrix.dtype == np.float32 and matrix.flags.c_contiguous and np.isfinite(matrix).all()
    assert (np.diff(matrix, axis=0) > 1e-3).all()


def test_a_large_category_gets_columns_for_its_common_values_only():
    towns = ["big"] * 300 + ["small"] * 2 + [f"t{i}" for i in range(98)]
    names = encode(pd.DataFrame({"town": towns})).names
    assert names == ("town: share", "town: rank", "town = big", "town = small")


def test_encoding_marks_blanks_and_ignores_row_order():
    features = pd.DataFrame(
        {
            "n": [1, np.nan, 3, 9],
            "two": pd.Categorical(["a", "b", "a", "b"]),
            "c": pd.Categorical(["z", None, "x", "z"]),
            "d": pd.to_datetime(["2024-01-01", "2024-01-03", None, "2024-01-02"]),
        }
    )
    encoded = encode(features)
    row = {"n": 3, "n is blank": 1, "two = b": 1, "c = x": 0, "c = z": 0, "c = blank": 1}
    row |= {"d: days": 2, "d: weekday": 2, "d is blank": 0}
    assert dict(zip(encoded.names, encoded.matrix[1], strict=True)) == row
    assert encoded.categories.tolist() == [[0, 1], [1, 2], [0, 0], [1, 1]]
    np.testing.assert_array_equal(encode(features[::-1]).matrix, encoded.matrix[::-1])


def test_fifty_thousand_categories_stay_narrow():
    pool = load_pool(pd.DataFrame({"town": [f"t{i % 50_000}" for i in range(100_000)]}), labelled=False)
    encoded = encode(pool.features)
    assert encoded.matrix.shape[1] <= 18 and encoded.categories.max() == 49_999
