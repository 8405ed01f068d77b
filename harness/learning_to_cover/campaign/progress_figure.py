"""The figure of a campaign's progress and of each round's yield."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from learning_to_cover.campaign.round_table import as_heading
from learning_to_cover.campaign.status import CampaignStatus, RoundStatus
from learning_to_cover.policies.stakes.units import amount_text
from learning_to_cover.typeset.style import literal, panels, series

_BAR_COLOR = "#9db4cc"
_TICKS = 6
_LONG_AMOUNT = 100_000  # Amounts of this many digits need fewer ticks, or their labels would touch.
_TICKS_OF_LONG_AMOUNTS = 3


def progress_figure(status: CampaignStatus) -> Figure:
    """Draw the gain against the cost, and beside it each round's share of successes."""
    figure, (left, right) = panels(2, 2, 2.6)
    recorded = [each for each in status.rounds if each.attempts is not None]
    _draw_progress(left, status, recorded)
    _draw_yields(right, status, recorded)
    return figure


def success_rate(status: RoundStatus) -> float:
    """The share of a round's attempts that succeeded, or 0 if it has none."""
    if not status.attempts or not status.successes:
        return 0.0
    return status.successes / status.attempts


def _draw_progress(axes: Axes, status: CampaignStatus, recorded: list[RoundStatus]) -> None:
    """Draw the gain against the cost, and where the waiting batch is expected to lead."""
    costs = _running_total([each.cost or 0 for each in recorded], status.cost)
    gains = _running_total([each.gain or 0 for each in recorded], status.gain)
    axes.plot(costs, gains, label="so far", **series(0))
    last = status.rounds[-1]
    if status.waiting and last.expected_gain is not None:
        costs_ahead = [status.cost, status.cost + last.batch_cost]
        gains_ahead = [status.gain, status.gain + last.expected_gain]
        axes.plot(
            costs_ahead, gains_ahead, label="expected", markerfacecolor="none", markevery=[1], **series(1)
        )
    axes.axhline(status.target, color="black", linewidth=0.7, linestyle=":", label="target")

    units = status.units
    axes.set(
        title="Progress",
        xlabel=literal(as_heading(units.cost_label)),
        ylabel=literal(as_heading(units.gain_label)),
        ylim=(0, axes.get_ylim()[1] * 1.05),
    )
    widest = axes.get_xlim()[1]
    if not units.has_costs and not units.is_total:
        widest = max(widest, status.target)
    axes.set_xlim(0, widest)
    axes.legend(loc="lower right")
    ticks_across = _TICKS if widest < _LONG_AMOUNT else _TICKS_OF_LONG_AMOUNTS
    _mark_amounts(axes.xaxis, ticks_across, whole=not units.has_costs)
    _mark_amounts(axes.yaxis, _TICKS, whole=not units.gain_name)


def _running_total(amounts: list[float], total: float) -> np.ndarray:
    """The total before the first round and after each. What no round brought came from outside any batch."""
    running = np.cumsum([0, *amounts])
    return running + (total - running[-1])


def _mark_amounts(axis: Axis, ticks: int, *, whole: bool) -> None:
    axis.set_major_locator(MaxNLocator(ticks, integer=whole))
    axis.set_major_formatter(FuncFormatter(lambda amount, _: amount_text(amount)))


def _draw_yields(axes: Axes, status: CampaignStatus, recorded: list[RoundStatus]) -> None:
    """Draw each round's share of successes, beside the share that was expected."""
    rates = [success_rate(each) for each in recorded]
    bars = axes.bar([each.period for each in recorded], rates, width=0.6, color=_BAR_COLOR)
    forecasts = {}
    for each in status.rounds:
        if each.expected_successes:
            forecasts[each.period] = each.expected_successes / each.size
    squares = axes.plot(list(forecasts), list(forecasts.values()), "s", color=series(1)["color"])
    if forecasts:
        axes.legend([bars, *squares], ["observed", "expected"], loc="upper left", ncols=2)
    axes.set(title="Yield", xlabel="Round", ylim=(0, 1.15), xlim=(0.4, status.periods + 0.6))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
