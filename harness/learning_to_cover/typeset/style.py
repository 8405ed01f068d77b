"""The look of every figure. Series differ in marker and dash as well as colour, so greyscale loses nothing."""

import logging
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from learning_to_cover.common.text import printable

WIDTH = 6.6  # inches: the text width of the report
COLOURS = ("#1f4e79", "#d1791f", "#2e8b6b", "#b03a48", "#6b5ca5", "#6e6e6e", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "X", "*")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3)))

_FONT = "DejaVu Sans"
_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
}


def series(index: int) -> dict[str, Any]:
    """Colour, marker and dash of the index-th series, as keywords for `plot`."""
    index %= len(COLOURS)
    return {"color": COLOURS[index], "marker": MARKERS[index], "linestyle": DASHES[index]}


def literal(text: str, width: int = 60) -> str:
    """A user's text for a title or a label: wrapped to `width`, with no $ read as mathematics."""
    return textwrap.fill(printable(text), width, max_lines=3, placeholder=" …").replace("$", r"\$")


def panels(count: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of `count` panels, `columns` to a row, each row `height` inches tall."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(WIDTH, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def _fonts_for(texts: Iterable[str]) -> list[str]:
    """The bundled font, then system fonts that hold the characters it lacks."""
    bundled = font_manager.get_font(font_manager.findfont(_FONT)).get_charmap()
    missing = {ord(char) for text in texts for char in text if char.isprintable()} - set(bundled)
    families = [_FONT]
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name, font.fname)):
        if not missing:
            break
        if entry.name in families or "Last Resort" in entry.name:
            continue
        try:
            held = missing & set(font_manager.get_font(entry.fname).get_charmap())
        except (OSError, RuntimeError):
            continue
        if held:
            families.append(entry.name)
            missing -= held
    return families


@contextmanager
def drawing(texts: Iterable[str] = ()) -> Iterator[None]:
    """Draw and save figures inside this. `texts` are the users' names that will appear in them."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update({**_SETTINGS, "font.family": _fonts_for(texts)})
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        warnings.filterwarnings("ignore", message="Matplotlib currently does not support")
        yield
