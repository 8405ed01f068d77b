"""Windows, and file systems without locks, as far as mocks can show them."""

import errno
import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from filelock import SoftFileLock

from first_hour import ROOT, skip_drawing
from learning_to_cover.common import commands
from learning_to_cover.common.commands import command_line, retyped
from learning_to_cover.common.folder import read_manifest
from learning_to_cover.common.locks import LOCK, MARKER, locked
from learning_to_cover.paper.storage import compute_and_store
from learning_to_cover.study.journal import Journal
from tables import SMALL, sites

STUDY = ("run", "sites.csv", *SMALL, "--policy", "no-learning", "--out", "out")
START = ("campaign", "start", "new.csv", "--target", 30, "--periods", 3, "--model", "logistic", "--out")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch, sites_csv):
    monkeypatch.chdir(tmp_path)
    skip_drawing(monkeypatch)
    sites().drop(columns="enrolled").to_csv("new.csv", index=False)


@pytest.fixture
def open_in_excel(monkeypatch):
    """The names of the files that cannot be replaced. A test adds to it."""
    names, replace = set(), Path.replace

    def refusing(source, target):
        if Path(target).name in names:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    return names


@pytest.fixture
def windows_shell(monkeypatch):
    monkeypatch.setattr(commands, "_on_windows", lambda: True)


@pytest.fixture
def no_flock(request, monkeypatch):
    def refusing(*_):
        raise OSError(getattr(errno, getattr(request, "param", "ENOSYS")), "No locks")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refusing)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.name != "journal.jsonl"}


def fill_batch(path):
    batch = pd.read_csv(path)
    batch[batch.columns[-1]] = ["no" if row % 5 else "yes" for row in range(len(batch))]
    batch.to_csv(path, index=False)


def test_an_open_file_leaves_a_finished_study_whole(ltc, open_in_excel):
    assert ltc(*STUDY, "--reps", 2).code == 0
    before = contents("out")
    for name in ("summary.csv", "replications.csv", "fits.csv", "manifest.json"):
        open_in_excel.add(name)
        result = ltc(*STUDY, "--reps", 3)
        assert result.code == 1 and name in result.err and "close it" in result.err
        assert contents("out") == before
        open_in_excel.clear()
    assert "3 of 3 are already saved" in ltc(*STUDY, "--reps", 3).err
    assert len(pd.read_csv("out/replications.csv")) == 3


def test_a_file_opened_during_a_reproduction_leaves_the_earlier_one_whole(open_in_excel):
    def store(compute):
        compute_and_store(Path("out"), "theory", compute, {}, quick=True, digits=3)

    def opening():
        open_in_excel.add("second.csv")
        return dict.fromkeys(["first", "second"], pd.DataFrame({"x": [2]}))

    store(lambda: dict.fromkeys(["first", "second"], pd.DataFrame({"x": [1]})))
    before = contents("out")
    with pytest.raises(PermissionError, match=r"second\.csv.*close it"):
        store(opening)
    assert contents("out") == before and read_manifest(Path("out"))["complete"]


def test_an_open_journal_is_not_blamed_on_a_full_disk(monkeypatch):
    def refusing(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch, pytest.raises(PermissionError, match=r"journal\.jsonl.*close it"):
        patch.setattr(Path, "open", refusing)
        Journal(Path()).add({"key": 1})


def test_an_open_file_loses_nothing_of_a_campaign(ltc, open_in_excel):
    ltc(*START, "trial")
    fill_batch("trial/batch-1.csv")
    before = contents("trial")
    open_in_excel.add("campaign.json")
    result = ltc("campaign", "next", "trial")
    assert result.code == 1 and "campaign.json" in result.err and "close it" in result.err
    assert contents("trial") == before
    open_in_excel.clear()
    assert ltc("campaign", "next", "trial").code == 0 and Path("trial/batch-2.csv").exists()


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\Users\zoë\trial", r"C:\Users\zoë\trial"),
        (r"My trials\one", r'"My trials\one"'),
        ("R&D", '"R&D"'),
        ("it's", '"it\'s"'),
        ("a,b", '"a,b"'),
        ('5" disk', '"5"" disk"'),
        ("my folder\\", '"my folder\\\\"'),
        ("10%", "10%"),
        ("", '""'),
    ],
)
def test_words_are_quoted_for_windows(windows_shell, word, typed):
    assert command_line(word) == typed


def test_a_path_is_never_taken_for_a_flag():
    assert command_line("--out", Path("-x")) == f"--out .{os.sep}-x"


def test_printed_commands_are_quoted_for_windows(ltc, windows_shell):
    assert 'ltc campaign next "my trial"' in ltc(*START, "my trial").out
    assert 'ltc campaign next "my trial" FILE' in ltc("campaign", "next", "my trial").err
    card = ltc("data", "init", "sites.csv", "--label", "enrolled", "--out", "my card.toml")
    assert 'ltc data show "my card.toml"' in card.err
    assert retyped("# It's from Python\nltc run 'a b.csv'") == '# It\'s from Python\nltc run "a b.csv"'


def test_without_flock_a_left_over_marker_is_named_with_its_remedy(ltc, no_flock):
    commands_by_folder = {"out": (*STUDY, "--reps", 2), "trial": ("campaign", "replan", "trial")}
    assert ltc(*START, "trial").code == 0
    Path("out").mkdir()
    for folder, command in commands_by_folder.items():
        marker = Path(folder, MARKER)
        Path(folder, LOCK).touch()  # As a machine with locks leaves it. It must not block.
        marker.write_text("4242\nanother-machine\n")
        result = ltc(*command)
        assert result.code == 2 and f"delete {marker}" in result.err
        marker.unlink()
        assert ltc(*command).code == 0 and not marker.exists()


@pytest.mark.parametrize("no_flock", ["ENOSYS", "ENOLCK", "EOPNOTSUPP"], indirect=True)
def test_without_flock_a_second_command_is_still_kept_out(ltc, no_flock):
    Path("out").mkdir()
    with locked(Path("out")):
        assert "Another ltc command" in ltc(*STUDY).err


def test_a_lock_that_cannot_be_made_is_named(ltc, no_flock, monkeypatch):
    def refusing(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(SoftFileLock, "acquire", refusing)
    result = ltc(*STUDY)
    assert result.code == 2 and f"{MARKER}: Read-only file system. Check that" in result.err


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("programs", ["bin", "Scripts"])
def test_make_finds_the_programs_of_the_environment(programs):
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, name)
    for environment in (".venv", ".venv-lowest"):
        Path(environment, programs).mkdir(parents=True)
    plan = subprocess.check_output(["make", "-n", "demo", "test-lowest", "LOWEST=.venv-lowest"], text=True)
    assert f".venv/{programs}/ltc run digits" in plan
    assert f".venv-lowest/{programs}/python -m pytest" in plan
