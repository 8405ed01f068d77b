"""Whatever a release offered keeps working. Additions pass; removals and changes of order or default fail.

`released_interface.json` was made from the release by `interface.py`. Add to it at a release, and never take away.
"""

import json
from pathlib import Path

import pytest

from first_hour import skip_drawing
from interface import describe

RELEASED = json.loads(Path(__file__).with_name("released_interface.json").read_text(encoding="utf-8"))


def keeps_words(released, current):
    return set(released) <= set(current)


def keeps_columns(released, current):
    return [column for column in current if column in released] == released


def keeps_calls(released, current):
    """Whether every call that suited the released parameters still means the same."""
    positional = [each for each in released if not each.startswith(":")]
    if current[: len(positional)] != positional:
        return False
    added = [each for each in current if each not in released]
    added_are_optional = all("=" in each or each.startswith("*") for each in added)
    return keeps_words(released, current) and added_are_optional


def keeps_command_lines(released, current):
    """Like `keeps_calls`, but only required flags are listed, and one may become optional."""
    still_listed = [each for each in released if each in current or not each.startswith(":")]
    return keeps_calls(still_listed, current)


RULES = {
    "names": keeps_words,
    "signatures": keeps_calls,
    "attributes": keeps_words,
    "flags": keeps_words,
    "command_inputs": keeps_command_lines,
    "keys": keeps_words,
    "columns": keeps_columns,
}


@pytest.fixture(scope="module")
def interface(tmp_path_factory):
    with pytest.MonkeyPatch.context() as monkeypatch:
        skip_drawing(monkeypatch)
        return describe(tmp_path_factory.mktemp("interface"))


def test_the_released_interface_stands(interface):
    broken = []
    for section, entries in RELEASED.items():
        for name, released in entries.items():
            current = interface[section].get(name)
            if current is None or not RULES[section](released, current):
                broken.append(f"{section} of {name}:\n  released {released}\n  now      {current}")
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("current", "kept"),
    [
        (["a", "b=1", ":c=2"], True),
        (["a", "b=1", "new=0", ":newer=0", ":c=2"], True),
        (["a", "b=1"], False),
        (["b=1", "a", ":c=2"], False),
        (["a", "new=0", "b=1", ":c=2"], False),
        (["a", "b=2", ":c=2"], False),
        (["a", ":b=1", ":c=2"], False),
        (["a", "b=1", ":c=2", ":required"], False),
    ],
)
def test_only_optional_parameters_may_be_added(current, kept):
    assert keeps_calls(["a", "b=1", ":c=2"], current) == kept


@pytest.mark.parametrize(("current", "kept"), [("abc", True), ("axbcy", True), ("ab", False), ("acb", False)])
def test_columns_may_be_added_but_not_removed_or_reordered(current, kept):
    assert keeps_columns(list("abc"), list(current)) == kept
