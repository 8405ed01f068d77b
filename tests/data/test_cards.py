import json
import subprocess
import sys
from dataclasses import fields

import pytest
from cyclopts import App

from learning_to_cover.cli.table_options import NO_FLAGS, TableFlags
from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, load_pool
from learning_to_cover.data.cards import Card

TABLE = 'site;"[red]<b>é""#";beds;status\n007;a;1,5;won\n008;b;2,5;lost\n009;a;4;lost\n'


def test_options_survive_json_flags_and_cards():
    options = TableOptions(
        "-y",
        ("a b", "-1"),
        "k",
        ("[x]", "z"),
        True,
        "2",
        "here",
        3,
        "\t",
        ",",
        "cp1250",
        "dmy",
        "n",
        "c",
        "d",
    )
    app = App(result_action="return_value")

    @app.default
    def parse(*, table: TableFlags = NO_FLAGS):
        return table.options()

    for each in (options, TableOptions(header=False), TableOptions()):
        assert TableOptions.from_dict(json.loads(json.dumps(each.to_dict()))) == each
        assert app(each.flags()) == each
    assert {field.name for field in fields(TableOptions)} - set(Card.model_fields) == {"data_dir"}


def test_init_writes_a_card_that_gives_the_same_pool_from_anywhere(ltc, saved, tmp_path, monkeypatch):
    path = saved(TABLE, "in/sites é.csv")
    flags = "--label", "STATUS", "--positive", "won", "--id", "site", "--category", '[red]<b>é"#'
    assert ltc("data", "init", path, *flags, "--out", tmp_path / "cards/sites.toml").code == 0
    monkeypatch.chdir(tmp_path)
    direct, carded = (
        ltc("data", "show", *words, "--json") for words in ([path, *flags], ["cards/sites.toml"])
    )
    assert json.loads(carded.out) == json.loads(direct.out) | {"name": "sites"}
    assert json.loads(carded.out)["features"] == {'[red]<b>é"#': "category", "beds": "number"}
    assert 'file = "../in/sites é.csv"' in (tmp_path / "cards/sites.toml").read_text(encoding="utf-8")
    again = ltc("data", "init", path, "--out", "cards/sites.toml")
    assert again.code == 2 and "already exists" in again.err


def test_show_prints_names_as_typed_and_needs_no_label(ltc, saved):
    shown = ltc("data", "show", saved(TABLE))
    assert shown.code == 0 and '[red]<b>é"#' in shown.out and "3 rows, no label" in shown.out
    assert "--label" in shown.err and "'status'" in shown.err


def test_flags_override_a_card_and_add_to_its_lists(saved):
    saved("a,b,c,y,z\n1,2,3,won,0\n4,5,6,lost,1\n")
    card = saved('file = "table.csv"\nlabel = "y"\npositive = "won"\ndrop = "a"'.encode("utf-16"), "c.toml")
    assert list(load_pool(card, TableOptions(drop="b")).kinds) == ["c", "z"]
    assert list(load_pool(card, TableOptions(label="Y")).labels) == [True, False]
    assert list(load_pool(card, TableOptions(label="z")).labels) == [False, True]
    assert "y" not in load_pool(card, labelled=False).kinds


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('file = "t.csv"\nlable = "y"', "Unknown key 'lable'. Did you mean 'label'"),
        ('file = "t.csv"\n[download]\nulr = "x"', r"\[download\] key 'ulr'. Did you mean 'url'"),
        ('label = "y"', "'file' is missing"),
        ('file = "t.csv"\nheader = "maybe"', "'header'.*boolean"),
        ('file = "t.csv"\ndecimal = "coma"', "Did you mean 'comma'"),
        ("format = 2\nnew_key = 1", "format 2.*Upgrade"),
        (r'file = "C:\Users\t.csv"', "forward slashes"),
        ('file = "t.csv"\npackage = "not_installed_here"', "Install"),
        ('file = "t.csv"\n[ucimlrepo]\nid = 1', "needs a .download. section"),
    ],
)
def test_a_bad_card_gets_its_cause(saved, text, message):
    with pytest.raises(InputError, match=message):
        load_pool(saved(text, "card.toml"))


def test_a_card_imports_nothing(saved, tmp_path, monkeypatch):
    saved("raise SystemExit('imported')", "shipped/__init__.py")
    saved("x,y\n1,0\n2,1\n", "shipped/t.csv")
    monkeypatch.syspath_prepend(tmp_path)
    assert len(load_pool(saved('package = "shipped"\nfile = "t.csv"\nlabel = "y"', "c.toml"))) == 2


def test_a_misspelt_dataset_gets_a_hint(ltc):
    for command in ("show", "fetch"):
        result = ltc("data", command, "ocupancy")
        assert result.code == 2 and "Did you mean 'occupancy'" in result.err


def test_digits_loads_without_the_heavy_libraries():
    program = (
        "import sys; from learning_to_cover.data import load_pool; pool = load_pool('digits');"
        "print(len(pool), pool.labels.sum(), {'sklearn', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "1797 357 set()"
