"""An experiment spec: everything that decides a study's results."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from learning_to_cover.common.checks import MAX_COUNT, MAX_PERIODS, ungrouped
from learning_to_cover.common.errors import InputError
from learning_to_cover.data import read_toml
from learning_to_cover.data.cards import built_in_cards
from learning_to_cover.learning.whitelist import Whitelist
from learning_to_cover.policies.policy import MIN_RISK, checked_rate, share_in
from learning_to_cover.policies.registry import DEFAULT_POLICIES


def several(value: Any) -> tuple[Any, ...]:
    """One value stands for a list of one."""
    return tuple(value) if isinstance(value, list | tuple | range) else (value,)


def _distinct(value: Any) -> tuple[Any, ...]:
    values = several(value)
    return tuple(each for index, each in enumerate(values) if each not in values[:index])


def _numbers(value: Any) -> tuple[Any, ...]:
    """'2,3,5' stands for three values, and '6,000,000' for one."""
    return _distinct([word for each in several(value) for word in _split(each)])


def _split(value: Any) -> list[Any]:
    if not isinstance(value, str):
        return [value]
    joined = ungrouped(value.strip())
    if ",0" in value and "," not in joined:  # No value of a list begins with a zero.
        return [joined]
    if re.search(r",\d{3}(?!\d)", value):
        raise ValueError(
            f"a comma could separate values or thousands. Write {value.replace(',', '')} for one number, "
            "or give several values apart, with no commas"
        )
    return [word.strip() for word in value.split(",")]


def _share(value: Any) -> Any:
    """A share from 0 to 1, given as 0.3, "0.3" or "30%"."""
    with suppress(ValueError, ArithmeticError, TypeError):
        share = share_in(value) if isinstance(value, str) else value
        if not isinstance(share, bool) and 0 <= share <= 1:
            return share
    raise ValueError("give a share from 0 to 1, such as 0.3 or 30%")


class Spec(BaseModel):
    """The keys of a spec file. docs/studies.md describes each."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: int = Field(default=1, ge=1)
    data: Annotated[tuple[str, ...], BeforeValidator(_distinct)] = ()
    target: Annotated[tuple[str, ...], BeforeValidator(_numbers)] = ()
    periods: Annotated[tuple[Annotated[int, Field(ge=1, le=MAX_PERIODS)], ...], BeforeValidator(_numbers)] = (
        Field(default=(3,), min_length=1)
    )
    risk: float = Field(default=0.05, ge=MIN_RISK, lt=1)
    expected_rate: Annotated[float | None, BeforeValidator(checked_rate)] = None
    capacity: int | None = Field(default=None, ge=1, le=MAX_COUNT)
    late_failures: Annotated[float, BeforeValidator(_share)] = 0.0
    late_successes: Annotated[float, BeforeValidator(_share)] = 0.0
    offline: str | None = None
    cost: str | None = None
    value: str | None = None
    covers: str | None = None
    customers: str | None = None
    radius: float | None = Field(default=None, allow_inf_nan=False)
    weight: str | None = None
    facility: str | None = None
    customer: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    customer_latitude: str | None = None
    customer_longitude: str | None = None
    policies: Annotated[tuple[str, ...], BeforeValidator(_distinct)] = Field(
        default=DEFAULT_POLICIES, min_length=1
    )
    models: Annotated[tuple[str, ...], BeforeValidator(_distinct)] = Field(default=("forest",), min_length=1)
    reps: int = Field(default=100, ge=1, le=1_000_000)
    seed: int = Field(default=0, ge=0)
    threshold: float = Field(default=0.5, gt=0, lt=1)
    exploration: float = Field(default=0.0, ge=0, allow_inf_nan=False)
    replacement: bool = False
    batch: int = Field(default=10, ge=1)
    max_samples: int = Field(default=500, ge=1)
    curve_reps: int = Field(default=10, ge=1, le=100_000)
    benchmark_rows: int = Field(default=25_000, ge=10)
    paper_claims: bool = False

    @field_validator("target", mode="before")
    @classmethod
    def _targets_as_text(cls, value: Any) -> tuple[str, ...]:
        words = [str(each).replace(" ", "") for each in _numbers(value)]
        for word in words:
            if not re.fullmatch(r"[0-9]*\.?[0-9]+([eE][-+]?[0-9]{1,2})?%?", word) or not float(
                word.rstrip("%")
            ):
                raise ValueError(
                    "give a whole number of successes such as 300, a total, or a share such as 10%"
                )
        return tuple(words)

    @property
    def rule(self) -> Whitelist:
        return Whitelist(self.threshold, self.exploration, self.replacement)

    def changed(self, **settings: Any) -> "Spec":
        """A checked copy with the settings that are not None."""
        given = {name: value for name, value in settings.items() if value is not None}
        try:
            return Spec.model_validate(self.model_dump(exclude_unset=True) | given)
        except ValidationError as error:
            problem = error.errors()[0]
            if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
                raise cause from None
            name, message = str(problem["loc"][0]), problem["msg"].removeprefix("Value error, ")
            shown = ", ".join(map(str, several(problem["input"])))
            raise InputError(
                f"Bad {name.replace('_', '-')} ({shown}): {message[0].lower()}{message[1:]}."
            ) from None


def read_spec(path: Path) -> Spec:
    """Its paths are relative to the spec."""
    spec = read_toml(path, Spec)
    if not spec.data:
        raise InputError(f'{path} names no data. Add a line such as data = ["bank", "my-card.toml"].')
    return spec.changed(
        data=[_located(source, path.parent) for source in spec.data],
        offline=spec.offline and str(path.parent / spec.offline),
        covers=spec.covers and str(path.parent / spec.covers),
        customers=spec.customers and str(path.parent / spec.customers),
    )


def _located(source: str, folder: Path) -> str:
    is_a_name = source in built_in_cards() or source.startswith("uci:")
    return source if is_a_name else str(folder / source)


def is_spec(source: object) -> bool:
    """A TOML file is a card if it says where a table is, and a spec if it has any key that only specs have."""
    if not (isinstance(source, str | Path) and Path(source).suffix.lower() == ".toml"):
        return False
    keys = set(read_toml(source, _AnyKeys).model_dump())
    return "file" not in keys and bool(keys & set(Spec.model_fields) - {"format"})


class _AnyKeys(BaseModel):
    model_config = ConfigDict(extra="allow")
