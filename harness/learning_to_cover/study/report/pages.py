"""The report of `ltc run` and `ltc curve`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import pandas as pd

from learning_to_cover.common.text import counted, percent
from learning_to_cover.study.report import figures, overviews, tables
from learning_to_cover.study.report.answer import findings
from learning_to_cover.study.report.associations import add_study_associations
from learning_to_cover.study.report.maps import add_maps
from learning_to_cover.study.report.method import method, provenance
from learning_to_cover.study.report.rounds import add_round_savings
from learning_to_cover.study.results import BENCHMARK, StudyResults, select
from learning_to_cover.typeset.document import Document, Text, bold
from learning_to_cover.typeset.style import drawing

_DATASETS_TO_A_FIGURE = 4
_MOST_WARNINGS = 2  # On page one. The section on the data lists them all.
Item = TypeVar("Item")


def _figure_name(name: str, model: str, results: StudyResults) -> str:
    """The first model's figures keep the plain name."""
    return name if model == results.models[0] else f"{name}-{model}"


def _figure_sets(
    name: str, items: Sequence[Item], model: str, results: StudyResults, size: int = _DATASETS_TO_A_FIGURE
) -> Iterator[tuple[str, Sequence[Item]]]:
    """Share items among figures of at most `size`, and yield each one's file name and items."""
    name = _figure_name(name, model, results)
    if len(items) > size:
        size = max(size // 2, 1)  # A run of smaller figures leaves smaller gaps at the foot of a page.
    for number, start in enumerate(range(0, len(items), size), 1):
        suffix = f"-{number}" if number > 1 else ""
        yield name + suffix, items[start : start + size]


def draw_study_report(folder: Path) -> Path:
    """Write report.pdf and figures/ from the results in `folder`, and return the path of the PDF."""
    results = StudyResults.read(folder)
    with drawing(results.names):
        if len(results.summary):
            document = first_page(folder, results, f"What learning saves on {_dataset_names(results)}")
        else:
            document = _first_page_of_curves(folder, results)
        add_study_associations(document, folder)
        add_maps(document, folder, results)
        later_pages(document, results)
    return document.save()


def later_pages(document: Document, results: StudyResults) -> None:
    """The data, the curves, the costs in detail, the method and the credits."""
    document.heading("Data and learning curves" if len(results.fits) else "Data")
    tables.datasets(document, results)
    if not results.units.is_plain:
        tables.stakes(document, results)
    if len(results.fits):
        _curves(document, results)
    if len(results.summary):
        _costs(document, results)
    method(document, results)
    provenance(document, results)


def _dataset_names(results: StudyResults) -> str:
    names = list(results.datasets)
    return " and ".join(names) if len(names) <= 2 else f"{len(names)} datasets"


def first_page(folder: Path, results: StudyResults, title: str) -> Document:
    """A new document that opens with the answer: what learning saves, and which policy to use."""
    spec = results.spec
    campaigns = counted(spec["reps"], "simulated campaign")
    subtitle = f"{campaigns} for each policy, against a promise of {percent(1 - spec['risk'])} confidence"
    document = Document(folder, title, subtitle)
    add_answer(document, results)
    return document


def add_answer(document: Document, results: StudyResults) -> None:
    """Add the findings, the recommendations and the figures that sum up a study."""
    document.answer([bold(headline), " " + text] for headline, text in findings(results) + _warnings(results))
    tables.recommendations(document, results)
    _cost_and_hit_rate(document, results, results.models[0])
    add_round_savings(document, results)


def _warnings(results: StudyResults) -> list[tuple[str, str]]:
    """Warnings on the data, for page one: they could make the saving look better than it is."""
    found = []
    for name, dataset in results.datasets.items():
        for note in dataset["notes"]:
            if note.startswith("Warning: "):
                found.append((f"A warning on {name}.", note.removeprefix("Warning: ")))
    if len(found) <= _MOST_WARNINGS:
        return found
    more = counted(len(found) - _MOST_WARNINGS, "more warning")
    return [*found[:_MOST_WARNINGS], (f"{more}.", "See Data and credits.")]


def _earlier_best(curve: pd.DataFrame) -> str:
    """A sentence on a curve's best point if the curve ends clearly above it, or else nothing."""
    better = curve[curve["whitelist_failure_high"] < curve["whitelist_failure_low"].iloc[-1]]
    if better.empty:
        return ""
    best = better.sort_values("whitelist_failure_high").iloc[0]
    return (
        f" After {best['n']:,} attempts, only {best['whitelist_failure']:.0%} of its whitelist failed, so the "
        "curve ends above its best point."
    )


def _first_page_of_curves(folder: Path, results: StudyResults) -> Document:
    """A new document that opens with where each learning curve ends."""
    subtitle = f"{counted(results.spec['curve_reps'], 'replication')} of each learning curve"
    document = Document(folder, f"How fast a model learns {_dataset_names(results)}", subtitle)
    answers: list[Text] = []
    for name, each in results.datasets.items():
        for model in results.models:
            curve = select(results.curves, dataset=name, model=model)
            last = curve.iloc[-1]
            failing = last["whitelist_failure"]
            if pd.isna(failing):
                picked = "it whitelists no row"
            else:
                picked = f"{failing:.0%} of the rows that it whitelists fail"
            text = (
                f" {1 - each['positives'] / each['rows']:.0%} of random rows fail. After {last['n']:,} attempts, "
                f"{picked}, and it misclassifies {last['classification_error']:.1%} of all untried rows."
            )
            answers.append([bold(f"{name}, {model}."), text + _earlier_best(curve)])
    if len(results.datasets) <= overviews.MOST_PANELS:
        document.answer(answers)
        return document
    model = results.models[0]
    caption = (
        f"Failure rates before learning and where each curve of the {model} model ends. The whitelist is the "
        f"untried rows that the model would pick. Bars are 95% intervals.{_rows_left_out(results)}"
    )
    datasets = list(results.datasets)[: overviews.MOST_ROWS]
    document.figure(overviews.curve_ends(results, datasets, model), "curve-ends", caption)
    document.bullets(answers)
    return document


def _rows_left_out(results: StudyResults) -> str:
    if len(results.datasets) <= overviews.MOST_ROWS:
        return ""
    return f" Only the first {overviews.MOST_ROWS} datasets are drawn. The tables have them all."


def _cost_and_hit_rate(document: Document, results: StudyResults, model: str) -> None:
    caption = (
        f"Mean cost and hit rate, with the {model} model. A bar is the 95% interval of a hit rate, and an exact "
        "chance has none. The promise is confirmed if the whole bar reaches it, missed if none of it does, and "
        f"otherwise the hit rate is consistent with it.{_rows_left_out(results)}"
    )
    if BENCHMARK in results.spec["policies"]:
        caption += " Fully-learned is a benchmark that knows every label."
    figure = figures.cost_and_hit_rate(results, results.main_cases(), model)
    document.figure(figure, _figure_name("cost-and-hit-rate", model, results), caption)


def _curves(document: Document, results: StudyResults) -> None:
    tables.fits(document, results)
    for model in results.models:
        caption = (
            f"Learning curves of the {model} model, with 95% intervals shaded. Left: mistakes among all untried "
            "rows. Right: failures among the untried rows that the model would pick, which is what a schedule "
            "depends on."
        )
        for name, datasets in _figure_sets("learning-curves", list(results.datasets), model, results):
            document.figure(figures.learning_curves(results, datasets, model), name, caption)


def _costs(document: Document, results: StudyResults) -> None:
    cases = results.main_cases()
    varying = [name for name in ("periods", "target") if len(results.spec[name]) > 1]
    for model in results.models:
        document.heading(f"Costs and schedules: {model}")
        caption = (
            f"Cost over the replications with the {model} model, and each policy's hit rate on the right. A box "
            "holds the middle half, and its whiskers 90%. A policy that does not vary is a single bar."
        )
        size = figures.box_plots_that_fit(results, _DATASETS_TO_A_FIGURE)
        for name, shown in _figure_sets("cost-distributions", cases, model, results, size):
            document.figure(figures.cost_distributions(results, shown, model), name, caption)
        tables.costs(document, results, model)
        if not results.units.is_plain:
            tables.amounts_by_round(document, results, model)
        tables.schedules(document, results, model)
        if model != results.models[0]:
            _cost_and_hit_rate(document, results, model)
        for what in varying:
            against = "the number of rounds" if what == "periods" else "the target"
            caption = f"Each policy's mean cost and hit rate against {against}. Bars are 95% intervals."
            for name, shown in _figure_sets(f"cost-by-{what}", cases, model, results):
                figure = figures.cost_by(results, shown, model, what)
                document.figure(figure, name, caption)
