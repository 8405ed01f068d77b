"""What `ltc run` and `ltc curve` print."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from learning_to_cover.cli.output import print_table, say

if TYPE_CHECKING:
    from learning_to_cover.study.public import Study
    from learning_to_cover.study.units import StudyUnits

_NAMES = ("dataset", "model", "policy")


def print_summary(study: "Study") -> None:
    from learning_to_cover.study.results import StudyResults

    units = StudyResults.read(study.folder).units
    columns = _summary_columns(units)
    headings = [heading for heading, _ in columns.values()]
    rows = [
        [write(row[name]) for name, (_, write) in columns.items()] for row in study.summary.to_dict("records")
    ]
    sides = ["l" if name in _NAMES else "r" for name in columns]
    print_table(headings, rows, align="".join(sides))
    if units.note:
        say(units.note.strip())
    for finding in study.findings:
        say(f"\n{finding}")
    say(f"\nReport: {study.report}")


def _summary_columns(units: "StudyUnits") -> dict[str, tuple[str, Callable[[Any], str]]]:
    """The heading of each column of the summary that is shown, and how its cells are written."""
    columns: dict[str, tuple[str, Callable[[Any], str]]] = {
        "dataset": ("Dataset", str),
        "model": ("Model", str),
        "target": ("Target", units.gain_number),
        "periods": ("Rounds", str),
        "policy": ("Policy", str),
        "attempts": ("Attempts", "{:,.0f}".format),
    }
    if units.has_costs:
        columns["cost"] = ("Cost", units.cost_number)
    columns["hit_rate"] = ("Hit rate", "{:.0%}".format)
    if units.is_total:
        columns["gain"] = ("Gain", units.gain_number)
    columns["cost_to_target"] = ("Cost to target" if units.has_costs else "To target", units.cost_number)
    return columns


def print_fits(study: "Study") -> None:
    header = ["Dataset", "Model", "Metric", "gamma", "r", "beta", "epsilon", "p", "R2", "Flags"]
    rows = [_fit_cells(fit) for fit in study.fits.to_dict("records")]
    print_table(header, rows, align="lllrrrrrrl")
    say(f"\nReport: {study.report}")


def _fit_cells(fit: dict[str, Any]) -> list[str]:
    cells = [fit["dataset"], fit["model"], fit["metric"]]
    for name in ("gamma", "r", "beta"):
        cells.append(f"{fit[name]:.3f} ({fit[name + '_low']:.2f}-{fit[name + '_high']:.2f})")
    cells += [f"{fit[name]:.3f}" for name in ("epsilon", "p", "r_squared")]
    flags = [f"{name} on a bound" for name in fit["at_bound"].split()]
    if fit["poor_fit"]:
        flags.append("poor fit")
    return [*cells, ", ".join(flags)]
