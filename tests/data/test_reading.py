import gzip
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, csv_bytes, limits, read_table, write_csv
from learning_to_cover.data.reading import read_content

HEADER, ROWS = "name,beds,y\n", "a,10,yes\nb,20,no\nc,30,yes\nd,40,no\n"
CELLS = [row.split(",") for row in ROWS.split()]


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        (HEADER + ROWS, 2),
        ("Sites,,\n,,\n" + HEADER + ROWS, 4),
        ("Exported,2024-01-01\n" + HEADER + ROWS, 3),
        (",size,outcome\n" + HEADER + ROWS, 3),
        (HEADER + ",(count),\n" + ROWS, 3),
        (HEADER + ROWS + "Total,100,\n\nSource: our own survey\n", 2),
        (HEADER + ROWS[:17] + "\n\ufeff" + HEADER + ROWS[17:], 2),
        ("sep=;\n" + (HEADER + ROWS).replace(",", ";"), 3),
        ((HEADER + ROWS).replace(",", " "), 2),
        ((HEADER + "---,---,---\n" + ROWS).replace(",", " | "), 3),
        ((HEADER + ROWS).replace("\n", "," * 16_000 + "\n"), 2),
    ],
    ids=lambda value: str(value)[:30],
)
@pytest.mark.parametrize("label", [None, "Y"])
def test_the_table_is_found_among_other_rows(saved, text, first_row, label):
    table = read_table(saved(text, "table.txt"), TableOptions(label=label))
    assert table.names == ("name", "beds", "y")
    assert table.cells.to_numpy().tolist() == CELLS
    assert table.row_numbers[0] == first_row


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("facility,customer\nShell,1\nEsso,2\nTotal,3\n", 3),
        ("firm,staff,y\nShell,10,yes\nEsso,20,no\nTotal,45,no\n", 3),
        ("name,2019,2020\na,1.5,2\nb,2.5,3\n", 2),
        ("0,1,2\n0,1,5\n0,2,2\n", 2),
        (",colour,y\nx,red,yes\nz,blue,no\nw,red,no\n", 3),
        ("a,b,y\nunknown,unknown,yes\n1,2,no\n3,4,yes\n5,6,no\n", 4),
        ("a,b\nx,1\nz,2\n\nother,table\nw,3\nv,4\nu,5\nt,6\n", 7),
        ("label\nyes\nno\n", 2),
    ],
)
def test_no_row_of_data_is_taken_for_something_else(saved, text, rows):
    assert len(read_table(saved(text))) == rows


def test_cells_stay_as_typed(saved):
    table = read_table(saved('id,note\n007," two\r\nlines "\nNA,5" nail\n1e3,\n'))
    assert table.cells.to_numpy().tolist() == [["007", "two\nlines"], ["NA", '5" nail'], ["1e3", ""]]
    assert list(table.row_numbers) == [2, 3, 4]


def test_names_are_distinct_and_found_loosely(saved):
    table = read_table(saved('Site ID,x,x,,"two\nlines",x (1)\n1,2,3,4,5,6\n'))
    assert table.names == ("Site ID", "x (2)", "x (3)", "column 4", "two lines", "x (1)")
    assert table.column("site_id") == "Site ID"
    with pytest.raises(InputError, match="Did you mean 'Site ID'"):
        table.column("sight id")


def test_a_short_row_is_padded_and_reported(saved):
    table = read_table(saved(HEADER + "e,50\n" + ROWS))
    assert list(table.cells.iloc[0]) == ["e", "50", ""]
    assert "row 2" in table.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows"),
        (HEADER + ROWS + "e,1,200,no\n", "row 6 has 4 cells"),
        (HEADER + '"e,5,no\n' + ROWS, "row 2 opens a quote"),
        (HEADER + '"e,5,no\n' + ROWS + '"f",5,no\n', "row 2 opens a quote"),
        ("1.5,2,0\n2.5,3,1\n3.5,4,0\n", "--no-header"),
        (ROWS, "--no-header"),
        ("a,y\n1,5,yes\n1,7,no\n1,2,no\n", "one name short"),
        ("a,b\n1.5,5,yes\n2.5,7,no\n", "one name short"),
        ("a;b|c\nd;e|f\ng;h|i\n", "--delimiter"),
        ("город,y\nМосква,1\n".encode("cp1251"), "--encoding"),
        ("<!DOCTYPE html><title>502</title>", "web page"),
        ('{"a": [1], "y": [0]}', "JSON"),
        (bytes(range(256)) * 4, "not text"),
        (gzip.compress((HEADER + ROWS).encode(), mtime=0)[:-9], "cut short"),
        (b"PK\x03\x04 and no more", "cut short"),
        (b"PAR1\0\0 and no more", "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_bad_file_gets_its_cause(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_table(saved(content))


def test_flags_settle_what_a_file_leaves_open(saved):
    def names(content, **options):
        return read_table(saved(content), TableOptions(**options)).names

    assert names("a;b|c\nd;e|f\n", delimiter="pipe") == ("a;b", "c")
    assert names("город,y\nМосква,1\n".encode("cp1251"), encoding="cp1251") == ("город", "y")
    assert names("a,b\nc,d\ne,f\n", header_row=2) == ("c", "d")
    assert names("1,5;2,5\n3,5;4,5\n", header=False) == ("1", "2")


def test_a_missing_file_gets_the_nearest_name(saved):
    with pytest.raises(InputError, match=r"Did you mean .*sites\.csv"):
        read_table(saved("", "sites.csv").with_name("sitse.csv"))


def test_several_tables_need_a_choice(tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book, zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        for name in ("north", "south"):
            frame = pd.DataFrame({"site": [name], "y": [1]})
            frame.to_excel(book, sheet_name=name, index=False)
            archive.writestr(f"{name}.csv", frame.to_csv(index=False))
    for path in (tmp_path / "two.xlsx", tmp_path / "two.zip"):
        with pytest.raises(InputError, match=r"north.*south.*--sheet"):
            read_table(path)
        with pytest.raises(InputError, match="Did you mean 'south"):
            read_table(path, TableOptions(sheet="soutg"))
        assert read_table(path, TableOptions(sheet="South")).cells["site"][0] == "south"


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("ROWS", 50, "50 rows"),
        ("COLUMNS", 2, "2 columns"),
        ("CELLS", 99, "99 cells"),
        ("BYTES", 500, "unpacked"),
    ],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_limits_are_enforced(saved, monkeypatch, pack, limit, value, message):
    monkeypatch.setattr(limits, f"MOST_{limit}", value)
    with pytest.raises(InputError, match=f"over the limit.*{message}"):
        read_table(saved(pack((HEADER + ROWS * 20).encode())))


def test_a_far_stray_cell_is_refused_before_the_sheet_is_laid_out():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(stream)
    with pytest.raises(InputError, match="stray cells"):
        read_content(stream.getvalue(), "far.xlsx", TableOptions())


def test_formulas_are_written_as_text_and_negative_numbers_as_numbers(tmp_path):
    frame = pd.DataFrame({"=id": ["=1+1", "+41", "-x", "@a", "-1,5"], "n": [-1.5, 2, None, -1e-9, 0]})
    write_csv(frame, tmp_path / "out.csv", bom=True)
    expected = "\ufeff'=id,n\n'=1+1,-1.5\n'+41,2\n'-x,\n'@a,-1e-09\n\"-1,5\",0\n"
    assert (tmp_path / "out.csv").read_bytes() == expected.encode()


@given(st.lists(st.text("=+-@' \",;\n07é", min_size=1).map(str.strip).filter(bool), min_size=1, max_size=6))
def test_written_ids_come_back(ids):
    content = csv_bytes(pd.DataFrame({"@id": ids, "outcome": "yes"}))
    assert list(read_content(content, "batch.csv", TableOptions(id="@id")).cells["@id"]) == ids
