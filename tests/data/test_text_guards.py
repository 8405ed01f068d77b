"""Stray quotes and overlong lines in delimited text."""

import pytest

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import limits, read_table


def saved(tmp_path, lines, line_end="\n"):
    path = tmp_path / "sites.txt"
    path.write_bytes(line_end.join(lines).encode())
    return path


@pytest.mark.parametrize("mark", [",", ";", "\t", "|", " ", ", "])
@pytest.mark.parametrize("first", [10, 350])
@pytest.mark.parametrize(("swallowed", "column"), [(1, 0), (10, 0), (1, 2), (30, 2)])
def test_stray_quotes_that_swallow_rows_are_named(tmp_path, mark, first, swallowed, column):
    rows = [["name", "size", "part", "y"]] + [[f"n{n}", f"{n}.5", "pipe", str(n % 2)] for n in range(400)]
    rows[first][column] = '"big'
    rows[first + swallowed][column] = '5"'
    with pytest.raises(InputError, match=f"row {first + 1} opens a quote .* line {first + swallowed + 1},"):
        read_table(saved(tmp_path, map(mark.join, rows)))


def test_stray_quotes_in_different_columns_are_named(tmp_path):
    lines = ["name\tpart\ty", *(f"n{n}\tpipe\t{n % 2}" for n in range(20))]
    lines[5], lines[12] = '"big\tpipe\t0', 'n\tpipe 5"\t1'
    with pytest.raises(InputError, match="row 6 opens a quote"):
        read_table(saved(tmp_path, lines))


@pytest.mark.parametrize("count", [20, 400])
@pytest.mark.parametrize(
    "cell",
    [
        "Background: rats, mice and voles.\nMethods: we counted.\n\nResults: few, if any, were seen.",
        "Main Street, 5\nLeeds, England",
        "one, two\nthree, four, five\nsix, seven, eight\nnine, ten, eleven\ntwelve, more",
        "red,green\nblue,black",
        '{\n"a": 1,\n"b": 2\n}',
    ],
)
def test_real_cells_of_several_lines_are_kept(tmp_path, cell, count):
    typed = cell.replace('"', '""')
    table = read_table(saved(tmp_path, ["site,about,y", *(f'{n},"{typed}",{n % 2}' for n in range(count))]))
    assert table.cells["about"].tolist() == [cell] * count


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("place", [1, 25, 51])
def test_one_long_line_among_short_ones_is_refused(tmp_path, monkeypatch, line_end, place):
    monkeypatch.setattr(limits, "MOST_LINE_BYTES", 100)
    lines = ["name,y", *(f"n{n},{n % 2}" for n in range(50))]
    at_limit = [*lines[:place], "x" * 98 + ",1", *lines[place:]]
    assert len(read_table(saved(tmp_path, at_limit, line_end))) == 51
    at_limit[place] += "1"
    with pytest.raises(InputError, match="has a line over the limit"):
        read_table(saved(tmp_path, at_limit, line_end))
