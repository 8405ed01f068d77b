"""The sections of the theory report on schedules for the paper's own example."""

import pandas as pd

from learning_to_cover.paper.theory import figures
from learning_to_cover.paper.theory.layout import group_starts
from learning_to_cover.paper.theory.results import TheoryResults, batch_sizes
from learning_to_cover.typeset.document import Document, Text, bold, code

_FIXED_SCHEDULES = ("no-learning", "algorithm1", "exact")  # Their regret is a whole number.
_SMALL_LAST_BATCH = 0.05  # Under this share of the attempts, a policy has all but finished a period early.


def table_1(document: Document, results: TheoryResults) -> None:
    """Add the schedules and the growth rates of Table 1, each beside ours."""

    def chance(value: float) -> Text:
        text = f"{int(value * 1e6) / 1e6:.4%}"  # Rounded down, so that nothing reads as certain.
        return text if value >= 1 - results.risk else bold(text)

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
        (
            "algorithm1",
            "Algorithm 1's batch in each round. Our total is rounded up; the paper's rounding varies.",
        ),
        ("exact", "The best fixed schedules. Several can share a total. Bold marks a missed risk."),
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
            rules=group_starts(rows["target"]),
        )
    growth = results.exponents.dropna(subset="printed_exponent")
    printed, ours = ["Printed"], ["Ours"]
    for row in growth.itertuples():
        printed.append(f"{row.printed_coefficient:g}, {row.printed_exponent:g}")
        ours.append(f"{row.coefficient:.3f}, {row.exponent:.3f}")
    document.table(
        ["Rounds", *(f"{periods:.0f}" for periods in growth["periods"])],
        [printed, ours],
        "Theorem 1: the coefficient and the exponent of the regret, as a power of the target.",
        align="lrrrrr",
    )
    if results.asymptotic:
        _batch_growth(document, results.asymptotic.batch_laws)


def _batch_growth(document: Document, laws: pd.DataFrame) -> None:
    rows = [
        [
            f"{row.periods:.0f}",
            f"{row.period:.0f}",
            f"{row.printed_coefficient:.2f}",
            f"{row.coefficient:.3f}",
            f"{row.numerical_coefficient:.3f}",
            f"{row.printed_exponent:.2f}",
            f"{row.exponent:.3f}",
        ]
        for row in laws.itertuples()
    ]
    document.table(
        ["T", "Round", "Printed coefficient", "Ours", "Numerical", "Printed exponent", "Ours"],
        rows,
        "How the batch of each round grows with the target. It is a coefficient times a power of the "
        "target; the last batch is left out, since its exponent is 1. “Numerical” is the batch of the "
        f"deterministic optimum at a target of {laws['target'].max():g}, divided by that power.",
        align="r" * 7,
        rules=group_starts(laws["periods"]),
        appendix=True,
    )


def methods(document: Document, results: TheoryResults) -> None:
    """Add each method's attempts and regret."""
    document.heading("What reacting to outcomes is worth")
    document.bullets(
        [code(method), f" {meaning}"]
        for method, meaning in (
            ("algorithm1", "is the paper's static schedule, a closed form with a buffer."),
            ("exact", "is the smallest fixed schedule that meets the risk."),
            ("semi-adaptive", "follows Algorithm 1, then sizes the last batch for what remains."),
            ("adaptive", "runs Algorithm 1 afresh in every round, and ends in the same way."),
            ("dp", "solves the Bellman equation that the paper states: the best policy that ends that way."),
        )
    )
    regret = results.regret_by_method()
    gain = 1 - regret["dp"] / regret["adaptive"]
    programs = results.methods.query("method == 'dp'")
    optimal = programs["optimal"]
    last_batches = programs["schedule"].map(lambda schedule: batch_sizes(schedule)[-1])
    finishes_early = last_batches < _SMALL_LAST_BATCH * programs["total"]
    document.paragraph(
        f"The dynamic program has {gain.min():.0%} to {gain.max():.0%} less regret than the adaptive "
        f"policy, and is proved optimal in {optimal.sum()} of {optimal.size} cases. In "
        f"{finishes_early.sum()} of them its last batch averages under {_SMALL_LAST_BATCH:.0%} of its attempts."
    )
    document.figure(
        figures.attempts(results),
        "attempts",
        "Expected attempts of each method, which the paper calls openings, split by round. The dotted line "
        "is the target.",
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
        ["Target", "Rounds", *shown],
        rows,
        "Each method's expected regret in figures. Brackets hold the figure in the paper's text. The paper's "
        "adaptive policy rests on its printed formula for offline data, and ours on the corrected one.",
        align="r" * (len(shown) + 2),
        rules=group_starts(regret.index.to_frame()["target"]),
        appendix=True,
    )
