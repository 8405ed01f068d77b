"""Cards and specs: TOML checked against a pydantic model, with errors that name the key."""

import os
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.data.formats.charsets import to_utf8

_Model = TypeVar("_Model", bound=BaseModel)
_MOST_BYTES = 10_000_000


def read_toml(path: str | os.PathLike[str], model: type[_Model]) -> _Model:
    """Read a TOML file into `model`. A key that the model lacks is an error, with the nearest as a hint.

    If the model has a `format` field, its default is the newest version that this release can read.
    """
    path = Path(path)
    values = _parse(path)
    version, field = values.get("format"), model.model_fields.get("format")
    if field and isinstance(version, int) and isinstance(field.default, int) and version > field.default:
        raise InputError(
            f"{path} has format {version}, and this version of learning-to-cover reads up to format "
            f"{field.default}. Upgrade it: pip install --upgrade learning-to-cover"
        )
    problems = list(_unknown_keys(values, [model], ""))
    if not problems:
        try:
            return model.model_validate(values)
        except ValidationError as error:
            problems = _described(error, values)
    raise InputError(f"{path}: " + "\n".join(problems[:5]))


def _parse(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as handle:
            content = handle.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path} is too large to be a card or a spec. Check the path.")
    content, _ = to_utf8(content, str(path), remedy="Save it as UTF-8.")
    text = content.decode().replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a card or a spec.") from None
    except ValueError as error:
        hint = 'Text goes in straight double quotes, as in label = "enrolled".'
        if "\\" in text and any(word in str(error).lower() for word in ("escape", "hex")):
            hint = "Write a Windows path with forward slashes, or in single quotes."
        elif "\xa0" in text:
            hint = "It holds no-break spaces, as text copied from a web page does. Retype them."
        elif text.lstrip().startswith("```"):
            hint = "Remove the ``` lines round it."
        raise InputError(f"{path} is not valid TOML: {error}. {hint}") from None


def _models_in(annotation: object) -> list[type[BaseModel]]:
    if inner := get_args(annotation):
        return [model for each in inner for model in _models_in(each)]
    return [annotation] if isinstance(annotation, type) and issubclass(annotation, BaseModel) else []


def _unknown_keys(value: object, models: Sequence[type[BaseModel]], section: str) -> Iterator[str]:
    if isinstance(value, list):
        for each in value:
            yield from _unknown_keys(each, models, section)
    elif isinstance(value, dict) and models and all(m.model_config.get("extra") != "allow" for m in models):
        known = {field.alias or name: field for m in models for name, field in m.model_fields.items()}
        for key, inner in value.items():
            if key not in known:
                yield str(unknown(f"[{section}] key" if section else "key", key, known))
            elif getattr(known[key].annotation, "__origin__", None) not in (dict, Mapping):
                yield from _unknown_keys(
                    inner, _models_in(known[key].annotation), f"{section}.{key}".lstrip(".")
                )


def _described(error: ValidationError, values: dict[str, Any]) -> list[str]:
    """One sentence a key. Of a union's several complaints, the first is enough."""
    problems: dict[str, str] = {}
    for problem in error.errors():
        keys, inside = [], values
        for step in problem["loc"]:
            if isinstance(inside, dict) and step in inside:
                keys.append(str(step))
                inside = inside[step]
            elif isinstance(inside, list) and isinstance(step, int):
                inside = inside[step]
        message = problem["msg"].removeprefix("Value error, ").rstrip(".")
        if problem["type"] == "missing":
            key = ".".join([*keys, str(problem["loc"][-1])])
            problems[key] = f"The key '{key}' is missing. Add it."
        elif key := ".".join(keys):
            found = "" if isinstance(inside, dict) else f" (found {problem['input']!r})"
            problems.setdefault(key, f"'{key}': {message}{found}.")
        else:
            problems.setdefault("", f"{message}.")
    return list(problems.values())
