"""What the command says to a newcomer's mistakes, and how its help reads."""

import pandas as pd
import pytest

from interface import commands
from learning_to_cover.cli.chances import rounded_down
from learning_to_cover.cli.parser import build_app

PLAN = "plan --target 10 --periods 2 --epsilon 0.4 --rate 0.5 --method exact"


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (PLAN, "`ltc plan` needs --risk. See `ltc plan --help`."),
        (f"{PLAN} --confidence 0.95", "needs --risk. It has no option --confidence."),
        (f"{PLAN} --risk", "--risk needs a value."),
        (f"{PLAN} --risk low%", "such as 0.05 or 5%, not 'low%'"),
        ("campaign status", "`ltc campaign status` needs FOLDER."),
        ("status trial", "Did you mean `ltc campaign status`?"),
        ("show digits", "Did you mean `ltc data show`?"),
        ("campaign report trial", "`ltc report FOLDER`"),
        ("plna", "plan"),
        ("run --target 60 sites.csv", "Name the data before --target"),
    ],
)
def test_a_mistake_is_named(ltc, command, words):
    result = ltc(*command.split())
    assert result.code == 2 and words in result.err


def test_a_risk_may_be_a_percentage(ltc):
    as_percentage = ltc(*PLAN.split(), "--risk", "0.7%")
    assert "99.3% sure" in as_percentage.out
    assert as_percentage.out == ltc(*PLAN.split(), "--risk", "0.007").out


@pytest.mark.parametrize("command", ["campaign status", "report"])
def test_a_batch_file_in_place_of_the_folder_is_not_called_damaged(ltc, sites_csv, command):
    result = ltc(*command.split(), sites_csv)
    assert result.code == 2 and "folder" in result.err
    assert "damaged" not in result.err and "manifest" not in result.err


@pytest.mark.parametrize(
    ("probability", "risk", "text"),
    [(3e-8, 0.05, "under 0.01%"), (3e-8, 1e-4, "under 0.0001%"), (1e-4, 0.05, "0.01%"), (0, 0.05, "0.00%")],
)
def test_a_small_chance_does_not_read_as_none(probability, risk, text):
    assert rounded_down(probability, risk) == text


def test_no_help_of_a_flag_breaks_in_the_middle_of_a_sentence():
    app = build_app()
    for path, _ in commands(app):
        command = app
        for name in path.split()[1:]:
            command = command[name]
        for argument in command.assemble_argument_collection(parse_docstring=True):
            assert "\n" not in (argument.parameter.help or ""), f"{path} {argument.name}"


@pytest.mark.parametrize("flags", [(), ("--value", "time"), ("--drop", "time")])
def test_a_note_on_a_column_of_costs_is_printed_once(ltc, tmp_path, flags):
    table = pd.DataFrame({"size": [row % 7 for row in range(90)], "time": ["5 min", "8 min", "9 min"] * 30})
    path, trial = tmp_path / "visits.csv", tmp_path / "trial"
    table.to_csv(path, index=False)
    goal = ("--target", 10, "--periods", 3, "--model", "logistic")
    begun = ltc("campaign", "start", path, *goal, "--cost", "time", *flags, "--out", trial)
    assert begun.err.count("'time' is read as numbers") == 1
    table.assign(size=table["size"] + 10).to_csv(path, index=False)
    assert ltc("campaign", "add", trial, path).err.count("'time' is read as numbers") == 1
