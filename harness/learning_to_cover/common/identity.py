"""The identity of a user's model or policy: a digest that changes whenever its results could."""

import inspect
from typing import Any

import joblib


def identity_of(thing: object) -> str:
    """A digest of an object's settings, and of the source of every class and function among them."""
    return str(joblib.hash(_described_object(thing)))


def _described(value: Any) -> object:
    """What decides a value's behaviour, in a form that is the same in every process."""
    if isinstance(value, list | tuple):
        return [_described(each) for each in value]
    if isinstance(value, dict):
        return [(repr(key), _described(each)) for key, each in value.items()]
    if inspect.isroutine(value) or inspect.isclass(value):
        return value.__name__, _source_file(value)
    if callable(value) or hasattr(value, "get_params"):
        return _described_object(value)
    return value


def _described_object(thing: object) -> object:
    classes = [(each.__qualname__, _source_file(each)) for each in type(thing).__mro__]
    return classes, _described(getattr(thing, "__dict__", None))


def _source_file(definition: Any) -> str:
    """The whole file, since a user's code may call its neighbours."""
    try:
        lines, _ = inspect.findsource(definition)
    except (OSError, TypeError):
        return ""
    return "".join(lines)
