"""What a user can say about a table."""

import codecs
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from learning_to_cover.common.errors import InputError, unknown

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
_DECIMALS = {"point": ".", "comma": ","}
_DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class TableOptions:
    """How to read a table. Each field is also a command-line flag and a key of a dataset card.

    Attributes:
        label: The column that holds the outcome.
        positive: The values of that column that count as a success.
        id: The column that names each row.
        drop: Columns to leave out.
        header: False when the table has no row of names. Columns are then 1, 2, 3 and so on.
        sheet: The sheet of a workbook, or the file in a zip archive.
        data_dir: A folder of UCI's own files, tried before the cache and the network.
        header_row: The row that holds the names, counting from 1. Rows above it are skipped.
        delimiter: One character, or comma, semicolon, tab, pipe or space.
        decimal: The decimal mark: point or comma.
        encoding: The text encoding, such as cp1250 or shift_jis.
        date_order: dmy, mdy or ymd, for dates such as 01/02/24.
        number: Columns to keep and read as numbers, whatever they look like.
        category: Columns to keep and read as categories.
        date: Columns to keep and read as dates.
    """

    label: str | None = None
    positive: tuple[str, ...] = ()
    id: str | None = None
    drop: tuple[str, ...] = ()
    header: bool = True
    sheet: str | None = None
    data_dir: str | None = None
    header_row: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    number: tuple[str, ...] = ()
    category: tuple[str, ...] = ()
    date: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.default == ():
                several = value if isinstance(value, list | tuple) else [] if value is None else [value]
                object.__setattr__(self, field.name, tuple(map(str, several)))
            elif value is not None and field.name not in ("header", "header_row"):
                text = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
                object.__setattr__(self, field.name, text)
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _delimiter(self.delimiter))
        if self.decimal is not None:
            object.__setattr__(self, "decimal", _DECIMALS.get(self.decimal.lower(), self.decimal))
            if self.decimal not in _DECIMALS.values():
                raise unknown("decimal mark", self.decimal, _DECIMALS)
        if self.date_order is not None:
            object.__setattr__(self, "date_order", self.date_order.lower())
            if self.date_order not in _DATE_ORDERS:
                raise unknown("date order", self.date_order, _DATE_ORDERS)
        if self.header_row is not None and (self.header_row < 1 or not self.header):
            raise InputError("--header-row counts from 1, and does not go with --no-header.")
        if self.encoding is not None:
            _check_encoding(self.encoding)

    def to_dict(self) -> dict[str, Any]:
        """The fields that differ from their defaults, as JSON values."""
        given = {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) != f.default}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        names = [field.name for field in fields(cls)]
        for name in values:
            if name not in names:
                raise unknown("table option", name, names)
        return cls(**values)

    def flags(self) -> list[str]:
        """The command-line words that give these options, unquoted."""
        words: list[str] = []
        spelled = {mark: word for word, mark in (DELIMITERS | _DECIMALS).items()}
        for name, value in self.to_dict().items():
            if name == "header":
                words.append("--no-header")
                continue
            if name in ("delimiter", "decimal"):
                value = spelled.get(value, value)
            flag = "--" + name.replace("_", "-")
            for each in value if isinstance(value, list) else [str(value)]:
                words += [f"{flag}={each}"] if each.startswith("-") else [flag, each]
        return words


def _delimiter(text: str) -> str:
    mark = "\t" if text == r"\t" else DELIMITERS.get(text.lower(), text)
    if len(mark) != 1 or mark in '"\r\n':
        raise unknown("delimiter", text, DELIMITERS)
    return mark


def _check_encoding(name: str) -> None:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        common = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "shift_jis", "gbk")
        raise unknown("encoding", name, common) from None


DEFAULTS = TableOptions()
