"""ARFF, JSON records, Feather, Stata, SPSS and SAS."""

import datetime as dt
import gzip
import sys
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import parquet

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, limits, load_pool, read_table

SITES = pd.DataFrame(
    {
        "site": [f"S{i:03}" for i in range(24)],
        "beds": [i * i / 4 for i in range(24)],
        "region": ["north", "south", "west"] * 8,
        "enrolled": ["yes", "no", "no", "no"] * 6,
    }
)
OPTIONS = TableOptions(label="enrolled", id="site")


def write_arff(frame, path):
    header = (
        "@relation sites\n@attribute site string\n@attribute beds real\n"
        "@attribute region {north,south,west}\n@attribute enrolled {yes,no}\n@data\n"
    )
    path.write_text(header + frame.to_csv(header=False, index=False))


def write_arrow(table, path, new=pa.ipc.new_file, compression="zstd"):
    with new(str(path), table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as writer:
        writer.write(table)


WRITERS = {
    "arff": write_arff,
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "json": lambda frame, path: frame.to_json(path, orient="records", indent=2),
    "feather": lambda frame, path: write_arrow(pa.table(frame), path),
    "arrow": lambda frame, path: write_arrow(pa.table(frame), path, pa.ipc.new_stream),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "dta": lambda frame, path: frame.to_stata(path, write_index=False, version=118),
    "old.dta": lambda frame, path: frame.to_stata(path, write_index=False, version=114),
    "sav": lambda frame, path: pyreadstat.write_sav(frame, str(path)),
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, str(path), compress=True),
    "por": lambda frame, path: pyreadstat.write_por(frame, str(path)),
    "xpt": lambda frame, path: pyreadstat.write_xport(frame, str(path)),
}


@pytest.fixture(params=WRITERS)
def sites_file(request, tmp_path):
    path = tmp_path / f"sites.{request.param}"
    WRITERS[request.param](SITES, path)
    return path


def test_a_format_gives_the_same_pool_whatever_its_name_or_packing(sites_file, saved, tmp_path):
    with zipfile.ZipFile(tmp_path / "sites.zip", "w") as archive:
        archive.write(sites_file, sites_file.name)
        archive.writestr("codebook.pdf", "%PDF-1.4")
    misnamed = saved(gzip.compress(sites_file.read_bytes()), "misnamed.csv")
    for path in (sites_file, misnamed, tmp_path / "sites.zip"):
        pool = load_pool(path, OPTIONS)
        assert pool.features.to_numpy().tolist() == SITES[["beds", "region"]].to_numpy().tolist()
        assert list(pool.ids) == list(SITES.site)
        assert pool.labels.sum() == 6


def test_a_file_that_is_cut_short_never_gives_a_traceback(sites_file, saved):
    content = sites_file.read_bytes()
    for share in (0.1, 0.3, 0.6, 0.9):
        try:
            assert len(read_table(saved(content[: int(share * len(content))]))) <= len(SITES)
        except InputError as error:
            assert "table.csv" in str(error)


def test_a_campaign_starts_from_a_stata_file(ltc, tmp_path):
    WRITERS["dta"](SITES.drop(columns="enrolled"), tmp_path / "sites.dta")
    arguments = ["--id", "site", "--target", 2, "--periods", 2, "--out", tmp_path / "campaign"]
    assert ltc("campaign", "start", tmp_path / "sites.dta", *arguments).code == 0
    assert set(read_table(tmp_path / "campaign" / "batch-1.csv").cells["site"]) <= set(SITES.site)


@pytest.mark.parametrize(("ending", "package"), [("sav", "pyreadstat"), ("feather", "pyarrow")])
def test_a_missing_extra_gives_the_install_command(ending, package, tmp_path, monkeypatch):
    WRITERS[ending](SITES, tmp_path / "sites")
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"pip install {package}"):
        read_table(tmp_path / "sites")


ARFF = r"""% It's a comment, with commas
@RELATION 'my sites'

@ATTRIBUTE 'bed count' NUMERIC % after a type
@attribute "it's" string
@attribute grade{3, 1,'2'}
@attribute opened date "dd/MM/yyyy"
@DATA
1.5, 'a, \'b\' 5% \u00e9', 1, 01/02/2020 % after a row
% between rows
?,"say \"hi\"",?,?,{2.5}
{1 'x, y', 3 "03/04/2021"}
{0 7, 2 2}, {3}
2	O'Neil	3	05/06/2022
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_arff_quotes_comments_blanks_sparse_rows_dates_and_weights(saved, encoding, line_end):
    table = read_table(saved(ARFF.replace("\n", line_end).encode(encoding)))
    assert table.cells.to_dict("list") == {
        "bed count": ["1.5", "", "0", "7", "2"],
        "it's": ["a, 'b' 5% é", 'say "hi"', "x, y", "", "O'Neil"],
        "grade": ["1", "", "3", "2", "3"],
        "opened": ["2020-02-01", "", "2021-04-03", "", "2022-06-05"],
    }
    assert table.raw["grade"].categorical
    assert "weights" in table.notes[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("1,2,3", "2 values"), ("1,'a,b", "quote"), ("{2 1}", "index below 2"), ("{0 1", "close")],
)
def test_a_bad_arff_row_is_named(saved, row, cause):
    with pytest.raises(InputError, match=f"line 5 .*{cause}"):
        read_table(saved(f"@relation r\n@attribute a real\n@attribute b string\n@data\n{row}\n"))


def test_json_records_may_be_nested_and_lack_keys(saved):
    lines = (
        '{"id": 12345678901234567890, "at": {"zip": "02139"}, "tags": ["a", "b"]}\n\n{"id": 2, "ok": true}\n'
    )
    assert read_table(saved(lines)).cells.to_dict("list") == {
        "id": ["12345678901234567890", "2"],
        "at.zip": ["02139", ""],
        "tags": ["a; b", ""],
        "ok": ["", "True"],
    }
    assert len(read_table(saved('{"count": 2, "data": [{"a": 1}, {"a": 2}]}'))) == 2
    assert read_table(saved('```json\n// sites\n{"a": 1}\n{"a": 2}\n```\n')).names == ("a",)
    with pytest.raises(InputError, match="line 2"):
        read_table(saved('{"a": 1}\n{"a": }\n'))


@pytest.mark.parametrize("program", ["Stata", "SPSS"])
def test_value_labels_replace_codes_but_not_measurements(tmp_path, program):
    frame = pd.DataFrame({"y": [1, 2, 3, 1, 2], "region": [1, 2, 9, 1, None], "scale": [1, 2, 3, 4, 5]})
    labels = {"y": {1: "yes", 2: "no", 3: "no"}, "region": {1: "n", 2: "s"}, "scale": {1: "low", 5: "high"}}
    if program == "Stata":
        frame.to_stata(tmp_path / "table", write_index=False, value_labels=labels)
    else:
        pyreadstat.write_sav(frame, str(tmp_path / "table"), variable_value_labels=labels)
    table = read_table(tmp_path / "table")
    assert table.cells.to_dict("list") == {
        "y": ["yes", "no", "no", "yes", "no"],
        "region": ["n", "s", "9", "n", ""],
        "scale": ["1", "2", "3", "4", "5"],
    }
    assert "5 is 'high'" in table.notes[0]


def assert_second_is_blank(table, first):
    assert list(table.cells["when"]) == [first, "", ""]
    assert "'when' are taken as blank (row 2)" in table.notes[0]


@pytest.mark.parametrize(
    ("stored", "first"),
    [
        (pa.array([1, 2**31 - 1, None], pa.date32()), "1970-01-02"),
        (pa.array([86_400_000, -(2**62), None], pa.timestamp("ms")), "1970-01-02"),
        (pa.array([82_800_000, 2**62, None], pa.timestamp("ms", "Europe/Paris")), "1970-01-02"),
        (pa.array([7200, 2**62, None], pa.duration("s")), "2"),
    ],
    ids=["date", "timestamp", "zoned", "duration"],
)
def test_a_time_out_of_range_is_a_blank(tmp_path, stored, first):
    table = pa.table({"when": stored})
    parquet.write_table(table, tmp_path / "parquet")
    write_arrow(table, tmp_path / "feather")
    frames = [table.to_pandas(types_mapper=pd.ArrowDtype)]
    for source in (tmp_path / "parquet", tmp_path / "feather", *frames):
        assert_second_is_blank(read_table(source), first)


@pytest.mark.parametrize("dtype", ["datetime64[s]", "category", object])
def test_a_date_out_of_range_in_a_dataframe_is_a_blank(dtype):
    dates = pd.Series(np.array(["2020-01-02", "400000-01-01", "NaT"], "datetime64[s]"))
    assert_second_is_blank(read_table(dates.astype(dtype).to_frame("when")), "2020-01-02")


@pytest.mark.parametrize(
    ("writer", "shown_as", "count"),
    [
        (pyreadstat.write_dta, "%td", 1),
        (pyreadstat.write_xport, "DATE9.", 1),
        (pyreadstat.write_sav, "DATE11", (dt.date(1960, 1, 2) - dt.date(1582, 10, 14)).total_seconds()),
    ],
    ids=["Stata", "SAS", "SPSS"],
)
@pytest.mark.parametrize("endless", [1e13, 1e30])
def test_a_date_out_of_range_in_a_statistical_file_is_a_blank(tmp_path, writer, shown_as, count, endless):
    frame = pd.DataFrame({"when": [count, endless, None], "a": [1, 2, 3]})
    writer(frame, str(tmp_path / "table"), variable_format={"when": shown_as})
    assert_second_is_blank(read_table(tmp_path / "table"), "1960-01-02")


LONG = "x" * 2000
REPEATED = pa.array([LONG] * 1000)
CODED = REPEATED.dictionary_encode()
SMALL_FILES_OF_2_MB = {
    "parquet dictionary": lambda path: parquet.write_table(pa.table({"a": REPEATED}), path),
    "parquet delta": lambda path: parquet.write_table(
        pa.table({"a": REPEATED}), path, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY"
    ),
    "parquet list of text": lambda path: parquet.write_table(pa.table({"a": [[LONG] * 1000]}), path),
    "parquet list of zeros": lambda path: parquet.write_table(pa.table({"a": [[0] * 250_000]}), path),
    "parquet fixed width": lambda path: parquet.write_table(
        pa.table({"a": REPEATED.cast(pa.binary(len(LONG)))}), path
    ),
    "feather compressed": lambda path: write_arrow(pa.table({"a": REPEATED}), path),
    "stream compressed": lambda path: write_arrow(pa.table({"a": REPEATED}), path, pa.ipc.new_stream),
    "feather dictionary": lambda path: write_arrow(pa.table({"a": CODED}), path),
    "feather runs": lambda path: write_arrow(
        pa.table({"a": pa.RunEndEncodedArray.from_arrays([1000], [LONG])}), path
    ),
    "stata long text": lambda path: pd.DataFrame({"a": [LONG] * 1000}).to_stata(
        path, version=118, convert_strl=["a"]
    ),
    "stata labels": lambda path: pd.DataFrame({"a": [1] * 1000}).to_stata(
        path, value_labels={"a": {1: LONG}}
    ),
    "spss compressed": lambda path: pyreadstat.write_sav(
        pd.DataFrame({"a": [LONG] * 1000}), str(path), compress=True
    ),
    "sparse arff": lambda path: path.write_text(
        f"@relation r\n@attribute a {{{LONG}}}\n@data\n" + "{}\n" * 1000
    ),
}


@pytest.mark.parametrize("kind", SMALL_FILES_OF_2_MB)
def test_a_file_is_measured_by_what_it_unpacks_to(tmp_path, monkeypatch, kind):
    path = tmp_path / "table"
    SMALL_FILES_OF_2_MB[kind](path)
    assert path.stat().st_size < 100_000
    monkeypatch.setattr(limits, "MOST_BYTES", 3_000_000)
    assert len(read_table(path)) in (1, 1000)
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    with pytest.raises(InputError, match="GB unpacked"):
        read_table(path)


@pytest.mark.parametrize(
    ("step", "code", "message"),
    [
        ("reading.read_content", 2, "sites.csv does not fit in the memory"),
        ("loading.build_pool", 1, "memory ran out"),
    ],
)
def test_running_out_of_memory_gives_a_message(ltc, sites_csv, monkeypatch, step, code, message):
    def exhausted(*arguments, **options):
        raise MemoryError

    monkeypatch.setattr(f"learning_to_cover.data.{step}", exhausted)
    result = ltc("data", "show", sites_csv, "--label", "enrolled")
    assert result.code == code
    assert message in result.err


@pytest.mark.parametrize(
    ("name", "label", "successes"),
    [
        ("sites.arff", "enrolled", 15),
        ("sites.dta", "enrolled", 15),
        ("sites.jsonl", "enrolled", 15),
        ("endless_date.parquet", "y", 30),
    ],
)
def test_the_shared_cases(shared_data, name, label, successes):
    path = shared_data.parent / "cases" / name
    if not path.exists():
        pytest.skip(f"needs ../shared/cases/{name}")
    pool = load_pool(path, TableOptions(label=label))
    assert (len(pool.labels), pool.labels.sum()) == (60, successes)
