"""The report of the empirical reproduction: a study's report, with the paper's claims after page one."""

from pathlib import Path

from learning_to_cover.paper.empirical.claims import claims
from learning_to_cover.study.report.pages import first_page, later_pages
from learning_to_cover.study.results import StudyResults
from learning_to_cover.typeset.document import Document, Text, bold
from learning_to_cover.typeset.style import drawing


def draw_empirical_report(folder: Path) -> Path:
    results = StudyResults.read(folder)
    with drawing(results.names):
        document = first_page(folder, results, "Learning to cover, on real data")
        _claims(document, results)
        later_pages(document, results)
    return document.save()


def _claims(document: Document, results: StudyResults) -> None:
    found = claims(results)
    if not found:
        return
    document.page_break()
    document.heading("The paper's claims")
    rows: list[list[Text]] = [
        [claim, measured, bold(verdict.replace(" ", "\u00a0"))] for claim, measured, verdict in found
    ]
    caption = "Each claim in our words, measured with the forest, as in the paper."
    document.table(["Claim", "Our measurement", "Verdict"], rows, caption, rules=range(1, len(rows)))
