"""A study's tables, as the report sets them."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from learning_to_cover.common.text import counted
from learning_to_cover.policies.stakes.units import amount_text
from learning_to_cover.study.report.figures import METRIC_NAMES
from learning_to_cover.study.report.wording import policy_and_model, rate_text, share_text
from learning_to_cover.study.results import BASELINE, StudyResults, of_row, select
from learning_to_cover.study.verdicts import Verdict
from learning_to_cover.typeset.document import Document, Text, bold, math, with_minus

_SYMBOLS = {"gamma": "γ", "beta": "β"}
_NO_VALUE = "–"
_MOST_RECOMMENDATIONS = 6  # More would push the figure off page one.


class _Line(NamedTuple):
    """One policy's line in a table that is grouped by case."""

    case_label: Text  # A case's name is spread over its first lines.
    row: pd.Series
    saving: float | None


def _with_interval(row: pd.Series, name: str, form: str | Callable[[float], str]) -> str:
    """A column's value with its interval, as '12 (10–14)', joined so that no line breaks inside it."""
    write = form if callable(form) else f"{{:{form}}}".format
    value = write(row[name])
    if pd.isna(row[f"{name}_low"]):
        return value
    low = write(row[f"{name}_low"])
    high = write(row[f"{name}_high"])
    if low == high:
        return value
    return f"{value}\N{NO-BREAK SPACE}({low}\N{WORD JOINER}–\N{WORD JOINER}{high})"


def _share(value: float | None) -> str:
    return _NO_VALUE if value is None else share_text(value)


def _rate(results: StudyResults, row: pd.Series) -> str:
    """A row's hit rate, joined so that no line breaks inside its interval."""
    return rate_text(results, row).replace("–", "\N{WORD JOINER}–\N{WORD JOINER}")


def _judged_rate(results: StudyResults, row: pd.Series) -> Text:
    """A row's hit rate and its verdict, for one cell."""
    verdict = bold(row["verdict"]) if row["verdict"] == Verdict.MISSED else row["verdict"]
    return [_rate(results, row), " ", verdict]


def recommendations(document: Document, results: StudyResults) -> None:
    """Add the table of each case's recommended policy, beside random picks."""
    units = results.units
    rows = []
    for case in results.cases():
        best, baseline = case.recommended(), case.policy(BASELINE)
        row: list[Text] = [case.dataset, units.target_number(case.target), str(case.periods)]
        if baseline is None:
            row += [_NO_VALUE, _NO_VALUE]
        else:
            row += [units.cost_number(baseline["cost"]), _judged_rate(results, baseline)]
        if best is None:
            row += ["none", _NO_VALUE, _NO_VALUE, _NO_VALUE]
        else:
            row += [
                policy_and_model(results, best),
                units.cost_number(best["cost"]),
                _judged_rate(results, best),
                _share(case.saving(best)),
            ]
        rows.append(row)
    header = [
        "Dataset",
        "Target",
        "Rounds",
        "Random picks",
        "Hit rate",
        "Recommended",
        units.cost_noun.capitalize(),
        "Hit rate",
        "Saving",
    ]
    document.table(
        header,
        rows,
        "The recommended policy, beside random picks. It is the cheapest that a live campaign can run and that "
        "did not miss the promise. Hit rates have their 95% intervals." + units.note,
        align="lrrrllrlr",
        appendix=len(rows) > _MOST_RECOMMENDATIONS,
    )


def _formula(fit: dict[str, float] | pd.Series) -> Text:
    """A fit as mathematics. Its values pass through `float`, so no stored text is ever evaluated."""
    gamma, rate, beta = float(fit["gamma"]), float(fit["r"]), float(fit["beta"])
    return math(f"{gamma:.2f} slash n^({rate:.3f}) + {beta:.2f}")


def datasets(document: Document, results: StudyResults) -> None:
    """Add the table of each dataset's size, with the paper's fit and ours where there are any."""
    any_printed = any(dataset["printed"] for dataset in results.datasets.values())
    any_measured = not results.fits.empty
    header = ["Dataset", "Rows", "Successes", "Rate", "Features"]
    caption = "The pools of candidates."
    if any_printed:
        header.append("Printed fit")
    if any_measured:
        header.append("Measured fit")
        caption += f" The fits are of the classification error; ours is for the {results.models[0]} model."
    rows = []
    for name, dataset in results.datasets.items():
        row: list[Text] = [name, f"{dataset['rows']:,}", f"{dataset['positives']:,}"]
        row += [f"{dataset['positives'] / dataset['rows']:.1%}", f"{len(dataset['features']):,}"]
        if any_printed:
            row.append(_formula(dataset["printed"]) if dataset["printed"] else _NO_VALUE)
        if any_measured:
            ours = select(results.fits, dataset=name, metric="classification_error")
            row.append(_NO_VALUE if ours.empty else _formula(ours.iloc[0]))
        rows.append(row)
    document.table(header, rows, caption, align="lrrrr", appendix=None)


def stakes(document: Document, results: StudyResults) -> None:
    """Add the table of what each pool costs and brings, in a study with costs, values or customers."""
    units = results.units
    columns = {}
    if units.has_costs:
        columns["cost_of_all"] = "Cost of every row"
    if units.is_total:
        columns["gain_of_all"] = "Gain if every row succeeded"
        columns["gain_of_successes"] = "Gain of the rows that do succeed"
    rows = [
        [name, *(amount_text(dataset["terms"][column]) for column in columns)]
        for name, dataset in results.datasets.items()
    ]
    caption = "What the pools hold." + units.note
    document.table(
        ["Dataset", *columns.values()], rows, caption, align="l" + "r" * len(columns), appendix=None
    )


def _fit_flags(fit: pd.Series) -> str:
    """The reasons to distrust a fit."""
    flags = []
    on_a_bound = [_SYMBOLS.get(name, name) for name in fit["at_bound"].split()]
    if on_a_bound:
        flags.append(f"{', '.join(on_a_bound)} on a bound")
    if fit["poor_fit"]:
        flags.append("poor fit")
    return "; ".join(flags)


def fits(document: Document, results: StudyResults) -> None:
    """Add the table of every fitted learning curve."""
    rows: list[list[str]] = []
    rules = []
    for dataset, group in results.fits.groupby("dataset", sort=False):
        rules.append(len(rows))
        for index, (_, fit) in enumerate(group.iterrows()):
            row = ["" if index else dataset, fit["model"], METRIC_NAMES[fit["metric"]].split()[0]]
            row += [_with_interval(fit, name, ".2f") for name in ("gamma", "r", "beta")]
            row += [with_minus(f"{fit[name]:.2f}") for name in ("epsilon", "p", "r_squared")]
            rows.append([*row, _fit_flags(fit)])
    caption = (
        "Fits with 95% bootstrap intervals, and the error model (ε, p, r) that each gives. The three parameters "
        "can trade off against each other, so compare curves before parameters. A fit is poor when it explains less "
        "than half of the curve's variation, or strays from it by more than twice the noise."
    )
    header = ["Dataset", "Model", "Error", "γ", "r", "β", "ε", "p", "R²", "Flags"]
    document.table(header, rows, caption, align="lllrrrrrrl", rules=rules[1:], appendix=None)


def _by_case(results: StudyResults, model: str) -> tuple[list[_Line], list[int]]:
    """The lines of one model's policies, and the position at which each later case starts."""
    rows: list[_Line] = []
    starts = []
    for case in results.cases():
        starts.append(len(rows))
        target = results.units.target_number(case.target)
        shown = case.rows_of_model(model)
        names: list[Text] = [
            bold(case.dataset),
            f"target\N{NO-BREAK SPACE}{target}",
            f"{case.periods}\N{NO-BREAK SPACE}rounds",
        ]
        if len(shown) < len(names):
            names = [[bold(case.dataset), f", target {target}, {case.periods} rounds"]]
        for index, (_, row) in enumerate(shown.iterrows()):
            saving = None if row["policy"] == BASELINE else case.saving(row, "cost_to_target")
            case_label = names[index] if index < len(names) else ""
            rows.append(_Line(case_label, row, saving))
    return rows, starts[1:]


def costs(document: Document, results: StudyResults, model: str) -> None:
    """Add the table of each policy's costs and hit rate, with one model."""
    lines, rules = _by_case(results, model)
    units = results.units
    rows = [
        [
            name,
            row["policy"],
            _with_interval(row, "cost", units.cost_number),
            _judged_rate(results, row),
            _with_interval(row, "cost_to_target", units.cost_number),
            _share(saving),
        ]
        for name, row, saving in lines
    ]
    caption = (
        f"Mean costs and hit rates over {counted(results.spec['reps'], 'replication')} with the {model} model, "
        f"and 95% intervals. The saving is in {units.to_target_label.lower()}, against no-learning."
        f"{units.note}"
    )
    header = [
        "Case",
        "Policy",
        units.cost_noun.capitalize(),
        "Hit rate",
        units.to_target_label,
        "Saving",
    ]
    document.table(header, rows, caption, align="llrlrr", rules=rules, appendix=None)


def schedules(document: Document, results: StudyResults, model: str) -> None:
    """Add the table of each policy's mean attempts and successes in each round, with one model."""
    lines, rules = _by_case(results, model)
    headings = {"short_whitelist": "Short list", "one_class": "No model", "exhausted": "Pool out"}
    if results.spec.get("capacity"):
        headings["over_capacity"] = "Over capacity"
    rows = []
    for name, row, _ in lines:
        means = of_row(results.periods, row).groupby("period")[["attempts", "successes"]].sum() / row["reps"]
        attempts = " + ".join(f"{mean:,.0f}" for mean in means["attempts"])
        successes = " + ".join(f"{mean:,.0f}" for mean in means["successes"])
        events = [f"{row[event]:,}" for event in headings]
        rows.append([name, row["policy"], attempts, successes, _judged_rate(results, row), *events])
    caption = (
        f"Mean attempts and successes in each round, with the {model} model. The columns after the hit rate count "
        "rounds, over all replications, in which the whitelist was shorter than the batch, the sample could not "
        "yet train the model, or the pool was too small."
    )
    if "over_capacity" in headings:
        caption += " The last counts those in which the capacity was too small."
    header = ["Case", "Policy", "Attempts", "Successes", "Hit rate", *headings.values()]
    document.table(header, rows, caption, align="llrrl" + "r" * len(headings), rules=rules, appendix=None)


def amounts_by_round(document: Document, results: StudyResults, model: str) -> None:
    """Add the table of each policy's mean cost and gain in each round, in the user's units."""
    lines, rules = _by_case(results, model)
    units = results.units
    columns = ["cost"] if units.has_costs else []
    if units.is_total:
        columns.append("gain")
    rows = []
    for name, row, _ in lines:
        means = of_row(results.periods, row).groupby("period")[columns].sum() / row["reps"]
        cells = [name, row["policy"]]
        for column in columns:
            cells += [" + ".join(map(amount_text, means[column])), amount_text(row[column])]
        rows.append([*cells, _judged_rate(results, row)])
    header = ["Case", "Policy"]
    for column in columns:
        header += [f"{column.capitalize()} by round", "In all"]
    caption = f"Mean {' and '.join(columns)} in each round, with the {model} model.{units.note}"
    document.table(
        [*header, "Hit rate"], rows, caption, align="ll" + "rr" * len(columns), rules=rules, appendix=None
    )
