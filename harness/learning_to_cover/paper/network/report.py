"""The PDF of `ltc reproduce network`, drawn from its stored tables."""

from itertools import product
from pathlib import Path

from learning_to_cover.common.text import counted, percent
from learning_to_cover.paper.network import claims as network_claims, figures
from learning_to_cover.paper.network.results import NetworkResults, read_network_results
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
        for section in (_answer, _setting, _openings, _regret, _rerun):
            section(document, results)
        return document.save()


def _answer(document: Document, results: NetworkResults) -> None:
    target, periods = results.targets[-1], results.horizons[-1]
    totals, hits = {}, {}  # at the greatest target and the most periods
    for method in results.plans["method"].unique():
        totals[method] = results.means(method, "total").loc[target].iloc[-1]
        hits[method] = results.means(method, "hit_probability").loc[target].iloc[-1]
    claims = network_claims.claims(results)
    document.answer(
        [
            [
                bold(f"Learning between rounds saves {1 - totals['tight'] / totals['no-learning']:.0%} "),
                f"of the openings. To be {percent(results.confidence)} sure of covering {target:,} customers takes "
                f"{totals['no-learning']:,.0f} facilities without learning, and {totals['tight']:,.0f} with "
                f"learning over {periods} rounds. Those plans reach the target in {percent(hits['no-learning'])} "
                f"and {percent(hits['tight'])} of simulated outcomes. If no facility ever failed, "
                f"{totals['fully-learned']:,.0f} would do.",
            ],
            f"The paper's own algorithm opens {totals['paper']:,.0f} and reaches the target in "
            f"{percent(hits['paper'])} of outcomes. Ours opens {1 - totals['tight'] / totals['paper']:.0%} fewer: "
            "it keeps only the margin that the risk calls for, and avoids facilities that share customers.",
            claims_tally(claims),
        ]
    )
    claims_table(
        document,
        claims,
        "Verdicts are computed from the results, on our graphs. Growth is the geometric mean over the "
        "doublings, to the nearest percent; it may pass the theorem's rate by "
        f"{100 * network_claims.GROWTH_TOLERANCE:.0f} points. “Slightly” is under {network_claims.SLIGHT:.0%}, "
        "and “in proportion” is a floor whose share falls by less.",
    )


def _setting(document: Document, results: NetworkResults) -> None:
    setting, draws = results.manifest["setting"], results.plans["draws"].min()
    document.heading("The experiment")
    document.paragraph(
        "A planner must cover ", math("m"), " customers (the target) within ", math("T"), " rounds (periods). "
        "A customer is covered if any facility that serves it opens and works. After ", math("n"),
        " openings in earlier periods, a facility fails with probability ",
        math("epsilon p \\/ (n + 1)^r + epsilon (1 - p)"),
        f". As in the paper, ε = {setting['epsilon']:g}, r = {setting['rate']:g}, p = {setting['p']:g}, the "
        f"risk δ is {percent(setting['risk'])}, and no degree is above {setting['degree']}.",
    )  # fmt: skip
    document.paragraph(
        bold("The paper does not give its graphs, so these are ours. "),
        f"Each has {setting['facilities_per_target']}m facilities and {setting['customers_per_target']}m "
        f"customers. A facility draws from 1 to {setting['degree']} links with equal chance, and each link takes "
        f"one of a customer's {setting['degree']} places at random, so some customers have no facility. Figures "
        f"are means over {counted(setting['instances'], 'graph')} for each target from {results.targets[0]:,} to "
        f"{results.targets[-1]:,}. Each hit probability comes from {draws:,.0f} or more draws that had no part "
        "in choosing the plan.",
    )
    document.paragraph(
        code("paper"), " is the paper's heuristic with its buffer, and ", code("tight"), " is the default of ",
        code("ltc network"), ". The core model gives each facility one customer of its own.",
    )  # fmt: skip


def _openings(document: Document, results: NetworkResults) -> None:
    document.page_break()
    document.heading("Openings, period by period")
    document.figure(
        figures.openings(results),
        "openings",
        "The paper's first figure, at the least and the greatest target. The core model follows Algorithm 1.",
    )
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
        row.append(f"{ideal[target]:,.1f}")
        rows.append(row)
    cover = results.rows_of("fully-learned")
    tight = results.rows_of("tight")
    proved = (cover["total"] == cover["lower_bound"]).sum()
    below = (tight["hit_probability"] < results.confidence).sum()
    clearly_below = (tight["hit_high"] < results.confidence).sum()
    document.table(
        header,
        rows,
        "Mean openings, each beside its mean hit probability. The fully-learned cover is proved the smallest on "
        f"{proved} of {len(cover)} graphs. Of the {len(tight)} tight plans, "
        f"{below} hit in under {percent(results.confidence)} of their draws "
        f"and {clearly_below} have their whole 95% interval below it.",
        align="r" * len(header),
        rules=range(len(results.horizons), len(results.core), len(results.horizons)),
    )


def _total_and_hits(results: NetworkResults, method: str, target: int, periods: int) -> list[str]:
    """Two cells of the table of openings: a method's mean total, and its mean hit probability."""
    if method == "no-learning":
        periods = 1  # It opens everything at once.
    total = results.means(method, "total").loc[target, periods]
    hit_probability = results.means(method, "hit_probability").loc[target, periods]
    return [f"{total:,.1f}", percent(hit_probability)]


def _regret(document: Document, results: NetworkResults) -> None:
    low, high = results.manifest["printed_growth"]
    predicted = results.predicted_growth()
    document.page_break()
    document.heading("How regret grows with the target")
    document.figure(
        figures.regrets(results),
        "regrets",
        "Left, the paper's second figure: customer regret. Middle, the same if every opened facility worked. "
        "Right, regret as the theorem defines it.",
    )
    document.paragraph(
        "The paper's customer regret is coverage less the target; we take expected coverage. "
        "Its algorithm stops as soon as expected "
        "coverage passes the target and the buffer, so that difference is the buffer, which by its formula "
        "grows as the square root of the theorem's rate: ",
        network_claims.by_horizon((1 + predicted) ** 0.5 - 1),
        f". A growth of {low:.0%} to {high:.0%} therefore says little about the cost of a plan. Regret in "
        "openings does. At the last doubling it grows by ",
        network_claims.by_horizon(results.growth("paper", "extra_openings").iloc[-1]),
        " under the paper's heuristic, which picks facilities by degree and so pays for overlap, and by ",
        network_claims.by_horizon(results.growth("tight", "extra_openings").iloc[-1]),
        " under tight. The theorem is about the exact optimum, which neither is sure to find.",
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
                    f"{results.mean_growth(method, column)[periods]:.0%}",
                    f"{low:.0%}–{high:.0%}" if column == "expected_excess" else "",
                    f"{predicted[periods]:.0%}",
                ]
            )
    header = [
        "Regret",
        "T",
        *(f"to {target:,}" for target in results.targets[1:]),
        "Mean",
        "Printed",
        "Theorem",
    ]
    document.table(
        header,
        rows,
        "Growth of the mean regret at each doubling of the target.",
        align="l" + "r" * (len(header) - 1),
        rules=range(len(results.horizons), len(rows), len(results.horizons)),
    )


def _rerun(document: Document, results: NetworkResults) -> None:
    versions = ", ".join(f"{name} {number}" for name, number in results.manifest["versions"].items())
    document.paragraph(
        "To run it again: ", code(results.manifest["command"]),
        f". Every number comes from plans.csv and core.csv beside this file. Made with {versions}.",
    )  # fmt: skip
