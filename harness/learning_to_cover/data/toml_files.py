"""Cards and specs: TOML checked against a pydantic model, with errors that name the key."""

import os
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.data.formats.charsets import to_utf8

_Model = TypeVar("_Model", bound=BaseModel)
_MOST_BYTES = 10_000_000
_MOST_PROBLEMS_SHOWN = 5


def read_toml(path: str | os.PathLike[str], model: type[_Model]) -> _Model:
    """Read a TOML file into `model`. A key that the model lacks is an error, with the nearest as a hint.

    If the model has a `format` field, its default is the newest version that this release can read.
    """
    path = Path(path)
    values = _parse(path)
    _check_format(path, values, model)
    problems = list(_unknown_keys(values, [model], ""))
    if not problems:
        try:
            return model.model_validate(values)
        except ValidationError as error:
            problems = _described(error, values)
    raise InputError(f"{path}: " + "\n".join(problems[:_MOST_PROBLEMS_SHOWN]))


def _check_format(path: Path, values: dict[str, Any], model: type[BaseModel]) -> None:
    """Refuse a file that is newer than this release."""
    if "format" not in model.model_fields:
        return
    version = values.get("format")
    newest = model.model_fields["format"].default
    if isinstance(version, int) and isinstance(newest, int) and version > newest:
        raise InputError(
            f"{path} has format {version}, and this version of learning-to-cover reads up to format "
            f"{newest}. Upgrade it: pip install --upgrade learning-to-cover"
        )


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
    """The models that a type mentions, as `list[Download] | None` mentions Download."""
    arguments = get_args(annotation)
    if arguments:
        return [model for each in arguments for model in _models_in(each)]
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return []


def _unknown_keys(value: object, models: Sequence[type[BaseModel]], section: str) -> Iterator[str]:
    """A sentence for each key, at any depth of `value`, that none of the models has."""
    if isinstance(value, list):
        for each in value:
            yield from _unknown_keys(each, models, section)
        return
    takes_any_key = not models or any(model.model_config.get("extra") == "allow" for model in models)
    if takes_any_key or not isinstance(value, dict):
        return
    types = {}
    for model in models:
        for name, field in model.model_fields.items():
            types[field.alias or name] = field.annotation
    for key, inner in value.items():
        if key not in types:
            yield str(unknown(f"[{section}] key" if section else "key", key, types))
        elif get_origin(types[key]) not in (dict, Mapping):
            subsection = f"{section}.{key}" if section else key
            yield from _unknown_keys(inner, _models_in(types[key]), subsection)


def _described(error: ValidationError, values: dict[str, Any]) -> list[str]:
    """A sentence for each key that is wrong. Of a union's several complaints, the first is enough."""
    problems: dict[str, str] = {}
    for problem in error.errors():
        keys, value = _follow(problem["loc"], values)
        message = problem["msg"].removeprefix("Value error, ").rstrip(".")
        if problem["type"] == "missing":
            key = ".".join([*keys, str(problem["loc"][-1])])
            problems[key] = f"The key '{key}' is missing. Add it."
        elif keys:
            key = ".".join(keys)
            found = "" if isinstance(value, dict) else f" (found {problem['input']!r})"
            problems.setdefault(key, f"'{key}': {message}{found}.")
        else:
            problems.setdefault("", f"{message}.")
    return list(problems.values())


def _follow(location: Sequence[int | str], value: Any) -> tuple[list[str], Any]:
    """The file's own keys along the location of a pydantic error, and the value that they lead to."""
    keys = []
    for step in location:
        if isinstance(value, dict) and step in value:
            keys.append(str(step))
            value = value[step]
        elif isinstance(value, list) and isinstance(step, int):
            value = value[step]
    return keys, value
