"""The PDF of `ltc reproduce theory`, drawn from its stored tables."""

from pathlib import Path

from learning_to_cover.paper.theory import claims as theory_claims, schedule_sections, theorem_sections
from learning_to_cover.paper.theory.results import TheoryResults, read_theory_results
from learning_to_cover.typeset.claims import claims_table, claims_tally
from learning_to_cover.typeset.document import Document, bold, math
from learning_to_cover.typeset.style import drawing


def draw_theory_report(folder: Path) -> Path:
    """Write report.pdf and figures/ from the results in `folder`, and return the path of the PDF."""
    results = read_theory_results(folder)
    subtitle = "The theory of Learning to Cover, recomputed"
    if results.manifest.get("quick"):
        subtitle += " (quick run: fewer cases and replications)"
    document = Document(folder, "How large should each round be?", subtitle)
    with drawing():
        _answer(document, results)
        _model(document, results)
        schedule_sections.table_1(document, results)
        schedule_sections.methods(document, results)
        theorem_sections.theorem_1(document, results)
        theorem_sections.theorems_2_to_4(document, results)
        theorem_sections.proposition_1(document, results)
        _rerun(document, results)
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
        f"{theory_claims.COEFFICIENT_TOLERANCE:.0%}, and “little” is under {theory_claims.LITTLE:.0%}. A "
        "percentage is taken from our schedules, and passes if it rounds into its range. Slopes are "
        "measured at finite sizes, "
        "so they are evidence about a limit and no proof.",
    )


def _model(document: Document, results: TheoryResults) -> None:
    setting = results.manifest["setting"]
    document.heading("The model")
    document.paragraph(
        "A planner needs ", math("m"), " successes (the target) within ", math("T"),
        " rounds (the paper's periods), and accepts a chance ", math("delta"), " (the risk) of falling short. After ",
        math("n"), " attempts in earlier rounds, an attempt fails with probability",
    )  # fmt: skip
    document.formula("(epsilon p) / (n + 1)^r + epsilon (1 - p),")
    document.paragraph(
        "where ε is the failure rate before any learning, p the share of it that learning can remove, and "
        "r the rate of learning. Regret is the attempts made beyond what a fully learned model would need. "
        f"Unless stated otherwise, ε = {setting['epsilon']:g}, r = {setting['rate']:g}, p = "
        f"{setting['p']:g} and δ = {results.risk:.0%}, as in the paper. The chance that a schedule reaches "
        "the target is computed by convolution, not simulated."
    )


def _rerun(document: Document, results: TheoryResults) -> None:
    document.heading("To run it again")
    if not results.asymptotic:
        document.paragraph(
            "These results lack the tables on each batch's growth, on a shrinking risk and on an exploration "
            "set, so the claims that rest on them are left out. Running the command again adds them."
        )
    document.command(results.manifest["command"])
    versions = ", ".join(f"{name} {number}" for name, number in results.manifest.get("versions", {}).items())
    document.paragraph(f"The measurements are in the CSV tables beside this file. Made with {versions}.")
