"""A file whose name is not UTF-8, as one from an old archive may have."""

import os

import pytest

from tables import SMALL, sites


@pytest.fixture
def table(tmp_path):
    try:
        path = tmp_path / os.fsdecode(b"caf\xe9.csv")
        path.write_text(sites(200).to_csv(index=False))
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only names that are text")
    return path


def test_it_can_be_shown_and_studied(ltc, table, tmp_path):
    assert ltc("data", "show", table, "--label", "enrolled").code == 0
    flags = ("--policy", "no-learning", "--reps", 2, "--out", tmp_path / "study")
    assert ltc("run", table, *SMALL, *flags).code == 0
    assert (tmp_path / "study" / "report.pdf").is_file()


def test_a_campaign_finds_it_again(ltc, table, tmp_path):
    flags = ("--drop", "enrolled", "--target", 20, "--periods", 3, "--out", tmp_path / "c")
    assert ltc("campaign", "start", table, *flags).code == 0
    table.write_text("changed")
    result = ltc("campaign", "status", tmp_path / "c")
    assert result.code == 0 and "has changed" in result.err


def test_a_card_that_could_not_name_it_is_refused(ltc, table):
    result = ltc("data", "init", table, "--label", "enrolled")
    assert result.code == 2 and "Rename it" in result.err
