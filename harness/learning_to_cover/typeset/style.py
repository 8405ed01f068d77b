"""The look of every figure. Series differ in marker and dash as well as colour, so greyscale loses nothing."""

import logging
import math
import textwrap
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from learning_to_cover.common.text import printable
from learning_to_cover.typeset.fonts import fonts_for

WIDTH = 6.6  # inches: the text width of the report
_LOOKS = (  # colour, marker and dash
    ("#1f4e79", "o", "-"),
    ("#d1791f", "s", "--"),
    ("#2e8b6b", "^", "-."),
    ("#b03a48", "D", ":"),
    ("#6b5ca5", "v", (0, (5, 1, 1, 1, 1, 1))),
    ("#6e6e6e", "X", (0, (8, 2))),
    ("#000000", "*", (0, (1, 3))),
    ("#8c5a2b", "P", (0, (3, 3))),
    ("#1497b8", "p", (0, (8, 2, 1, 2))),
    ("#c2339a", ">", (0, (2, 1))),
    ("#7d8c00", "<", (0, (5, 4))),
    ("#3d5afe", "d", (0, (4, 1, 4, 1, 1, 1))),
    ("#00695c", "h", (0, (6, 2, 2, 2))),
)
COLOURS = tuple(colour for colour, _, _ in _LOOKS)
FIRST_USER_SERIES = 10  # The series before this one are kept for the built-in policies.
GREY_SERIES = 5  # For the baseline that the other series are compared with.
_NUMBER_MARKER_SIZE = 7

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
    """Colour, marker and dash of the index-th series, as keywords for `plot`.

    No two series share a marker: when the shapes run out, the markers are the numbers 1, 2, 3 and so on.
    """
    colour, marker, dash = _LOOKS[index % len(_LOOKS)]
    look = {"color": colour, "marker": marker, "linestyle": dash}
    if index < len(_LOOKS):
        return look
    number = index - len(_LOOKS) + 1
    return look | {"marker": f"${number}$", "markersize": _NUMBER_MARKER_SIZE, "markeredgewidth": 0.4}


def literal(text: str, width: int = 60) -> str:
    """A user's text for a title or a label: wrapped to `width`, with no $ read as mathematics."""
    text = printable(text)
    wrapped = textwrap.fill(text, _characters_in(width, text), max_lines=3, placeholder=" …")
    return wrapped.replace("$", r"\$")


def shortened(text: str, width: int, lines: int = 1) -> str:
    """A name that wraps into so many lines. Its middle is left out, since names often differ at their ends."""
    text = printable(text)
    short, kept = text, min(len(text), width * lines) // 2
    while len(textwrap.wrap(short, _characters_in(width, short))) > lines:
        short = f"{text[:kept]}…{text[-kept:]}"
        kept -= 1
    return short


def _characters_in(width: int, text: str) -> int:
    """How many of a text's characters fill a width. A Chinese or Japanese one is as wide as two others."""
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return width * len(text) // (len(text) + wide) if wide else width


def panels(count: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of `count` panels, `columns` to a row, each row `height` inches tall."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


@contextmanager
def drawing(texts: Iterable[str] = ()) -> Iterator[None]:
    """Draw and save figures inside this. `texts` are the users' names that will appear in them."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update({**_SETTINGS, "font.family": fonts_for("".join(texts)).families})
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        warnings.filterwarnings("ignore", message="Matplotlib currently does not support")
        yield
