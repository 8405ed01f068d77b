"""A study's tables, as the report sets them."""

import pandas as pd

from learning_to_cover.study.report.answer import choice, hits
from learning_to_cover.study.report.figures import METRIC_NAMES
from learning_to_cover.study.results import BASELINE, StudyResults, of_row, select
from learning_to_cover.typeset.document import Document, Text, bold, math


def _with_interval(row: pd.Series, name: str, form: str) -> str:
    value, low, high = (format(row[column], form) for column in (name, f"{name}_low", f"{name}_high"))
    return value if pd.isna(row[f"{name}_low"]) or low == high else f"{value}\u00a0({low}\u2060–\u2060{high})"


def _share(value: float | None) -> str:
    return "–" if value is None else f"{value:.0%}".replace("-", "−")


def recommendations(document: Document, results: StudyResults) -> None:
    rows = []
    for case in results.cases():
        best, baseline = case.recommended(), case.policy(BASELINE)
        row = [case.dataset, f"{case.target:,}", str(case.periods)]
        row += ["–", "–"] if baseline is None else [f"{baseline['attempts']:,.0f}", hits(baseline)]
        if best is None:
            rows.append([*row, "none keeps the promise", "–", "–", "–"])
        else:
            rows.append(
                [
                    *row,
                    choice(results, best),
                    f"{best['attempts']:,.0f}",
                    hits(best),
                    _share(case.saving(best)),
                ]
            )
    header = [
        "Dataset",
        "Target",
        "Rounds",
        "Random picks",
        "Met",
        "Recommended",
        "Attempts",
        "Met",
        "Saving",
    ]
    document.table(
        header, rows, "The cheapest policy that keeps the promise, beside random picks.", align="lrrrrlrrr"
    )


def datasets(document: Document, results: StudyResults) -> None:
    def formula(gamma: float, r: float, beta: float) -> Text:
        return math(f"{float(gamma):.2f} slash n^({float(r):.3f}) + {float(beta):.2f}")

    printed = any(each["printed"] for each in results.datasets.values())
    header = ["Dataset", "Rows", "Successes", "Rate", "Features"]
    header += ["Printed fit"] * printed + ["Measured fit"] * bool(len(results.fits))
    rows = []
    for name, each in results.datasets.items():
        row: list[Text] = [name, f"{each['rows']:,}", f"{each['positives']:,}"]
        row += [f"{each['positives'] / each['rows']:.1%}", f"{len(each['features']):,}"]
        if printed:
            row.append(formula(fit["gamma"], fit["r"], fit["beta"]) if (fit := each["printed"]) else "–")
        for _, ours in select(results.fits, dataset=name, metric="classification_error").head(1).iterrows():
            row.append(formula(ours["gamma"], ours["r"], ours["beta"]))
        rows.append(row)
    fitted = f" The fits are of the classification error; ours is for the {results.models[0]} model."
    document.table(header, rows, "The pools of candidates." + fitted * bool(len(results.fits)), align="lrrrr")


def fits(document: Document, results: StudyResults) -> None:
    rows: list[list[str]] = []
    rules = []
    for dataset, group in results.fits.groupby("dataset", sort=False):
        rules.append(len(rows))
        for index, (_, fit) in enumerate(group.iterrows()):
            bound = [{"gamma": "γ", "beta": "β"}.get(name, name) for name in fit["at_bound"].split()]
            flags = [f"{', '.join(bound)} on a bound"] * bool(bound) + ["poor fit"] * int(fit["poor_fit"])
            row = ["" if index else dataset, fit["model"], METRIC_NAMES[fit["metric"]].split()[0]]
            row += [_with_interval(fit, name, ".2f") for name in ("gamma", "r", "beta")]
            row += [f"{fit[name]:.2f}".replace("-", "−") for name in ("epsilon", "p", "r_squared")]
            rows.append([*row, "; ".join(flags)])
    caption = (
        "Fits with 95% bootstrap intervals, and the error model (ε, p, r) that each gives. The three parameters "
        "trade off against each other, so compare curves before parameters. A fit is poor when it explains less "
        "than half of the curve's variation, or strays from it by more than twice the noise."
    )
    header = ["Dataset", "Model", "Error", "γ", "r", "β", "ε", "p", "R²", "Flags"]
    document.table(header, rows, caption, align="lllrrrrrrl", rules=rules[1:])


def _by_case(
    results: StudyResults, model: str
) -> tuple[list[tuple[Text, pd.Series, float | None]], list[int]]:
    """Each summary row of one model with its case's name and its saving, and where each case starts."""
    rows: list[tuple[Text, pd.Series, float | None]] = []
    starts = []
    for case in results.cases():
        starts.append(len(rows))
        shown = case.rows[(case.rows["model"] == model) | (case.rows["policy"] == BASELINE)]
        names: list[Text] = [
            bold(case.dataset),
            f"target\u00a0{case.target:,}",
            f"{case.periods}\u00a0rounds",
        ]
        if len(shown) < len(names):
            names = [[bold(case.dataset), f", target {case.target:,}, {case.periods} rounds"]]
        for index, (_, row) in enumerate(shown.iterrows()):
            saving = None if row["policy"] == BASELINE else case.saving(row, "attempts_to_target")
            rows.append((names[index] if index < len(names) else "", row, saving))
    return rows, starts[1:]


def costs(document: Document, results: StudyResults, model: str) -> None:
    listed, rules = _by_case(results, model)
    rows = [
        [
            name,
            row["policy"],
            _with_interval(row, "attempts", ",.0f"),
            _with_interval(row, "hit_rate", ".0%"),
            "kept" if row["keeps"] else bold("missed"),
            _with_interval(row, "attempts_to_target", ",.0f"),
            _share(saving),
        ]
        for name, row, saving in listed
    ]
    caption = (
        f"Means over {results.spec['reps']:,} replications with the {model} model, and 95% intervals. The saving "
        "is in attempts to target, against no-learning."
    )
    header = ["Case", "Policy", "Attempts", "Target met", "Promise", "Attempts to target", "Saving"]
    document.table(header, rows, caption, align="llrrlrr", rules=rules)


def schedules(document: Document, results: StudyResults, model: str) -> None:
    listed, rules = _by_case(results, model)
    rows = []
    for name, row, _ in listed:
        means = of_row(results.periods, row).groupby("period")[["attempts", "successes"]].sum() / row["reps"]
        rounds = [" + ".join(f"{value:,.0f}" for value in means[column]) for column in means]
        events = [f"{row[event]:,}" for event in ("short_whitelist", "one_class", "exhausted")]
        rows.append([name, row["policy"], *rounds, f"{row['hit_rate']:.0%}", *events])
    caption = (
        f"Mean attempts and successes in each round, with the {model} model. The last three columns count "
        "rounds, over all replications, in which the whitelist was shorter than the batch, the sample held one "
        "class, or the pool was too small."
    )
    header = ["Case", "Policy", "Attempts", "Successes", "Met", "Short list", "One class", "Pool out"]
    document.table(header, rows, caption, align="llrrrrrr", rules=rules)
