"""Outcomes that are still to come, and advice that does no harm."""

import re

import pandas as pd
import pytest

from learning_to_cover import TableOptions, advance_campaign, start_campaign
from learning_to_cover.common.errors import InputError

SUGGESTS_A_VALUE = re.compile(r"--positive[ =]\S|Did you mean")


def candidates(**columns):
    return pd.DataFrame(
        {"site": [f"S{i}" for i in range(40)], "beds": [i * 7 % 13 for i in range(40)]} | columns
    )


@pytest.mark.parametrize(
    "word", ["pending", "Pending.", "TBD", "awaiting reply", "in_progress", "unknown", "-"]
)
def test_a_row_with_no_outcome_yet_is_left_out(pool_of, word):
    pool = pool_of(y=["yes", word, "no", "no", ""])
    assert list(pool.labels) == [True, False, False] and pool.skipped_ids == (2, 5)
    assert any(f"'{word}' (1): row 3" in note for note in pool.notes)


def test_pending_is_a_class_only_if_it_is_named_or_needed(pool_of):
    labels = ["won", "lost", "pending", "unknown"]
    assert list(pool_of(options={"positive": "won"}, y=labels).labels) == [True, False, False]
    assert list(pool_of(options={"positive": "pending"}, y=labels).labels) == [False, False, True, False]
    assert list(pool_of(options={"positive": "won"}, y=["won", "pending"]).labels) == [True, False]


@pytest.mark.parametrize(
    ("labels", "positive"),
    [
        (["yes", "yes", "no", "no", "yse"], ()),
        (["won", "won", "won", "lost"], ()),
        (["0", "0", "1", "1", "2"], ()),
        (["yes", "yes", "pending"], ()),
        (["ineligible", "ok"], "eligible"),
        (["not enrolled", "joined"], "enrolled"),
        (["stage 1", "stage 2"], "stage 3"),
    ],
)
def test_no_error_guesses_which_value_is_the_success(pool_of, labels, positive):
    with pytest.raises(InputError) as error:
        pool_of(options={"positive": positive}, y=labels)
    _, _, advice = str(error.value).partition(" in table.csv")
    assert advice and not SUGGESTS_A_VALUE.search(advice)


def test_a_slip_is_named_so_that_it_can_be_corrected(pool_of):
    with pytest.raises(InputError, match=r"Correct 'yse' \(1\)"):
        pool_of(y=["yes", "yes", "no", "no", "yse"])


@pytest.mark.parametrize(
    ("name", "cells", "is_noted"),
    [
        ("enrolled", ["yes", "no"] * 5 + [""] * 30, True),
        ("enrolled", ["1", "0"] * 5 + ["NA"] * 30, True),
        ("enrolled", ["nein"] * 5 + [""] * 35, True),
        ("deal", ["won", "lost"] * 19 + ["pending"] * 2, True),
        ("Outcome", ["won", "lost"] * 19 + [""] * 2, True),
        ("has_lab", ["yes", "no"] * 19 + [""] * 2, False),
        ("region", ["north", "south"] * 5 + [""] * 30, False),
    ],
)
def test_outcomes_among_the_candidates_get_a_note(ltc, saved, tmp_path, name, cells, is_noted):
    table = saved(candidates(**{name: cells}).to_csv(index=False))
    result = ltc("campaign", "start", table, "--target", 3, "--periods", 3, "--out", tmp_path / "run")
    said = " ".join((result.out + result.err).split())
    assert result.code == 0
    assert (f"'{name}' looks like outcomes" in said and "--offline" in said) == is_noted


def test_earlier_outcomes_are_spelled_as_freely_as_labels(saved, tmp_path):
    table = saved(candidates(won=["yes", "Y", "no", "TBD"] + [""] * 36).to_csv(index=False))
    options = TableOptions(id="site", label="won", positive="yes")
    start_campaign(table, options, target=3, periods=3, out=tmp_path / "run", offline=table)
    stored = pd.read_json(tmp_path / "run" / "campaign.json", typ="series")
    assert stored["offline_outcomes"] == [True, True, False] and len(stored["ids"]) == 36


def test_a_batch_takes_other_words_for_pending(ltc, tmp_path):
    started = start_campaign(candidates(), TableOptions(id="site"), target=5, periods=3, out=tmp_path / "run")
    batch = pd.read_csv(started.batch_file)
    batch["outcome"] = ["WAHR", "TBD", "awaiting reply", "waiting"] + ["FALSCH"] * (len(batch) - 4)
    batch.to_csv(started.batch_file, index=False)
    status = advance_campaign(tmp_path / "run", failure=["waiting"]).status
    assert (status.successes, status.pending) == (1, 2)
