"""The PDF of `ltc reproduce network`, drawn from its stored tables."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from learning_to_cover.common.text import counted, percent
from learning_to_cover.paper.network import claims as network_claims, figures, theorem
from learning_to_cover.paper.network.claims import hit_chance, span
from learning_to_cover.paper.network.results import NetworkResults, late_growth, read_network_results
from learning_to_cover.typeset.claims import claims_table, claims_tally
from learning_to_cover.typeset.document import Document, bold, code, math
from learning_to_cover.typeset.style import drawing


def draw_network_report(folder: Path) -> Path:
    """Write report.pdf and figures/ from the results in `folder`, and return the path of the PDF."""
    results = read_network_results(folder)
    subtitle = "The networked model of Learning to Cover, recomputed"
    if results.manifest.get("quick"):
        subtitle += " (quick run: fewer and smaller graphs)"
    document = Document(folder, "How many facilities cover the customers?", subtitle)
    with drawing():
        for section in (_answer, _setting, _openings, _regret):
            section(document, results)
        if results.optima is not None:
            theorem.heuristic_gap(document, results, results.optima)
            theorem.star_graphs(document, results, results.optima)
        _rerun(document, results)
        return document.save()


def _answer(document: Document, results: NetworkResults) -> None:
    target, periods = results.targets[-1], results.horizons[-1]
    shared = results.on_shared_graphs()
    totals, hits = {}, {}  # at the greatest target and the most periods
    for method in results.plans["method"].unique():
        totals[method] = shared.means(method, "total").loc[target].iloc[-1]
        hits[method] = shared.means(method, "hit_probability").loc[target].iloc[-1]
    claims = network_claims.claims(results)
    document.answer(
        [
            [
                bold(f"Learning between rounds opens {_change(totals['tight'], totals['no-learning'])}. "),
                f"To be {percent(results.confidence)} sure of covering {target:,} customers takes "
                f"{totals['no-learning']:,.0f} facilities without learning, and {totals['tight']:,.0f} with "
                f"learning over {periods} rounds. Those plans reach the target with probability "
                f"{hit_chance(hits['no-learning'])} and {hit_chance(hits['tight'])}. If no facility ever failed, "
                f"{totals['fully-learned']:,.0f} would do.",
            ],
            f"The paper's heuristic opens {totals['paper']:,.0f} and reaches the target with probability "
            f"{hit_chance(hits['paper'])}. Our plan opens {_change(totals['tight'], totals['paper'])}.",
            claims_tally(claims),
        ]
    )
    claims_table(
        document,
        claims,
        "Verdicts are computed from the results, on our graphs. Growth is the rise for each doubling of the target "
        f"from {results.late_targets[0]:,} to {target:,}, and a list gives it for each number of rounds T. It may "
        f"miss a rate by {100 * network_claims.GROWTH_TOLERANCE:.0f} points, unless the theorem says that it is "
        f"strictly slower. “Slightly” is under {network_claims.SLIGHT:.0%}.",
    )


def _change(total: float, other: float) -> str:
    """A total against another, as '12% fewer facilities'."""
    direction = "fewer" if total <= other else "more"
    return f"{abs(total / other - 1):.0%} {direction} facilities"


def _setting(document: Document, results: NetworkResults) -> None:
    setting = results.manifest["setting"]
    covers = results.rows_of("fully-learned")
    proved = (covers["total"] == covers["lower_bound"]).sum()
    without_overlap = np.ceil(covers["target"] / setting["degree"])
    overlap_cost = covers["total"] / without_overlap - 1
    document.heading("The experiment")
    document.paragraph(
        "A planner must cover ", math("m"), " customers (the target) within ", math("T"),
        " rounds (the paper's periods). A customer is covered if any facility that serves it opens and works. "
        "After ", math("n"), " openings in earlier rounds, a facility fails with probability ",
        math("epsilon p \\/ (n + 1)^r + epsilon (1 - p)"),
        f". As in the paper, ε = {setting['epsilon']:g}, r = {setting['rate']:g}, p = {setting['p']:g}, the "
        f"risk δ is {percent(setting['risk'])}, and no degree is above {setting['degree']}.",
    )  # fmt: skip
    document.paragraph(
        bold("The paper does not give its graphs, so these are ours. "),
        f"In the paper's terms they have η = {setting['facilities_per_target']} and μ = "
        f"{setting['customers_per_target']}: ηm facilities and μm customers. A facility draws from 1 to "
        f"{setting['degree']} links with equal chance, and each link takes one of a customer's {setting['degree']} "
        f"places at random, so some customers have no facility. We drew {_graphs_drawn(covers)}. "
        f"The fully-learned cover is proved the smallest on {proved} of the {len(covers)}. It opens "
        f"{span(overlap_cost)} more than the m/{setting['degree']} that facilities "
        "of the highest degree would need if they never overlapped.",
    )
    document.paragraph(
        code("paper"), " is the paper's heuristic with its buffer, and ", code("tight"), " is the default of ",
        code("ltc network"), ". The core model gives each facility one customer of its own. ",
        code("tight"), " and ", code("no-learning"),
        f" ran on {counted(results.rows_of('tight')['instance'].nunique(), 'graph')} for each target, and totals "
        "are compared on the same graphs. Other figures are means over every graph that the method ran on. A hit "
        "probability is exact where that is known, and otherwise comes from draws that had no part in choosing "
        "the plan. It is rounded down.",
    )  # fmt: skip


def _graphs_drawn(covers: pd.DataFrame) -> str:
    """How many graphs each target has, as '10 graphs for each target from 800 to 3,200, and 3 graphs for ...'."""
    graphs = covers.groupby("target").size()
    spans = []
    for count in graphs.unique():
        targets = graphs.index[graphs == count]
        spans.append(f"{counted(count, 'graph')} for each target from {targets[0]:,} to {targets[-1]:,}")
    return ", and ".join(spans)


def _openings(document: Document, results: NetworkResults) -> None:
    document.heading("Openings, round by round")
    document.figure(
        figures.openings(results),
        "openings",
        "The paper's first figure, at the least and the greatest target. The core model follows Algorithm 1.",
    )
    _totals_table(document, results.on_shared_graphs())


def _totals_table(document: Document, results: NetworkResults) -> None:
    methods = ("core", "paper", "tight", "no-learning")
    header = ["m", "T"]
    for method in methods:
        header += [method, "hits"]
    header.append("fully-learned")
    ideal = results.means("fully-learned", "total")[1]
    rows = []
    for target, periods in product(results.targets, results.horizons):
        row = [f"{target:,}", str(periods)]
        for method in methods:
            row += _total_and_hits(results, method, target, periods)
        row.append(f"{ideal[target]:,.0f}")
        rows.append(row)
    searched = pd.concat([results.rows_of("tight"), results.rows_of("no-learning")])
    below = (searched["hit_probability"] < results.confidence).sum()
    clearly_below = (searched["hit_high"] < results.confidence).sum()
    document.table(
        header,
        rows,
        f"Openings by method, each beside its hit probability. Among the {len(searched)} tight and no-learning "
        f"plans, the estimate is under {percent(results.confidence)} for {below}, and the whole 95% interval is "
        f"under it for {clearly_below}.",
        align="r" * len(header),
        rules=range(len(results.horizons), len(results.core), len(results.horizons)),
        appendix=None,
    )


def _total_and_hits(results: NetworkResults, method: str, target: int, periods: int) -> list[str]:
    """Two cells of the table of openings: a method's mean total, and its mean hit probability."""
    if method == "no-learning":
        periods = 1  # It opens everything at once.
    total = results.means(method, "total").loc[target, periods]
    hit_probability = results.means(method, "hit_probability").loc[target, periods]
    return [f"{total:,.0f}", hit_chance(hit_probability)]


def _regret(document: Document, results: NetworkResults) -> None:
    low, high = results.manifest["printed_growth"]
    predicted = results.predicted_growth()
    document.heading("How regret grows with the target")
    document.figure(
        figures.regrets(results),
        "regrets",
        "Regret against the target, counted in three ways. Left, customer regret, as in the paper's second figure. "
        "Middle, the same if every opened facility worked. Right, regret as the theorem defines it.",
    )
    document.paragraph(
        "The paper's customer regret is coverage less the target; we take expected coverage. Its algorithm stops as "
        "soon as expected coverage passes the target and the buffer, so that difference is the buffer. By its "
        "formula, the buffer grows as the square root of the theorem's rate, whatever the plan costs: ",
        network_claims.by_horizon((1 + predicted) ** 0.5 - 1),
        f". The theorem counts regret in openings. From {results.late_targets[0]:,} to {results.targets[-1]:,}, "
        "that grows at each doubling by ",
        network_claims.by_horizon(late_growth(results.means("paper", "extra_openings"))),
        " under the paper's heuristic, and by ",
        network_claims.shares(late_growth(results.means("tight", "extra_openings"))),
        " under ",
        code("tight"),
        ".",
    )
    rows = []
    shown = [("paper", column) for column in figures.REGRETS]
    shown.append(("tight", "extra_openings"))
    for method, column in shown:
        for periods, growth in results.growth(method, column).items():
            rows.append(
                [
                    f"{method}: {figures.REGRETS[column].lower()}" if periods == results.horizons[0] else "",
                    str(periods),
                    *(f"{share:.0%}" for share in growth),
                    f"{low:.0%}–{high:.0%}" if column == "expected_excess" else "",
                    f"{predicted[periods]:.0%}",
                ]
            )
    header = [
        "Regret",
        "T",
        *(f"to {target:,}" for target in results.targets[1:]),
        "Printed",
        "Theorem",
    ]
    document.table(
        header,
        rows,
        "Growth of the mean regret at each doubling of the target.",
        align="l" + "r" * (len(header) - 1),
        rules=range(len(results.horizons), len(rows), len(results.horizons)),
        appendix=True,
    )


def _rerun(document: Document, results: NetworkResults) -> None:
    versions = ", ".join(f"{name} {number}" for name, number in results.manifest["versions"].items())
    document.paragraph(
        "To run it again: ", code(results.manifest["command"]),
        f". Every number comes from the CSV files beside this file. Made with {versions}.",
    )  # fmt: skip
