"""The flags of every command that reads a table."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter

from learning_to_cover.cli.counts import OptionalCount

if TYPE_CHECKING:
    from learning_to_cover.data import TableOptions

_TABLE = Parameter(group=Group("Your table", sort_key=1), show_default=False)
_UNCLEAR = Parameter(group=Group("When a file is ambiguous", sort_key=2), show_default=False)
_REPEATED = Parameter(consume_multiple=False, json_list=False)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class TableFlags:
    """How to read a table.

    Args:
        label: The column that holds the outcome.
        positive: A value of that column that counts as a success. Repeat it for several.
        id: The column that names each row.
        drop: A column to leave out. Repeat it for several.
        no_header: The table has no row of names. Its columns are 1, 2, 3 and so on.
        sheet: The sheet of a workbook, or the file in a zip archive.
        data_dir: A folder of UCI's own files, tried before the cache and the network. Also LTC_DATA_DIR.
        header_row: The row that holds the names, counting from 1.
        delimiter: comma, semicolon, tab, pipe, space, or any one character.
        decimal: The decimal mark: point or comma.
        encoding: The text encoding, such as cp1250 or shift_jis.
        date_order: dmy, mdy or ymd, for dates such as 01/02/24.
        number: A column to keep and read as numbers.
        category: A column to keep and read as categories.
        date: A column to keep and read as dates.
        text: A column to keep and read as free text, whose words the model learns from.
    """

    label: Annotated[str | None, _TABLE] = None
    positive: Annotated[tuple[str, ...], _TABLE, _REPEATED] = ()
    id: Annotated[str | None, _TABLE] = None
    drop: Annotated[tuple[str, ...], _TABLE, _REPEATED] = ()
    no_header: Annotated[bool, _TABLE] = False
    sheet: Annotated[str | None, _TABLE] = None
    data_dir: Annotated[str | None, _TABLE] = None
    header_row: Annotated[OptionalCount, _UNCLEAR] = None
    delimiter: Annotated[str | None, _UNCLEAR] = None
    decimal: Annotated[str | None, _UNCLEAR] = None
    encoding: Annotated[str | None, _UNCLEAR] = None
    date_order: Annotated[str | None, _UNCLEAR] = None
    number: Annotated[tuple[str, ...], _UNCLEAR, _REPEATED] = ()
    category: Annotated[tuple[str, ...], _UNCLEAR, _REPEATED] = ()
    date: Annotated[tuple[str, ...], _UNCLEAR, _REPEATED] = ()
    text: Annotated[tuple[str, ...], _UNCLEAR, _REPEATED] = ()

    def options(self) -> "TableOptions":
        """The options that these flags give."""
        from learning_to_cover.data import TableOptions

        values = asdict(self)
        no_header = values.pop("no_header")
        return TableOptions(header=not no_header, **values)


NO_FLAGS = TableFlags()
