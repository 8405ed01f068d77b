"""The sections of the network report that set plans beside an optimum."""

from itertools import product

from learning_to_cover.common.text import percent
from learning_to_cover.paper.network import figures
from learning_to_cover.paper.network.claims import by_horizon, hit_chance, span, within_order
from learning_to_cover.paper.network.results import NetworkResults, Optima, late_growth
from learning_to_cover.typeset.document import Document, bold

_BOUNDS = {"heuristic": "Heuristic", "ceiling": "Ceiling", "floor": "Floor", "true_floor": "True floor"}


def heuristic_gap(document: Document, results: NetworkResults, optima: Optima) -> None:
    """Add the section that tells the heuristic's regret from that of the theorem's algorithm."""
    gap = optima.regrets("fixed", "heuristic") - optima.regrets("fixed", "ceiling")
    last_gap = gap.iloc[-1]
    document.heading("The heuristic beside the theorem")
    document.paragraph(
        "Theorem 5 is about two optima. The ", bold("true optimum"), " is the fewest openings that meet the risk. "
        "The ", bold("buffered optimum"), ", which the theorem's algorithm asks for, is the fewest that cover the "
        "target and the buffer in expectation. The heuristic approximates the second, and picks facilities by "
        "degree without regard to overlap.",
    )  # fmt: skip
    document.paragraph(
        "We bound both. The ceiling is a plan: the fully-learned cover, extended until it covers the buffer, or the "
        "heuristic's if that is smaller. The floors are proved: the facilities that work must be enough to cover "
        "their customers, and a linear program says how many that takes. ",
        f"At a target of {results.targets[-1]:,}, the heuristic opens {last_gap.min():,.0f} to "
        f"{last_gap.max():,.0f} more facilities than the ceiling, by number of rounds. The ceiling's regret grows "
        f"by {by_horizon(late_growth(optima.regrets('fixed', 'ceiling')))}.",
    )
    document.figure(
        figures.brackets(results, optima),
        "brackets",
        f"Mean regret in openings at risk {percent(1 - results.confidence)}. The band runs from floor to ceiling.",
    )
    document.paragraph(
        "The verdict on the theorem's rate is taken at risk 1/m. It holds if the ceiling grows no faster than that "
        "rate and the true floor no slower. The ceiling pays for the buffer, which is of a lower order, so it can "
        "grow more slowly than the rate at targets of this size."
    )
    _bracket_table(document, results, optima)


def _bracket_table(document: Document, results: NetworkResults, optima: Optima) -> None:
    risks = {"fixed": percent(1 - results.confidence), "shrinking": "1/m"}
    predicted = results.predicted_growth()
    rows = []
    for regime, periods in product(risks, results.horizons):
        row = [risks[regime], str(periods)]
        for column in _BOUNDS:
            regrets = optima.regrets(regime, column)
            row.append(f"{regrets[periods].iloc[-1]:,.0f} ({late_growth(regrets)[periods]:.0%})")
        rows.append([*row, f"{predicted[periods]:.0%}"])
    header = ["Risk", "T", *_BOUNDS.values(), "Theorem"]
    document.table(
        header,
        rows,
        f"Mean regret at a target of {results.targets[-1]:,}, with its growth for each doubling from "
        f"{results.late_targets[0]:,}. Ceiling and floor bound the buffered optimum, and the true floor bounds the "
        "true one. The theorem's rate assumes a shrinking risk, such as 1/m.",
        align="r" * len(header),
        rules=[len(results.horizons)],
    )


def star_graphs(document: Document, results: NetworkResults, optima: Optima) -> None:
    """Add the section on graphs where an optimum is known."""
    document.heading("Where the optimum is known")
    document.paragraph(
        "In a star graph no two facilities share a customer. There the paper's algorithm finds the buffered "
        "optimum, and a plan's chance is exact, so Theorem 5 can be tested with p < 1 too. Our star graphs have m "
        "facilities with one customer, m with two and m/4 with three. The floor on the true optimum comes from "
        "Cantelli's inequality, so the gap shown is the most that the real one can be. It is the cost, in "
        "openings, of the buffer and of the shortfall that this inequality allows."
    )
    cases = optima.star_cases()
    cases["passes"] = within_order(cases)
    rows = [
        [
            f"{case['p']:g}",
            f"{case['rate']:g}",
            str(case["periods"]),
            f"{case['total']:,.0f}",
            hit_chance(case["hit_probability"]),
            f"{case['gap']:,.0f}",
            f"{case['growth']:.0%}",
            f"{'about' if case['square_root'] else 'under'} {case['allowed']:.0%}",
            "yes" if case["passes"] else "no",
        ]
        for case in cases.reset_index().to_dict("records")
    ]
    header = ["p", "r", "T", "Opens", "Hits", "Gap", "Growth", "Theorem", "Within"]
    document.table(
        header,
        rows,
        f"Star graphs at a target of {results.targets[-1]:,}, and the gap's growth for each doubling from "
        f"{results.late_targets[0]:,}.",
        align="r" * len(header),
        rules=range(len(results.horizons), len(rows), len(results.horizons)),
    )
    small = optima.small
    paper = results.rows_of("paper")
    above_floor = paper["total"] / paper["lower_bound"] - 1
    document.paragraph(
        f"We also list every plan of {small['periods'].iloc[0]} rounds on {len(small)} random graphs of "
        f"{small['facilities'].iloc[0]:.0f} facilities, each with a random goal of expected coverage. The paper "
        "bounds the optimum by two star graphs, in which a link counts for 1 and for 1/d⋆ of a customer. The "
        f"optimum equals that floor on {(small['optimum'] == small['star_floor']).sum()} graphs. On "
        f"{small['star_ceiling'].isna().sum()}, the second star graph cannot reach the goal and gives no ceiling. "
        f"On the graphs of the experiment, the heuristic opens {span(above_floor)} more than the floor."
    )
