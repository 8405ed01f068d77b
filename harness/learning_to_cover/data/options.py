"""What a user can say about a table."""

import codecs
import os
from collections.abc import Iterable, Mapping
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
        text: Columns to keep and read as free text.

    Raises:
        InputError: The delimiter, decimal mark, date order or encoding is unknown, or `header_row` is
            below 1 or is given for a table with no header.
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
    text: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.default == ():
                self._set(field.name, _as_texts(value))
            elif isinstance(value, os.PathLike):
                self._set(field.name, os.fspath(value))
            elif value is not None and field.name not in ("header", "header_row"):
                self._set(field.name, str(value))
        if self.delimiter is not None:
            self._set("delimiter", _delimiter(self.delimiter))
        if self.decimal is not None:
            self._set("decimal", _DECIMALS.get(self.decimal.lower(), self.decimal))
            if self.decimal not in _DECIMALS.values():
                raise unknown("decimal mark", self.decimal, _DECIMALS)
        if self.date_order is not None:
            self._set("date_order", self.date_order.lower())
            if self.date_order not in _DATE_ORDERS:
                raise unknown("date order", self.date_order, _DATE_ORDERS)
        if self.header_row is not None and (self.header_row < 1 or not self.header):
            raise InputError("--header-row counts from 1, and does not go with --no-header.")
        if self.encoding is not None:
            _check_encoding(self.encoding)

    def _set(self, name: str, value: object) -> None:
        """Put a field in its standard form, although the class is frozen."""
        object.__setattr__(self, name, value)

    def to_dict(self) -> dict[str, Any]:
        """Give the options in a form that can be stored.

        Returns:
            The fields that differ from their defaults, as JSON values.
        """
        given = {}
        for field in fields(self):
            value = getattr(self, field.name)
            if value != field.default:
                given[field.name] = list(value) if isinstance(value, tuple) else value
        return given

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Make options from what `to_dict` gave.

        Args:
            values: The value of each field that is not to keep its default.

        Returns:
            The options.

        Raises:
            InputError: A key is not a field, or a value is not valid.
        """
        _check_names(values)
        return cls(**values)

    def flags(self) -> list[str]:
        """Give the options as they are typed on the command line.

        Returns:
            The flags and their values, a word each, unquoted.
        """
        words: list[str] = []
        spelled = {mark: word for word, mark in (DELIMITERS | _DECIMALS).items()}
        for name, value in self.to_dict().items():
            if name == "header":
                words.append("--no-header")
                continue
            if name in ("delimiter", "decimal"):
                value = spelled.get(value, value)
            flag = "--" + name.replace("_", "-")
            values = value if isinstance(value, list) else [str(value)]
            for each in values:
                if each.startswith("-"):  # As a word of its own, it would be taken for a flag.
                    words.append(f"{flag}={each}")
                else:
                    words += [flag, each]
        return words


def _check_names(names: Iterable[str]) -> None:
    known = [field.name for field in fields(TableOptions)]
    for name in names:
        if name not in known:
            raise unknown("table option", name, known)


def _as_texts(value: object) -> tuple[str, ...]:
    """None, one value or several, as a tuple of text."""
    if value is None:
        return ()
    if isinstance(value, list | tuple):
        return tuple(str(each) for each in value)
    return (str(value),)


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
