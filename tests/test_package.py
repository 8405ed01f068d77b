import ast
import doctest
import importlib
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import learning_to_cover
from learning_to_cover.cli.parser import build_app
from learning_to_cover.common.files import bundled, safe_name
from learning_to_cover.common.text import percent, printable
from learning_to_cover.study.spec import read_spec

PACKAGE = Path(learning_to_cover.__file__).parent
LAYERS = [
    "common",
    "theory",
    "data",
    "network",
    "learning",
    "policies",
    "typeset",
    "campaign",
    "study",
    "paper",
    "cli",
]


def test_imports_point_one_way():
    for rank, layer in enumerate(LAYERS):
        for path in (PACKAGE / layer).rglob("*.py"):
            nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            modules = [
                node.module.split(".") for node in nodes if isinstance(node, ast.ImportFrom) and node.module
            ]
            used = {parts[1] for parts in modules if parts[0] == "learning_to_cover" and len(parts) > 1}
            assert not used & set(LAYERS[rank + 1 :]), path


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from learning_to_cover.cli import main; main(['--help']);"
        "assert not {'cyclopts', 'rich'} & set(sys.modules); main(['run', '--help']);"
        "assert not {'numpy', 'pandas', 'sklearn', 'matplotlib', 'pydantic'} & set(sys.modules)"
    )
    assert (
        "campaign"
        in subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout
    )


@pytest.mark.parametrize("arguments", [[], ["--help"], ["-h"]])
def test_the_overview_lists_the_commands_that_exist(ltc, arguments):
    result = ltc(*arguments)
    listed = re.findall(r"^  ([a-z]+)  ", result.out, re.MULTILINE)
    assert result.code == 0
    assert sorted(listed) == sorted(name for name in build_app() if not name.startswith("-"))


def test_every_public_name_is_documented():
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    for name in learning_to_cover.__all__:
        assert getattr(learning_to_cover, name).__doc__ and f"`{name}" in page


@pytest.mark.parametrize("module", ["campaign.live", "learning.curve_fit"])
def test_docstring_examples_run(module):
    result = doctest.testmod(importlib.import_module(f"learning_to_cover.{module}"))
    assert result.attempted and not result.failed


def test_the_quick_spec_differs_from_the_full_one_only_in_effort():
    full, quick = (read_spec(bundled("experiments") / name) for name in ("paper.toml", "paper-quick.toml"))
    assert quick.changed(reps=100, curve_reps=10, benchmark_rows=full.benchmark_rows) == full


def test_text_steers_nothing():
    assert printable("a\x1b[31m é") == "a\\x1b[31m é"
    assert safe_name("../A").startswith("a-") and safe_name("../A") != safe_name("a") == "a"
    assert [percent(each) for each in (0.95, 0.99999, 1, 0, 1e-9)] == [
        "95%",
        "99.999%",
        "100%",
        "0%",
        "under 0.1%",
    ]


def public_callables():
    for name in learning_to_cover.__all__:
        exported = getattr(learning_to_cover, name)
        if inspect.isfunction(exported):
            yield exported
            continue
        for attribute in vars(exported):
            member = getattr(exported, attribute)
            if not attribute.startswith("_") and (inspect.isfunction(member) or inspect.ismethod(member)):
                yield member


@pytest.mark.parametrize("function", list(public_callables()), ids=lambda function: function.__qualname__)
def test_public_docstrings_give_every_argument_and_the_result(function):
    """Ruff checks the form of a section that is there. This checks that it is there."""
    docstring = inspect.getdoc(function)
    signature = inspect.signature(function)
    for argument in signature.parameters.keys() - {"self"}:
        assert re.search(rf"^ +\**{argument}:", docstring, re.MULTILINE), argument
    assert ("Returns:" in docstring) == (signature.return_annotation is not None)
