"""The fast paths give what the careful reader gives."""

import csv
import io
import math
import random
from collections import Counter
from decimal import Decimal

import numpy as np
import pandas as pd

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, load_pool, table
from learning_to_cover.data.columns import decimals, features
from learning_to_cover.data.formats import assembly, blocks, bulk, delimited
from learning_to_cover.data.packed import TEXT, is_packed, unpacked

FILES = 120
WORDS = [
    "north",
    "North",
    "south",
    "",
    "Zürich",
    "東京",
    "a, b",
    "x;y",
    '5" pipe',
    "two\nlines",
    "w" * 30,
    "w" * 90,
]
COLUMNS = [
    lambda draw: str(draw.randint(-999, 9999)),
    lambda draw: f"{draw.gauss(0, 50):.2f}",
    lambda draw: f"{draw.uniform(1, 999):.3f}",
    lambda draw: repr(draw.gauss(0, 1) * 10 ** draw.randint(-6, 18)),
    lambda draw: f"{draw.uniform(0, 99):.1f}".replace(".", ","),
    lambda draw: f"{draw.randint(0, 30):05}",
    lambda draw: draw.choice(["1E3", "2E5", "7E1"]),
    lambda draw: draw.choice(["7.5", "7.50", "0", "-0", ".5", "5."]),
    lambda draw: draw.choice(WORDS),
    lambda draw: draw.choice(WORDS[:4]),
    lambda draw: draw.choice(["", "", "", "3"]),
    lambda draw: f"2024-{draw.randint(1, 12):02}-{draw.randint(1, 28):02}",
    lambda draw: "2024-02-29" + draw.choice(["", " 09:30", "T23:59:59Z", " 01:02:03.25", " 01:02:03.123456"]),
    lambda draw: f"{draw.randint(1, 28)}/{draw.randint(1, 12)}/2023",
]
ODD_CELLS = [
    *["", " ", "NA", "?", "nan", "inf", "-", ".", "+5", "1_2", "1.2.3", "4-", "١٢", "1e400", "007", "9" * 30],
    *[" 5 ", "\t5", "5\N{NO-BREAK SPACE}", "\x1f", "'=1+1", "'x", "y", "Total", '"', "a\r\nb", "a\rb"],
    *["2023-02-30", "0000-01-01", "9999-12-31", "2024-01-01 24:00", "2024-01-01T10:00+02:00", "45000"],
]
# Lines that do not belong in a clean table, from its header, one of its lines, and its delimiter.
ODD_LINES = [
    lambda header, line, mark: "",
    lambda header, line, mark: "  ",
    lambda header, line, mark: mark * header.count(mark),
    lambda header, line, mark: header,
    lambda header, line, mark: header.replace(mark, f" {mark}"),
    lambda header, line, mark: "Sites in 2024",
    lambda header, line, mark: "Total" + mark * header.count(mark),
    lambda header, line, mark: "Source: a survey",
    lambda header, line, mark: "0" + line.rpartition(mark)[0],
    lambda header, line, mark: "0" + line + mark,
    lambda header, line, mark: "0" + line + mark + "more",
    lambda header, line, mark: '"' + line,
    lambda header, line, mark: line.replace(mark, f'"{mark}', 1),
    lambda header, line, mark: line.replace(mark, f'{mark} "', 1) + '"',
    lambda header, line, mark: f'"{line}\n' + line.replace(mark, f'"{mark}', 1),
]


def made_up_file(draw):
    """A table that is clean, or nearly so."""
    makers = draw.choices(COLUMNS, k=draw.randint(1, 5))
    rows = [["site", *(f"x{number}" for number in range(len(makers))), "y"]]
    for site in range(draw.randint(25, 70)):
        rows.append([f"{site:03}", *(make(draw) for make in makers), draw.choice(["yes", "no"])])
    for _ in range(draw.choice([0, 1, 3])):
        draw.choice(rows[1:])[draw.randint(0, len(makers))] = draw.choice(ODD_CELLS)
    mark = draw.choice(",,;\t|")
    quoting = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    lines = [as_line(row, mark, quoting) for row in rows]
    for _ in range(draw.choice([0, 1, 2])):
        odd_line = draw.choice(ODD_LINES)(lines[0], draw.choice(lines[1:]), mark)
        lines.insert(draw.choice([draw.randint(1, len(lines)), len(lines)]), odd_line)
    title = draw.choice([[], [], ["Sites in 2024", ""]])
    line_end = draw.choice(["\n", "\n", "\r\n", "\r"])
    return line_end.join(title + lines) + draw.choice(["", line_end])


def as_line(row, mark, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=mark, quoting=quoting).writerow(row)
    return text.getvalue().removesuffix("\r\n")


def everything_read(path, options):
    """All that a user can learn from loading a file, in a form that compares exactly."""
    try:
        pool = load_pool(path, options, keep_table=True)
    except InputError as error:
        return str(error)
    return {
        "features": {name: list(map(repr, values)) for name, values in pool.features.items()},
        "types": list(map(str, pool.features.dtypes)),
        "cells": pool.cells.to_dict("list"),
        "rows": pool.table.row_numbers.tolist(),
        "labels": pool.labels.tolist(),
        "ids": (pool.ids.tolist(), pool.skipped_ids),
        "said": (pool.notes, pool.kinds, pool.dropped, pool.fingerprint),
    }


def be_careful(patch):
    """Turn off every fast path."""

    def factorized(cells):
        codes, found = pd.factorize(unpacked(cells).astype(object))
        return codes, found.tolist()

    patch.setattr(bulk.BulkSplitter, "split", lambda *_: None)
    patch.setattr(decimals, "_read", lambda *_: None)
    patch.setattr(features, "iso_dates", lambda _: None)
    patch.setattr(table, "factorized", factorized)


def test_fast_and_careful_reading_agree(tmp_path, monkeypatch):
    ways = Counter()
    split, iso_dates = bulk.BulkSplitter.split, features.iso_dates

    def counted_split(*arguments):
        found = split(*arguments)
        ways["declined" if found is None else "some rows handed back" if found.others else "clean"] += 1
        return found

    def counted_dates(text):
        found = iso_dates(text)
        ways["dates"] += found is not None
        return found

    monkeypatch.setattr(bulk.BulkSplitter, "split", counted_split)
    monkeypatch.setattr(features, "iso_dates", counted_dates)
    # Small files get a head, several blocks and several runs of numbers, as large ones have.
    monkeypatch.setattr(assembly, "HEAD_ROWS", 20)
    monkeypatch.setattr(decimals, "_ROWS_AT_ONCE", 32)
    path = tmp_path / "sites.csv"
    for seed in range(FILES):
        draw = random.Random(seed)
        path.write_bytes(made_up_file(draw).encode())
        monkeypatch.setattr(blocks, "BLOCK_BYTES", draw.choice([60, 400, 100_000]))
        options = TableOptions(label="y", **draw.choice([{}, {"id": "site"}, {"category": ["x0"]}]))
        fast = everything_read(path, options)
        with monkeypatch.context() as patch:
            be_careful(patch)
            assert fast == everything_read(path, options), f"seed {seed}"
        ways["refused" if isinstance(fast, str) else "loaded"] += 1
    assert len(ways) == 6
    assert min(ways.values()) >= 10, ways


def test_a_long_file_keeps_its_cells_as_typed(tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text("site,price,plate,y\n" + "".join(f"{n:03},7.50,{n % 3}E3,{n % 2}\n" for n in range(400)))
    pool = load_pool(path, TableOptions(label="y", id="site"), keep_table=True)
    assert all(is_packed(column.stored) for column in pool.table.raw.values())
    assert pool.cells.iloc[7].tolist() == ["007", "7.50", "1E3", "1"]
    assert pool.ids[7] == "007"


def test_decimals_are_rounded_as_python_rounds_them():
    draw = random.Random(0)
    cells = ["-0", "0.1", "9007199254740993", "9007199254740992.5", "9" * 19, "." + "9" * 19]
    for _ in range(10_000):
        value = draw.uniform(1, 10) * 10 ** draw.randint(0, 15)
        halfway = (Decimal(value) + Decimal(math.nextafter(value, math.inf))) / 2
        cells += [f"{-value:.{draw.randint(0, 3)}f}", repr(value), f"{halfway:.19g}"]
    found = decimals.simple_decimals(np.array(cells, dtype=TEXT))
    expected = np.array([float(cell) for cell in cells])
    assert found.is_settled.mean() > 0.3
    assert found.values[found.is_settled].tobytes() == expected[found.is_settled].tobytes()


def test_lines_are_counted_across_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 3)
    draw = random.Random(0)
    for _ in range(200):
        content = bytes(draw.choices(b"a\r\n", k=12)) + b"a"
        assert delimited._count_lines(content) == len(content.splitlines())
