"""Dataset cards: a TOML file that says where a table is and how to read it."""

import re
from pathlib import Path
from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import bundled
from learning_to_cover.data.options import TableOptions


def _word(value: object) -> object:
    """Let `label = 9` and `positive = true` stand for the text that they would match."""
    return str(value) if isinstance(value, int | float) else value


def _words(value: object) -> object:
    """Let one value stand for a list of one."""
    several = value if isinstance(value, list | tuple) else [value]
    return tuple(_word(each) for each in several)


_Word = Annotated[str, BeforeValidator(_word)]
_Words = Annotated[tuple[str, ...], BeforeValidator(_words)]
_Digest = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Printed(_Section):
    """What the paper prints about a dataset: its size, and its fit of gamma / n^r + beta."""

    gamma: float = Field(ge=0, allow_inf_nan=False)
    r: float = Field(gt=0, allow_inf_nan=False)
    beta: float = Field(ge=0, le=1)
    rows: int
    positives: int
    features: int


class Download(_Section):
    """Where the card's file is published.

    `member` is its path through nested zip archives, and `sha256` the checksum of the file itself.
    `fingerprint` is the pool's, by which a copy that was saved another way is recognised.
    """

    url: str = Field(pattern=r"^https?://")
    member: _Words = ()
    sha256: _Digest
    fingerprint: _Digest | None = None


class Ucimlrepo(_Section):
    """The same table as ucimlrepo serves it, and the steps that turn that copy into the card's file."""

    id: int = Field(gt=0)
    skip_rows: int = Field(default=0, ge=0)
    columns: _Words = ()
    blank: str = ""


class Card(_Section):
    """A dataset. The keys from `label` to `text` are the fields of `TableOptions`."""

    format: int = Field(default=1, ge=1)
    title: str = ""
    credit: str = ""
    notes: _Words = ()
    file: str = Field(min_length=1)
    package: str | None = Field(default=None, pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")
    label: _Word | None = None
    positive: _Words = ()
    id: _Word | None = None
    drop: _Words = ()
    header: bool = True
    sheet: _Word | None = None
    header_row: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    number: _Words = ()
    category: _Words = ()
    date: _Words = ()
    text: _Words = ()
    download: Download | None = None
    ucimlrepo: Ucimlrepo | None = None
    printed: Printed | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self.options()
        if self.ucimlrepo and not (self.download and self.download.fingerprint):
            raise ValueError("[ucimlrepo] needs a [download] section with a fingerprint to check it against")
        return self

    def options(self) -> TableOptions:
        """How the card says to read its table."""
        return TableOptions.from_dict(self.model_dump(include=set(TableOptions.__dataclass_fields__)))


def uci_id(name: str) -> int | None:
    """The number in `uci:<id>`, or None for any other kind of name."""
    if not name.lower().startswith("uci:"):
        return None
    number = name[len("uci:") :]
    if not re.fullmatch(r"\s*[1-9][0-9]{0,8}", number):
        raise InputError(
            f"'{name}' is not a UCI id. Give the number in the dataset's address, as in uci:222."
        )
    return int(number)


def built_in_cards() -> dict[str, Path]:
    """The cards that ship with the package, by name."""
    paths = sorted(bundled("datasets").glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path for path in paths}
