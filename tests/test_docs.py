"""The README and the manual work as typed.

A page's fenced blocks run in order, in one scratch folder:

- A block with `title="NAME"` after its language is saved as that file.
- A `python` block runs, and later ones see its variables.
- In a `console` block, each `$ ltc` command runs in full, and must print the lines shown. `...` stands for more.
- In any other block, each `ltc` command runs, with few replications.

`<!-- not run: REASON -->` on the line above skips a block. Keep that for what needs the network or a cluster.
"""

import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from first_hour import LEAST_EFFORT, ROOT, enter_scratch_clone, shorten_studies, skip_drawing
from interface import flags

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("*/README.md")), *sorted(ROOT.glob("docs/**/*.md"))]
PAGES = [page for page in PAGES if not page.parent.name.startswith(".")]
PACKAGE = ROOT / "harness" / "learning_to_cover"
EFFORT_OF_COMMAND = {"run": LEAST_EFFORT["run_study"], "curve": LEAST_EFFORT["learning_curves"]}

BLOCK = re.compile(
    r"(?:^<!-- not run: (?P<skip_reason>[^\n]+) -->\n)?"
    r'^```(?P<language>\w*)(?: title="(?P<file_name>[^"]+)")?\n(?P<text>.*?)^```$',
    re.MULTILINE | re.DOTALL,
)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)")
PATH_IN_CLONE = re.compile(
    r"(?<![\w/.])(?:benchmarks|datasets|docs|examples|experiments|harness|reports|tests)/[\w./-]*"
)
SOURCE_FILE = re.compile(r"`([\w/]+\.pyi?)`")
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


@dataclass
class Block:
    language: str
    text: str
    file_name: str | None
    skip_reason: str | None


def blocks_of(page):
    return [Block(**match.groupdict()) for match in BLOCK.finditer(page.read_text(encoding="utf-8"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def arguments_of(line):
    return shlex.split(line, comments=True)[1:]


def with_least_effort(arguments):
    shortened = list(arguments)
    for setting, value in EFFORT_OF_COMMAND.get(arguments[0], {}).items():
        flag = f"--{setting.replace('_', '-')}"
        if flag in shortened:
            shortened[shortened.index(flag) + 1] = value
        else:
            shortened += [flag, value]
    return shortened


def run_commands(text, ltc):
    for line in text.splitlines():
        if line.startswith("ltc "):
            result = ltc(*with_least_effort(arguments_of(line)))
            assert result.code == 0, f"{line}\n{result.err}"


def check_transcript(text, ltc):
    for transcript in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, *shown = transcript.splitlines()
        if not command.startswith("ltc "):
            continue
        result = ltc(*arguments_of(command))
        assert result.code == 0, f"{command}\n{result.err}"
        printed = [line.split() for line in result.out.splitlines()]
        for line in shown:
            assert line in ("", "...") or line.split() in printed, f"{command} now prints:\n{result.out}"


def run_block(block, ltc, variables):
    joined_lines = block.text.replace("\\\n", " ")
    if block.file_name:
        Path(block.file_name).write_text(block.text, encoding="utf-8")
    elif block.language == "python":
        exec(block.text, variables)
    elif block.language == "console":
        check_transcript(joined_lines, ltc)
    else:
        run_commands(joined_lines, ltc)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=name_of)
def test_a_page_works_as_typed(page, ltc, tmp_path, monkeypatch):
    enter_scratch_clone(tmp_path, monkeypatch)
    skip_drawing(monkeypatch)
    shorten_studies(monkeypatch)
    monkeypatch.setenv(
        "LOKY_MAX_CPU_COUNT", "1"
    )  # Transcripts take no --jobs, and must stay in this process.
    variables = {"__name__": "__main__"}
    try:
        for block in blocks_of(page):
            if not block.skip_reason:
                run_block(block, ltc, variables)
    finally:
        for saved_module in tmp_path.glob("*.py"):
            sys.modules.pop(saved_module.stem, None)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_block_is_found_and_skipped_only_for_cause(page):
    blocks = blocks_of(page)
    assert page.read_text(encoding="utf-8").count("```") == 2 * len(blocks)
    assert {block.skip_reason for block in blocks} <= {None, "needs the network", "needs a cluster"}


def anchors_of(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.+)$", prose, re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in LINK.findall(BLOCK.sub("", page.read_text(encoding="utf-8"))):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_named_files_exist(page):
    text = page.read_text(encoding="utf-8")
    saved = [block for block in blocks_of(page) if block.file_name]
    for block in saved:  # The files that these name are checked when the page runs.
        text = text.replace(block.text, "").replace(f"`{block.file_name}`", "")
    for path in PATH_IN_CLONE.findall(text):
        assert (ROOT / path.rstrip(".")).exists(), path
    for path in SOURCE_FILE.findall(text):
        assert (PACKAGE / path).exists() or (ROOT / path).exists(), path


def test_named_flags_exist():
    """A flag in a page's prose is a command's or a benchmark's. Those in blocks are checked by running them."""
    known = {flag for of_command in flags().values() for flag in of_command}
    for script in ROOT.glob("benchmarks/**/*.py"):
        known.update(FLAG.findall(script.read_text(encoding="utf-8")))
    for page in PAGES:
        prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
        assert set(FLAG.findall(prose)) <= known, name_of(page)


def test_a_broken_command_or_a_stale_transcript_is_caught(ltc):
    with pytest.raises(AssertionError, match="no-such-table"):
        run_commands("ltc data show no-such-table.csv --label enrolled", ltc)
    plan = "ltc plan --target 10 --periods 2 --risk 0.1 --epsilon 0.4 --rate 0.5 --method exact"
    with pytest.raises(AssertionError, match="now prints"):
        check_transcript(f"$ {plan}\n11 successes in 2 periods", ltc)
