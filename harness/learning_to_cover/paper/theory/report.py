"""The PDF of `ltc reproduce theory`, drawn from its stored tables."""

from pathlib import Path

import pandas as pd

from learning_to_cover.paper.theory import claims as theory_claims, figures
from learning_to_cover.paper.theory.results import (
    CASE,
    TARGETS_TO_A_SLOPE,
    TheoryResults,
    read_theory_results,
)
from learning_to_cover.typeset.claims import claims_table, claims_tally
from learning_to_cover.typeset.document import Document, Text, bold, code, math, with_minus
from learning_to_cover.typeset.style import drawing

_FIXED_SCHEDULES = ("no-learning", "algorithm1", "exact")  # Their regret is a whole number.


def draw_theory_report(folder: Path) -> Path:
    """Write report.pdf and figures/ from the results in `folder`, and return the path of the PDF."""
    results = read_theory_results(folder)
    subtitle = "The theory of Learning to Cover, recomputed"
    if results.manifest.get("quick"):
        subtitle += " (quick run: fewer cases and replications)"
    document = Document(folder, "How large should each round be?", subtitle)
    with drawing():
        for section in (_answer, _table_1, _methods, _growth, _offline, _convergence, _rerun):
            section(document, results)
        return document.save()


def _answer(document: Document, results: TheoryResults) -> None:
    setting = results.manifest["setting"]
    totals = results.methods.query("target == 1000 and periods == 4").set_index("method")["total"]
    claims = theory_claims.claims(results)
    document.answer(
        [
            [
                bold(f"Learning between rounds saves {1 - totals['exact'] / totals['no-learning']:.0%} "),
                f"of the attempts in the paper's example. To be {1 - results.risk:.0%} sure of 1,000 "
                f"successes when {setting['epsilon']:.0%} of attempts fail at first takes "
                f"{totals['no-learning']:,.0f} attempts without learning. Over four rounds, the paper's "
                f"Algorithm 1 takes {totals['algorithm1']:,.0f} and the best fixed schedule "
                f"{totals['exact']:,.0f}.",
            ],
            f"Sizing the last round from the results so far takes {totals['semi-adaptive']:,.1f} on average, "
            f"and the best policy that reacts in every round takes {totals['dp']:,.1f}.",
            claims_tally(claims),
        ]
    )
    claims_table(
        document,
        claims,
        f"Verdicts are computed from the results. A slope passes within {theory_claims.SLOPE_TOLERANCE} "
        f"({theory_claims.SIMULATED_SLOPE_TOLERANCE} if simulated), a coefficient within "
        f"{theory_claims.COEFFICIENT_TOLERANCE:.0%}, and “little” is under {theory_claims.LITTLE:.0%}.",
    )
    document.heading("The model")
    document.paragraph(
        "A planner needs ", math("m"), " successes (the target) within ", math("T"),
        " rounds (periods), and accepts a chance ", math("delta"), " (the risk) of falling short. After ",
        math("n"), " attempts in earlier periods, an attempt fails with probability",
    )  # fmt: skip
    document.formula("(epsilon p) / (n + 1)^r + epsilon (1 - p),")
    document.paragraph(
        "where ε is the failure rate before any learning, p the share of it that learning can remove, and "
        "r the rate of learning. Regret is the attempts made beyond what a fully learned model would need. "
        f"Unless stated otherwise, ε = {setting['epsilon']:g}, r = {setting['rate']:g}, p = "
        f"{setting['p']:g} and δ = {results.risk:.0%}, as in the paper. Every probability is computed by "
        "convolution, not simulated."
    )


def _table_1(document: Document, results: TheoryResults) -> None:
    def chance(value: float) -> Text:
        text = f"{int(value * 1e6) / 1e6:.4%}"  # Rounded down, so that nothing reads as certain.
        return text if value >= 1 - results.risk else bold(text)

    document.page_break()
    document.heading("The paper's Table 1, recomputed")
    baseline = results.table1_of("no-learning").drop_duplicates("target")
    exact = results.table1_of("exact")
    regrets = " and ".join(
        f"{row.regret:.0f} at a target of {row.target:,.0f} (printed: {row.printed_regret:.0f})"
        for row in baseline.itertuples()
    )
    document.paragraph(
        f"Without learning the regret is {regrets}. "
        f"Our best fixed schedule is proved optimal in {exact['optimal'].sum()} of the {len(exact)} cases."
    )
    for method, caption in (
        ("algorithm1", "Algorithm 1. We round the total up; the paper's rounding varies."),
        ("exact", "The best fixed schedule. Several can share the least total. Bold marks a missed risk."),
    ):
        rows = results.table1_of(method)
        document.table(
            ["m", "T", "Printed schedule", "Regret", "Reaches m", "Our schedule", "Regret", "Reaches m"],
            [
                [
                    f"{row.target:,.0f}",
                    f"{row.periods:.0f}",
                    row.printed_schedule.replace(" ", ", "),
                    f"{row.printed_regret:.0f}",
                    chance(row.printed_schedule_hit_probability),
                    row.schedule.replace(" ", ", "),
                    f"{row.regret:.0f}",
                    chance(row.hit_probability),
                ]
                for row in rows.itertuples()
            ],
            caption,
            align="rrlrrlrr",
            rules=_group_starts(rows["target"]),
        )
    growth = results.exponents.dropna(subset="printed_exponent")
    printed, ours = ["Printed"], ["Ours"]
    for row in growth.itertuples():
        printed.append(f"{row.printed_coefficient:g}, {row.printed_exponent:g}")
        ours.append(f"{row.coefficient:.3f}, {row.exponent:.3f}")
    document.table(
        ["Periods", *(f"{periods:.0f}" for periods in growth["periods"])],
        [printed, ours],
        "Theorem 1: the coefficient and the exponent of the regret, as a power of the target.",
        align="lrrrrr",
    )


def _group_starts(column: pd.Series) -> list[int]:
    """The positions at which a new group of rows starts."""
    return [index for index in range(1, column.size) if column.iloc[index] != column.iloc[index - 1]]


def _methods(document: Document, results: TheoryResults) -> None:
    document.page_break()
    document.heading("What reacting to outcomes is worth")
    document.bullets(
        [code(method), f" {meaning}"]
        for method, meaning in (
            ("algorithm1", "is the paper's static schedule, a closed form with a buffer."),
            ("exact", "is the smallest fixed schedule that meets the risk."),
            ("semi-adaptive", "follows Algorithm 1, then sizes the last batch for what remains."),
            ("adaptive", "runs Algorithm 1 afresh in every period, and ends in the same way."),
            ("dp", "solves the Bellman equation that the paper states: the best policy that ends that way."),
        )
    )
    regret = results.regret_by_method()
    gain = 1 - regret["dp"] / regret["adaptive"]
    optimal = results.methods.query("method == 'dp'")["optimal"]
    document.paragraph(
        f"The dynamic program has {gain.min():.0%} to {gain.max():.0%} less regret than the adaptive "
        f"policy, and is proved optimal in {optimal.sum()} of {optimal.size} cases. With periods to spare "
        "it all but finishes a period early, so that the last batch is small and needs almost no buffer."
    )
    document.figure(figures.methods(results), "methods", "Expected regret of each method.")
    cells = results.methods.set_index(["target", "periods", "method"])

    def cell(target: float, periods: float, method: str) -> str:
        row = cells.loc[(target, periods, method)]
        quoted = "" if pd.isna(row["printed_regret"]) else f"({row['printed_regret']:.0f}) "
        decimals = 0 if method in _FIXED_SCHEDULES else 1
        return f"{quoted}{row['regret']:.{decimals}f}"

    shown = ["no-learning", *figures.LEARNING_METHODS]
    rows = []
    for target, periods in regret.index:
        regrets = [cell(target, periods, method) for method in shown]
        rows.append([f"{target:,.0f}", f"{periods:.0f}", *regrets])
    document.table(
        ["Target", "Periods", *shown],
        rows,
        "Expected regret, with the figure in the paper's text in brackets. The paper's adaptive policy rests "
        "on its offline formula, which we correct below.",
        align="r" * (len(shown) + 2),
        rules=_group_starts(regret.index.to_frame()["target"]),
    )


def _growth(document: Document, results: TheoryResults) -> None:
    document.page_break()
    document.heading("How regret grows with the target")
    document.paragraph(
        "Theorem 1 has regret grow as ", math("m^a"), " with ", math("a = (1 - r) \\/ (1 - r^T)"), ", which is ",
        math("1 \\/ T"), " at ", math("r = 1"), ". When ", math("p < 1"), " it puts a floor of ½ under ",
        math("a"), ".",
    )  # fmt: skip
    document.figure(
        figures.exponents(results), "exponents", "The exponent for p = 1. Without learning it is 1."
    )
    document.figure(
        figures.regrets(results),
        "regrets",
        "Measured regret. “Buffered” is the deterministic optimum's split at the least total that meets the "
        "risk exactly: a fixed schedule that can be found at any size, so the optimum lies at or below it.",
    )
    slopes, targets = results.slopes(), sorted(results.regrets["target"].unique())
    rows = []
    for case, group in slopes.groupby(CASE, sort=False):
        measured = group.set_index("method").loc[["algorithm1", "buffered"], ["early", "late"]].to_numpy()
        numbers = group["learning_exponent"].iloc[0], group["exponent"].iloc[0], *measured.flat
        rows.append([*(f"{value:g}" for value in case), *(f"{value:.3f}" for value in numbers)])
    small, large = targets[:TARGETS_TO_A_SLOPE], targets[-TARGETS_TO_A_SLOPE:]
    spans = ["algorithm1, small", "algorithm1, large", "buffered, small", "buffered, large"]
    document.table(
        ["r", "p", "T", "a", "Theorem 1", *spans],
        rows,
        f"Slope of log regret on log target, for small targets ({small[0]:,.0f} to {small[-1]:,.0f}) and "
        f"large ones ({large[0]:,.0f} to {large[-1]:,.0f}).",
        align="r" * 9,
    )
    document.paragraph(
        "The floor of ½ comes from the buffer against chance, which grows as the square root of the "
        "target. The fully-learned benchmark needs that buffer too, so a schedule whose buffer is no "
        "larger than it must be does not pay it as regret. Algorithm 1's is larger, and does. The risk is "
        "held fixed here, whereas the theorem lets it shrink as the target grows."
    )


def _offline(document: Document, results: TheoryResults) -> None:
    document.heading("Offline data")
    document.paragraph(
        "With ", math("N_0 = gamma m^beta"), " examples at the start, the paper's coefficient has the factor ",
        math("gamma^(-a)"), ". Deriving it again gives ", math("gamma^(1 - r - a)"),
        ", and the formula for buying examples changes with it.",
    )  # fmt: skip
    rows = []
    for row in results.offline.itertuples():
        held = f"γ = {row.gamma:g}, β = {row.beta:g}"
        bought = f"bought at {row.offline_cost:g} each"
        data = held if row.kind == "held" else bought
        coefficients = [f"{value:.3f}" for value in (row.numerical, row.corrected, row.printed)]
        rows.append([data, f"{row.periods:.0f}", *coefficients])
    document.table(
        ["Data", "Periods", "Numerical optimum", "Corrected", "Printed"],
        rows,
        "The coefficient of the regret in the deterministic problem, at a target of "
        f"{results.offline['target'].max():g}.",
        align="lrrrr",
        rules=_group_starts(results.offline["kind"]),
    )


def _convergence(document: Document, results: TheoryResults) -> None:
    pool = results.manifest["logistic_pool"]
    gap = with_minus(f"{results.convergence_slope('gap'):.2f}")
    disagreement = with_minus(f"{results.convergence_slope('disagreement'):.2f}")
    document.heading("Learning from a biased sample")
    document.paragraph(
        "Proposition 1 says that a model fitted only on rows that it chose itself still approaches the "
        f"Bayes classifier, almost as 1/√n. Our synthetic pool has {pool['rows']:,} rows, "
        f"{len(pool['weights'])} uniform features and a known logistic law. Each of {pool['reps']} "
        f"replications draws {pool['first_batch']} rows at random, then doubles its sample in every period "
        "from the whitelist, the rows predicted to succeed, with replacement. Over the last four "
        f"doublings, the slope is {gap} for the gap in failure rate and {disagreement} for the share of rows "
        "classed otherwise."
    )
    document.figure(
        figures.convergence(results),
        "convergence",
        "A whitelist that is too strict fails less often than the Bayes classifier's, so the right panel "
        "takes the absolute gap: a harder test than the proposition's one-sided bound.",
    )


def _rerun(document: Document, results: TheoryResults) -> None:
    document.heading("To run it again")
    document.command(results.manifest["command"])
    versions = ", ".join(f"{name} {number}" for name, number in results.manifest.get("versions", {}).items())
    document.paragraph(f"Every number here is in the CSV tables beside this file. Made with {versions}.")
