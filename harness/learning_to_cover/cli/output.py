"""What the commands print: results on standard output, progress and notes on standard error."""

import json
import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from learning_to_cover.common.progress import Advance, Progress, log, step_display
from learning_to_cover.common.text import printable

# Away from a terminal, a table is wide enough that its cells seldom wrap.
_PIPED_WIDTH = 240
# A step that ends sooner than this gets no bar, which would only flicker.
_PATIENCE_SECONDS = 0.5


def say(text: object = "") -> None:
    """Print a result."""
    print(printable(text))


def note(text: object) -> None:
    """Print a note or a warning."""
    print(printable(text), file=sys.stderr)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def showing_notes() -> Iterator[None]:
    """Print what the package logs as notes."""
    handler, level = _Notes(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def showing_long_steps() -> Iterator[None]:
    """On a terminal, show a bar for each step that takes long, such as reading a large table."""
    token = step_display.set(_passing_bar if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        step_display.reset(token)


@contextmanager
def _passing_bar(name: str, total: int | None) -> Iterator[Advance]:
    """A bar on standard error that appears once a step has taken a while, and goes when it ends.

    A step of unknown size may never tell its progress, so its bar appears at once, with the time that has passed.
    """
    from rich.console import Console
    from rich.filesize import decimal
    from rich.progress import BarColumn, Progress as Bars, TaskProgressColumn, TextColumn, TimeElapsedColumn

    measure = TimeElapsedColumn() if total is None else TaskProgressColumn()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), measure
    bars = Bars(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar = bars.add_task(printable(name), total=total)
    due = time.monotonic() + _PATIENCE_SECONDS
    with ExitStack() as shown:
        if total is None:
            shown.enter_context(bars)

        def advance(done: int) -> None:
            bars.update(bar, completed=done)
            if total is None:
                bars.update(bar, description=f"{printable(name)} ({decimal(done)})")
            if not bars.live.is_started and time.monotonic() >= due:
                shown.enter_context(bars)

        yield advance


def print_json(value: object) -> None:
    """Print a result as JSON."""
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, align: str = "", title: str = ""
) -> None:
    """Print cells as typed. `align` holds an l or an r for each column; the default is l."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if title:
        say(title)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, side in zip(header, align.ljust(len(header), "l"), strict=True):
        table.add_column(Text(printable(name)), justify="right" if side == "r" else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH).print(table)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show progress, through the function `advance(stage, done, total)` that this yields.

    Away from a terminal there is no bar, but a line at each quarter.
    """
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        Progress as Bars,
        TaskID,
        TextColumn,
        TimeRemainingColumn,
    )

    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    bars: dict[str, TaskID] = {}
    quarters: dict[str, int] = {}
    shown = ExitStack()
    progress = Bars(*columns, TimeRemainingColumn(elapsed_when_finished=True), console=console)

    def draw(stage: str, done: int, total: int) -> None:
        if not bars:  # Until now, the terminal was free for the bar of a table being read.
            shown.enter_context(progress)
        if stage not in bars:
            bars[stage] = progress.add_task(printable(stage))
        progress.update(bars[stage], completed=done, total=total)

    def tell(stage: str, done: int, total: int) -> None:
        quarter = 4 * done // max(total, 1)
        if quarters.get(stage) != quarter:
            quarters[stage] = quarter
            note(f"{stage}: {done:,}/{total:,}")

    if console.is_terminal:
        with shown:
            yield draw
    else:
        yield tell
