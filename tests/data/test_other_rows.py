"""Rows that are not candidates are left out, and candidates never are."""

import pytest

from learning_to_cover.data import TableOptions, read_table

HEADER = "site,beds,region,enrolled"
REGIONS = ("north", "south", "west")
SITES = [(f"S{i:02}", 100 + 37 * i % 91, REGIONS[i // 6], "no" if i % 3 else "yes") for i in range(18)]
LINES = [",".join(map(str, site)) for site in SITES]
IDS = [site[0] for site in SITES]
ALL_BEDS = sum(site[1] for site in SITES)


@pytest.fixture(params=[None, "enrolled"])
def read(request, saved):
    return lambda *lines: read_table(saved("\n".join(lines) + "\n"), TableOptions(label=request.param))


def with_subtotals(pattern, *, on_top=False):
    lines = []
    for start, region in zip((0, 6, 12), REGIONS, strict=True):
        beds = sum(site[1] for site in SITES[start : start + 6])
        total = pattern.format(region=region, sum=beds, mean=round(beds / 6, 1))
        group = LINES[start : start + 6]
        lines += [total, *group] if on_top else [*group, total]
    return lines


@pytest.mark.parametrize(
    "pattern",
    [
        "{region} Total,{sum},,",
        ",{sum},{region} Total,",
        "Total,{sum},{region},",
        "Total for {region}:,{sum},,2",
        "Subtotal,,,",
        "Summe {region},{sum},,",
        "{region} Ergebnis,{sum},,",
        "Sous-total,{sum},,",
        "Итого,{sum},,",
        "小计,{sum},,",
        "Average,{mean},,",
        "{region} Count,6,,",
        "Total beds,{sum},-,",
    ],
)
@pytest.mark.parametrize("on_top", [False, True])
def test_subtotals_are_left_out(read, pattern, on_top):
    table = read(HEADER, *with_subtotals(pattern, on_top=on_top), f"Grand Total,{ALL_BEDS},,")
    assert list(table.cells["site"]) == IDS
    assert "totals" in table.notes[-1]


@pytest.mark.parametrize(
    "total",
    [
        f"TOTAL,{ALL_BEDS},all,6",
        f'Totaal,"{ALL_BEDS:,}",,',
        "Total,,,6",
        f"Total (n=18),{ALL_BEDS},,",
        f",{ALL_BEDS},,",
    ],
)
def test_a_total_at_the_end_is_left_out(read, total):
    assert list(read(HEADER, *LINES, total, "", "Source: our survey").cells["site"]) == IDS


@pytest.mark.parametrize(
    "below",
    [
        ["", "Legend", "beds,number of beds", "region,where the site is"],
        ["", "north,The northern region", "south,The southern region"],
        ["Key:", "1,enrolled in time", "0,did not enrol"],
        ["beds = staffed beds", "region = as in 2020"],
        ["", "Legend", "enrolled,yes,the site took part", "region,north,above the river"],
        ["* provisional figures,,,"],
        ["Prepared by the trials office,,,"],
        ["", "Quelle: eigene Erhebung", "Stand 2024"],
        ["", "Notes", *(f"{i}. A remark" for i in range(15))],
        ["", "Column,What it means,Unit,Filled by", "beds,staffed beds,count,the office"],
        ["", ",checked by the office,,"],
    ],
    ids=lambda lines: lines[-1],
)
def test_remarks_below_the_table_are_left_out(read, below):
    table = read(HEADER, *LINES, *below)
    assert list(table.cells["site"]) == IDS
    assert "remarks" in table.notes[-1]
    assert not any("Too few cells" in note for note in table.notes)


@pytest.mark.parametrize(
    "extra",
    [
        [
            "Site code,How many beds?,Which region?,Did you enrol?",
            ",".join(['"{""ImportId"":""QID1""}"'] * 4),
        ],
        ["Site code,beds,region,Did you enrol?", ",".join(['"{""ImportId"":""QID1""}"'] * 4)],
        ["Site code,Beds in 2020,Which region?,Did you enrol?"],
        [",Open-Ended Response,Response,Response"],
        [",,Response,Response"],
        ["string,integer,category,boolean", "The code,Staffed beds,Where it is,The outcome"],
    ],
    ids=lambda lines: lines[0],
)
def test_extra_header_rows_are_left_out(read, extra):
    table = read(HEADER, *extra, *LINES)
    assert ",".join(table.names) == HEADER
    assert list(table.cells["site"]) == IDS


@pytest.mark.parametrize(
    "row",
    [
        "Total Care,140,north,yes",
        "Total Care,,,",
        "Total Care,140,,",
        "Total,140,north,no",
        "Total,,,yes",
        "Mean Street Clinic,,west,",
        "St Mary,,,",
        "S99,,,",
        "S99,unknown,east,maybe",
        "Alder Hospital,unknown,east,",
        "Key,12,,",
    ],
)
@pytest.mark.parametrize("place", [0, 9, 18])
def test_a_candidate_is_never_left_out(read, row, place):
    table = read(HEADER, *LINES[:place], row, *LINES[place:])
    assert len(table) == 19


@pytest.mark.parametrize("row", ["Total,77,,", "Southern sites,,,"])
def test_a_row_in_doubt_is_kept_with_a_note(read, row):
    table = read(HEADER, *LINES[:9], row, *LINES[9:])
    assert len(table) == 19
    assert "Kept row 11" in table.notes[0]


def test_a_legend_is_left_out_below_names_and_below_numbered_rows(read):
    named = [f"{'ABCDEFGHIJKLMNOPQR'[i]}ton{line[3:]}" for i, line in enumerate(LINES)]
    assert len(read(HEADER, *named, "Legend", "beds = staffed beds")) == 18
    numbered = [line[1:] for line in LINES]
    assert len(read(HEADER, *numbered, "", "Codes", "1,yes", "0,no")) == 18


def test_subtotals_with_no_gaps_are_known_by_their_sums(read):
    lines = [",".join(line.split(",")[:2]) for line in with_subtotals("{region} Total,{sum}")]
    assert list(read("site,beds", *lines, f"Grand Total,{ALL_BEDS}").cells["site"]) == IDS
    assert len(read("site,beds", *lines[:6], "Care Total,77")) == 7


def test_a_candidate_below_a_remark_is_kept(read):
    assert list(read(HEADER, *LINES, "* added later", "S99,,,").cells["site"]) == [*IDS, "S99"]


def test_a_candidate_called_total_care_does_not_hide_the_subtotals(read):
    lines = [line.replace("S03", "Total Care") for line in with_subtotals("Total,{sum},,")]
    assert list(read(HEADER, *lines).cells["site"]) == [each.replace("S03", "Total Care") for each in IDS]


def test_a_value_called_average_does_not_hide_the_subtotals(read):
    lines = [line.replace("yes", "Average") for line in with_subtotals("Total,{sum},,")]
    assert list(read(HEADER, *lines).cells["site"]) == IDS


def test_average_can_be_an_ordinary_value(read):
    ratings = ("Good", "Poor", "Average")
    assert (
        len(
            read(
                "rooms,floors,rating",
                *(f"{1 + i % 3},{1 + i % 2},{ratings[i * i % 7 % 3]}" for i in range(90)),
            )
        )
        == 90
    )


@pytest.mark.parametrize("below", [["Grand Total,"], ["", "Exported from the planning tool"]])
def test_an_edge_list_loses_only_what_is_no_edge(read, below):
    edges = [f"F{i % 3},C{i}" for i in range(11)]
    table = read("facility,customer", "Facility code,Customer code", "Total,C3", *edges, *below)
    assert table.cells.to_numpy().tolist() == [["Total", "C3"], *(edge.split(",") for edge in edges)]
