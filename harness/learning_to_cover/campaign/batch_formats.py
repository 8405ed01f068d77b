"""What a batch file holds, as CSV or as a workbook."""

import io
import re

import pandas as pd
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from learning_to_cover.campaign.state import State
from learning_to_cover.common.text import printable
from learning_to_cover.data import csv_bytes

_CHOICES = ["yes", "no", "pending", "skip", "drop"]
# Excel's limits.
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_CELL = 32_767
# Column widths, in characters. The margin leaves room for a filter's arrow.
_NARROWEST = 11
_WIDEST = 40
_MARGIN = 4
# A number that a spreadsheet shows as it was typed: no leading or trailing zeros, and at most 15 digits.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?", re.ASCII)
_NOT_IN_XML = re.compile(r"[\ud800-\udfff]")


def waiting_table(state: State) -> pd.DataFrame:
    """The table to fill in, as text: the ids, the user's columns, any estimates, and blank outcomes."""
    sheets = state.sheets
    batch = state.loop.waiting
    assert sheets is not None and batch is not None
    rows = state.waiting_rows
    columns = {sheets.id_column: [str(label) for label in state.ids[rows]]}
    for name, cells in sheets.columns.items():
        columns[name] = [cells[row] for row in rows]
    if batch.estimates is not None:
        # A whole percentage has no decimal mark, so spreadsheets of every language read it alike.
        columns[sheets.estimate_column] = [f"{_short_of_certain(each):.0%}" for each in batch.estimates]
    columns[sheets.outcome_column] = [""] * len(rows)
    return pd.DataFrame(columns, dtype=object)


def _short_of_certain(chance: float) -> float:
    return min(max(chance, 0.01), 0.99)


def batch_csv(table: pd.DataFrame) -> bytes:
    """The table as a CSV file."""
    content = csv_bytes(table)
    if content.isascii():
        return content
    return csv_bytes(table, bom=True)  # Excel needs a byte-order mark to read UTF-8.


def fits_a_workbook(table: pd.DataFrame) -> bool:
    """Whether one sheet can hold the table, with every id whole."""
    longest_id = max(map(len, table.iloc[:, 0]), default=0)
    return len(table) < _MOST_ROWS and table.shape[1] <= _MOST_COLUMNS and longest_id < _LONGEST_CELL


def batch_workbook(table: pd.DataFrame, estimate_column: str) -> bytes:
    """The table as a workbook. Its first column holds the ids, and its last has a drop-down of outcomes."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Batch")
        header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "num_format": "@"})
        text = book.add_format({"num_format": "@"})
        share = book.add_format({"num_format": "0%"})
        for column, (name, cells) in enumerate(table.items()):
            sheet.set_column(column, column, _width([name, *cells]))
            sheet.write_string(0, column, _as_cell_text(name), header)
            for row, cell in enumerate(cells, start=1):
                if column == 0:
                    sheet.write_string(row, column, _as_cell_text(cell), text)
                elif name == estimate_column:
                    sheet.write_number(row, column, int(cell.removesuffix("%")) / 100, share)
                elif _PLAIN_NUMBER.fullmatch(cell):
                    sheet.write_number(row, column, float(cell))
                elif cell:
                    sheet.write_string(row, column, _as_cell_text(printable(cell)), text)
        _add_controls(sheet, last_row=len(table), last_column=table.shape[1] - 1)
    return content.getvalue()


def _add_controls(sheet: Worksheet, last_row: int, last_column: int) -> None:
    """Freeze the header and the ids, and add the filters and the drop-down, which lets other words in too."""
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, last_row, last_column)
    drop_down = {"validate": "list", "source": _CHOICES, "show_error": False}
    sheet.data_validation(1, last_column, last_row, last_column, drop_down)
    sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{last_row + 1}"})


def _width(cells: list[str]) -> int:
    longest = max(map(len, cells))
    return min(max(longest + _MARGIN, _NARROWEST), _WIDEST)


def _as_cell_text(text: str) -> str:
    """Text that a cell can hold, and that XlsxWriter will store as it is."""
    if _NOT_IN_XML.search(text):
        text = printable(text)
    if len(text) >= _LONGEST_CELL:
        return text[: _LONGEST_CELL - 1] + "…"
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for raw XML.
        return text + " "
    return text
