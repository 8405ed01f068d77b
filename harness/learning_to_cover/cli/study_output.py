"""What `ltc run` and `ltc curve` print."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from learning_to_cover.cli.output import print_table, say

if TYPE_CHECKING:
    from learning_to_cover.study.public import Study
    from learning_to_cover.study.units import StudyUnits

_CASE = ("dataset", "model", "target", "periods")
_WORDS = ("dataset", "model", "policy", "verdict")


def print_summary(study: "Study") -> None:
    from learning_to_cover.study.results import StudyResults, hit_rate

    results = StudyResults.read(study.folder)
    units = results.units
    columns = _summary_columns(units)
    rows = []
    for _, row in results.judged_summary().iterrows():
        row["hit_rate"], row["interval"] = hit_rate(row).parts(results.spec["risk"])
        rows.append({name: write(row[name]) for name, (_, write) in columns.items()})
    # A terminal may be narrow, so there what every row shares is said once, above the table.
    shared = [name for name in _CASE if sys.stdout.isatty() and len({row[name] for row in rows}) == 1]
    shown = [name for name in columns if name not in shared]
    print_table(
        [columns[name][0] for name in shown],
        [[row[name] for name in shown] for row in rows],
        align="".join("l" if name in _WORDS else "r" for name in shown),
        title="   ".join(f"{columns[name][0]}: {rows[0][name]}" for name in shared),
    )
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
        "target": ("Target", units.target_number),
        "periods": ("Rounds", str),
        "policy": ("Policy", str),
        "attempts": ("Attempts", "{:,.0f}".format),
    }
    if units.has_costs:
        columns["cost"] = ("Cost", units.cost_number)
    columns["hit_rate"] = ("Hit rate", str)
    if units.is_total:
        columns["gain"] = ("Gain", units.gain_number)
    columns["cost_to_target"] = ("Cost to target" if units.has_costs else "To target", units.cost_number)
    columns["interval"] = ("95% interval", str)
    columns["verdict"] = ("Verdict", str)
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
