"""A workbook is read as a spreadsheet shows it, whichever format it has."""

import datetime as dt
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, load_pool
from learning_to_cover.data.reading import read_content

NAMES = ["site", "beds", "region", "enrolled"]


def sites(extra=None):
    rows = [[f"S{i}", 100 + 37 * i % 91, ("north", "south")[i // 6], ("yes", "no")[i % 2]] for i in range(12)]
    if extra is None:
        return [list(NAMES), *rows]
    return [[*row, cell] for row, cell in zip([NAMES, *rows], ["extra", *extra], strict=True)]


def content_of(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def openpyxl_book(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


# Merges are (top, bottom, left, right), and all positions count from 0.
def xlsx(rows, merges=(), hidden=()):
    book = openpyxl_book(rows)
    for top, bottom, left, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    for row in hidden:
        book.active.row_dimensions[row + 1].hidden = True
    return content_of(book)


def covered_by(merges):
    cells = {
        (row, column) for t, b, left, r in merges for row in range(t, b + 1) for column in range(left, r + 1)
    }
    return cells - {(top, left) for top, _, left, _ in merges}


def xls(rows, merges=(), hidden=()):
    book = xlwt.Workbook()
    book.add_sheet("empty")
    sheet = book.add_sheet("data")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if (row, column) in covered_by(merges) or cell is None:
                continue
            formats = {dt.date: "yyyy-mm-dd", dt.timedelta: "[h]:mm"}
            style = xlwt.easyxf(num_format_str=formats.get(type(cell), "General"))
            sheet.write(
                row, column, cell / dt.timedelta(1) if isinstance(cell, dt.timedelta) else cell, style
            )
    sheet.merged_ranges.extend(merges)
    for row in hidden:
        sheet.row(row).hidden = True
    return content_of(book)


def ods_value(cell):
    if cell is None:
        return {}
    if isinstance(cell, dt.timedelta):
        minutes = cell // dt.timedelta(minutes=1)
        return {"valuetype": "time", "timevalue": f"PT{minutes // 60:02}H{minutes % 60:02}M00S"}
    if isinstance(cell, dt.date):
        return {"valuetype": "date", "datevalue": cell.isoformat()}
    if isinstance(cell, str):
        return (
            {"formula": f"of:{cell}"}
            if cell.startswith("=")
            else {"valuetype": "string", "stringvalue": cell}
        )
    return {"valuetype": "float", "value": cell}


def ods(rows, merges=(), hidden=()):
    book, sheet = OpenDocumentSpreadsheet(), Table(name="data")
    spans = {
        (top, left): {"numberrowsspanned": bottom - top + 1, "numbercolumnsspanned": right - left + 1}
        for top, bottom, left, right in merges
    }
    for row, cells in enumerate(rows):
        line = TableRow(visibility="filter") if row in hidden else TableRow()
        for column, cell in enumerate(cells):
            if (row, column) in covered_by(merges):
                line.addElement(CoveredTableCell())
            else:
                line.addElement(TableCell(**ods_value(cell), **spans.get((row, column), {})))
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    return content_of(book)


every_format = pytest.mark.parametrize("write", [xlsx, xls, ods])


def read(content, **options):
    return read_content(content, "book", TableOptions(**options))


def as_rows(table):
    return [list(table.names), *table.cells.to_numpy().tolist()]


def as_text(rows):
    return [list(map(str, row)) for row in rows]


@every_format
@pytest.mark.parametrize("margin", [0, 2])
def test_a_merged_cell_counts_for_every_row(write, margin):
    rows = [["Our sites"], [], *sites()]
    merges = [(0, 0, 0, 3), (3, 8, 2, 2), (9, 14, 2, 2)]
    rows = [[None] * margin + row for row in rows]
    merges = [(top, bottom, left + margin, right + margin) for top, bottom, left, right in merges]
    table = read(write(rows, merges))
    assert as_rows(table) == as_text(sites())
    assert "merged cells from rows 4, 10" in table.notes[-1]


@every_format
def test_a_value_merged_sideways_fills_each_column_and_a_heading_is_no_row(write):
    rows = sites()
    rows[3][2:] = ["no", "no"]
    table = read(write([*rows[:7], ["South"], *rows[7:]], [(3, 3, 2, 3), (7, 7, 0, 3)]))
    assert as_rows(table) == as_text(rows)


@every_format
@pytest.mark.parametrize("label", [None, "enrolled"])
def test_a_header_merged_over_two_rows_names_every_column(write, label):
    rows = [["site", "About", None, "enrolled"], [None, "beds", "region", None], *sites()[1:]]
    table = read(write(rows, [(0, 1, 0, 0), (0, 0, 1, 2), (0, 1, 3, 3)]), label=label)
    assert as_rows(table)[1:] == as_text(sites()[1:])
    assert [table.names.index(table.column(name)) for name in NAMES] == [0, 1, 2, 3]


@every_format
def test_hidden_rows_are_read_and_counted(write):
    table = read(write(sites(), hidden=[2, 3, 7]))
    assert len(table) == 12
    assert "3 rows hidden or filtered out: rows 3, 4, 8" in table.notes[-1]
    assert read(write(sites())).notes == ()


@every_format
def test_durations_are_hours(write, saved):
    hours = [1, 8.5, 24, 81.25, 97, 1200, 0, 3, 50, 7, 23, 25]
    content = write(sites([dt.timedelta(hours=each) for each in hours]))
    pool = load_pool(saved(content), TableOptions(label="enrolled"))
    assert list(pool.features["extra"]) == pytest.approx(hours)


def test_a_plain_number_among_durations_gets_a_note():
    table = read(xlsx(sites([3.5] + [dt.timedelta(hours=30)] * 11)))
    assert "taken as hours: row 2" in table.notes[0]


DAYS = [43_000 + 50 * i for i in range(12)]
DATES = [dt.date(1899, 12, 30) + dt.timedelta(days) for days in DAYS]


@every_format
@pytest.mark.parametrize("counts", [1, 6, 11])
def test_day_counts_among_dates_are_dates(write, counts):
    table = read(write(sites(DAYS[:counts] + DATES[counts:])))
    assert list(table.cells["extra"]) == list(map(str, DATES))


def test_day_counts_follow_the_workbooks_calendar():
    book = openpyxl_book(sites([days - 1462 for days in DAYS[:4]] + DATES[4:]))
    book.epoch = CALENDAR_MAC_1904
    assert list(read(content_of(book)).cells["extra"]) == list(map(str, DATES))


def test_codes_that_resemble_dates_stay_as_typed():
    versions = ["1.2.10", "1.3.11", 2] * 4
    assert list(read(xlsx(sites(versions))).cells["extra"]) == list(map(str, versions))


def test_a_number_formatted_as_a_date_stays_a_number():
    book = openpyxl_book(sites())
    book.active["B3"].number_format = "yyyy-mm-dd"
    assert as_rows(read(content_of(book))) == as_text(sites())


@pytest.mark.parametrize("count", [-1e12, -1e300, -5, 3e6, 1e15])
def test_a_date_out_of_range_is_blank(count, capfd):
    book = openpyxl_book(sites(DATES))
    book.active["E3"] = count
    table = read(content_of(book))
    assert list(table.cells["extra"]) == [str(DATES[0]), "", *map(str, DATES[2:])]
    assert "out of range in row 3" in table.notes[0]
    assert capfd.readouterr().err == ""


def test_a_date_far_out_of_range_in_an_xls_file_is_located():
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    sheet.write(0, 0, "opened")
    sheet.write(1, 0, -1e12, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    with pytest.raises(InputError, match=r"Row 2 .* out of range"):
        read(content_of(book))


def xlsxwriter_book(rows):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return stream.getvalue()


@pytest.mark.parametrize("write", [xlsx, ods, xlsxwriter_book])
def test_formulas_with_no_saved_values_are_named(write):
    content = write(sites([f"=B{row}/10" for row in range(2, 14)]))
    with pytest.raises(InputError, match=r"'extra'.*formulas with no saved values.*save it"):
        read(content)
    assert len(read(content, drop=("extra",))) == 12
    assert len(read(write([*sites(), ["Grand total", "=SUM(B2:B13)"]]))) == 12


def repacked(content, rename=str, edit=bytes):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), edit(old.read(name)))
    return stream.getvalue()


def test_a_formula_may_have_saved_an_empty_text():
    content = xlsx(sites(['=""'] * 12))
    content = repacked(content, edit=lambda xml: re.sub(rb'(<c r="E\d+")><f>', rb'\1 t="str"><f>', xml))
    assert set(read(content).cells["extra"]) == {""}


@pytest.mark.parametrize(("old", "new"), [("xl/", ""), ("xl/", "book/"), ("sheet1.xml", "data.xml")])
def test_parts_may_have_other_names(old, new):
    content = repacked(
        xlsx(sites(), hidden=[2]),
        rename=lambda name: name.replace(old, new),
        edit=lambda xml: xml.replace(old.encode(), new.encode()),
    )
    table = read(content)
    assert as_rows(table) == as_text(sites())
    assert "1 row hidden" in table.notes[0]


@pytest.mark.parametrize("options", [{"sheet": "Sheet"}, {"label": "enrolled"}])
def test_a_stray_cell_on_another_sheet_does_no_harm(options):
    book = openpyxl_book(sites())
    other = book.create_sheet("scratch")
    other["A1"] = other["XFD1048576"] = "x"
    assert len(read(content_of(book), **options)) == 12


@pytest.mark.parametrize("strays", [["GR1048576"], ["A1048576", "XFD2"]])
def test_a_far_cell_is_named_with_its_sheet(strays):
    book = openpyxl_book(sites())
    for cell in strays:
        book.active[cell] = "x"
    with pytest.raises(InputError, match=f"sheet 'Sheet'.* {' and '.join(strays)},.*100,000,000 cells"):
        read(content_of(book))


def test_a_far_cell_is_named_in_an_ods_file_and_to_the_right():
    far = (
        b'<table:table-row table:number-rows-repeated="999986"><table:table-cell/></table:table-row>'
        b'<table:table-row><table:table-cell table:number-columns-repeated="702"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    with pytest.raises(InputError, match=r"sheet 'data'.* AAA1000000,"):
        read(repacked(ods(sites()), edit=lambda xml: xml.replace(b"</table:table>", far)))
    book = openpyxl_book(sites())
    book.active["XFD3"] = "x"
    with pytest.raises(InputError, match=r"sheet 'Sheet'.* XFD3,"):
        read(content_of(book))


def test_a_stray_cell_below_the_table_is_no_candidate():
    book = openpyxl_book(sites())
    book.active["H5000"] = "x"
    assert as_rows(read(content_of(book))) == as_text(sites())


def shared_case(shared_data, name):
    path = shared_data.parent / "cases" / name
    if not path.exists():
        pytest.skip("needs the files in ../shared/cases")
    return path


def span(column):
    return lambda features: (features[column].min(), features[column].max(), features[column].count())


@pytest.mark.parametrize(
    ("name", "options", "rows", "note", "measure", "expected"),
    [
        ("subtotals.csv", {"label": None}, 30, "totals", None, None),
        ("survey_three_headers.csv", {}, 60, "header", lambda found: found["region"].nunique(), 3),
        ("hidden_rows.xlsx", {}, 60, "30 rows hidden", None, None),
        (
            "merged_feature.xlsx",
            {},
            60,
            "merged",
            lambda found: list(found["region"].value_counts()),
            [20] * 3,
        ),
        ("durations.xlsx", {}, 60, "hours", span("wait"), (1, 97, 60)),
        (
            "dates_part_serial.xlsx",
            {},
            60,
            "counts of days",
            span("opened"),
            (pd.Timestamp("2015-02-24"), pd.Timestamp("2020-05-05"), 60),
        ),
        ("flat_package.xlsx", {}, 60, None, None, None),
        ("other_sheet.xlsx", {"label": "y", "sheet": "data"}, 60, None, None, None),
        ("impossible_date.xlsx", {"label": "y"}, 60, "out of range", lambda found: found["when"].count(), 59),
    ],
)
def test_the_shared_cases(shared_data, name, options, rows, note, measure, expected):
    options = TableOptions(**{"label": "enrolled"} | options)
    pool = load_pool(shared_case(shared_data, name), options, labelled=options.label is not None)
    assert len(pool.features) == rows
    assert note is None or note in " ".join(pool.notes)
    assert measure is None or measure(pool.features) == expected


@pytest.mark.parametrize(
    ("name", "message"),
    [("formula_uncached.xlsx", "formulas with no saved values"), ("far_cell.xlsx", "'data'.*GR1048576")],
)
def test_the_shared_cases_that_need_mending(shared_data, name, message):
    with pytest.raises(InputError, match=message):
        load_pool(shared_case(shared_data, name), labelled=False)
