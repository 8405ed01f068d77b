"""The bar that shows a long load."""

import sys

import pytest

from learning_to_cover.cli import main, output


@pytest.mark.parametrize(
    ("is_terminal", "patience", "is_shown"), [(True, 0, True), (False, 0, False), (True, 3600, False)]
)
def test_only_a_long_load_on_a_terminal_gets_a_bar(
    tmp_path, capsys, monkeypatch, is_terminal, patience, is_shown
):
    path = tmp_path / "sites.csv"
    path.write_text("size,y\n" + "".join(f"{n % 7},{n % 2}\n" for n in range(400)))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(output, "_PATIENCE_SECONDS", patience)
    assert main(["data", "show", str(path), "--label", "y"]) == 0
    printed = capsys.readouterr()
    assert ("Reading sites.csv" in printed.err) == is_shown
    assert "Reading" not in printed.out
