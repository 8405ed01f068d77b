"""CSV files that are safe to open in a spreadsheet."""

import csv
import io
import os
import re
from pathlib import Path

import pandas as pd

from learning_to_cover.common.files import write_atomically
from learning_to_cover.data.cells import as_text

# Apostrophes already in front count too, so that taking one off always gives the cell back.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NEGATIVE = re.compile(
    r"""
    -
    ( \d+ ([.,]\d+)* \.? | \.\d+ )  # 1,234.5 or .5
    ( [eE] [-+]? \d+ )?             # a power of ten
    %?
    """,
    re.ASCII | re.VERBOSE,
)


def csv_bytes(frame: pd.DataFrame, bom: bool = False) -> bytes:
    """The frame as UTF-8 CSV, without its index. `bom` lets Excel recognise the encoding.

    A cell that a spreadsheet would run as a formula gets an apostrophe in front, which `read_table`
    takes off again. Negative numbers stay numbers.
    """
    text = io.StringIO()
    # With CRLF as its line end, the writer quotes a cell that holds either character.
    writer = csv.writer(text, lineterminator="\r\n")
    lines = []
    columns = [[_escaped(name), *map(_escaped, values.array)] for name, values in frame.items()]
    for row in zip(*columns, strict=True):
        writer.writerow(row)
        lines.append(text.getvalue().removesuffix("\r\n") + "\n")
        text.seek(0)
        text.truncate()
    return "".join(lines).encode("utf-8-sig" if bom else "utf-8", errors="backslashreplace")


def write_csv(frame: pd.DataFrame, path: str | os.PathLike[str], *, bom: bool = False) -> None:
    """Write `csv_bytes(frame, bom)` to `path` in one step."""
    write_atomically(Path(path), csv_bytes(frame, bom))


def unescaped(text: str) -> str:
    """The cell as it was before `csv_bytes` guarded it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _escaped(cell: object) -> str:
    text = as_text(cell)
    if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text):
        return "'" + text
    return text
