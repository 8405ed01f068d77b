"""`ltc data`: list, fetch and inspect datasets, and write cards."""

from typing import TYPE_CHECKING

from cyclopts import App

from learning_to_cover.cli.output import note, print_json, print_table, say
from learning_to_cover.cli.table_options import NO_FLAGS, TableFlags
from learning_to_cover.common.commands import command_line
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted, listed

if TYPE_CHECKING:
    import pandas as pd

    from learning_to_cover.data import Pool

_MOST_LEVELS_SHOWN = 4
_LONGEST_LEVEL = 30
_LONGEST_TEXT = 50

app = App(name="data", help="List, fetch and inspect datasets, and write a card for your own.")


@app.command(name="list")
def list_(*, data_dir: str | None = None) -> None:
    """List the built-in datasets, and where each one is.

    Args:
        data_dir: A folder of UCI's own files. Also LTC_DATA_DIR.
    """
    from learning_to_cover.data import list_datasets

    print_table(["Name", "What it is", "Where"], list_datasets(data_dir).itertuples(index=False))


@app.command
def fetch(*names: str, data_dir: str | None = None) -> None:
    """Download datasets now, to use them offline later.

    Args:
        names: Built-in names, cards or uci:<id>. The default is every built-in dataset.
        data_dir: A folder of UCI's own files, tried before the cache and the network. Also LTC_DATA_DIR.
    """
    from learning_to_cover.data import fetch_dataset
    from learning_to_cover.data.cards import built_in_cards

    failures = []
    for name in names or built_in_cards():
        try:
            say(f"{name}: ready, from {fetch_dataset(name, data_dir)}")
        except InputError as error:
            failures.append(f"{name}: {error}")
    if failures:
        raise InputError("\n".join(failures))


@app.command
def show(data: str, /, *, table: TableFlags = NO_FLAGS, json: bool = False) -> None:
    """Show how a dataset is understood, and what is left out.

    Args:
        data: A built-in name, a card, a table file, or uci:<id>.
        table: How to read the table.
        json: Print JSON.
    """
    from learning_to_cover.data import load_pool
    from learning_to_cover.data.columns.labels import NoLabelError

    try:
        pool = load_pool(data, table.options())
    except NoLabelError as error:
        pool = load_pool(data, table.options(), labelled=False)
        note(error)
    for each in pool.notes:
        note(each)
    positives = None if pool.labels is None else int(pool.labels.sum())
    if json:
        facts = {"name": pool.name, "rows": len(pool), "positives": positives, "features": pool.kinds}
        print_json(facts | {"dropped": pool.dropped, "fingerprint": pool.fingerprint})
    else:
        _print_pool(pool, positives)


@app.command
def init(file: str, /, *, table: TableFlags = NO_FLAGS, out: str | None = None) -> None:
    """Write a commented card for a table, to edit and keep.

    Args:
        file: A table file, or uci:<id>.
        table: How to read the table.
        out: Where to write the card. The default is beside the file.
    """
    from learning_to_cover.data import write_card

    path = write_card(file, table.options(), out)
    say(path)
    note(f"Edit the card, then check it: ltc data show {command_line(path)}")


def _print_pool(pool: "Pool", positives: int | None) -> None:
    say(f"{pool.name}: {pool.title}" if pool.title not in ("", pool.name) else pool.name)
    outcome = "no label"
    if positives is not None:
        outcome = f"{counted(positives, 'success', 'successes')} ({positives / len(pool):.1%})"
    say(f"{counted(len(pool), 'row')}, {outcome}, {counted(len(pool.kinds), 'feature')}\n")
    rows = [
        (name, kind, f"{pool.features[name].isna().sum():,}", _values(pool.features[name], kind))
        for name, kind in pool.kinds.items()
    ]
    print_table(["Feature", "Kind", "Blank", "Values"], rows, align="llr")
    if pool.dropped:
        say()
        print_table(["Left out", "Why"], pool.dropped.items())
    if pool.credit:
        say(f"\nData: {pool.credit}")


def _values(column: "pd.Series", kind: str) -> str:
    """The range of a feature, its commonest categories, or the start of its first text."""
    if kind == "number":
        return f"{column.min():,.10g} to {column.max():,.10g}"
    if kind == "date":
        return f"{column.min().date()} to {column.max().date()}"
    if kind == "text":
        first = column.dropna().iloc[0]
        return f"such as {first[:_LONGEST_TEXT]}..." if len(first) > _LONGEST_TEXT else f"such as {first}"
    levels = column.value_counts().index
    shortened = [" ".join(level.split())[:_LONGEST_LEVEL] for level in levels]
    return listed(shortened, _MOST_LEVELS_SHOWN)
