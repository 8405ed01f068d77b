"""A map of the facilities that were attempted, and of the customers that they cover."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.policies.rounds import FAILURE, PENDING, SUCCESS
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.terms import Geography, Places, Terms
from learning_to_cover.typeset.map_view import View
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

_KM_A_DEGREE = 111.2
_RADII_ACROSS = 30  # In a close-up this wide, a facility's reach is a few times the size of its mark.
_LEAST_ZOOM = 3
_MOST_CENTRES_TRIED = 300
# Sizes, in inches.
_LABEL_WIDTH = 0.55
_TEXT_HEIGHT = 1.15
_TALLEST_MAP = 4.8
_DOTS_AN_INCH = 200  # for the parts that are rasterised
_LEGEND_COLUMNS = 3
_MOST_VECTOR_MARKS = 3000


def draw_map(terms: Terms, rows: ArrayLike, periods: ArrayLike, outcomes: ArrayLike) -> Figure:
    """Draw the attempts by round and outcome, over the customers that are covered and those that are not.

    Args:
        terms: Terms with a geography.
        rows: The position in the pool of each attempt.
        periods: The round of each, from 1. Attempts made outside any round have 0.
        outcomes: The mark of each, as in `policies/rounds.py`. Skipped and dropped rows are not drawn.

    Returns:
        A page-wide figure. If the radius is too small to see, it has a close-up beside the whole map.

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
    is_covered = cover.covered(attempts[marks == SUCCESS])
    whole = View.around(np.concatenate([customers, facilities]))
    close_up = _close_up(whole, facilities, geography.radius)
    views = [whole] if close_up is None else [whole, close_up]
    with drawing():
        figure, panels = _panels(views)
        for axes, view in zip(panels, views, strict=True):
            _frame(axes, view)
            attempt_keys = _draw_attempts(axes, view, facilities, rounds, marks)
            customer_keys = _draw_customers(axes, view, customers, is_covered)
        if close_up is not None:
            _show_where(close_up, *panels)
        keys = attempt_keys + customer_keys
        figure.legend(handles=keys, loc="outside lower center", ncols=_LEGEND_COLUMNS, handlelength=1.2)
        figure.draw_without_rendering()  # Ticks are made when first drawn, and must be made in our style.
    return figure


def _close_up(whole: View, facilities: Places, radius: float) -> View | None:
    """A view of the busiest area, if on the whole map a facility's mark would hide the customers it covers."""
    width = _RADII_ACROSS * radius / _KM_A_DEGREE
    if not len(facilities) or _LEAST_ZOOM * width > whole.width:
        return None
    height = width * whole.height / whole.width
    step = 1 + len(facilities) // _MOST_CENTRES_TRIED
    centres = facilities[::step]
    views = [View(latitude, longitude, height, width) for latitude, longitude in centres]
    return max(views, key=lambda view: view.holds(facilities).sum())


def _show_where(close_up: View, whole_axes: Axes, close_axes: Axes) -> None:
    (south, north), (west, east) = close_up.limits
    whole_axes.add_patch(
        Rectangle((west, south), east - west, north - south, fill=False, linewidth=0.7, zorder=3)
    )
    whole_axes.set_title("The whole area")
    close_axes.set_title("The boxed part, enlarged")


def _unwrapped(geography: Geography, attempts: Rows) -> tuple[Places, Places]:
    """The customers and the attempts, with the globe cut at the widest gap between their longitudes."""
    places = np.concatenate([geography.customers, geography.facilities[attempts]])
    longitudes = np.unique(places[:, 1])
    gaps_before = np.diff(longitudes, prepend=longitudes[-1] - 360)
    west = longitudes[gaps_before.argmax()]
    places[places[:, 1] < west, 1] += 360
    return places[: len(geography.customers)], places[len(geography.customers) :]


def _panels(views: list[View]) -> tuple[Figure, list[Axes]]:
    panel_width = WIDTH / len(views) - _LABEL_WIDTH
    map_height = min(panel_width * views[0].height / views[0].width, _TALLEST_MAP)
    figure = Figure(figsize=(WIDTH, map_height + _TEXT_HEIGHT), dpi=_DOTS_AN_INCH, layout="constrained")
    return figure, list(figure.subplots(1, len(views), squeeze=False).flat)


def _frame(axes: Axes, view: View) -> None:
    latitudes, longitudes = view.limits
    axes.set(xlim=longitudes, ylim=latitudes, aspect=1 / view.narrowing)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 3, 5, 6, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda east, _: _degrees((east + 180) % 360 - 180, "EW")))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda north, _: _degrees(north, "NS")))
    axes.spines[:].set(visible=True, color="#999999")


def _degrees(angle: float, sides: str) -> str:
    size = round(abs(angle), 5)
    side = "" if size in (0, 180) else sides[int(angle < 0)]
    return f"{size:.8g}°{side}"


def _draw_customers(axes: Axes, view: View, customers: Places, is_covered: Outcomes) -> list[Line2D]:
    in_view = view.holds(customers)
    size = np.clip(200 / np.sqrt(1 + in_view.sum()), 1, 4)
    is_many = in_view.sum() > _MOST_VECTOR_MARKS
    keys = []
    for name, colour, chosen in (
        ("not covered", _NOT_COVERED, ~is_covered),
        ("covered", _COVERED, is_covered),
    ):
        label = f"customers {name} ({chosen.sum():,})"
        look: Look = {
            "color": colour,
            "marker": "o",
            "linestyle": "none",
            "markeredgewidth": 0,
            "label": label,
        }
        latitudes, longitudes = view.thinned(customers[chosen & in_view]).T
        axes.plot(longitudes, latitudes, markersize=size, zorder=1, rasterized=is_many, **look)
        keys.append(Line2D([], [], **look))
    return keys[::-1]


def _draw_attempts(axes: Axes, view: View, facilities: Places, rounds: Rows, marks: Rows) -> list[Line2D]:
    if not len(facilities):
        return []
    size = np.clip(50 / np.sqrt(view.holds(facilities).sum()), 1.5, 6)
    colours = _round_colours(np.unique(rounds).tolist())
    keys = []
    for mark, (name, shape) in _OUTCOMES.items():
        look: Look = shape | {"linestyle": "none"}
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
    return [*reversed(keys), *_round_keys(colours)]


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
    return [
        Line2D([], [], color=colours[period], linewidth=4, solid_capstyle="butt", label=_round_name(period))
        for period in shown
    ]


def _round_name(period: int) -> str:
    return f"round {period}" if period > 0 else "outside a round"
