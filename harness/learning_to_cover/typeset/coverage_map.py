"""A map of the facilities that were attempted, and of the customers that they cover."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.policies.rounds import FAILURE, PENDING, SUCCESS
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.terms import Geography, Places, Terms
from learning_to_cover.typeset.style import COLOURS, WIDTH, drawing

Look = dict[str, Any]  # keywords for matplotlib's `plot`

# An outcome has a shape and a round has a colour. Later entries are drawn on top.
_OUTCOMES: dict[int, tuple[str, Look]] = {
    FAILURE: ("failure", {"marker": "x", "markeredgewidth": 0.8}),
    PENDING: ("pending", {"marker": "s", "markerfacecolor": "none", "markeredgewidth": 0.8}),
    SUCCESS: ("success", {"marker": "o", "markeredgecolor": "white", "markeredgewidth": 0.3}),
}
_ROUND_COLOURS = (COLOURS[0], COLOURS[1], COLOURS[9], COLOURS[6], COLOURS[4], COLOURS[7])
_NOT_COVERED, _COVERED = "#d0d0d0", "#74c69d"
_KEY_COLOUR = "#444444"
_MOST_ROUNDS_LISTED = len(_ROUND_COLOURS)

_MARGIN = 0.04  # of the longer side
_LEAST_SPAN = 0.02  # degrees, about 2 km
_LEAST_COSINE = 0.05  # Near a pole, a degree of longitude is drawn no narrower than this.
_FLATTEST, _TALLEST = 0.4, 1.15  # the map's height over its width
_MAP_WIDTH = 4.5  # inches, beside the legend
_LABEL_HEIGHT = 0.5  # inches
_LEAST_HEIGHT = 2.6  # inches, which the legend needs
_DOTS_ACROSS = 900  # Customers closer than this share of the map are drawn as one dot.
_MOST_VECTOR_MARKS = 3000


def draw_map(terms: Terms, rows: ArrayLike, periods: ArrayLike, outcomes: ArrayLike) -> Figure:
    """Draw the attempts by round and outcome, over the customers that are covered and those that are not.

    Args:
        terms: Terms with a geography.
        rows: The position in the pool of each attempt.
        periods: The round of each, from 1. Attempts made outside any round have 0.
        outcomes: The mark of each, as in `policies/rounds.py`. Skipped and dropped rows are not drawn.

    Returns:
        A page-wide figure.

    Raises:
        ValueError: The terms have no coordinates.
    """
    geography, cover = terms.geography, terms.stakes.gain
    if geography is None or not isinstance(cover, Cover):
        raise ValueError("A map needs the coordinates of the facilities and the customers.")
    marks = np.asarray(outcomes, dtype=np.intp)
    was_attempted = np.isin(marks, list(_OUTCOMES))
    attempts = np.asarray(rows, dtype=np.intp)[was_attempted]
    rounds = np.asarray(periods, dtype=np.intp)[was_attempted]
    marks = marks[was_attempted]
    customers, facilities = _unwrapped(geography, attempts)
    with drawing():
        figure, axes = _frame(np.concatenate([customers, facilities]))
        keys = _draw_attempts(axes, facilities, rounds, marks)
        keys += _draw_customers(axes, customers, cover.covered(attempts[marks == SUCCESS]))
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.01, 1), handletextpad=0.3)
        figure.draw_without_rendering()  # Ticks are made when first drawn, and must be made in our style.
    return figure


def _unwrapped(geography: Geography, attempts: Rows) -> tuple[Places, Places]:
    """The customers and the attempts, with the globe cut at the widest gap between their longitudes."""
    places = np.concatenate([geography.customers, geography.facilities[attempts]])
    longitudes = np.unique(places[:, 1])
    gaps_before = np.diff(longitudes, prepend=longitudes[-1] - 360)
    west = longitudes[gaps_before.argmax()]
    places[places[:, 1] < west, 1] += 360
    return places[: len(geography.customers)], places[len(geography.customers) :]


def _frame(places: Places) -> tuple[Figure, Axes]:
    """Axes around these places, in which a km is as long northward as eastward at the middle latitude."""
    low, high = places.min(axis=0), places.max(axis=0)
    latitude, longitude = (low + high) / 2
    cosine = max(np.cos(np.radians(latitude)), _LEAST_COSINE)
    height, width = (high - low) * [1, cosine]
    margin = 2 * _MARGIN * max(height, width, _LEAST_SPAN)
    height = max(height + margin, _FLATTEST * (width + margin))
    width = max(width + margin, height / _TALLEST)

    inches = max(_MAP_WIDTH * height / width + _LABEL_HEIGHT, _LEAST_HEIGHT)
    figure = Figure(figsize=(WIDTH, inches), layout="compressed")
    axes = figure.add_subplot()
    axes.set_xlim(longitude - width / cosine / 2, longitude + width / cosine / 2)
    axes.set_ylim(max(latitude - height / 2, -90), min(latitude + height / 2, 90))
    axes.set_aspect(1 / cosine)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 3, 5, 6, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda east, _: _degrees((east + 180) % 360 - 180, "EW")))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda north, _: _degrees(north, "NS")))
    axes.spines[:].set(visible=True, color="#999999")
    return figure, axes


def _degrees(angle: float, sides: str) -> str:
    size = round(abs(angle), 5)
    side = "" if size in (0, 180) else sides[int(angle < 0)]
    return f"{size:.8g}°{side}"


def _draw_customers(axes: Axes, customers: Places, is_covered: Outcomes) -> list[Line2D]:
    size = np.clip(200 / np.sqrt(len(customers)), 1, 5)
    keys = []
    for name, colour, chosen in (
        ("not covered", _NOT_COVERED, ~is_covered),
        ("covered", _COVERED, is_covered),
    ):
        look: Look = {"color": colour, "marker": "o", "linestyle": "none", "markeredgewidth": 0}
        latitudes, longitudes = _thinned(axes, customers[chosen]).T
        label = f"{name} ({chosen.sum():,})"
        is_many = len(customers) > _MOST_VECTOR_MARKS
        axes.plot(longitudes, latitudes, markersize=size, zorder=1, rasterized=is_many, label=label, **look)
        keys.append(Line2D([], [], label=label, **look))
    return [_heading("Customers"), *reversed(keys)]


def _thinned(axes: Axes, places: Places) -> Places:
    """One place from each spot of the map that holds any."""
    spans = np.ptp([axes.get_ylim(), axes.get_xlim()], axis=1)
    spots = np.floor(places / spans * _DOTS_ACROSS)
    _, firsts = np.unique(spots[:, 0] + 1j * spots[:, 1], return_index=True)
    return places[firsts]


def _draw_attempts(axes: Axes, facilities: Places, rounds: Rows, marks: Rows) -> list[Line2D]:
    if not len(facilities):
        return []
    size = np.clip(50 / np.sqrt(len(facilities)), 1.5, 6)
    colours = _round_colours(np.unique(rounds).tolist())
    keys = []
    for mark, (name, shape) in _OUTCOMES.items():
        look = shape | {"linestyle": "none"}
        for period, colour in colours.items():
            latitudes, longitudes = facilities[(marks == mark) & (rounds == period)].T
            label = f"{name}, {_round_name(period)}"
            is_many = len(facilities) > _MOST_VECTOR_MARKS
            axes.plot(
                longitudes, latitudes, color=colour, markersize=size, rasterized=is_many, label=label, **look
            )
        count = (marks == mark).sum()
        if count:
            keys.append(Line2D([], [], color=_KEY_COLOUR, label=f"{name} ({count:,})", **look))
    return [_heading("Attempts"), *reversed(keys), *_round_keys(colours)]


def _round_colours(periods: list[int]) -> dict[int, Any]:
    """Distinct colours for a few rounds, and a gradient for many."""
    if len(periods) <= len(_ROUND_COLOURS):
        return dict(zip(periods, _ROUND_COLOURS, strict=False))
    gradient = colormaps["plasma"](np.linspace(0, 0.85, len(periods)))
    return dict(zip(periods, map(tuple, gradient), strict=True))


def _round_keys(colours: dict[int, Any]) -> list[Line2D]:
    periods = list(colours)
    listed = np.unique(np.linspace(0, len(periods) - 1, _MOST_ROUNDS_LISTED).round().astype(int))
    shown = [periods[place] for place in listed]
    return [Line2D([], [], color=colours[period], linewidth=4, label=_round_name(period)) for period in shown]


def _round_name(period: int) -> str:
    return f"round {period}" if period > 0 else "outside a round"


def _heading(text: str) -> Line2D:
    return Line2D([], [], linestyle="none", label=rf"$\bf{{{text}}}$")
