"""A table reads back the same in every form that people save it in."""

import csv
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings, strategies as st

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, load_pool, read_table
from learning_to_cover.data.reading import read_content

OPTIONS = TableOptions(label="enrolled", id="site")
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%Y/%m/%d",
    "%d %b %Y",
    "%B %d, %Y",
    "%d-%b-%y",
    "%Y%m%d",
]


def sites(seed, rows=24):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "site": [f"{i:03d}" for i in random.permutation(rows)],
            "région": random.choice(["Zürich", "São Paulo, SP", 'the "North"', "a;b|c"], rows),
            "budget": random.integers(500, 3_000_000, rows).astype(float),
            "score": random.normal(0, 900, rows).round(2),
            "opened": pd.Timestamp("2021-01-01") + pd.to_timedelta(random.integers(0, 900, rows), "D"),
            "urban": random.permutation(rows) % 2 == 0,
            "enrolled": random.permutation(rows) % 3 == 0,
        }
    )
    for column in ("région", "score", "opened"):
        frame.loc[random.integers(1, rows), column] = None
    frame.loc[0, "opened"] = pd.Timestamp("2022-03-25")  # A day that cannot be a month.
    return frame


def assert_holds(pool, frame):
    assert list(pool.ids) == list(frame["site"])
    assert list(pool.labels) == list(frame["enrolled"])
    assert list(pool.kinds.values()) == ["category", "number", "number", "date", "category"]
    region, budget, score, opened, urban = (values for _, values in pool.features.items())
    assert list(region.astype(object).fillna("")) == list(frame["région"].fillna(""))
    np.testing.assert_array_equal(budget, frame["budget"])
    np.testing.assert_array_equal(score, frame["score"])
    np.testing.assert_array_equal(opened, frame["opened"])
    assert list(urban == "yes") == list(frame["urban"])
    assert pool.fingerprint == load_pool(frame, OPTIONS).fingerprint


@st.composite
def saved_forms(draw):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    frame = sites(draw(st.integers(0, 1000)))
    blank, dates, pad = pick("", "NA", "N/A", "?", "null"), pick(*DATES), pick("", " ")
    decimal, thousands = pick((".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'"))
    no, yes = pick(("0", "1"), ("no", "Yes"), ("FALSE", "TRUE"), ("n", "Y"))
    marks = str.maketrans({".": decimal, ",": thousands})

    def text(column, value):
        if pd.isna(value):
            return blank
        if column in ("budget", "score"):
            decimals = 2 if column == "score" else 0
            return f"{value:,.{decimals}f}".translate(marks)
        if column == "enrolled":
            return yes if value else no
        return value.strftime(dates) if column == "opened" else str(value)

    header = [pick(str, str.upper, str.title)(name) for name in frame]
    body = [[text(*cell) for cell in row.items()] for row in frame.to_dict("records")]
    if pick(False, True):
        header, body = [*header[:2], "", *header[2:]], [[*row[:2], "", *row[2:]] for row in body]
    if pick(False, True):
        body = [[str(number), *row] for number, row in enumerate(body, 1)]
    for extra in draw(st.lists(st.sampled_from([[], [""] * len(header), header]), max_size=3)):
        body.insert(draw(st.integers(1, len(body))), extra)
    above = pick(
        [], [["Sites, 2024; draft"]], [["Sites"], []], [["Exported:", "2024-05-01"], ["By:", "me"], []]
    )
    stream = io.StringIO()
    writer = csv.writer(
        stream,
        delimiter=pick(",", ";", "\t", "|"),
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    )
    end = pick([], [""])
    writer.writerows([*above, *([pad + cell + pad for cell in row + end] for row in [header, *body])])
    content = stream.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"))
    return frame, pick(bytes, gzip.compress, zipped)(content)


def zipped(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("__MACOSX/._sites.csv", "junk")
        archive.writestr("README.txt", "About the sites")
        archive.writestr("export/sites.csv", content)
    return stream.getvalue()


@settings(max_examples=60)
@given(saved_forms())
def test_any_form_of_text_reads_back_the_same(tmp_path_factory, form):
    frame, content = form
    path = tmp_path_factory.getbasetemp() / "sites.txt"
    path.write_bytes(content)
    assert_holds(load_pool(path, OPTIONS), frame)


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_a_workbook_reads_back_the_same(tmp_path, ending):
    frame, path = sites(1), tmp_path / f"sites.{ending}"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"column": ["site", "enrolled"], "meaning": ["id", "label"]}).to_excel(
            book, sheet_name="About"
        )
        frame.to_excel(book, sheet_name="Sites", index=False, startrow=2, startcol=1)
    assert_holds(load_pool(path, OPTIONS), frame)
    assert read_table(path, TableOptions(sheet="sites")).row_numbers[0] == 4


def test_an_old_workbook_reads_back_the_same(tmp_path):
    frame, book = sites(2), xlwt.Workbook()
    sheet, date = book.add_sheet("Sites"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for i, row in enumerate([list(frame), *frame.astype(object).itertuples(index=False)]):
        for j, cell in enumerate(row):
            if isinstance(cell, pd.Timestamp):
                sheet.write(i, j, cell, date)
            elif not pd.isna(cell):
                sheet.write(i, j, cell)
    book.save(tmp_path / "sites.xls")
    assert_holds(load_pool(tmp_path / "sites.xls", OPTIONS), frame)


def test_parquet_and_other_dtypes_read_back_the_same(tmp_path):
    frame = sites(3)
    frame.set_index("site").to_parquet(tmp_path / "sites.parquet")
    assert_holds(load_pool(tmp_path / "sites.parquet", OPTIONS), frame)
    for other in (
        frame.convert_dtypes(),
        frame.convert_dtypes(dtype_backend="pyarrow"),
        frame.astype(object),
        frame.astype({"région": "category"}).assign(opened=frame["opened"].dt.tz_localize("Asia/Tokyo")),
    ):
        assert_holds(load_pool(other, OPTIONS), frame)


def test_the_fingerprint_changes_with_any_feature_or_label():
    frame = sites(4)
    changes = {
        "région": "Bern",
        "budget": frame["budget"][0] + 1,
        "score": 0.5,
        "opened": pd.Timestamp("2020"),
    }
    changes |= {name: not frame[name][0] for name in ("urban", "enrolled")}
    prints = {load_pool(frame, OPTIONS).fingerprint}
    for name, value in changes.items():
        changed = frame.copy()
        changed.loc[0, name] = value
        prints.add(load_pool(changed, OPTIONS).fingerprint)
    assert len(prints) == 7


PIECES = [
    *",,;\t|\n\n\n\r\"' -.01é",
    "y",
    "a,b,y\n",
    "NA",
    "1,5",
    "1e999",
    "01/02/2024",
    "Total",
    "\0",
    "sep=;\n",
]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.booleans())
def test_any_text_gives_a_table_or_a_message(pieces, header):
    try:
        table = read_content("".join(pieces).encode(), "any.txt", TableOptions(label="y", header=header))
    except InputError as error:
        assert "any.txt" in str(error)
    else:
        assert table.cells.shape == (len(table), len(set(table.names))) and len(table) > 0
