"""Which modules belong to an installed library, and what stands for a library's code in an identity."""

import hashlib
import importlib.util
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

_INSTALL_FOLDERS = {"site-packages", "dist-packages"}
_OUR_PACKAGE = __name__.partition(".")[0]


def is_library(module_name: object) -> bool:
    """Whether a module comes with Python, with this package or with an installed one. It imports nothing."""
    if not isinstance(module_name, str):
        return False
    package = module_name.partition(".")[0]
    if package == "__main__":
        return False
    if package == _OUR_PACKAGE or package in sys.builtin_module_names:
        return True
    place = _place_of(module_name) or _place_of(package)
    if place is None:
        return package in sys.stdlib_module_names
    if _INSTALL_FOLDERS.intersection(place.parts):
        return True
    return package in sys.stdlib_module_names and place.is_relative_to(sys.base_prefix)


def library_stamp(module_name: str) -> str:
    """A library's module by its name, its version and, if it is written in Python, its text."""
    package = module_name.partition(".")[0]
    if package in sys.stdlib_module_names or package == _OUR_PACKAGE:
        return module_name
    place = _place_of(module_name)
    has_source = place is not None and place.suffix == ".py" and place.is_file()
    source = hashlib.sha256(place.read_bytes()).hexdigest() if place and has_source else ""
    return f"{module_name} {_version_of(package)} {source}"


def _place_of(module_name: str) -> Path | None:
    """The file or folder of a module that is loaded, or of a top-level one that could be."""
    if module_name in sys.modules:
        names = getattr(sys.modules[module_name], "__dict__", {})
        places = [names.get("__file__"), *names.get("__path__", [])]
    elif "." not in module_name and (spec := importlib.util.find_spec(module_name)):
        places = [spec.origin if spec.has_location else None, *(spec.submodule_search_locations or [])]
    else:
        places = []
    return next((Path(place) for place in places if place), None)


@cache
def _version_of(package: str) -> str:
    """Loaded or not, a package gives the same answer. The search of all that is installed is slow, so it comes last."""
    distribution = {"sklearn": "scikit-learn"}.get(package, package)
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        distributions = metadata.packages_distributions().get(package, [])
        return " ".join(sorted(metadata.version(each) for each in distributions))
