"""The identity of a user's model or policy: a digest that changes whenever its results could.

It covers all that the object can reach: its settings and data, the code of its classes and functions, and their
closures, default arguments, globals and imports. The walk stops at a library's code, which counts by its version.
"""

import copyreg
import dis
import hashlib
import pickle
import sys
import uuid
from collections.abc import Iterator
from functools import cached_property
from importlib.machinery import EXTENSION_SUFFIXES
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from learning_to_cover.common.installed import is_library, library_stamp
from learning_to_cover.common.printing import stdout_to_stderr
from learning_to_cover.common.progress import log

_PLAIN = {type(None), type(...), type(NotImplemented), bool, int, float, complex, str, bytes}
# What Python keeps in a class for its own use. None of it decides a result.
_BOOKKEEPING = {"__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "__annotations__", "_abc_impl"}
# Code that uses one of these may reach anything.
_REACH_ANYTHING = {"eval", "exec", "globals", "__import__"}
_PROTOCOL = 4


def identity_of(thing: object, called: str) -> str:
    """A digest of the object. If some part cannot be examined, it is one that matches no other, now or later."""
    try:
        return _digest_of_text(sys.implementation.cache_tag, _Walk({}).digest(thing))
    except Exception as error:  # noqa: BLE001 - a user's object may fail in any way, and is then not trusted
        log.warning(
            f"There is no telling whether {called} has changed ({error}), so each run computes its results afresh."
        )
        return uuid.uuid4().hex


def _digest_of_text(*parts: str) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


class _Walk:
    """Visits each object once. `seen` holds each one's place in the walk, and keeps it alive so that its id stays."""

    def __init__(self, seen: dict[int, tuple[int, object]]) -> None:
        self._seen = seen

    def digest(self, value: Any) -> str:
        kind = type(value)
        if kind in _PLAIN:
            return repr(value)
        if kind is tuple:
            return _digest_of_text("tuple", *map(self.digest, value))
        if kind in (set, frozenset):
            return _digest_of_text(kind.__name__, *sorted(map(self._digest_apart, value)))
        if id(value) in self._seen:
            return f"seen {self._seen[id(value)][0]}"
        self._seen[id(value)] = len(self._seen), value
        return _digest_of_text(kind.__name__, *map(self.digest, _parts(value)))

    def _digest_apart(self, member: Any) -> str:
        """A set's order differs between processes, so one member's visit must not bear on the next."""
        return repr(member) if type(member) in _PLAIN else _Walk(dict(self._seen)).digest(member)


def _parts(value: Any) -> list[Any]:
    """What decides a value's behaviour, one level down."""
    kind = type(value)
    if kind is list:
        return list(value)
    if kind in (dict, MappingProxyType):
        return list(value.items())
    if kind in (np.ndarray, np.memmap):
        return _array_parts(value)
    if isinstance(value, ModuleType):
        return _module_parts(value)
    if isinstance(value, type):
        return _class_parts(value)
    if kind is FunctionType:
        return _function_parts(value)
    if kind is CodeType:
        return _code_parts(value)
    if kind is CellType:
        return _cell_parts(value)
    if kind is MethodType:
        return [value.__func__, value.__self__]
    if kind in (staticmethod, classmethod):
        return [value.__func__]
    if kind is property:
        return [value.fget, value.fset, value.fdel]
    if kind is cached_property:
        return [value.func]
    return _object_parts(value)


def _array_parts(array: np.ndarray) -> list[Any]:
    content = array.tolist() if array.dtype.hasobject else hashlib.sha256(array.tobytes()).hexdigest()
    return [str(array.dtype), array.shape, content]


def _module_parts(module: ModuleType) -> list[Any]:
    """All of a user's module counts, since code that holds a module may take anything from it."""
    if is_library(module.__name__):
        return [library_stamp(module.__name__)]
    _refuse_compiled(module.__name__)
    return [(name, value) for name, value in vars(module).items() if not name.startswith("__")]


def _class_parts(kind: type) -> list[Any]:
    if is_library(kind.__module__) and (_is_importable(kind) or _is_built_in(kind)):
        ancestors = [each.__module__ for each in kind.__mro__]
        return [kind.__qualname__, *map(library_stamp, dict.fromkeys(ancestors))]
    _refuse_compiled(kind.__module__)
    members = [(name, member) for name, member in vars(kind).items() if name not in _BOOKKEEPING]
    return [kind.__qualname__, type(kind), kind.__bases__, *members]


def _is_built_in(kind: type) -> bool:
    """Whether a class is written in C. Only then can its attributes not be set."""
    immutable_type_flag = 1 << 8
    return bool(kind.__flags__ & immutable_type_flag)


def _is_importable(definition: Any) -> bool:
    """Whether its name finds it. One that a library made for the user, such as a closure, has no such name."""
    found: Any = sys.modules.get(definition.__module__)
    for name in definition.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is definition


def _refuse_compiled(module_name: str) -> None:
    file = getattr(sys.modules.get(module_name), "__file__", None) or ""
    if file.endswith(tuple(EXTENSION_SUFFIXES)):
        raise TypeError(f"{module_name} is compiled")


def _function_parts(function: FunctionType) -> list[Any]:
    if is_library(function.__module__) and _is_importable(function):
        return [library_stamp(function.__module__), function.__qualname__]
    defaults = function.__defaults__, function.__kwdefaults__
    parts = [function.__code__, defaults, function.__closure__, vars(function)]
    home = function.__globals__.get("__name__", "__main__")
    if is_library(home):
        return [*parts, library_stamp(home)]
    return [*parts, *_names_used(function.__code__, function.__globals__)]


def _code_parts(code: CodeType) -> list[Any]:
    """Line numbers and the file's name are left out, so a comment or a move changes nothing."""
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_name, code.co_names, code.co_varnames, code.co_freevars
    return [code.co_code, code.co_exceptiontable, code.co_consts, arguments, names]


def _cell_parts(cell: CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:  # The variable has no value yet.
        return []


def _names_used(code: CodeType, namespace: dict[str, Any]) -> Iterator[Any]:
    """The globals that the code reads and the modules that it imports, with those of the code inside it."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for index, step in enumerate(steps):
        name = step.argval
        if step.opname == "IMPORT_NAME":
            level, members = (each.argval for each in steps[index - 2 : index])
            yield _imported(name, namespace, members, level)
        elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in namespace:
            yield name, namespace[name]
        elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in _REACH_ANYTHING:
            raise TypeError(f"{code.co_name} uses {name}")
        if step.opname.startswith("LOAD_") and name == "import_module":
            raise TypeError(f"{code.co_name} uses import_module")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_used(constant, namespace)


def _imported(name: str, namespace: dict[str, Any], members: tuple[str, ...] | None, level: int) -> object:
    """What an import inside a function would bring. A library is not loaded for this."""
    if level == 0 and is_library(name):
        return library_stamp(name.partition(".")[0])
    try:
        with stdout_to_stderr():
            return __import__(name, namespace, None, members or (), level)
    except ImportError:
        return None


def _object_parts(value: Any) -> list[Any]:
    """What a copy of the object would be built from. An object that cannot be copied raises an error."""
    reducer = copyreg.dispatch_table.get(type(value))
    recipe: Any = reducer(value) if reducer else value.__reduce_ex__(_PROTOCOL)
    if not isinstance(recipe, str):
        items_spelled_out = [list(part) if isinstance(part, Iterator) else part for part in recipe]
        return [type(value), *items_spelled_out]
    # The recipe is a bare name, which is enough only for what a library defines.
    if hasattr(value, "__wrapped__"):
        return [type(value), value.__wrapped__]
    home = getattr(value, "__module__", None) or type(value).__module__
    if not is_library(home):
        raise TypeError(f"{recipe} cannot be examined")
    pickle.dumps(value)  # It raises an error unless the name leads back to the object.
    return [library_stamp(home), recipe]
