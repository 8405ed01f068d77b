"""What `ltc run` and `ltc curve` print."""

from typing import TYPE_CHECKING, Any

from learning_to_cover.cli.output import print_table, say

if TYPE_CHECKING:
    from learning_to_cover.study.public import Study

# For each column of the summary that is shown: its heading, its format and its alignment.
_SUMMARY = {
    "dataset": ("Dataset", "", "l"),
    "model": ("Model", "", "l"),
    "target": ("Target", ",", "r"),
    "periods": ("Rounds", "", "r"),
    "policy": ("Policy", "", "l"),
    "attempts": ("Attempts", ",.0f", "r"),
    "hit_rate": ("Hit rate", ".0%", "r"),
    "attempts_to_target": ("To target", ",.0f", "r"),
}


def print_summary(study: "Study") -> None:
    headings, formats, sides = zip(*_SUMMARY.values(), strict=True)
    values = study.summary[list(_SUMMARY)].itertuples(index=False)
    rows = [list(map(format, row, formats)) for row in values]
    print_table(headings, rows, align="".join(sides))
    for finding in study.findings:
        say(f"\n{finding}")
    say(f"\nReport: {study.report}")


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
